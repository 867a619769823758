import numpy as np
import pytest

from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock, Mesh
from resuport_gui.preview.geometry.folds import Folds
from resuport_gui.preview.geometry.mesh_surfaces import MeshSurfaces
from support.models import bar_mesh


def folds_of(mesh):
    surface = MeshSurfaces(mesh).whole
    return surface, Folds(surface, mesh.coordinates[surface.nodes])


def test_the_feature_edges_of_a_bar_are_the_twelve_of_its_box():
    mesh = bar_mesh(5)
    surface, folds = folds_of(mesh)
    ends = mesh.coordinates[surface.nodes[folds.feature_edges()]]
    assert np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).sum() == 4 * (5 + 1 + 1)


def tee():
    """A floor of two cells that turn opposite ways, a wall under their joint, and a ramp at 20°."""
    rise = np.tan(np.radians(20))
    sections = [(0, 0), (1, 0), (2, 0), (1, -1), (3, rise)]
    points = np.array([(x, y, z) for x, z in sections for y in (0, 1)], float)
    cells = np.array([[0, 2, 3, 1], [3, 5, 4, 2], [2, 6, 7, 3], [4, 8, 9, 5]])
    block = CellBlock(CELL_TYPES["QUAD4"], cells)
    return Mesh("TEE", 3, points, (block,), np.arange(1, 11), np.arange(1, 5))


@pytest.mark.parametrize(("angle", "cells"), [(10, {0, 1}), (30, {0, 1, 3}), (90, {0, 1, 2, 3})])
def test_a_face_runs_past_a_wall_and_over_folds_up_to_the_angle(angle, cells):
    surface, folds = folds_of(tee())
    assert set(surface.cells[folds.smooth_part(0, angle)]) == cells


def test_a_junction_is_a_feature_edge_and_a_gentle_fold_is_not():
    surface, folds = folds_of(tee())
    features = {frozenset(pair) for pair in surface.nodes[folds.feature_edges()].tolist()}
    assert frozenset([2, 3]) in features
    assert frozenset([4, 5]) not in features
