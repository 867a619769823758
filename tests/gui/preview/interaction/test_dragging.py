import pytest
import pyvista
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from resuport import Region, save_recipe
from support.gui.viewing import click_entry, picking
from support.med.files import write_block
from support.running import status

CORNER = (1, -1.3, 0.85)


def written_cells(wizard):
    return wizard.state.plan.mesh.cell_labels.tolist()


def drag_grip(wizard, rank, shift):
    grip = wizard.preview.viewport.overlay.handles()[0].grips[rank].point
    wizard.drag(wizard.pixel(grip), wizard.pixel(grip + shift))


def enter(wizard, edit, text):
    wizard.type(edit, text)
    QTest.keyClick(edit, Qt.Key.Key_Return)
    wizard.settle()


def finer_block(tmp_path):
    """The same cube of side 3, in cells of side 0.5."""
    import medcoupling as mc

    stored = mc.MEDFileUMesh(str(write_block(tmp_path / "six.rmed", edge=6, times=())))
    stored.getCoords().applyLin(0.5, 0)
    stored.write(str(tmp_path / "fine.rmed"), 2)
    return tmp_path / "fine.rmed"


def test_a_box_is_dragged_and_typed_and_its_recipe_holds_on_a_finer_mesh(wizard, tmp_path):
    picking(wizard, "cells", CORNER)
    page = wizard.pages.region
    click_entry(wizard, "In a box", page.cell_shapes.menu())
    assert page.cells.text() == "@box:-0.3:-0.3:-0.3:1.5:3.3:3.3"
    drag_grip(wizard, 4, [-0.5, 0, 0])
    assert float(page.shape.numbers[3].text()) == pytest.approx(1, abs=0.02)
    assert written_cells(wizard) == list(range(1, 28, 3))
    wizard.state.undo()
    wizard.settle()
    assert len(written_cells(wizard)) == 18
    wizard.state.redo()
    enter(wizard, page.shape.numbers[5], "2")
    enter(wizard, page.shape.numbers[1], "")
    enter(wizard, page.shape.numbers[0], "nonsense")
    assert page.cells.text().startswith("@box:-0.3::-0.3:")
    assert written_cells(wizard) == [1, 4, 7, 10, 13, 16]

    wizard.state.set_format("vtk", {})
    recipe = tmp_path / "box.toml"
    save_recipe(wizard.state.recipe, recipe, study=wizard.state.study)
    output = tmp_path / "fine.vtu"
    assert status("run", recipe, "--source", finer_block(tmp_path), "-o", output, "--strict") == 0
    grid = pyvista.read(output)
    assert grid.n_cells == 48
    assert tuple(grid.bounds) == (0, 1, 0, 3, 0, 2)


def test_a_sphere_is_moved_and_resized_and_goes_with_its_button(wizard):
    picking(wizard, "rotate")
    page = wizard.pages.region
    wizard.type(page.cells, "@sphere:1.5:1.5:1.5:0.4")
    assert written_cells(wizard) == [14]
    drag_grip(wizard, 1, [1, 0, 0])
    assert written_cells(wizard) == [15]
    drag_grip(wizard, 0, [0.8, 0, 0])
    assert written_cells(wizard) == [6, 12, 14, 15, 18, 24]
    wizard.click(page.shape.remove)
    assert wizard.state.selection.restriction is None


def test_a_nearest_point_that_is_dropped_on_the_model_goes_to_the_node_there(wizard):
    picking(wizard, "rotate")
    page = wizard.pages.region
    click_entry(wizard, "Nearest to a point", page.node_shapes.menu())
    assert wizard.state.selection.region == Region(nodes=["@near:1:1:1"])
    drag_grip(wizard, 0, [1.1, 0.2, 0])
    assert wizard.state.selection.region == Region(nodes=["@near:2:1:3"])
    click_entry(wizard, "On the outer surface", page.node_shapes.menu())
    assert wizard.state.outcome.region_nodes.sum() == 64 - 8
