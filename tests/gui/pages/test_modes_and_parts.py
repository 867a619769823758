"""The first mode and the parts of a harmonic result, which a MED file leaves to the user."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from resuport import Steps
from support.gui.pages import edit, notices
from support.med.files import write_series
from support.med.series import BAND, first_values, uniform, write_modes


def click_remedy(wizard, kind):
    (notice,) = [each for each in wizard.state.plan.notices if each.kind == kind]
    wizard.click(wizard.go("export").notices.remedies[notice])


def test_the_notice_of_guessed_modes_leads_to_the_first_mode(start, tmp_path):
    wizard = start(view=False)
    wizard.open(write_modes(tmp_path / "band.rmed"))
    edit(wizard, steps=Steps("mode", [3]))
    click_remedy(wizard, "guessed-modes")
    control = wizard.pages.steps.first_mode
    assert control.guess.isVisible()
    QTest.keyClicks(control.number, "3")
    QTest.keyClick(control.number, Qt.Key.Key_Enter)
    wizard.settle()
    (step,) = wizard.state.plan.blocks[0].result.steps
    assert (step.mode, step.frequency) == (3, BAND[0])
    assert set(wizard.pages.steps.table.model.ticked) == {0}
    assert not notices(wizard, "guessed-modes")
    assert not control.guess.isVisible()
    wizard.window.menus.undo.trigger()
    wizard.settle()
    assert control.number.text() == "Not known"


def test_the_controls_take_no_room_where_they_do_not_apply(plain):
    assert not plain.go("source").complex_results.isVisible()
    assert not plain.go("steps").first_mode.isVisible()


def test_the_parts_of_a_harmonic_result_are_joined_by_the_remedy_or_the_box(start, tmp_path):
    fields = {"REAL____DEPL": uniform([3, 5]), "IMAG____DEPL": uniform([4, 12])}
    wizard = start(view=False)
    wizard.open(write_series(tmp_path / "sweep.rmed", fields, [5.0, 40.0]))
    click_remedy(wizard, "complex-parts")
    wizard.choose(wizard.go("fields").complex.part, "modulus")
    assert [first_values(field) for field in wizard.state.plan.fields] == [[5, 13]]

    box = wizard.go("source").complex_results.join
    assert box.isChecked()
    wizard.click(box)
    assert [first_values(field) for field in wizard.state.plan.fields] == [[4, 12], [3, 5]]
    wizard.click(box)
    assert [field.is_complex for field in wizard.state.plan.fields] == [True]
