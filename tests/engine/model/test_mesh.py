"""The names of nodes and cells."""

import numpy as np
import pytest

from resuport.model.mesh import Mesh


@pytest.mark.parametrize("largest", [9_999_999, 9_999_999_999])
def test_default_names_spell_the_label(largest):
    labels = np.array([1, 10, 99, 100, 12345, largest])
    mesh = Mesh("M", 3, np.zeros((6, 3)), (), labels, labels[:0])
    assert mesh.names_of_nodes().tolist() == [b"N%d" % label for label in labels]


@pytest.mark.parametrize("unit", [1e-6, 1, 1e3])
@pytest.mark.parametrize(("lift", "is_plane"), [(0, True), (-3e-16, True), (1e-9, False)])
def test_rounding_errors_in_z_leave_a_mesh_plane(unit, lift, is_plane):
    points = unit * np.array([[0, 0, 0], [1, 0, lift], [0, 1, 0]], float)
    assert Mesh("M", 3, points, (), np.arange(1, 4), np.arange(0)).is_plane == is_plane
