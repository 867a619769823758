"""The real 3D view, under real mouse events. The block's cell (i, j, k) has the label 1 + i + 3j + 9k."""

import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtTest import QTest

from resuport import ModelPart, Restriction
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock
from resuport_gui.preview import colours
from resuport_gui.preview.skin import Skin
from support.models import known, zoo_mesh, zoo_study
from support.running import datasets, exported
from support.wizard import wait_until

SHIFT, CONTROL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


def picking(wizard, tool, direction=(0, 0, 1)):
    wizard.go("region")
    wizard.click(wizard.preview.pick_bar.tools[tool])
    wizard.preview.canvas.look_from(direction)
    return wizard.preview.canvas.widget


def colour_at(wizard, point):
    picture = wizard.preview.canvas.picture()
    return picture.pixelColor(wizard.pixel(point) * picture.devicePixelRatio())


def hue_gap(colour, rgb):
    gap = abs(colour.hueF() - QColor.fromRgbF(*rgb).hueF())
    return min(gap, 1 - gap)


def test_clicks_pick_add_and_remove_cells_and_undo_retraces_them(wizard):
    view, cells = picking(wizard, "cells", (1, -1, 2)), wizard.pages.region.cells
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


def test_hovering_tells_the_value_and_the_groups_and_lights_a_listed_group(wizard):
    wizard.select(wizard.go("fields").tree, "ENEL_ELEM")
    view = picking(wizard, "rotate")
    QTest.mouseMove(view, wizard.pixel((0.5, 0.5, 3)))
    QTest.mouseMove(view, wizard.pixel((0.2, 0.2, 3)))
    wait_until(lambda: "node 49" in wizard.preview.hover.full)
    assert wizard.preview.hover.full == "341.25  ·  node 49  ·  cell 19, HEXA8 in LEFT, UPPER"
    table = wizard.pages.region.groups.view
    QTest.mouseMove(table.viewport(), table.visualRect(wizard.row(table, "LOWER")).center())
    wait_until(lambda: "lit" in wizard.preview.scene.layers)
    assert set(wizard.preview.scene.layers["lit"].surface.cells) == set(range(9))


def test_a_cut_shows_inner_faces_with_their_values_and_the_camera_stays(wizard):
    wizard.select(wizard.go("fields").tree, "SIYY", "SIGM_ELNO")
    picking(wizard, "rotate", (0.2, -0.3, 1))
    camera = wizard.preview.canvas.screen_matrix()
    wizard.tick(wizard.pages.region.groups.view, "LOWER")
    wizard.click(wizard.preview.view_bar.ghost)
    layer = wizard.preview.scene.layers["solid"]
    assert layer.values == pytest.approx(
        known(layer.points + wizard.preview.scene.centre, 2, 0.3)[:, 1]
    )
    assert wizard.preview.legend.lines[1:] == ["Min 1309.1 at cell 1", "Max 1482 at cell 9"]
    assert hue_gap(colour_at(wizard, (1.5, 1.5, 1)), colours.BANDS[10]) < 0.02
    assert np.array_equal(wizard.preview.canvas.screen_matrix(), camera)


@pytest.mark.parametrize(
    "choice",
    [
        {},
        {"restriction": Restriction(cell_groups=["FRONT"], cells=["@3d"])},
        {"model": [ModelPart("shell", ["FRONT"])]},
    ],
)
def test_the_cells_drawn_as_kept_are_the_cells_in_the_file(start, tmp_path, choice):
    wizard = start()
    wizard.open(exported(zoo_study(), tmp_path / "zoo.med"))
    wizard.state.edit(replace(wizard.state.selection, **choice))
    wizard.select(wizard.go("format").programs, "I-DEAS 4")
    wizard.export(tmp_path / "out.unv")
    lines, written = iter(dict(datasets(tmp_path / "out.unv"))[71]), set()
    for head in map(str.split, lines):
        written.add(int(head[0]))
        for _ in range(-(-int(head[-1]) // 8)):
            next(lines)
    scene = wizard.preview.canvas.scene
    solid, ghost = (
        set(scene.mesh.cell_labels[scene.layers[name].surface.cells]) for name in ("solid", "ghost")
    )
    assert solid == written
    assert ghost == set(scene.mesh.cell_labels) - written


def test_a_notice_lights_its_cells_and_the_export_page_shows_written_values(start, tmp_path):
    wizard = start()
    wizard.open(exported(zoo_study(["PYRAM5", "HEXA8"]), tmp_path / "zoo.med"))
    wizard.select(wizard.go("fields").tree, "SIXX", "SIEF_ELGA")
    stored = wizard.preview.scene.colouring.extremes[1].value
    notices = wizard.go("export").notices
    assert wizard.preview.scene.colouring.extremes[1].value == pytest.approx(1.5 * 40)
    assert stored > 1.5 * 40
    wizard.click(
        next(button for notice, button in notices.buttons.items() if notice.kind == "dropped-cells")
    )
    assert set(wizard.preview.scene.layers["lit"].surface.cells) == {0, 1}


def test_the_shape_deforms_steps_play_and_a_picture_is_saved(wizard, tmp_path):
    wizard.go("steps")
    bar, canvas = wizard.preview.step_bar, wizard.preview.canvas
    wizard.click(bar.deformed)
    wizard.type(bar.scale, "0,001")
    layer = canvas.scene.layers["solid"]
    assert canvas.positions(layer) - layer.points == pytest.approx(
        0.001 * known(layer.points + canvas.scene.centre, 3, 0.3)
    )
    wizard.click(bar.play)
    wait_until(lambda: "time 0.2" in wizard.preview.legend.lines[0])
    wizard.click(bar.play)
    wizard.preview.save_picture(tmp_path / "view.png")
    assert (
        QImage(str(tmp_path / "view.png")).height()
        == canvas.widget.height() + wizard.preview.legend.height()
    )


def test_a_mode_is_animated_and_dragging_turns_the_view(start, sample):
    wizard = start()
    wizard.open(sample)
    wizard.select(wizard.go("fields").tree, "DEPL", "MODES")
    wizard.click(wizard.preview.step_bar.vibrate)
    wait_until(lambda: wizard.preview.canvas.swing.real < 0)
    before = wizard.preview.canvas.screen_matrix()
    wizard.drag(QPoint(100, 100), QPoint(200, 120))
    assert not np.allclose(wizard.preview.canvas.screen_matrix(), before)


@pytest.mark.parametrize("cell_type", CELL_TYPES.values(), ids=str)
def test_each_type_is_drawn_whole_with_its_true_edges_only(cell_type):
    mesh = zoo_mesh([cell_type.name])
    surface = Skin(mesh).surface(np.array([True, False]))
    points, shape = mesh.coordinates[surface.nodes], cell_type.shape
    segments = {
        frozenset(surface.nodes[pair].tolist()) for pair in (*surface.edges, *surface.lines)
    }
    lengths = [
        np.linalg.norm(np.subtract(*mesh.coordinates[list(pair)]))
        for pair in (*segments, *shape.edges)
    ]
    assert sum(lengths[: len(segments)]) == pytest.approx(sum(lengths[len(segments) :]))
    assert len(surface.dots) == (cell_type.dimension == 0)
    if cell_type.dimension > 1:
        sides = points[surface.triangles[:, 1:]] - points[surface.triangles[:, :1]]
        area, volume = (
            np.cross(sides[:, 0], sides[:, 1])[:, 2].sum() / 2,
            np.linalg.det(points[surface.triangles]).sum() / 6,
        )
        expected = {"TRIA": 0.5, "QUAD": 4, "TETRA": 1 / 6, "PYRAM": 2 / 3, "PENTA": 1, "HEXA": 8}[
            shape.name
        ]
        assert (area if cell_type.dimension == 2 else volume) == pytest.approx(expected)


def test_a_skin_cell_and_the_face_under_it_are_never_both_drawn_and_duplicates_stay_visible():
    cube = zoo_mesh(["HEXA8"])
    blocks = (
        CellBlock(CELL_TYPES["QUAD4"], np.array([[3, 2, 1, 0]])),
        CellBlock(CELL_TYPES["HEXA8"], np.array([range(8), range(8, 16), range(8, 16)])),
    )
    skin, everything = (
        Skin(replace(cube, blocks=blocks, cell_labels=np.arange(1, 5))),
        np.ones(4, bool),
    )
    assert np.bincount(skin.surface(everything).cells).tolist() == [4, 20, 24, 24]
    assert np.bincount(skin.surface(everything, yielding=everything).cells).tolist() == [
        0,
        24,
        24,
        24,
    ]
