from resuport import Selection
from resuport_gui.pages.region.groups import EYE_COLUMN
from support.gui.viewing import (
    click_entry,
    drawn_labels,
    picking,
    right_click,
)


def click_eye(wizard, name):
    table = wizard.pages.region.groups.view
    eye = wizard.row(table, name).siblingAtColumn(EYE_COLUMN)
    wizard.click(table.viewport(), table.visualRect(eye).center())


def test_a_hidden_group_leaves_the_export_alone_and_cannot_be_picked(wizard):
    view = picking(wizard, "cells")
    hidden = wizard.preview.view_area.hidden
    assert not hidden.isVisible()
    click_eye(wizard, "UPPER")
    assert drawn_labels(wizard) == set(range(1, 10))
    assert hidden.text.text() == "18 cells hidden from view"
    assert wizard.state.selection == Selection()
    assert not wizard.state.can_undo

    wizard.click(view, wizard.pixel((1.5, 1.5, 3)))
    assert wizard.pages.region.cells.text() == "5"
    wizard.click(wizard.preview.pick_bar.through)
    wizard.drag(wizard.pixel((-0.1, -0.1, 3)), wizard.pixel((1.9, 0.9, 3)))
    assert wizard.pages.region.cells.text() == "1-2"
    wizard.click(hidden.show_all)
    assert wizard.preview.scene.visible_cells.all()
    assert not hidden.isVisible()


def test_groups_are_hidden_and_isolated_from_the_view_and_from_its_list(wizard):
    picking(wizard, "rotate")
    right_click(wizard, (0.5, 0.5, 3))
    click_entry(wizard, "Show only LEFT")
    assert drawn_labels(wizard) == set(range(1, 28, 3))
    right_click(wizard, (0.5, 0.5, 3))
    click_entry(wizard, "Hide UPPER")
    assert drawn_labels(wizard) == {1, 4, 7}

    menu = wizard.preview.view_bar.group_list
    wizard.click(wizard.preview.view_bar.groups)
    wizard.click(menu.table.none)
    wizard.tick(menu.table.view, "LOWER")
    assert drawn_labels(wizard) == set(range(1, 10))
    wizard.click(menu.table.all)
    menu.close()
    assert wizard.preview.scene.visible_cells.all()
