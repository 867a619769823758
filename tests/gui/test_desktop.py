"""The window as a desktop program: failures, settings and layout."""

import os
import shutil
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
)

from resuport import Restriction, open_study
from resuport_gui.state import source as source_module
from resuport_gui.state import state as state_module
from resuport_gui.state.jobs import jobs_left
from resuport_gui.state.settings import Settings
from support.models import known_field, study_of, zoo_mesh
from support.running import datasets, exported
from support.wizard import PAGES, wait_until


def test_a_late_result_of_an_earlier_choice_never_wins(wizard, monkeypatch):
    work_out, release, seen = state_module.work_out, threading.Event(), []
    monkeypatch.setattr(
        state_module, "work_out", lambda *given: release.wait(30) and work_out(*given)
    )
    wizard.state.planned.connect(lambda: seen.append(wizard.state.plan.mesh.cell_count))
    wizard.state.edit(replace(wizard.state.selection, restriction=Restriction(cell_groups="LOWER")))
    wizard.state.edit(replace(wizard.state.selection, restriction=Restriction(cell_groups="UPPER")))
    QApplication.processEvents()
    assert wizard.state.plan is None
    release.set()
    wizard.settle()
    assert seen == [18]


def test_an_unexpected_exception_is_a_dialog_and_the_choices_survive(wizard, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(state_module, "estimate_size", lambda _: 1 / 0)
        wizard.tick(wizard.go("region").groups.view, "LOWER")
    wizard.answer("Copy the details")
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    assert wizard.state.plan.mesh.cell_count == 9


def test_without_a_view_the_wizard_says_why_and_still_exports(start, block, tmp_path):
    wizard = start(view=False)
    wizard.open(block)
    assert "There is no 3D view" in wizard.preview.message.text()
    wizard.tick(wizard.go("region").groups.view, "LOWER")
    wizard.export(tmp_path / "out.unv")
    assert len(dict(datasets(tmp_path / "out.unv"))[780]) == 18


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
@pytest.mark.parametrize("display", ["", ":987"])
def test_with_no_display_the_command_line_is_offered(display):
    environment = {
        name: value
        for name, value in os.environ.items()
        if name not in ("WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    run = subprocess.run(
        [sys.executable, "-m", "resuport_gui", "a b.med"],
        env=environment | {"DISPLAY": display},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 1
    assert "resuport export 'a b.med' -o" in run.stderr


def test_the_window_the_format_and_recent_files_are_remembered(wizard, start, block, tmp_path):
    wizard.select(wizard.go("format").programs, "I-DEAS 4")
    wizard.export(tmp_path / "out.unv")
    wizard.window.resize(1111, 666)
    wizard.window.close()
    again = start(view=False)
    assert (again.window.size().toTuple(), again.state.choice.options) == (
        (1111, 666),
        {"ideas_version": "4"},
    )
    assert again.state.settings.recent == [(block,)]


def test_a_recent_file_is_listed_once_and_a_link_to_the_latest_run_stays_a_link(tmp_path):
    (tmp_path / "other").mkdir()
    (link := tmp_path / "latest.rmed").symlink_to(tmp_path / "monday.rmed")
    settings = Settings(tmp_path / "wizard.ini")
    for path in (link, tmp_path / "other/../latest.rmed"):
        settings.add_recent([path])
    assert settings.recent == [(link,)]


def test_the_settings_that_version_0_1_saved_open_whole(start, block, tmp_path):
    (tmp_path / "settings").mkdir()
    shutil.copy(Path(__file__).with_name("settings_of_0.1.0.ini"), tmp_path / "settings/wizard.ini")
    wizard = start(view=False)
    settings = wizard.state.settings
    assert settings.language == "fr"
    assert settings.recent == [
        (Path("/runs/résultat.rmed"), Path("/runs/maillage.med")),
        (Path("/runs/poutre.toml"),),
    ]
    assert wizard.window.welcome.recent.item(0).text() == "résultat.rmed + maillage.med"
    assert wizard.window.palette().window().color().lightness() < 100
    assert wizard.window.size().toTuple() == (1111, 666)
    assert wizard.state.choice.options == {"ideas_version": "4"}
    wizard.window.resize(1600, 666)
    wizard.open(block)
    assert wizard.pages.width() - wizard.pages.list_width == 490


def test_a_spoilt_setting_is_ignored(tmp_path):
    lines = ["[General]", r"theme=\"dark\"", "language=3", "recent=[1]", "geometry={oops"]
    (tmp_path / "wizard.ini").write_text("\n".join(lines))
    settings = Settings(tmp_path / "wizard.ini")
    assert settings.theme == "dark"
    assert settings.language == ""
    assert settings.recent == []
    assert settings.layout("geometry").isEmpty()


@pytest.mark.parametrize("language", ["en", "fr"])
def test_every_page_fits_1280_by_720_with_named_controls_and_plain_text(start, tmp_path, language):
    mesh = replace(zoo_mesh(["QUAD4"]), name="<b>M</b>", cell_groups={"<img src=x>": np.arange(1)})
    path = exported(
        study_of(mesh, known_field(mesh, "<i>F", "gauss_points", ["<u>"])), tmp_path / "<h1>.med"
    )
    wizard = start(language)
    wizard.open(path)
    wizard.window.resize(1280, 660)
    for name in PAGES:
        page = wizard.go(name)
        assert wizard.window.size().toTuple() == (1280, 660)
        assert page.size() == page.parent().size()
        controls = [
            each
            for kind in (QAbstractButton, QLineEdit, QComboBox, QAbstractItemView)
            for each in page.findChildren(kind)
        ]
        focusable = [
            each
            for each in controls
            if each.isVisible() and each.focusPolicy() & Qt.FocusPolicy.TabFocus
        ]
        inner = (QHeaderView, QComboBox)
        assert [
            each
            for each in focusable
            if not each.accessibleName()
            and not isinstance(each, inner)
            and not each.parent().accessibleName()
        ] == []
    marked = [label for label in wizard.window.findChildren(QLabel) if "<" in label.text()]
    assert marked
    assert {label.textFormat() for label in marked} == {Qt.TextFormat.PlainText}


@pytest.mark.parametrize("language", ["en", "fr"])
def test_no_paragraph_is_clipped(start, sample, language):
    wizard = start(language)
    wizard.open(sample)
    for name in PAGES:
        shown = [
            each
            for each in wizard.go(name).findChildren(QLabel)
            if each.isVisible() and each.wordWrap()
        ]
        assert shown
        assert [
            each.text() for each in shown if each.height() < each.heightForWidth(each.width())
        ] == []


def test_an_unexpected_error_in_planning_ends_the_wait(wizard, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(state_module, "work_out", lambda *_: 1 / 0)
        wizard.tick(wizard.go("region").groups.view, "LOWER")
    assert "ZeroDivisionError" in wizard.answer("Close")
    assert wizard.window.status.full.startswith("These choices could not be checked")
    wizard.state.undo()
    wizard.settle()
    assert wizard.state.plan.mesh.cell_count == 27


@pytest.fixture
def slow_file(block, tmp_path, monkeypatch):
    """A file that is read only once `release` is set. `closed` is set when its study is closed."""
    slow = SimpleNamespace(
        path=tmp_path / "slow.med", release=threading.Event(), closed=threading.Event()
    )

    def open_slowly(path):
        if path != slow.path:
            return open_study(path)
        slow.release.wait(30)
        return replace(study_of(zoo_mesh(["QUAD4"])), release=slow.closed.set)

    monkeypatch.setattr(source_module, "open_study", open_slowly)
    return slow


def test_a_superseded_open_holds_nothing_up_and_is_closed(start, block, slow_file):
    wizard = start(view=False)
    wizard.window.open_files([slow_file.path])
    wizard.open(block)
    assert wizard.state.study.paths == (block,)
    assert not slow_file.closed.is_set()
    slow_file.release.set()
    wait_until(lambda: not jobs_left())
    assert slow_file.closed.is_set()
    assert wizard.state.study.paths == (block,)


def test_closing_does_not_wait_for_an_open(start, slow_file):
    wizard = start(view=False)
    wizard.window.open_files([slow_file.path])
    assert wizard.window.close()
    assert jobs_left()
    slow_file.release.set()
    wait_until(lambda: not jobs_left())
    assert slow_file.closed.is_set()
