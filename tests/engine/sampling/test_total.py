from dataclasses import replace

import numpy as np
import pytest

from resuport.errors import SelectionError
from resuport.model.mesh import MODELLINGS, Units
from resuport.sampling.total import total_about
from support.sampled_meshes import at, grid, kinds, nodal_field, sampled

CUBE = grid("HEXA8", (1, 1, 1))
SQUARE = grid("QUAD4", (1, 1))
NAMES = ("DX", "DY", "DZ", "DRX", "DRY", "DRZ")
LOADS = np.random.default_rng(0).normal(size=(8, 6))
POINT = at(3, -1, 2)


def resultant(nodes, loads):
    arms = CUBE.coordinates[nodes] - POINT
    moments = np.cross(arms, loads[nodes, :3]) + loads[nodes, 3:]
    return [[*loads[nodes, :3].sum(axis=0), *moments.sum(axis=0)]]


@pytest.mark.parametrize("factor", [1, 1 - 2j])
def test_a_total_adds_forces_their_moments_and_nodal_moments(factor):
    total = total_about(CUBE, POINT, np.arange(8) < 5)
    field = nodal_field(factor * LOADS[:, ::-1], "REAC_NODA", NAMES[::-1])
    np.testing.assert_allclose(sampled(total, field), resultant(range(5), factor * LOADS))
    outcome = total.sample(field)
    assert (outcome.field.name, outcome.notices) == ("REAC_NODA_TOTAL", ())
    assert outcome.field.components == ("FX", "FY", "FZ", "MX", "MY", "MZ")
    assert total.mesh.coordinates.tolist() == [POINT.tolist()]


def test_nodes_with_no_moment_add_their_force_and_nodes_with_no_value_are_told():
    field = nodal_field(LOADS, "FORC_NODA", NAMES, [([0, 1], ()), ([2, 3, 4], (3, 4, 5))])
    loads = LOADS.copy()
    loads[2:, 3:] = 0
    total = total_about(CUBE, POINT)
    np.testing.assert_allclose(sampled(total, field), resultant(range(5), loads))
    (notice,) = total.sample(field).notices
    assert (notice.kind, notice.nodes.tolist()) == ("partial-total", [5, 6, 7])


def test_the_moment_has_the_unit_of_a_force_times_a_length():
    field = replace(nodal_field(LOADS[:, :3], "REAC_NODA"), units=("N",) * 3)
    total = total_about(replace(CUBE, units=Units("mm")), POINT)
    assert total.sample(field).field.units == ("N",) * 3 + ("N.mm",) * 3


@pytest.mark.parametrize(
    ("modelling", "width", "expected"),
    [
        ("axisymmetric", 2, ["per-radian"]),
        ("plane-strain", 2, ["per-thickness"]),
        (None, 2, ["per-thickness-or-radian"]),
        (None, 6, []),
    ],
)
def test_a_plane_model_says_what_its_total_is_per(modelling, width, expected):
    ranks = np.array([MODELLINGS.index(modelling)]) if modelling else None
    field = nodal_field(LOADS[:4, :width], "REAC_NODA", NAMES[:width])
    assert list(kinds(total_about(SQUARE, POINT, None, ranks).sample(field).notices)) == expected


@pytest.mark.parametrize(
    ("modelling", "expected"), [("axisymmetric", ["ring-total"]), ("plane-stress", [])]
)
def test_the_forces_of_another_solver_are_not_per_radian_or_thickness(modelling, expected):
    field = replace(nodal_field(LOADS[:4, :3], "FORC_NODA"), stated_kind="FORC")
    total = total_about(SQUARE, POINT, None, np.array([MODELLINGS.index(modelling)]))
    assert list(kinds(total.sample(field).notices)) == expected


@pytest.mark.parametrize(("name", "width"), [("DEPL", 3), ("REAC_NODA", 2), ("REAC_NODA_ROT", 3)])
def test_only_whole_nodal_forces_in_the_global_axes_have_a_total(name, width):
    outcome = total_about(CUBE, POINT).sample(nodal_field(LOADS[:, :width], name, NAMES[:width]))
    assert outcome.field.steps == ()
    assert kinds(outcome.notices) == {"not-sampled": 1}


def test_an_empty_region_is_refused():
    with pytest.raises(SelectionError, match="no node"):
        total_about(CUBE, POINT, np.zeros(8, bool))
