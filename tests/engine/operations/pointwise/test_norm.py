"""The length of a vector."""

from dataclasses import replace

import numpy as np
import pytest

from support.models import (
    VECTOR,
    bar_mesh,
    cell_field,
    known_field,
    planned,
    study_of,
)
from support.small_studies import FLUX, HEXA, STEP, notices_of_choice, only_array, point_study


def test_a_norm_leaves_rotations_aside():
    study = point_study([[3.0, 4, 12, 100, 0, 0]], "DEPL", (*VECTOR, "DRX", "DRY", "DRZ"))
    field = planned(study, compute="depl_norm")["DEPL_NORM"]
    assert (field.components, only_array(field).item()) == (("NORM",), 13)
    study = point_study([[3j, 4, 12j]], "DEPL", VECTOR)
    assert only_array(planned(study, compute="DEPL_NORM")["DEPL_NORM"]).item() == 13


def test_the_length_at_nodes_is_that_of_the_mean_vector():
    flux = cell_field("FLUX_ELNO", FLUX, (HEXA, 0, [[6, 0, 0], [0, 8, 0]]))
    study = study_of(bar_mesh(2), flux)
    for word in ("FLUX_NOEU_NORM", "FLUX_NOEU_NORM=FLUX_ELNO"):
        field = planned(study, compute=word)["FLUX_NOEU_NORM"]
        assert field.dense(STEP, 12)[::4, 0].tolist() == [6, 5, 8]


def test_a_length_has_the_unit_of_its_vector():
    mesh = bar_mesh(1)
    study = study_of(mesh, known_field(mesh, "REAC_NODA", "nodes", VECTOR))
    assert planned(study, compute="*_NORM", units="mm-n")["REAC_NODA_NORM"].units == ("N",)


@pytest.mark.parametrize("axis", range(3))
def test_a_vector_that_lacks_any_one_term_has_no_length(axis):
    mesh = bar_mesh(1)
    field = known_field(mesh, "DEPL", "nodes", VECTOR, (STEP,))
    (patch,) = field.patches(STEP)
    parts = (patch.take(np.arange(3)), replace(patch.take(np.array([5])), absent=frozenset([axis])))
    study = study_of(mesh, replace(field, patches=lambda _: parts))
    (array,) = planned(study, compute="DEPL_NORM")["DEPL_NORM"].arrays(STEP)
    assert array.positions.tolist() == [0, 1, 2]
    assert notices_of_choice(study, compute="DEPL_NORM")["partial-vector"].nodes.tolist() == [5]
