"""The real 3D view, under real mouse events. The block's cell (i, j, k) is 1 + i + 3j + 9k."""

import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from resuport import ModelPart, Restriction
from support.models import known, zoo_study
from support.running import datasets, exported
from support.viewing import CONTROL, SHIFT, colour_at, hue_gap, picking, show
from support.wizard import wait_until


@pytest.fixture
def paints_every_frame():
    return False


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


def test_hovering_tells_the_value_and_the_groups_and_lights_a_listed_group(wizard):
    wizard.select(wizard.go("fields").tree, "ENEL_ELEM")
    view = picking(wizard, "rotate")
    QTest.mouseMove(view, wizard.pixel((0.5, 0.5, 3)))
    QTest.mouseMove(view, wizard.pixel((0.2, 0.2, 3)))
    wait_until(lambda: "node 49" in wizard.preview.stage.hover.full)
    assert wizard.preview.stage.hover.full == "341.25  ·  node 49  ·  cell 19, HEXA8 in LEFT, UPPER"
    show(wizard, "DEPL", "DX")
    assert not wizard.preview.stage.hover.full.startswith("341.25")
    table = wizard.pages.region.groups.view
    QTest.mouseMove(table.viewport(), table.visualRect(wizard.row(table, "LOWER")).center())
    wait_until(lambda: "lit" in wizard.preview.scene.layers)
    assert set(wizard.preview.scene.layers["lit"].surface.cells) == set(range(9))


def test_a_cut_shows_inner_faces_with_their_values_and_the_camera_stays(wizard):
    wizard.select(wizard.go("fields").tree, "SIYY", "SIGM_ELNO")
    picking(wizard, "rotate", (0.2, -0.3, 1))
    camera = wizard.preview.canvas.screen_matrix()
    wizard.tick(wizard.pages.region.groups.view, "LOWER")
    wizard.preview.view_bar.ghost.trigger()
    wizard.settle()
    layer = wizard.preview.scene.layers["solid"]
    assert layer.values == pytest.approx(
        known(layer.points + wizard.preview.scene.centre, 2, 0.3)[:, 1]
    )
    assert wizard.preview.legend.extremes == ["Min 1309.1 at cell 1", "Max 1482 at cell 9"]
    scale = wizard.preview.legend.scale
    assert [scale.low, scale.high, scale.band_width] == [1300, 1500, 20]
    # The value there is 1,463.15, in the ninth band.
    assert hue_gap(colour_at(wizard, (1.5, 1.7, 1)), scale.bands[8]) < 0.02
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
    lines = iter(dict(datasets(tmp_path / "out.unv"))[71])
    written = set()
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
    stored = wizard.preview.scene.colouring.extremes.high.value
    notices = wizard.go("export").notices
    assert wizard.preview.scene.colouring.extremes.high.value == pytest.approx(1.5 * 40)
    assert stored > 1.5 * 40
    wizard.click(
        next(button for notice, button in notices.buttons.items() if notice.kind == "dropped-cells")
    )
    assert set(wizard.preview.scene.layers["lit"].surface.cells) == {0, 1}


def test_the_shape_deforms_and_the_steps_play(wizard):
    wizard.go("steps")
    bar = wizard.preview.step_bar
    canvas = wizard.preview.canvas
    wizard.click(bar.deformed)
    wizard.type(bar.scale, "0,001")
    layer = canvas.scene.layers["solid"]
    assert canvas.scene.positions(layer) - layer.points == pytest.approx(
        0.001 * known(layer.points + canvas.scene.centre, 3, 0.3)
    )
    wizard.click(bar.play)
    wait_until(lambda: "time 0.2" in wizard.preview.legend.step)
    wizard.click(bar.play)


def test_a_mode_is_animated_and_dragging_turns_the_view(start, sample):
    wizard = start()
    wizard.open(sample)
    wizard.select(wizard.go("fields").tree, "DEPL", "MODES")
    wizard.click(wizard.preview.step_bar.vibrate)
    wait_until(lambda: wizard.preview.canvas.swing.real < 0)
    before = wizard.preview.canvas.screen_matrix()
    wizard.drag(QPoint(100, 100), QPoint(200, 120))
    assert not np.allclose(wizard.preview.canvas.screen_matrix(), before)
