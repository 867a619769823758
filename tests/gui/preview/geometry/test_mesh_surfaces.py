from dataclasses import replace

import numpy as np
import pytest

from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock
from resuport_gui.preview.geometry.mesh_surfaces import MeshSurfaces
from support.models import bar_mesh, zoo_mesh

SIZES = {"TRIA": 0.5, "QUAD": 4, "TETRA": 1 / 6, "PYRAM": 2 / 3, "PENTA": 1, "HEXA": 8}


def total_length(mesh, pairs):
    return sum(np.linalg.norm(np.subtract(*mesh.coordinates[list(pair)])) for pair in pairs)


@pytest.mark.parametrize("cell_type", CELL_TYPES.values(), ids=str)
def test_each_type_is_drawn_whole_with_its_true_edges_only(cell_type):
    mesh = zoo_mesh([cell_type.name])
    shape = cell_type.shape
    surface = MeshSurfaces(mesh).surface(np.array([True, False]))
    pairs = surface.nodes[np.vstack([surface.edges, surface.lines])].tolist()
    segments = set(map(frozenset, pairs))
    assert total_length(mesh, segments) == pytest.approx(total_length(mesh, shape.edges))
    assert len(surface.dots) == (cell_type.dimension == 0)
    triangles = mesh.coordinates[surface.nodes[surface.triangles]]
    if cell_type.dimension == 2:
        sides = triangles[:, 1:] - triangles[:, :1]
        area = np.cross(sides[:, 0], sides[:, 1])[:, 2].sum() / 2
        assert area == pytest.approx(SIZES[shape.name])
    if cell_type.dimension == 3:
        assert np.linalg.det(triangles).sum() / 6 == pytest.approx(SIZES[shape.name])


def test_a_skin_cell_and_the_face_under_it_are_never_both_drawn_and_duplicates_stay_visible():
    face = CellBlock(CELL_TYPES["QUAD4"], np.array([[3, 2, 1, 0]]))
    solids = CellBlock(CELL_TYPES["HEXA8"], np.array([range(8), range(8, 16), range(8, 16)]))
    surfaces = MeshSurfaces(
        replace(zoo_mesh(["HEXA8"]), blocks=(face, solids), cell_labels=np.arange(1, 5))
    )
    everything = np.ones(4, bool)
    assert np.bincount(surfaces.surface(everything).cells).tolist() == [4, 20, 24, 24]
    yielded = surfaces.surface(everything, behind_solids=everything)
    assert np.bincount(yielded.cells).tolist() == [0, 24, 24, 24]


def test_the_open_faces_of_any_cells_are_found_even_among_mirrored_ones():
    mesh = bar_mesh(300)
    generator = np.random.default_rng(0)
    rows = mesh.blocks[0].connectivity.copy()
    is_mirrored = generator.random(300) < 0.3
    rows[is_mirrored] = np.roll(rows[is_mirrored], 4, axis=1)
    surfaces = MeshSurfaces(replace(mesh, blocks=(replace(mesh.blocks[0], connectivity=rows),)))
    cells = generator.random(300) < 0.7
    neighbours = np.convolve(cells, [1, 0, 1], "same")
    faces = np.bincount(surfaces.surface(cells).cells, minlength=300) / 4
    assert faces.tolist() == np.where(cells, 6 - neighbours, 0).tolist()
