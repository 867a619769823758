"""The edges of the field operations: units, two sub-points, mixed models and partial vectors."""

from dataclasses import replace

import numpy as np
import pytest

from resuport import Selection, SelectionError, Step, make_plan
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock
from support.models import (
    TENSOR,
    VECTOR,
    bar_mesh,
    cell_field,
    known_field,
    planned,
    study_of,
    zoo_mesh,
)

STEP = Step(1, time=0.0)
SEG = CELL_TYPES["SEG2"]
QUAD = CELL_TYPES["QUAD4"]
HEXA = CELL_TYPES["HEXA8"]


def notices_of(study, format="med", **choice):
    plan = make_plan(study, Selection(**choice), format=format)
    return {notice.kind: notice for notice in plan.notices}


@pytest.mark.parametrize(
    ("name", "units"),
    [
        ("DEPL", {"DY": "mm", "DRX": "rad", "PRES": ""}),
        ("VITE", {"DY": "mm/s", "DRX": "rad/s"}),
        ("ACCE", {"DY": "mm/s2", "DRX": "rad/s2"}),
        ("FORC_NODA", {"DY": "N", "DRX": "N.mm"}),
        ("EFGE_NOEU", {"VZ": "N", "MFY": "N.mm", "NXY": "N/mm", "QX": "N/mm", "MYY": "N.mm/mm"}),
        ("SIEQ_NOEU", {"VMIS": "MPa", "PRIN_2": "MPa", "TRIAX": ""}),
    ],
)
def test_stated_units_go_to_the_components_whose_meaning_is_certain(name, units):
    mesh = bar_mesh(1)
    field = planned(study_of(mesh, known_field(mesh, name, "nodes", units)), units="mm-n")[name]
    assert dict(zip(field.components, field.units, strict=True)) == units


def test_equivalents_take_the_unit_of_the_first_term():
    mesh = bar_mesh(1)
    stress = replace(known_field(mesh, "SIGM_NOEU", "nodes", TENSOR), units=("Pa", *[""] * 5))
    fields = planned(study_of(mesh, stress), compute="SIEQ_NOEU", components=["TRIAX", "TRESCA"])
    assert fields["SIEQ_NOEU"].units == ("", "Pa")


@pytest.mark.parametrize(
    ("format", "choice"), [("vtk", {}), ("med", {"compute": "*_NOEU", "fields": "*_NOEU"})]
)
def test_two_fibres_are_as_much_too_many_as_three_layers(format, choice):
    mesh = zoo_mesh(["SEG2", "QUAD4"])
    fibres = known_field(mesh, "X_ELNO", "cell_nodes", "A", (STEP,), keep=[0, 1], sub_points=2)
    plain = known_field(mesh, "X_ELNO", "cell_nodes", "A", (STEP,), keep=[2, 3])
    study = study_of(mesh, replace(plain, patches=lambda s: fibres.patches(s) + plain.patches(s)))
    assert notices_of(study, format, **choice)["sub-points"].cells.tolist() == [0, 1]
    (field,) = make_plan(study, Selection(**choice), format=format).fields
    (array,) = field.arrays(STEP)
    assert array.positions.tolist() == {"vtk": [2, 3], "med": list(range(4, 12))}[format]


def test_two_sub_points_on_flipped_faces_are_mixed_too():
    mesh = zoo_mesh(["QUAD4"])
    mesh = replace(mesh, blocks=(CellBlock(QUAD, np.array([[0, 1, 2, 3], [4, 1, 2, 5]])),))
    study = study_of(mesh, known_field(mesh, "X_ELNO", "cell_nodes", "A", sub_points=2))
    notices = notices_of(study, compute="X_NOEU", sub_point=1)
    assert notices["flipped-shells"].nodes.tolist() == [1, 2]


def bar_with(cell_type, connectivity):
    """A bar of two solids, after some cells of a lower dimension."""
    bar = bar_mesh(2)
    blocks = (CellBlock(cell_type, np.array(connectivity)), *bar.blocks)
    labels = np.arange(len(connectivity) + 2)
    return replace(bar, blocks=blocks, cell_labels=labels, cell_groups={})


def test_a_mean_between_a_membrane_and_a_solid_is_a_notice():
    parts = [(QUAD, 0, np.ones((1, 6))), (HEXA, 1, np.ones((2, 6)))]
    study = study_of(bar_with(QUAD, [[4, 5, 6, 7]]), cell_field("SIGM_ELNO", TENSOR, *parts))
    assert notices_of(study, compute="SIGM_NOEU")["local-axes"].nodes.tolist() == [4, 5, 6, 7]


def test_an_unloaded_solid_among_beams_counts_in_the_mean():
    parts = [(SEG, 0, [[0, 7]]), (HEXA, 1, [[0, 0], [30, 0]])]
    study = study_of(bar_with(SEG, [[0, 4]]), cell_field("SIEF_ELNO", ("SIXX", "N"), *parts))
    field = planned(study, compute="SIEF_NOEU")["SIEF_NOEU"]
    assert field.dense(STEP, 12)[::4, 0].tolist() == [0, 15, 30]


def test_an_unloaded_beam_among_solids_counts_in_the_mean():
    parts = [(SEG, 0, [[0, 0], [0, 8]]), (HEXA, 2, [[10, 0], [30, 0]])]
    mesh = bar_with(SEG, [[0, 4], [4, 8]])
    study = study_of(mesh, cell_field("SIEF_ELNO", ("SIXX", "N"), *parts))
    field = planned(study, compute="SIEF_NOEU")["SIEF_NOEU"]
    assert field.dense(STEP, 12)[::4].tolist() == [[10, 0], [20, 4], [30, 8]]


@pytest.mark.parametrize("axis", range(3))
def test_a_vector_that_lacks_any_one_term_has_no_length(axis):
    mesh = bar_mesh(1)
    field = known_field(mesh, "DEPL", "nodes", VECTOR, (STEP,))
    (patch,) = field.patches(STEP)
    parts = (patch.take(np.arange(3)), replace(patch.take(np.array([5])), absent=frozenset([axis])))
    study = study_of(mesh, replace(field, patches=lambda _: parts))
    (array,) = planned(study, compute="DEPL_NORM")["DEPL_NORM"].arrays(STEP)
    assert array.positions.tolist() == [0, 1, 2]
    assert notices_of(study, compute="DEPL_NORM")["partial-vector"].nodes.tolist() == [5]


def test_a_principal_direction_has_its_largest_term_positive():
    direction = np.array([-2.0, 6, 3]) / 7
    terms = np.outer(direction, direction)[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
    study = study_of(bar_mesh(1), cell_field("SIGM_ELNO", TENSOR, (HEXA, 0, [terms])))
    field = planned(study, compute="SIEQ_ELNO", components="VECT_3_*")["SIEQ_ELNO"]
    assert field.arrays(STEP)[0].values[0, 0, 0] == pytest.approx(direction)


def test_an_envelope_does_not_take_the_name_of_a_stored_field():
    mesh = bar_mesh(1)
    fields = [known_field(mesh, name, "nodes", "A") for name in ("X", "X_ORDRE")]
    with pytest.raises(SelectionError, match="two fields would be named X_ORDRE"):
        planned(study_of(mesh, *fields), envelope="max")


def test_a_component_that_no_step_holds_has_0_for_its_order_like_any_absent_value():
    mesh = bar_mesh(1)
    field = known_field(mesh, "X", "nodes", "AB")
    lacking = replace(
        field, patches=lambda step: (replace(field.patches(step)[0], absent=frozenset([1])),)
    )
    orders = planned(study_of(mesh, lacking), envelope="max")["X_ORDRE"]
    (patch,) = orders.patches(orders.steps[0])
    assert patch.values()[0].ravel().tolist() == [5, 0]
