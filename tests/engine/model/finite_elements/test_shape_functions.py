"""The shape functions of the reference cells."""

import numpy as np
import pytest

from resuport.model.cells import CELL_TYPES
from resuport.model.finite_elements.shape_functions import corner_shape_values, shape_functions
from support.sampled_meshes import LOCATABLE


def places_in(cell_type, count=20):
    shares = np.random.default_rng(0).dirichlet(np.ones(cell_type.corner_count), count)
    return (shares @ np.array(cell_type.shape.corners, float)).T


@pytest.mark.parametrize("name", LOCATABLE)
def test_each_function_is_one_at_its_node_and_zero_at_the_others(name):
    cell_type = CELL_TYPES[name]
    values = shape_functions(cell_type).values(cell_type.reference_nodes().T)
    np.testing.assert_allclose(values, np.eye(cell_type.node_count), atol=1e-14)


@pytest.mark.parametrize("name", LOCATABLE)
def test_derivatives_match_finite_differences(name):
    cell_type = CELL_TYPES[name]
    functions = shape_functions(cell_type)
    places = places_in(cell_type)
    for axis, step in enumerate(1e-6 * np.eye(cell_type.dimension)[:, :, None]):
        slope = (functions.values(places + step) - functions.values(places - step)) / 2e-6
        np.testing.assert_allclose(functions.with_derivatives(places)[1 + axis], slope, atol=1e-8)


@pytest.mark.parametrize("name", [name for name in LOCATABLE if CELL_TYPES[name].dimension == 3])
def test_a_solid_has_the_functions_of_a_face_cell_on_each_face(name):
    """So a field is continuous between cells of different types."""
    solid = CELL_TYPES[name]
    nodes = solid.reference_nodes()
    for corners in solid.shape.faces:
        further = [each for each in solid.further if set(each) <= set(corners)]
        shape = "TRIA" if len(corners) == 3 else "QUAD"
        face = CELL_TYPES[f"{shape}{len(corners) + len(further)}"]
        own = nodes[list(corners)]
        face_nodes = np.vstack([own, *(own[list(each)].mean(axis=0) for each in face.further)])
        slots = [np.abs(nodes - node).sum(axis=1).argmin() for node in face_nodes]
        expected = shape_functions(face).values(places_in(face))
        values = shape_functions(solid).values(face_nodes.T @ expected)
        np.testing.assert_allclose(values[slots], expected, atol=1e-13)
        np.testing.assert_allclose(np.delete(values, slots, axis=0), 0, atol=1e-13)


def test_the_middle_node_of_a_tria7_has_the_cubic_bubble():
    x, y = places = places_in(CELL_TYPES["TRIA7"])
    bubble = shape_functions(CELL_TYPES["TRIA7"]).values(places)[6]
    np.testing.assert_allclose(bubble, 27 * x * y * (1 - x - y), atol=1e-14)


def test_a_pyramids_shape_functions_are_linear_along_its_edges():
    pyramid = CELL_TYPES["PYRAM5"]
    corners = pyramid.reference_nodes()
    for first, second in pyramid.shape.edges:
        shares = 0.25 * np.eye(5)[[first]] + 0.75 * np.eye(5)[[second]]
        assert corner_shape_values(pyramid, shares @ corners) == pytest.approx(shares)
