import numpy as np
import pytest

from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock, Mesh
from resuport_gui.preview.geometry.mesh_surfaces import MeshSurfaces
from resuport_gui.preview.scene.hit_test import ProjectedSurface, hit_among


@pytest.mark.parametrize(
    ("depth", "opaque", "cell"),
    [(-5, [0, 1], 0), (5, [0, 1], 1), (5, [0], 0), (5, [1], 1), (5, [], 0)],
)
def test_a_beam_behind_a_wall_is_picked_only_if_it_shows_through_it(depth, opaque, cell):
    points = [(0, 0, 0), (99, 0, 0), (99, 99, 0), (0, 99, 0), (50, 0, depth), (50, 99, depth)]
    beam = CellBlock(CELL_TYPES["SEG2"], np.array([[4, 5]]))
    wall = CellBlock(CELL_TYPES["QUAD4"], np.array([[0, 1, 2, 3]]))
    mesh = Mesh("WALL", 3, np.array(points, float), (beam, wall), np.arange(6), np.arange(2))
    is_opaque = np.isin([0, 1], opaque)
    surfaces = [MeshSurfaces(mesh).surface(cells) for cells in (is_opaque, ~is_opaque)]
    layers = [ProjectedSurface(surface, mesh.coordinates[surface.nodes]) for surface in surfaces]
    assert hit_among(layers, np.array([52, 40])).cell == cell
