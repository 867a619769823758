"""The step list, the list of selections, and the line under the view."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from resuport import Restriction, Steps
from support.gui.pages import edit
from support.gui.wizard import wait_until


def test_the_step_list_shows_each_choice_and_marks_a_mistake(plain):
    last = Steps("order", ["last"])
    edit(plain, fields=["DEPL"], steps=last, restriction=Restriction(cell_groups=["LOWER"]))
    buttons = plain.pages.buttons
    shown = [buttons[name].synopsis for name in ("source", "fields", "steps", "region")]
    assert shown == ["block.rmed", "DEPL", "Last step", "Cut to LOWER"]
    edit(plain, fields=["NOTHING"])
    assert [name for name, button in buttons.items() if button.faulty] == ["fields"]


def test_one_selection_shows_no_list_of_them(plain):
    selections = plain.pages.selections
    assert not selections.rows
    assert not selections.copy.isVisible()
    assert not plain.pages.which_selection.isVisible()
    plain.click(selections.add_second)
    plain.click(selections.copy)
    assert [row.isChecked() for row in selections.rows] == [False, False, True]
    plain.click(selections.remove)
    plain.click(selections.remove)
    assert selections.add_second.isVisible()


def test_the_count_of_notices_leads_to_them_from_any_page(plain):
    edit(plain, restriction=Restriction(cell_groups=["LOWER"]))
    export = plain.go("export")
    export.tabs.setCurrentIndex(1)
    plain.go("fields")
    assert plain.window.status.button.text().startswith(f"{len(export.notices.groups)} notice")
    plain.click(plain.window.status.button)
    assert export.notices.isVisible()


def test_the_line_under_the_view_leads_to_a_mistake_in_another_selection(plain):
    edit(plain, steps=Steps("order", [99]))
    plain.click(plain.pages.selections.add_second)
    assert [row.faulty for row in plain.pages.selections.rows] == [True, False]
    assert not plain.go("steps").remarks["steps"].isVisible()
    plain.go("source")
    plain.click(plain.window.status.button)
    assert plain.state.choice.current == 0
    assert plain.pages.steps.remarks["steps"].isVisible()


def test_a_step_is_reached_by_its_key(plain):
    plain.window.activateWindow()
    wait_until(plain.window.isActiveWindow)
    QTest.keyClick(plain.window, Qt.Key.Key_4, Qt.KeyboardModifier.AltModifier)
    wait_until(plain.pages.steps.isVisible, 10)
    assert plain.pages.buttons["steps"].isChecked()
