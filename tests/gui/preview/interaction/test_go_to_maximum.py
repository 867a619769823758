from dataclasses import replace

import numpy as np
import pytest

from resuport import Restriction, Selection, open_study
from resuport.model.field import Field, patch_of
from support.gui.viewing import (
    colour_at,
    hue_gap,
    picking,
    show,
)
from support.gui.wizard import wait_until
from support.models import STEPS, study_of
from support.running import exported

CORNER = (1, -1.3, 0.85)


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
    wait_until(lambda: overlay.label_of(overlay.markers[0]) == "Max 9 (hidden)")
    wizard.click(wizard.preview.view_bar.maximum)
    assert wizard.preview.view_area.hidden.text.text() == "9 cells hidden from view"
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
    settings = wizard.focus.view_settings
    wizard.focus.change(replace(settings, visibility=settings.visibility.hiding(["UPPER"])))
    wizard.settle()
    assert wizard.preview.legend.extremes[1] == "Max 442 at node 64"
    wizard.preview.canvas.look_from((-1, -1, -1))
    wizard.click(wizard.preview.view_bar.maximum)
    assert wizard.preview.scene.visible_cells.all()
    assert wizard.preview.canvas.towards_eye.max() > 0
