import numpy as np
import pytest

from resuport.errors import SelectionError
from resuport.sampling.locating.locator import Locator
from resuport.sampling.onto import onto_mesh
from support.sampled_meshes import grid, kinds, nodal_field, quarter_pipe, sampled

SOURCE = grid("HEXA8", (4, 4, 4))


def moved(scale, shift=0.0, counts=(4, 4, 4)):
    return grid("HEXA8", counts, lambda points: points * scale + shift)


def test_a_mesh_mapped_onto_itself_keeps_every_value_exactly():
    mesh = quarter_pipe()
    values = np.random.default_rng(0).normal(size=(mesh.node_count, 3))
    sampling = onto_mesh(Locator(mesh), mesh)
    assert sampling.notices == ()
    np.testing.assert_array_equal(sampled(sampling, nodal_field(values)), values)


def test_quadratic_cells_reproduce_a_quadratic_field_on_many_nodes():
    source = grid("HEXA27", (3, 3, 3))
    target = moved(3 / 17, counts=(17, 17, 17))
    values = sampled(onto_mesh(Locator(source), target), nodal_field(source.coordinates**2))
    np.testing.assert_allclose(values, target.coordinates**2, atol=1e-12)


def test_nodes_outside_get_no_value_and_the_farthest_is_measured():
    target = moved(1, 2)
    sampling = onto_mesh(Locator(SOURCE), target)
    assert sampling.mesh is target
    assert (sampling.located.found == (target.coordinates <= 4).all(axis=1)).all()
    assert kinds(sampling.notices) == {"outside": 125 - 27}
    assert f"about {np.sqrt(12):.3g}" in sampling.notices[0].message


@pytest.mark.parametrize(
    ("scale", "shift", "extent"),
    [
        (1000, 0, "0:0:0 to 4000:4000:4000"),
        (0.001, 0, "0:0:0 to 0.004:0.004:0.004"),
        (25.4, 0, "0:0:0 to 101.6:101.6:101.6"),
        (1, 4, "4:4:4 to 8:8:8"),
        (1, 50, "50:50:50 to 54:54:54"),
    ],
)
def test_meshes_that_hardly_overlap_are_refused_with_both_extents(scale, shift, extent):
    with pytest.raises(SelectionError, match="hardly overlap") as caught:
        onto_mesh(Locator(SOURCE), moved(scale, shift))
    assert f"source extends from 0:0:0 to 4:4:4, and MESH extends from {extent}" in str(
        caught.value
    )


@pytest.mark.parametrize(("scale", "shift"), [(0.001, 2), (0.01, 0)])
def test_a_very_small_submodel_is_accepted(scale, shift):
    assert onto_mesh(Locator(SOURCE), moved(scale, shift)).located.found.all()


def test_a_source_that_is_a_small_part_of_the_target_is_accepted():
    assert onto_mesh(Locator(SOURCE), moved(2, counts=(9, 9, 9))).located.found.sum() == 27
