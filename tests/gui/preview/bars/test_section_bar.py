import numpy as np
import pytest
from PySide6.QtCore import QPoint

from support.gui.viewing import (
    drawn_labels,
    picking,
    show,
)
from support.models import known

CORNER = (1, -1.3, 0.85)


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
    assert wizard.preview.scene.visible_cells.tolist() == [True] * 18 + [False] * 9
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
    assert wizard.preview.scene.visible_cells.all()
