import numpy as np
import pytest

from resuport.errors import SelectionError
from resuport.model.components import STRESS
from resuport.sampling.locating.locator import Locator
from resuport.sampling.wall import through_wall
from resuport.sampling.wall_normal import across_wall
from support.sampled_meshes import (
    STEP,
    at,
    grid,
    kinds,
    nodal_field,
    quarter_pipe,
    sampled,
    two_cubes,
)

PLATE = grid("HEXA20", (2, 1, 1))
START, END = at(0, 0.4, 0.3), at(2, 0.4, 0.3)


def stress(mesh=PLATE, components=STRESS, parts=None, factor=1):
    """The second term is 100, and the third goes from -30 at X = 0 to 30 at X = 2."""
    values = np.zeros((mesh.node_count, len(components)))
    values[:, 1] = 100
    values[:, 2] = 30 * (mesh.coordinates[:, 0] - 1)
    return nodal_field(values * factor, "SIGM_NOEU", components, parts)


def columns(wall, field):
    made = wall.sample(field).field
    return dict(zip(made.components, made.dense(STEP, 2).T, strict=True))


@pytest.mark.parametrize("count", [2, 3, 4, 101])
def test_components_are_linearised_before_the_equivalents_are_made(count):
    wall = through_wall(Locator(PLATE), START, END, count)
    found = columns(wall, stress())
    expected = dict.fromkeys(found, (0, 0)) | {
        "PM": (100, 100),
        "PB": (30, 30),
        "PMB": (130, 100),
        "PM_VMIS": (100, 100),
        "PB_VMIS": (30, 30),
        "PMB_VMIS": np.sqrt([13_900, 7_900]),
        "M_SIYY": (100, 100),
        "B_SIZZ": (-30, 30),
    }
    for name, values in expected.items():
        np.testing.assert_allclose(found[name], values, atol=1e-11, err_msg=name)
    assert wall.sample(stress()).field.name == "SIGM_NOEU_LIN"
    assert wall.mesh.coordinates.tolist() == [START.tolist(), END.tolist()]


def test_a_parabola_has_a_membrane_part_and_no_bending():
    values = np.zeros((PLATE.node_count, 6))
    values[:, 0] = 3 * (PLATE.coordinates[:, 0] - 1) ** 2
    field = nodal_field(values, "SIGM_NOEU", STRESS)
    found = columns(through_wall(Locator(PLATE), START, END, 101), field)
    np.testing.assert_allclose(found["PM"], 1, atol=3e-4)
    np.testing.assert_allclose(found["PB"], 0, atol=1e-12)


def test_a_plane_model_has_four_terms():
    mesh = grid("QUAD8", (2, 1))
    wall = through_wall(Locator(mesh), at(0, 0.5, 0), at(2, 0.5, 0), 101)
    found = columns(wall, stress(mesh, STRESS[:4]))
    assert list(found)[6:] == [f"{part}_{name}" for part in "MB" for name in STRESS[:4]]
    np.testing.assert_allclose(found["PMB"], [130, 100])


def test_a_cylindrical_tensor_keeps_its_names():
    field = stress(components=("SIRR", "SITT", "SIZZ", "SIRT", "SIRZ", "SITZ"))
    found = columns(through_wall(Locator(PLATE), START, END, 101), field)
    np.testing.assert_allclose(found["M_SITT"], 100)


def test_an_end_a_little_outside_continues_the_field_of_its_cell():
    wall = through_wall(Locator(PLATE), START - [0.004, 0, 0], END, 11)
    found = columns(wall, stress())
    np.testing.assert_allclose(found["M_SIZZ"] + found["B_SIZZ"], [-30.12, 30])
    assert kinds(wall.notices) == {"just-outside": 1}


@pytest.mark.parametrize(
    ("mesh", "end", "count", "cause"),
    [
        (PLATE, 2.08, 2, "at 2.08:0.4:0.3 it is 0.08 outside"),
        (two_cubes(gap=0.5), 2.5, 2, "leaves the material"),
        (two_cubes(gap=0.03), 2.03, 2, "leaves the material"),
        (PLATE, 2, 1, "2 points or more"),
        (grid("QUAD4", (2, 1), lambda points: points + at(0, 0, 0.3)), 2, 5, "for a shell"),
    ],
)
def test_a_path_that_is_not_through_a_wall_is_refused(mesh, end, count, cause):
    with pytest.raises(SelectionError, match=cause):
        through_wall(Locator(mesh), START, at(end, 0.4, 0.3), count)


@pytest.mark.parametrize(
    ("field", "kind"),
    [
        (stress(components=STRESS[:4]), "not-sampled"),
        (stress(factor=1j), "not-sampled"),
        (nodal_field(PLATE.coordinates), "not-sampled"),
        (stress(parts=[(range(20), ())]), "partial-wall"),
        (stress(parts=[(range(20), ()), (range(20, 32), (5,))]), "partial-wall"),
    ],
)
def test_only_a_whole_real_tensor_over_the_whole_wall_is_linearised(field, kind):
    outcome = through_wall(Locator(PLATE), START, END, 101).sample(field)
    assert outcome.field.steps == ()
    assert kinds(outcome.notices) == {kind: 1}


@pytest.mark.parametrize(("picked", "radii"), [(11.95, (12, 10)), (9.97, (10, 12))])
def test_one_pick_gives_the_path_along_the_normal(picked, radii):
    radial = at(np.cos(0.6), np.sin(0.6), 0)
    mesh = quarter_pipe()
    ends = across_wall(Locator(mesh), picked * radial + [0, 0, 1.5])
    np.testing.assert_allclose(ends, np.outer(radii, radial) + at(0, 0, 1.5), atol=2e-3)
    wall = through_wall(Locator(mesh), *ends, 101)
    assert wall.notices == ()
    assert np.isfinite(sampled(wall, stress(mesh))).all()


def test_a_pick_deep_in_the_material_is_refused():
    with pytest.raises(SelectionError, match="not on the surface"):
        across_wall(Locator(grid("HEXA8", (3, 3, 3))), at(1.5, 1.5, 1.5))


def test_a_path_that_stops_inside_the_wall_is_a_notice():
    (notice,) = through_wall(Locator(PLATE), START, at(1.5, 0.4, 0.3), 11).notices
    assert notice.kind == "end-inside-wall"
    assert "1.5:0.4:0.3" in notice.message
