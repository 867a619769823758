import numpy as np
import pytest

from resuport.frontend.drawing import (
    read_motion,
    read_scalars,
    read_vectors,
)
from resuport.model.field import Field, patch_of
from resuport.viewing.captions import Origin
from resuport.viewing.fields import ViewField
from support.models import STEPS, VECTOR, zoo_mesh

LAST = STEPS[-1]


def shown_alone(mesh, location, components, patch):
    field = Field("DEPL", "DEPL", location, components, STEPS, lambda _: (patch,))
    return ViewField(field, mesh, Origin("DEPL", location))


@pytest.mark.parametrize("name", ["SEG4", "TRIA7", "TETRA10", "HEXA27"])
def test_middle_nodes_with_no_displacement_move_with_their_corners(name):
    mesh = zoo_mesh([name])
    (block,) = mesh.blocks
    corners = np.unique(block.connectivity[:, : block.cell_type.corner_count])
    patch = patch_of(None, corners, mesh.coordinates[corners].reshape(-1, 1, 1, 3))
    shown = shown_alone(mesh, "nodes", VECTOR, patch)
    assert read_motion(shown, LAST) == pytest.approx(mesh.coordinates, abs=1e-5)
    assert not np.delete(read_vectors(shown, LAST), corners, axis=0).any()


def test_a_cell_with_values_at_its_corners_alone_counts_for_the_extremes():
    mesh = zoo_mesh(["TRIA6"])
    values = np.array([2, 4, 8, np.nan, np.nan, np.nan]).reshape(1, 6, 1, 1)
    patch = patch_of(mesh.blocks[0].cell_type, np.arange(1), values)
    scalars = read_scalars(shown_alone(mesh, "cell_nodes", ("V1",), patch), "V1", LAST)
    assert scalars.extremes().high.value == 8
    assert scalars.filled[:6].tolist() == [2, 4, 8, 3, 6, 5]
    assert np.isnan(scalars.drawn[3:]).all()
