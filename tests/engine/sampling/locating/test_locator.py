import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from resuport.model.finite_elements.shape_functions import shape_functions
from resuport.sampling.interpolation import interpolation, positions_of
from resuport.sampling.locating.locator import Locator
from support.sampled_meshes import (
    LOCATABLE,
    grid,
    mesh_of,
    nodal_field,
    one_cell,
    quarter_pipe,
    sampled,
    two_cubes,
)


def curved_cell(name, random):
    """One cell that is bent, stretched, turned and maybe mirrored."""
    bend = random.uniform(-0.07, 0.07, (3, 3, 3))
    turn = np.linalg.qr(random.normal(size=(3, 3))).Q

    def move(points):
        bent = points + np.einsum("aij,pi,pj->pa", bend, points, points)
        return (bent * random.uniform(0.2, 2, 3)) @ turn + random.uniform(-5, 5, 3)

    return one_cell(name, move)


def points_in(mesh, random, count):
    """The nodes of a mesh of one cell, then points in it, many of them very near its sides."""
    cell_type = mesh.blocks[0].cell_type
    shares = random.dirichlet(np.full(cell_type.corner_count, 0.3), count)
    places = (shares @ np.array(cell_type.shape.corners, float)).T
    inside = shape_functions(cell_type).values(places).T @ mesh.coordinates
    return np.vstack([mesh.coordinates, inside])


@pytest.mark.parametrize("name", LOCATABLE)
@settings(max_examples=8)
@given(seed=st.integers(0, 2**32), size=st.sampled_from([1e-6, 1.0, 1e6]))
def test_a_linear_field_is_reproduced_to_rounding(name, seed, size):
    random = np.random.default_rng(seed)
    mesh = curved_cell(name, random)
    mesh.coordinates[:] *= size
    points = points_in(mesh, random, 40)
    slopes = random.normal(size=(3, 3)) / size

    locator = Locator(mesh)
    sampling = interpolation(locator, mesh_of(points), locator.locate(points))
    values = sampled(sampling, nodal_field(mesh.coordinates @ slopes + 1))
    assert sampling.notices == ()
    np.testing.assert_allclose(values, points @ slopes + 1, rtol=0, atol=5e-11)


@pytest.mark.parametrize("name", LOCATABLE)
def test_no_point_of_a_cell_is_nearer_than_the_nearest_place(name):
    random = np.random.default_rng(1)
    mesh = curved_cell(name, random)
    cloud = points_in(mesh, random, 3000)
    points = cloud[:60] + random.normal(0, 0.08, (60, 3))
    located = Locator(mesh).nearest(points)

    least = np.linalg.norm(points[:, None] - cloud, axis=2).min(axis=1)
    feet = positions_of(mesh, located)
    assert (located.distances <= least + 1e-9).all()
    assert (Locator(mesh).locate(feet).distances == 0).all()
    np.testing.assert_allclose(np.linalg.norm(feet - points, axis=1), located.distances, atol=1e-6)


def test_a_point_just_outside_has_the_nearest_place_and_one_farther_out_has_none():
    mesh = grid("HEXA8", (3, 3, 3))
    points = [[1.5, 1.2, 3.05], [3.03, 3.04, 0.5], [-0.02, -0.02, -0.01], [1.5, 1.2, 3.2]]
    located = Locator(mesh).locate(np.array(points))
    np.testing.assert_allclose(located.distances, [0.05, 0.05, 0.03, np.inf])
    feet = [[1.5, 1.2, 3], [3, 3, 0.5], [0, 0, 0]]
    np.testing.assert_allclose(positions_of(mesh, located), feet, atol=1e-12)


def test_a_point_in_a_bulge_beyond_all_the_nodes_is_inside():
    mesh = one_cell("QUAD8")
    mesh.coordinates[[2, 6], 1] = 2
    assert Locator(mesh).locate(np.array([[0.5, 2.12, 0]])).distances[0] == 0


def test_the_curved_faces_of_a_pipe_decide_what_is_inside():
    angles = np.linspace(0.01, 1.56, 50)
    circle = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(50)])
    locator = Locator(quarter_pipe())
    for radius, distance in [(9.98, 0.02), (10.001, 0), (11.999, 0), (12.02, 0.02)]:
        located = locator.locate(radius * circle + [0, 0, 1])
        np.testing.assert_allclose(located.distances, distance, atol=2e-4)
        assert not located.on_interface.any()


def test_a_point_off_a_shell_is_projected_along_the_normal():
    mesh = grid("QUAD4", (2, 2), lambda points: points[:, [0, 1, 0]])
    located = Locator(mesh).locate(np.array([[0.65, 0.3, 0.75]]))
    np.testing.assert_allclose(positions_of(mesh, located), [[0.7, 0.3, 0.7]])
    np.testing.assert_allclose(located.distances, 0.05 * np.sqrt(2))


def test_only_the_given_cells_are_searched():
    on_interface = np.array([[1.0, 0.5, 0.5]])
    assert Locator(two_cubes()).locate(on_interface).on_interface[0]
    for cell in (0, 1):
        located = Locator(two_cubes(), np.arange(2) == cell).locate(on_interface)
        assert located.cells[0] == cell
        assert not located.on_interface[0]


def test_a_solid_comes_before_its_skin_and_a_bar_that_crosses_it():
    points = np.vstack([one_cell("HEXA8").coordinates, [[0, 0, 0], [0, 0, 5]]])
    mesh = mesh_of(points, SEG2=[[8, 9]], QUAD4=[[0, 1, 2, 3]], HEXA8=[range(8)])
    asked = np.array([[0.2, 0.1, -1], [0.2, 0.1, -1.01], [0, 0, 0.5], [0, 0, 3]])
    located = Locator(mesh).locate(asked)
    assert located.cells.tolist() == [2, 2, 2, 0]
    assert not located.on_interface.any()


@pytest.mark.parametrize("kind", ["collapsed", "quarter-point", "thin", "far"])
def test_points_are_found_in_awkward_cells(kind):
    mesh = one_cell("HEXA20")
    x, y, z = mesh.coordinates.T
    if kind in ("collapsed", "quarter-point"):
        x[:] = ((x + 1) / 2) ** (1 if kind == "collapsed" else 2)
        y *= x
    elif kind == "thin":
        z[:] = 1e-4 * z + 0.2 * x * x + 0.3 * y
    else:
        x += 1e7
    points = points_in(mesh, np.random.default_rng(0), 200)
    located = Locator(mesh).locate(points)
    assert (located.distances == 0).all()
    np.testing.assert_allclose(positions_of(mesh, located), points, rtol=1e-14, atol=1e-10)


def test_cells_with_no_size_or_no_coordinates_do_not_disturb_the_others():
    points = np.vstack([one_cell("HEXA8").coordinates, [[3, 0, 0], [np.nan, 0, 0]]])
    mesh = mesh_of(points, SEG2=[[8, 8], [8, 9]], HEXA8=[range(8), [8] * 8])
    asked = np.array([[0.1, 0.2, 0.3], [np.nan, 0, 0], [2, 0, 0], [1e300, 0, 0]])
    assert Locator(mesh).locate(asked).cells.tolist() == [2, -1, -1, -1]
