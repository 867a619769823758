import numpy as np
import pytest

from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock, Mesh
from resuport_gui.preview.geometry.flat_cut import flat_cut
from resuport_gui.preview.geometry.mesh_surfaces import MeshSurfaces
from resuport_gui.preview.geometry.visibility import BoundingBox, CellVisibility
from resuport_gui.state.view_settings import Section, Visibility
from support.models import bar_mesh


def area_left(mesh, section):
    """The areas that a flat cut leaves, off the plane and on it. It blends nothing off it."""
    sight = CellVisibility(mesh, BoundingBox.of(mesh))
    surfaces = MeshSurfaces(mesh)
    cells = sight.cells(Visibility(), section)
    crossed = surfaces.all_faces(sight.crossed(section))
    surface = surfaces.surface(cells)
    cut = flat_cut(surface, surface.edges, crossed, sight.node_heights(section))
    points = cut.interpolation.of(
        mesh.coordinates[cut.surface.nodes], mesh.coordinates[cut.far.nodes]
    )
    is_on_plane = np.isclose(points @ section.normal, section.position)
    assert is_on_plane[cut.surface.between].all()
    first, second, third = points[cut.surface.triangles.T]
    areas = np.linalg.norm(np.cross(second - first, third - first), axis=1) / 2
    is_cap = is_on_plane[cut.surface.triangles].all(axis=1)
    return [areas[~is_cap].sum(), areas[is_cap].sum()]


def test_a_flat_cut_leaves_a_closed_piece_of_a_bar():
    assert area_left(bar_mesh(3), Section((1, 0, 0), 1.25)) == pytest.approx([1 + 4 * 1.25, 1])
    other_side = Section((1, 0, 0), 1.25, flipped=True)
    assert area_left(bar_mesh(3), other_side) == pytest.approx([1 + 4 * 1.75, 1])
    through_nodes = Section((0.5**0.5, 0.5**0.5, 0), 0.5**0.5)
    assert area_left(bar_mesh(3), through_nodes) == pytest.approx([3, 2**0.5])


@pytest.mark.parametrize(
    ("name", "area"),
    [("TETRA4", 0.28125), ("TETRA10", 0.28125), ("PYRAM13", 1.125), ("HEXA27", 4), ("QUAD8", 0)],
)
def test_a_flat_cut_a_quarter_of_the_way_up_a_cell_has_its_true_area(name, area):
    cell_type = CELL_TYPES[name]
    points = np.zeros((cell_type.node_count, 3))
    points[:, 3 - cell_type.dimension :] = cell_type.reference_nodes()
    nodes = np.arange(len(points))
    mesh = Mesh("ONE", 3, points, (CellBlock(cell_type, nodes[None]),), nodes, np.arange(1))
    assert area_left(mesh, Section((0, 0, 1), 0.25))[1] == pytest.approx(area)
