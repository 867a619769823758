"""Other axes on the Fields page, and combinations on the Steps page."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from support.gui.pages import pick, whole_curves
from support.gui.viewing import show
from support.solver_answers import answers_folder


@pytest.fixture
def disc(start, tmp_path):
    wizard = start()
    wizard.open(answers_folder("disc", tmp_path) / "result.rmed")
    return wizard


def stored(wizard, name, order):
    (field,) = [each for each in wizard.state.study.results[0].fields if each.name == name]
    return field.dense(field.steps[order - 1], wizard.state.entry.node_count)


def paste(wizard, table, text):
    QApplication.clipboard().setText(text)
    wizard.click(table.paste)


def test_the_view_shows_turned_values_and_draws_the_axes(disc):
    axes = disc.go("fields").axes
    origin_x, *_, axis_z = axes.numbers["cylindrical"]
    assert not origin_x.isVisible()
    pick(disc, axes.kind, "Cylindrical: X, Y, Z become R, T, Z")
    disc.type(origin_x, "-1,5")
    QTest.keyClick(origin_x, Qt.Key.Key_Return)
    show(disc, "DEPL", "DX")
    assert disc.state.selection.axes == "cylindrical:-1.5:0:0:0:0:1"

    scene = disc.preview.scene
    offsets = scene.mesh.coordinates[:, :2] + [1.5, 0]
    radial = (stored(disc, "DEPL", 3) * offsets).sum(axis=1) / np.linalg.norm(offsets, axis=1)
    assert scene.colouring.quantity.key == "DR"
    np.testing.assert_allclose(scene.colouring.scalars.drawn, radial, rtol=1e-6, atol=1e-12)
    assert scene.frame.origin.tolist() == [-1.5, 0, 0]
    assert not scene.colouring.shown.vector

    disc.type(axis_z, "0")
    QTest.keyClick(axis_z, Qt.Key.Key_Return)
    assert "zero length" in axes.refusal.text()
    assert disc.state.selection.axes == "cylindrical:-1.5:0:0:0:0:1"


def test_pasted_combinations_are_shown_plotted_and_undone(disc):
    page = disc.go("steps")
    assert not page.combinations.isVisible()
    disc.click(page.combine)
    paste(disc, page.combinations, "ULS\t1,35\t1,5\t\nSLS\t1\t\t-0,5\n")
    assert disc.state.selection.combine == ("ULS=1.35*1 + 1.5*2", "SLS=1*1 - 0.5*3")

    show(disc, "DEPL", "DY")
    disc.select(page.combinations.table, "ULS")
    ultimate = 1.35 * stored(disc, "DEPL", 1)[:, 1] + 1.5 * stored(disc, "DEPL", 2)[:, 1]
    np.testing.assert_allclose(disc.preview.scene.colouring.scalars.drawn, ultimate, rtol=1e-6)
    assert max(values[0] for values in whole_curves(disc).values()) == pytest.approx(ultimate.max())

    disc.click(page.combine)
    assert disc.state.selection.combine == ()
    assert page.table.isVisible()
    disc.state.undo()
    disc.settle()
    assert page.combinations.table.rowCount() == 2


def test_a_bad_row_says_why(start, sample):
    wizard = start(view=False)
    wizard.open(sample)
    wizard.state.edit(replace(wizard.state.selection, result="BENDING"))
    page = wizard.go("steps")
    table = page.combinations
    wizard.click(page.combine)
    paste(wizard, table, "ULS\t1.35\t1.5")
    assert "one number for each" in table.refusal.text()

    def type_sum(text):
        editor = table.table.findChildren(QLineEdit)[-1]
        wizard.type(editor, text)
        QTest.keyClick(editor, Qt.Key.Key_Return)
        wizard.settle()
        wizard.settle()

    wizard.click(table.add)
    type_sum("2*SNOW")
    assert "no load case 'SNOW'" in page.remarks["combine"].text()
    table.table.editItem(table.table.item(0, 1))
    type_sum("2**1")
    assert "cannot read" in table.refusal.text()
    assert table.table.item(0, 1).text() == "2*SNOW"
    wizard.click(table.remove)
    assert wizard.state.plan is not None
