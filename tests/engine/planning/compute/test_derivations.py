"""Finding the formula and the stored input of a computed field, from a name like SIEQ_NOEU."""

import pytest

from resuport import (
    SelectionError,
)
from support.models import (
    TENSOR,
    bar_mesh,
    cell_field,
    planned,
    study_of,
)
from support.small_studies import (
    HEXA,
    along_bar,
    bar_study,
    first_value,
    offered_names,
    stress,
    tension,
)


def test_a_tensor_on_cells_is_preferred_to_one_at_nodes():
    study = bar_study(100, -100)
    nodal = planned(study, compute="SIGM_NOEU")["SIGM_NOEU"]
    study = study_of(study.meshes[0].mesh, nodal, *study.results[0].fields)
    assert along_bar(planned(study, compute="SIEQ_NOEU")["SIEQ_NOEU"], 3).tolist() == [100] * 3
    named = planned(study, compute="SIEQ_NOEU=SIGM_NOEU")["SIEQ_NOEU"]
    assert along_bar(named, 3).tolist() == [100, 0, 100]


@pytest.mark.parametrize("stored", ["SIEF_ELNO_ELGA", "SIGM_ELNO_DEPL", "Bld_STRESS"])
def test_older_and_unusual_names_are_understood(stored):
    study = study_of(bar_mesh(1), cell_field(stored, TENSOR, (HEXA, 0, tension(8))))
    assert along_bar(planned(study, compute="SIEQ_NOEU")["SIEQ_NOEU"], 2).tolist() == [8, 8]


def test_two_unusual_tensors_need_the_input_to_be_named():
    fields = [
        cell_field(name, TENSOR, (HEXA, 0, tension(size))) for name, size in (("A", 1), ("B", 2))
    ]
    study = study_of(bar_mesh(1), *fields)
    with pytest.raises(SelectionError, match="SIEQ_NOEU=FIELD"):
        planned(study, compute="SIEQ_NOEU")
    assert along_bar(planned(study, compute="SIEQ_NOEU=B")["SIEQ_NOEU"], 2).tolist() == [2, 2]


def test_a_face_is_computed_from_that_face_and_never_from_the_other():
    study = study_of(bar_mesh(1), stress("SIGM_ELNO_INF", 1), stress("SIGM_ELNO_SUP", 2))
    fields = planned(study, compute="SIEQ_NOEU_*")
    assert (first_value(fields["SIEQ_NOEU_INF"]), first_value(fields["SIEQ_NOEU_SUP"])) == (1, 2)
    with pytest.raises(SelectionError, match="choose from SIEQ_NOEU_INF"):
        planned(study, compute="SIEQ_NOEU")
    with pytest.raises(SelectionError, match="no field to compute"):
        planned(study_of(bar_mesh(1), stress("SIGM_ELNO", 1)), compute="SIEQ_NOEU_SUP")


def test_a_plain_name_prefers_a_plain_input_and_takes_a_lone_other():
    study = study_of(bar_mesh(1), stress("SIGM_ELNO_SUP", 2), stress("SIGM_ELNO", 1))
    assert first_value(planned(study, compute="SIEQ_NOEU")["SIEQ_NOEU"]) == 1
    study = study_of(bar_mesh(1), stress("SIGM_ELNO_SUP", 2))
    assert first_value(planned(study, compute="SIEQ_NOEU")["SIEQ_NOEU"]) == 2


def test_the_order_numbers_of_an_earlier_envelope_are_no_stress():
    study = study_of(bar_mesh(1), stress("SIGM_ELNO_ORDRE", 4))
    assert offered_names(study) == []
    with pytest.raises(SelectionError, match="no field to compute"):
        planned(study, compute="SIEQ_NOEU")
