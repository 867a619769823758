"""The stored and computed fields that a selection can choose among."""

from dataclasses import replace

import numpy as np
import pytest

from resuport import (
    Region,
    Selection,
    SelectionError,
)
from support.models import (
    TENSOR,
    bar_mesh,
    cell_field,
    known,
    known_field,
    planned,
    study_of,
)
from support.small_studies import (
    HEXA,
    STEP,
    along_bar,
    bar_study,
    kinds_of,
    notices_of,
    only_array,
    stress,
)


def test_a_computed_field_says_how_it_was_made():
    study = bar_study(10, 20, 40)
    whole = kinds_of(study, compute="SIEQ_NOEU")["computed"]
    assert "SIEQ_NOEU is computed from SIGM_ELNO" in whole.message
    assert not whole.loss
    part = kinds_of(study, compute="SIEQ_NOEU", region=Region(cell_groups="LAST", nodes=[1]))
    assert "the chosen cells only" in part["computed"].message
    assert part["not-computed"].nodes.tolist() == [0]
    field = planned(study, compute="SIEQ_NOEU")["SIEQ_NOEU"]
    assert (field.provenance, field.stored_name) == ("COMPUTED FROM SIGM_ELNO", "RESU____SIEQ_NOEU")


def test_only_the_chosen_components_are_made_in_the_users_order():
    field = planned(bar_study(-3), compute="SIEQ_NOEU", components=["PRIN_1", "VMIS"])["SIEQ_NOEU"]
    assert field.components == ("PRIN_1", "VMIS")
    assert only_array(field)[0, 0, 0] == pytest.approx([-3, 3])


def test_a_star_adds_what_is_not_stored_and_a_name_replaces_what_is():
    study = bar_study(10, 20)
    mesh = study.meshes[0].mesh
    stale = known_field(mesh, "SIGM_NOEU", "nodes", TENSOR, (STEP,))
    study = study_of(mesh, *study.results[0].fields, stale)
    fields = planned(study, compute="*_NOEU")
    assert list(fields) == ["SIGM_ELNO", "SIGM_NOEU", "SIEQ_NOEU"]
    assert np.array_equal(fields["SIGM_NOEU"].dense(STEP, 12), known(mesh.coordinates, 6, 0))
    assert along_bar(planned(study, compute="SIGM_NOEU")["SIGM_NOEU"], 3).tolist() == [10, 15, 20]


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"compute": "SIGM_ELGA"}, "and never back"),
        ({"compute": "EPEQ_NOEU"}, "no field to compute 'EPEQ_NOEU'; choose from SIEQ_NOEU"),
        ({"compute": "SIEQ_NOEU=NOPE"}, "no field 'NOPE'"),
        ({"compute": "SIGM_ELNO_NORM"}, "no complete vector"),
        ({"compute": "SIEQ_NOEU", "compute_on": "NOPE"}, "no cell group 'NOPE'"),
    ],
)
def test_what_cannot_be_computed_is_refused_with_its_cause(choice, message):
    with pytest.raises(SelectionError, match=message):
        planned(bar_study(1, 2), **choice)


@pytest.mark.parametrize("choice", [{"fields": ["SIEQ_NOEU"]}, {"components": ["VMIS"]}])
def test_asking_for_what_could_be_computed_names_the_option(choice):
    study = bar_study(1, 2)
    with pytest.raises(SelectionError, match="--compute SIEQ_NOEU") as caught:
        planned(study, **choice)
    assert list(planned(study, **choice | caught.value.remedy.selection_changes)) == ["SIEQ_NOEU"]


def test_a_result_that_cannot_give_the_field_says_why():
    study = study_of(bar_mesh(1), stress("SIEF_ELNO", 1))
    forces = cell_field("SIEF_ELNO", ("N", "VY"), (HEXA, 0, [[1, 2]]))
    other = replace(study.results[0], name="FRAME", fields=(forces,))
    study = replace(study, results=(*study.results, other))
    message = notices_of(study, Selection(compute="SIEQ_NOEU"))["not-computed"].message
    assert "Skipped in FRAME" in message
    assert "forces in beams or shells" in message
