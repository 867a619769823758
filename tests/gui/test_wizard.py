"""The pages, driven as a user drives them."""

import shlex
import shutil
import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
    QFileDialog,
    QLabel,
    QLineEdit,
)

import resuport
from resuport import Restriction, Selection, Step, Steps
from resuport_gui.pages.export.summary import Row
from resuport_gui.pages.steps.spelling import typed_values
from support.corpus import corpus_file, corpus_params, needs_corpus
from support.models import VECTOR, known_field, study_of, zoo_mesh
from support.running import datasets, status
from support.wizard import LEFT, NO_KEY, PAGES, wait_until


def test_clicking_through_gives_the_bytes_of_the_command_line(wizard, block, tmp_path):
    pages = wizard.pages
    wizard.click(pages.next)
    wizard.select(pages.format.programs, "Other readers of universal files")
    wizard.click(pages.next)
    wizard.tick(pages.fields.tree, "ENEL_ELEM")
    wizard.tick(pages.fields.tree, "DY", "DEPL")
    assert any("von Mises" in each.text() for each in pages.fields.notices.findChildren(QLabel))
    wizard.click(pages.next)
    wizard.tick(pages.steps.table.view, "2")
    wizard.click(pages.next)
    wizard.tick(pages.region.groups.view, "LOWER")
    wizard.click(pages.next)
    assert wizard.window.status.full.startswith("9 of 27 cells · 2 fields · 2 steps · about ")
    wizard.export(tmp_path / "wizard.unv")

    choice = (
        "--ideas-version modern --field DEPL,SIGM_ELNO --component DEPL:DX,DEPL:DZ "
        "--order 1,3 --restrict-group LOWER"
    )
    assert status("export", block, "-o", tmp_path / "command.unv", *choice.split()) == 0
    written = (tmp_path / "wizard.unv").read_bytes()
    assert written == (tmp_path / "command.unv").read_bytes()
    assert written.decode().startswith(pages.export.first_lines.toPlainText())
    assert pages.export.progress.outcome.text().startswith("Wrote wizard.unv")
    assert pages.export.progress.open_folder.isVisible()


def test_the_sample_exports_with_next_alone(start, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wizard = start()
    assert not wizard.pages.isVisible()
    wizard.click(wizard.window.welcome.sample)
    for _ in PAGES:
        wizard.click(wizard.pages.next)
    assert len(datasets(tmp_path / "sample_export.unv")) == 4 + 5 * 5 + 6


def test_a_mistake_shows_beside_its_control_and_export_says_why_it_waits(wizard):
    steps = wizard.go("steps")
    wizard.choose(steps.typing.by, "time")
    wizard.type(steps.typing.values, "0,25")
    assert steps.remarks["steps"].text() == "No step at time 0.25; the nearest are 0.2 and 0.3"
    wizard.go("export")
    assert (wizard.pages.next.isEnabled(), wizard.pages.reason.text()) == (
        False,
        "First correct the Steps page.",
    )
    assert wizard.pages.export.mistake.text().startswith("No step at time 0.25")
    assert not any(
        each.text() for each in wizard.pages.export.notices.widget().findChildren(QLabel)
    )
    wizard.type(wizard.go("steps").typing.values, "0,2")
    assert (steps.remarks["steps"].isVisible(), steps.table.model.ticked) == (False, {1})
    wizard.click(steps.thin)
    assert steps.table.model.ticked == {0, 2}


@pytest.mark.parametrize(
    ("by", "text", "values"),
    [
        ("time", "0,5 1,5, 2", ("0.5", "1.5", "2")),
        ("time", "0.1,0.2", ("0.1", "0.2")),
        ("order", "1,5 7 - 9", ("1", "5", "7-9")),
    ],
)
def test_a_comma_is_decimal_only_inside_a_real(by, text, values):
    assert typed_values(by, text) == values


def test_format_options_come_from_the_declaration(wizard):
    page = wizard.go("format")
    assert not page.controls["ideas_groups"].isVisible()
    wizard.select(page.programs, "A person: listing, minimum, maximum")
    wizard.click(page.controls["max"])
    wizard.type(page.controls["upper"], "1,5")
    assert (wizard.state.choice.options, wizard.state.output.suffix) == (
        {"max": True, "upper": 1.5},
        ".resu",
    )
    wizard.type(page.controls["upper"], "high")
    assert "takes a number" in page.remarks["upper"].text()


def test_a_region_and_a_cut_can_be_combined_and_a_model_assigned(wizard):
    page = wizard.go("region")
    wizard.tick(page.groups.view, "LOWER")
    wizard.click(page.values_only)
    assert (wizard.state.selection.region.cell_groups, wizard.state.selection.restriction) == (
        ("LOWER",),
        None,
    )
    wizard.click(page.both)
    wizard.tick(page.groups.view, "LEFT")
    assert (wizard.state.plan.mesh.cell_count, wizard.preview.scene.solid_cells.sum()) == (9, 3)
    page.tabs.setCurrentIndex(1)
    wizard.tick(page.model.groups.view, "LOWER")
    wizard.click(page.model.add)
    assert wizard.state.plan.mesh.cell_count == 3


def test_replacing_a_file_asks_first(wizard, tmp_path):
    (path := tmp_path / "out.unv").write_text("earlier")
    wizard.export(path)
    assert "already exists" in wizard.answer("Cancel")
    assert path.read_text() == "earlier"
    wizard.click(wizard.pages.next)
    wizard.answer("Replace")
    assert datasets(path)


@pytest.fixture
def held_export(wizard, tmp_path, monkeypatch):
    """An export that waits, half written, until it is cancelled."""
    folder = tmp_path / "out"
    folder.mkdir()
    wizard.type(wizard.go("export").destination.path, str(folder / "out.unv"))
    waiting = threading.Event()

    def hold(written):
        waiting.set()
        wizard.window.exporter._stop.wait(30)

    monkeypatch.setattr(wizard.window.exporter, "_report_progress", hold)
    QTest.mouseClick(wizard.pages.next, LEFT)
    wait_until(waiting.is_set)
    assert list(folder.iterdir())
    return folder


@pytest.mark.parametrize("by_key", [False, True])
def test_cancel_stops_the_export_and_leaves_nothing(wizard, held_export, by_key):
    assert wizard.pages.export.progress.isVisible()
    if by_key:
        wizard.window.activateWindow()
        wait_until(wizard.window.isActiveWindow)
        QTest.keyClick(wizard.pages.export.progress.cancel, Qt.Key.Key_Escape)
        wizard.settle()
    else:
        wizard.click(wizard.pages.export.progress.cancel)
    assert wizard.pages.export.progress.outcome.text().startswith("Cancelled")
    assert (list(held_export.iterdir()), wizard.pages.next.isEnabled()) == ([], True)


def test_closing_during_an_export_asks_then_cleans_up(wizard, held_export):
    assert not wizard.window.close()
    wizard.answer("Stop and quit")
    assert (wizard.window.isVisible(), list(held_export.iterdir())) == (False, [])


def test_a_recipe_is_saved_through_the_dialog_and_reopened(wizard, start, tmp_path):
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    wizard.tick(wizard.go("region").groups.view, "LEFT")
    wizard.click(wizard.go("steps").last)
    wizard.click(wizard.go("export").save)
    dialog = wizard.window.findChild(QFileDialog)
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / "mine.toml"))
    dialog.accept()
    other = start()
    other.open(tmp_path / "mine.toml")
    assert other.state.selection == Selection(
        steps=Steps("order", ["last"]), restriction=Restriction(cell_groups="LEFT")
    )
    assert (other.go("steps").table.model.ticked, other.go("region").cut.isChecked()) == ({2}, True)


def test_the_copied_command_line_runs_and_a_pasted_command_is_taken(wizard, tmp_path):
    page = wizard.go("export")
    page.tabs.setCurrentIndex(2)
    assert "RESULTAT=RESU" in page.command.text.toPlainText()
    page.command.text.setPlainText(
        "IMPR_RESU(FORMAT='IDEAS', VERSION=4, RESU=_F(RESULTAT=RESU, NOM_CHAM='DEPL', INST=0.2))"
    )
    wizard.click(page.command.use)
    wizard.type(page.destination.path, str(tmp_path / "a b.unv"))
    page.copy.menu().actions()[0].trigger()
    assert status(*shlex.split(QApplication.clipboard().text())[1:]) == 0
    assert [number for number, _ in datasets(tmp_path / "a b.unv")] == [151, 55]
    page.command.text.setPlainText("IMPR_RESU(RESU=_F(RESULTAT=RESU, INST=t))")
    wizard.click(page.command.use)
    assert "t is not defined" in page.command.remark.text()


def test_a_dropped_second_file_starts_afresh_and_a_bad_one_changes_nothing(
    wizard, sample, tmp_path
):
    wizard.tick(wizard.go("region").groups.view, "LOWER")
    (bad := tmp_path / "notes.txt").write_text("<b>hello</b>")
    wizard.open(bad)
    assert "notes.txt: this is not a MED file" in wizard.answer("OK")
    assert wizard.state.plan.mesh.cell_count == 9
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(sample)])
    wizard.window.dropEvent(QDropEvent(QPointF(5, 5), Qt.DropAction.CopyAction, data, LEFT, NO_KEY))
    wizard.settle()
    assert (wizard.state.selection, wizard.preview.scene.mesh.name) == (Selection(), "I_BEAM")
    assert wizard.go("region").groups.model.rowCount() == 8
    wizard.state.undo()
    assert wizard.state.selection.restriction.cell_groups == ("LOWER",)


def test_reloading_a_file_rewritten_in_place_exports_its_new_values(start, block, sample, tmp_path):
    wizard = start()
    wizard.open(path := shutil.copyfile(block, tmp_path / "run.med"))
    shutil.copyfile(sample, path)
    wizard.window.files.reload()
    wizard.settle()
    wizard.export(tmp_path / "wizard.unv")
    assert status("export", sample, "-o", tmp_path / "command.unv") == 0
    assert (tmp_path / "wizard.unv").read_bytes() == (tmp_path / "command.unv").read_bytes()


def test_a_bare_name_is_completed_and_another_formats_suffix_is_questioned(wizard):
    page, folder = wizard.go("export"), wizard.state.output.parent
    wizard.type(page.destination.path, "short")
    assert (wizard.state.output, page.destination.remark.text()) == (folder / "short.unv", "")
    wizard.type(page.destination.path, "short.csv")
    assert page.destination.remark.text() == "short.csv is named as CSV, but its format is I-DEAS."


def test_a_long_summary_leaves_the_whole_export_page_in_sight(start, sample):
    wizard = start()
    wizard.open(sample)
    wizard.window.resize(1280, 660)
    wizard.state.edit(
        replace(
            wizard.state.selection,
            region=resuport.Region(nodes=["1-999"]),
            restriction=Restriction(cells=["500-900"]),
        )
    )
    page = wizard.go("export")
    wizard.type(page.destination.path, "doubtful.csv")
    assert page.size() == page.parent().size()
    assert page.summary.rows[-2:] == [
        Row("Cut down to", "cells 500-900"),
        Row("Values only on", "nodes 1-999"),
    ]


def test_the_summary_names_the_steps_and_the_part(wizard):
    wizard.click(wizard.go("steps").last)
    wizard.tick(wizard.go("region").groups.view, "LOWER")
    assert wizard.go("export").summary.rows[-2:] == [
        Row("Steps", "order 3, time 0.3"),
        Row("Cut down to", "LOWER"),
    ]


def test_long_lists_are_searched_and_ticked_from_the_keyboard(start, tmp_path, monkeypatch):
    from resuport_gui.state import source

    mesh = replace(
        zoo_mesh(["QUAD4"]), cell_groups={f"G{rank}": np.array([rank % 2]) for rank in range(5000)}
    )
    study = study_of(
        mesh,
        known_field(mesh, "DEPL", "nodes", VECTOR, [Step(k, time=k / 8) for k in range(10_000)]),
    )
    monkeypatch.setattr(source, "open_study", lambda *_: study)
    wizard = start()
    wizard.open(tmp_path / "many.med")
    table = wizard.go("steps").table
    wizard.click(table.none)
    wizard.select(table.view, "3")
    QTest.keyClick(table.view, Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    QTest.keyClick(table.view, Qt.Key.Key_Space)
    assert wizard.state.selection.steps == Steps("order", [3, 4])
    groups = wizard.go("region").groups
    wizard.type(groups.search, "g49*1")
    wizard.click(groups.all)
    assert wizard.state.selection.restriction.cell_groups == (
        "G491",
        *(f"G49{digit}1" for digit in range(10)),
    )


def test_scrambled_fields_start_unticked_and_a_layer_can_be_chosen(start):
    wizard = start()
    wizard.open(corpus_file("med/static_shell_cantilever_code_aster.rmed"))
    page = wizard.go("fields")
    wizard.tick(page.tree, "REAC_NODA")
    assert wizard.state.selection.fields == ("DEPL", "EFGE_ELNO", "EFGE_NOEU", "SIEF_ELGA")
    wizard.choose(page.sub_points.place, "number")
    wizard.type(page.sub_points.number.lineEdit(), "3")
    wizard.settle()
    assert "SIEF_ELGA" in [field.name for field in wizard.state.plan.fields]


@needs_corpus
@pytest.mark.parametrize(
    ("folder", "part"),
    [("med", slice(0, None, 2)), ("med", slice(1, None, 2)), ("unv", slice(0, None, 3))],
)
def test_every_corpus_file_goes_through_every_page(start, folder, part):
    wizard = start()
    for path in (each.values[0] for each in corpus_params(folder)[part]):
        wizard.open(path)
        if wizard.dialogs():
            with pytest.raises(resuport.SourceError):
                resuport.open_study(path)
            assert path.name in wizard.answer("OK")
            continue
        for name in PAGES:
            wizard.go(name)
        assert wizard.dialogs() == [], path
        entry = wizard.state.entry
        is_empty = not entry.cell_counts and not wizard.state.results
        if is_empty and any(notice.kind == "unreadable-cells" for notice in entry.notices):
            assert "nothing to write" in wizard.pages.export.mistake.text(), path
            continue
        assert wizard.pages.next.isEnabled(), path
        assert wizard.preview.scene is not None or wizard.state.entry.placeholder
