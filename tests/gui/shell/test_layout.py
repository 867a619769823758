"""Every page fits the window, in English and in French."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
)

from support.gui.cut_texts import cut_texts
from support.gui.pages import click_item, save_as
from support.gui.sampling import sampling_tab, type_points
from support.gui.wizard import PAGES
from support.models import known_field, study_of, zoo_mesh
from support.running import exported
from support.solver_answers import answers_folder
from support.solver_elements import study_folder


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
def test_no_text_is_cut_off_at_the_default_size(start, sample, tmp_path, language):
    wizard = start(language, newcomer=True)
    assert cut_texts(wizard.window) == []
    for path in (sample, study_folder("3D_DKT_SKIN", tmp_path) / "result.rmed"):
        wizard.open(path)
        wizard.go("fields").tree.expandAll()
        for name in PAGES:
            wizard.go(name)
            assert cut_texts(wizard.window) == [], name


@pytest.mark.parametrize("language", ["en", "fr"])
def test_no_text_of_any_program_is_cut_off(start, sample, language):
    wizard = start(language, view=False)
    wizard.open(sample)
    for item in wizard.go("format").programs.formats:
        click_item(wizard, item)
        assert cut_texts(wizard.window) == [], item.text(0)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_no_text_of_a_path_a_total_or_another_mesh_is_cut_off(start, tmp_path, language):
    folder = answers_folder("disc", tmp_path)
    wizard = start(language, newcomer=True)
    wizard.window.setUpdatesEnabled(False)
    wizard.open(folder / "result.rmed")
    tab = sampling_tab(wizard)
    for kind in ("path", "wall", "total", "onto", None):
        wizard.click(tab.kinds[kind])
        assert cut_texts(wizard.window) == [], kind
        if kind == "path":
            type_points(wizard, tab.path.ends, 75, 0, "", 75, 18)
        elif kind == "onto":
            wizard.click(tab.target.browse)
            save_as(wizard, folder / "target.med")
        for name in ("export", "region"):
            page = wizard.go(name)
            assert cut_texts(wizard.window) == [], (kind, name)
        assert page.size() == page.parent().size()


def test_a_cut_text_is_found(plain):
    button = plain.go("fields").invert
    button.setFixedWidth(20)
    assert cut_texts(plain.pages) == ["Invert"]
