"""Fields are grouped by quantity, and the stress at nodes is written once."""

from dataclasses import replace

import pytest

from resuport import Selection, Step
from resuport.frontend import FieldMenu, by_quantity, without_repeated_stress
from support.models import TENSOR, VECTOR, bar_mesh, known_field, study_of

STEPS = [Step(1, time=1.0), Step(2, time=2.0)]
BOTH = Selection(fields=["SIEF_NOEU", "SIGM_NOEU"], compute=["SIEF_NOEU"])


def test_sief_is_a_stress_or_a_force_by_its_components_and_other_names_stay_as_they_are():
    mesh = bar_mesh(2)
    study = study_of(
        mesh,
        known_field(mesh, "wear", "nodes", ["W"]),
        known_field(mesh, "SIEF_ELNO", "cell_nodes", ["N", "VY"]),
        known_field(mesh, "SIEF_NOEU", "nodes", TENSOR),
        known_field(mesh, "DEPL", "nodes", VECTOR),
    )
    quantities = by_quantity(FieldMenu(study.results, study.meshes[0]).rows(Selection()))
    stored = {
        each.title: [row.key.name for row in each.rows if not row.derivation] for each in quantities
    }
    assert list(stored.items()) == [
        ("displacement", ["DEPL"]),
        ("stress", ["SIEF_NOEU"]),
        ("von Mises", []),
        ("beam and shell forces", ["SIEF_ELNO"]),
        ("wear", ["wear"]),
    ]


def stress_study(lack):
    """A study whose stored stress at nodes lacks something that SIEF_ELNO has."""
    mesh = bar_mesh(2)
    components = TENSOR[:3] if lack == "components" else TENSOR
    nodal = known_field(mesh, "SIGM_NOEU", "nodes", components, STEPS[lack == "steps" :])
    if lack == "nodes":
        whole = nodal.patches
        nodal = replace(
            nodal,
            patches=lambda step: tuple(
                replace(patch, entities=patch.entities[:-1]) for patch in whole(step)
            ),
        )
    return study_of(mesh, known_field(mesh, "SIEF_ELNO", "cell_nodes", TENSOR, STEPS), nodal)


def test_a_computed_stress_that_repeats_the_stored_one_is_left_out():
    kept = without_repeated_stress(stress_study(None), Selection(), BOTH)
    assert kept == Selection(fields=["SIGM_NOEU"])


@pytest.mark.parametrize("lack", ["components", "steps", "nodes"])
def test_a_computed_stress_stays_if_the_stored_one_lacks_anything(lack):
    assert without_repeated_stress(stress_study(lack), Selection(), BOTH) == BOTH


def test_a_stress_that_the_user_asked_for_stays():
    fitted = replace(BOTH, compute=["SIEF_NOEU", "SIEQ_NOEU"])
    assert without_repeated_stress(stress_study(None), BOTH, fitted) == fitted


@pytest.mark.parametrize("is_same", [True, False])
def test_a_stored_stress_is_left_out_only_if_another_has_its_values(is_same):
    mesh = bar_mesh(2)
    components = TENSOR if is_same else TENSOR[::-1]
    study = study_of(
        mesh,
        known_field(mesh, "SIEF_NOEU", "nodes", components, STEPS),
        known_field(mesh, "SIGM_NOEU", "nodes", TENSOR, STEPS),
    )
    kept = without_repeated_stress(study, Selection(), Selection(), stored_too=True)
    assert kept == (Selection(fields=["SIGM_NOEU"]) if is_same else Selection())
