"""Seeing inside: hidden groups, the section plane and the maximum. None changes the export."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint

from resuport import Restriction, Selection, open_study
from resuport.model.field import Field, patch_of
from resuport_gui.pages.region.groups import EYE_COLUMN
from support.models import STEPS, known, study_of
from support.running import exported
from support.viewing import (
    SHIFT,
    choose,
    click_entry,
    colour_at,
    drawn_labels,
    hue_gap,
    picking,
    right_click,
    show,
)
from support.wizard import wait_until

CORNER = (1, -1.3, 0.85)


@pytest.fixture
def paints_every_frame():
    return False


def click_eye(wizard, name):
    table = wizard.pages.region.groups.view
    eye = wizard.row(table, name).siblingAtColumn(EYE_COLUMN)
    wizard.click(table.viewport(), table.visualRect(eye).center())


def test_a_hidden_group_leaves_the_export_alone_and_cannot_be_picked(wizard):
    view = picking(wizard, "cells")
    hidden = wizard.preview.stage.hidden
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
    assert wizard.preview.scene.in_sight.all()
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
    assert wizard.preview.scene.in_sight.all()


def test_the_plane_is_typed_dragged_and_flipped_and_shows_inner_values(wizard):
    show(wizard, "DEPL", "DX")
    bar = wizard.preview.section_bar
    wizard.click(wizard.preview.view_bar.section)
    wizard.choose(bar.axis, "Z")
    wizard.type(bar.position, "2,2")
    layer = wizard.preview.scene.layers["solid"]
    points = layer.points + wizard.preview.scene.centre
    assert points[:, 2].max() == pytest.approx(2.2)
    assert layer.values == pytest.approx(known(points, 1, 0.3)[:, 0])
    assert wizard.preview.legend.notes == "interpolated on the cut"
    view = picking(wizard, "cells", CORNER)
    wizard.click(view, wizard.pixel((1.5, 1.5, 2.2)))
    assert wizard.pages.region.cells.text() == "23"
    wizard.state.undo()
    picking(wizard, "nodes", CORNER)
    assert 14 in drawn_labels(wizard)

    picking(wizard, "rotate", CORNER)
    wizard.click(bar.flat)
    assert wizard.preview.scene.in_sight.tolist() == [True] * 18 + [False] * 9
    layer = wizard.preview.scene.layers["solid"]
    points = layer.points + wizard.preview.scene.centre
    assert 14 in drawn_labels(wizard)
    assert layer.values == pytest.approx(known(points, 1, 0.3)[:, 0])

    camera = wizard.preview.canvas.screen_matrix()
    grip = wizard.preview.viewport.overlay.handles()[0].grips[0].point
    wizard.drag(wizard.pixel(grip), wizard.pixel(grip - [0, 0, 1.2]) + QPoint(30, 0))
    assert float(bar.position.text()) == pytest.approx(1, abs=0.03)
    assert drawn_labels(wizard) == set(range(1, 10))
    assert np.array_equal(wizard.preview.canvas.screen_matrix(), camera)
    wizard.click(bar.flip)
    assert drawn_labels(wizard) == set(range(10, 28))
    assert wizard.state.plan.mesh.cell_count == 27
    wizard.click(bar.remove)
    assert wizard.preview.scene.in_sight.all()


@pytest.fixture
def hot_core(start, block, tmp_path):
    """The block with a field that is 9 in its middle cell and 1 elsewhere."""
    with open_study(block) as study:
        mesh = study.meshes[0].mesh
    values = np.where(np.arange(27) == 13, 9.0, 1.0).reshape(-1, 1, 1, 1)
    patches = (patch_of(mesh.blocks[0].cell_type, np.arange(27), values),)
    field = Field("ENEL_ELEM", "RESU____ENEL_ELEM", "cells", ("TOTALE",), STEPS, lambda _: patches)
    wizard = start()
    wizard.open(exported(study_of(mesh, field), tmp_path / "core.med"))
    show(wizard, "ENEL_ELEM")
    return wizard


def test_an_inner_maximum_is_revealed_and_its_cell_is_picked(hot_core):
    wizard = hot_core
    overlay = wizard.preview.viewport.overlay
    view = picking(wizard, "cells", CORNER)
    wait_until(lambda: overlay.label_of(overlay.markers[0]) == "Max 9 (out of sight)")
    wizard.click(wizard.preview.view_bar.maximum)
    assert wizard.preview.stage.hidden.text.text() == "9 cells hidden from view"
    assert wizard.state.selection == Selection()
    middle = (1.5, 1.5, 1.5)
    assert (wizard.pixel(middle) - view.rect().center()).manhattanLength() <= 2
    open_face = (1.5, 1, 1.5)
    assert hue_gap(colour_at(wizard, open_face), wizard.preview.legend.scale.bands[-1]) < 0.02
    wizard.click(view, wizard.pixel(open_face))
    assert wizard.state.selection.restriction == Restriction(cells=["14"])
    assert overlay.label_of(overlay.markers[0]) == "Max 9"


def test_a_maximum_on_the_far_side_needs_a_turn_and_one_in_a_hidden_group_shows_it(wizard):
    show(wizard, "DEPL", "DX")
    look = wizard.focus.look
    wizard.focus.change(replace(look, visibility=look.visibility.hiding(["UPPER"])))
    wizard.settle()
    assert wizard.preview.legend.extremes[1] == "Max 442 at node 64"
    wizard.preview.canvas.look_from((-1, -1, -1))
    wizard.click(wizard.preview.view_bar.maximum)
    assert wizard.preview.scene.in_sight.all()
    assert wizard.preview.canvas.towards_eye.max() > 0


def test_a_click_probes_a_value_and_changes_no_choice(wizard):
    show(wizard, "DEPL", "DX")
    view = picking(wizard, "rotate")
    wizard.click(view, wizard.pixel((0.9, 1.1, 3)))
    wizard.click(view, wizard.pixel((2.1, 1.1, 3)), SHIFT)
    probes = wizard.preview.viewport.overlay.markers[2:]
    assert [marker.text for marker in probes] == ["413.4  ·  node 54", "414.7  ·  node 55"]
    assert wizard.state.selection == Selection()
    wizard.click(view, QPoint(3, view.height() // 2))
    assert wizard.focus.look.probes == ()


def test_a_probe_on_the_ghost_is_not_said_to_be_out_of_sight(wizard):
    choose(wizard, restriction=Restriction(cell_groups=["LEFT"]))
    wizard.click(picking(wizard, "rotate"), wizard.pixel((2.1, 1.1, 3)))
    overlay = wizard.preview.viewport.overlay
    assert overlay.label_of(overlay.markers[-1]) == "node 55"


def test_a_dense_mesh_keeps_its_feature_edges_when_the_others_fade(wizard):
    choose(wizard, restriction=Restriction(cell_groups=["UPPER", "LOWER"]))
    show(wizard, "DEPL", "DX")
    wizard.focus.change(replace(wizard.focus.look, edges=False))
    wizard.settle()
    picture = wizard.preview.canvas.picture()

    def darkest_near(point):
        centre = wizard.pixel(point)
        return min(picture.pixelColor(centre + QPoint(dx, 0)).valueF() for dx in range(-2, 3))

    assert darkest_near((3, 0, 1.5)) < 0.2
    assert darkest_near((2, 0, 1.5)) > 0.5
