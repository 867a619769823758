import os
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from resuport import Region, Restriction, Selection
from resuport.frontend.drawing import lenient_finder, resolve
from resuport_gui.state.region_lists import ListEditor
from support.gui.viewing import CONTROL, SHIFT, choose, colour_at, picking, show
from support.gui.wizard import wait_until
from support.models import bar_mesh, study_of, zoo_mesh
from support.running import exported

CORNER = (1, -1.3, 0.85)


def test_clicks_pick_add_and_remove_cells_and_undo_retraces_them(wizard):
    view = picking(wizard, "cells", (1, -1, 2))
    cells = wizard.pages.region.cells
    wizard.click(view, wizard.pixel((0.5, 0.5, 3)))
    assert cells.text() == "19"
    # The picture itself must agree with the pick: that cell is now the only coloured one.
    assert (
        colour_at(wizard, (0.5, 0.5, 3)).saturationF()
        > 0.3
        > colour_at(wizard, (2.5, 2.5, 3)).saturationF()
    )
    wizard.click(view, wizard.pixel((1.05, 0.5, 3)), SHIFT)
    wizard.click(view, wizard.pixel((3, 2.5, 0.5)), SHIFT)
    assert cells.text() == "9, 19-20"
    wizard.click(view, wizard.pixel((0.95, 0.5, 3)), CONTROL)
    assert cells.text() == "9, 20"
    wizard.window.activateWindow()
    wait_until(wizard.window.isActiveWindow)
    QTest.keyClick(view, Qt.Key.Key_Z, CONTROL)
    assert cells.text() == "9, 19-20"
    wizard.window.menus.redo.trigger()
    wizard.settle()
    assert (cells.text(), wizard.state.plan.mesh.cell_labels.tolist()) == ("9, 20", [9, 20])


def test_a_box_takes_the_visible_cells_or_all_the_way_through(wizard):
    picking(wizard, "cells")
    corners = wizard.pixel((-0.1, -0.1, 3)), wizard.pixel((1.9, 0.9, 3))
    wizard.drag(*corners)
    assert wizard.pages.region.cells.text() == "19-20"
    wizard.click(wizard.preview.pick_bar.through)
    wizard.drag(*corners)
    assert wizard.pages.region.cells.text() == "1-2, 10-11, 19-20"
    wizard.drag(corners[0], wizard.pixel((0.9, 0.9, 3)), CONTROL)
    assert wizard.pages.region.cells.text() == "2, 11, 20"


def test_nodes_are_picked_into_the_region_and_drawn_as_dots(wizard):
    view = picking(wizard, "nodes")
    wizard.click(view, wizard.pixel((0.9, 1.1, 3)))
    wizard.drag(wizard.pixel((2.5, 2.5, 3)), wizard.pixel((3.1, 3.1, 3)), SHIFT)
    assert wizard.pages.region.nodes.text() == "54, 64"
    assert wizard.preview.scene.layers["dots"].surface.nodes.tolist() == [53, 63]


def test_nodes_picked_during_a_cut_are_listed_and_leave_the_cut_in_sight(wizard):
    wizard.tick(wizard.go("region").groups.view, "LEFT")
    wizard.click(picking(wizard, "nodes"), wizard.pixel((0.9, 1.1, 3)))
    assert (wizard.pages.region.nodes.isVisible(), wizard.pages.region.nodes.text()) == (True, "54")
    assert wizard.preview.scene.solid_cells.sum() == 9


def test_the_group_under_the_cursor_is_picked_and_loses_a_cell_as_labels(wizard):
    view = picking(wizard, "group")
    wizard.click(view, wizard.pixel((0.5, 1.5, 3)))
    assert wizard.state.selection.restriction == Restriction(cell_groups=["LEFT"])
    picking(wizard, "cells")
    wizard.click(view, wizard.pixel((0.5, 1.5, 3)), CONTROL)
    assert wizard.state.selection.restriction == Restriction(cells=[1, 4, 7, 10, 13, 16, 19, 25])


@pytest.mark.parametrize("scale", ["1.5", "2"])
def test_picks_stay_exact_on_a_scaled_screen(scale):
    chosen = f"{__file__}::test_clicks_pick_add_and_remove_cells_and_undo_retraces_them"
    command = [sys.executable, "-m", "pytest", "-q", "--no-xvfb", "-p", "no:cacheprovider", chosen]
    run = subprocess.run(
        command, env=os.environ | {"QT_SCALE_FACTOR": scale}, capture_output=True, text=True
    )
    assert "1 passed" in run.stdout, run.stdout


def test_a_shape_stays_in_the_list_until_a_pick_takes_one_of_its_cells():
    finder = lenient_finder(resolve(study_of(bar_mesh(9)), [Selection()]))
    editor = ListEditor(Region(cells=["@box::::3::", "M6"]), finder, of_nodes=False)
    assert editor.after("add", np.array([6])).cells == ("@box::::3::", "6-7")
    assert editor.after("remove", np.array([5])).cells == ("@box::::3::",)
    assert editor.after("toggle", np.array([1])).cells == ("1", "3", "6")


def written_cells(wizard):
    return wizard.state.plan.mesh.cell_labels.tolist()


def test_a_pick_grows_and_shrinks_and_a_face_is_picked_as_cells_or_nodes(wizard):
    view = picking(wizard, "cells", CORNER)
    bar = wizard.preview.pick_bar
    page = wizard.pages.region
    wizard.click(view, wizard.pixel((0.5, 0, 0.5)))
    wizard.click(bar.grow)
    assert written_cells(wizard) == [1, 2, 4, 5, 10, 11, 13, 14]
    wizard.click(bar.shrink)
    assert written_cells(wizard) == [1]
    wizard.click(bar.shrink)
    assert written_cells(wizard) == [1]

    wizard.click(page.everything)
    wizard.click(bar.tools["face"])
    wizard.click(view, wizard.pixel((1.5, 1.5, 3)))
    assert page.cells.text() == "19-27"
    wizard.click(page.everything)
    wizard.click(bar.tools["face nodes"])
    wizard.click(view, wizard.pixel((1.5, 1.5, 3)))
    assert page.nodes.text() == "49-64"
    wizard.click(page.everything)
    bar.angle.setValue(90)
    wizard.click(view, wizard.pixel((1.5, 1.5, 3)))
    assert wizard.state.outcome.region_nodes.sum() == 64 - 8


def test_a_connected_part_is_picked_alone(start, tmp_path):
    wizard = start()
    wizard.open(exported(study_of(zoo_mesh(["HEXA8"])), tmp_path / "two.med"))
    view = picking(wizard, "part")
    wizard.click(view, wizard.pixel((0, 3, 1)))
    assert written_cells(wizard) == [103]
    wizard.click(view, wizard.pixel((0, 0, 1)), SHIFT)
    assert written_cells(wizard) == [100, 103]


def enter(wizard, edit, text):
    wizard.type(edit, text)
    QTest.keyClick(edit, Qt.Key.Key_Return)
    wizard.settle()


def test_a_threshold_picks_cells_for_a_cut_and_nodes_for_a_region(wizard):
    show(wizard, "ENEL_ELEM")
    picking(wizard, "value")
    bar = wizard.preview.pick_bar
    enter(wizard, bar.threshold, "360")
    assert wizard.state.selection.restriction == Restriction(cells=["25-27"])
    enter(wizard, bar.threshold, "1e9")
    assert wizard.state.selection.restriction == Restriction(cells=["25-27"])
    assert "nothing was picked" in wizard.preview.view_area.hover.full

    choose(wizard, restriction=None, region=Region(nodes=[64]))
    show(wizard, "DEPL", "DX")
    wizard.choose(bar.side, False)
    wizard.type(bar.threshold, "20")
    wizard.click(bar.pick)
    assert np.flatnonzero(wizard.state.outcome.region_nodes).tolist() == [0, 1, 2, 3]


def test_with_several_selections_a_first_pick_chooses_values_and_cuts_nothing(wizard):
    wizard.state.add_selection()
    wizard.click(picking(wizard, "cells"), wizard.pixel((0.5, 0.5, 3)))
    assert wizard.state.selection.region == Region(cells=["19"])
    assert wizard.state.plan.mesh.cell_count == 27
