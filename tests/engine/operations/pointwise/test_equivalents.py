"""Von Mises, principal values and the other equivalents of a stress or a strain, point by point."""

from dataclasses import replace

import numpy as np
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
from support.small_studies import HEXA, STEP, bar_study, kinds_of, only_array, point_study, tension


def equivalents_of(tensors, name="SIEQ_NOEU", **choice):
    field = planned(point_study(tensors), compute=name, fields=name, **choice)[name]
    return dict(zip(field.components, only_array(field)[:, 0, 0].T, strict=True))


def terms_of(matrices):
    return matrices[:, [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]


def turned(principal_values, count=300):
    rotations = np.linalg.qr(np.random.default_rng(5).normal(size=(count, 3, 3))).Q
    return rotations @ np.diag(principal_values) @ rotations.transpose(0, 2, 1)


def test_the_equivalents_have_code_asters_names_order_and_definitions():
    values = equivalents_of(terms_of(turned([-100.0, 10.0, 60.0], 1)))
    von_mises = np.sqrt((110**2 + 50**2 + 160**2) / 2)
    expected = {
        "VMIS": von_mises,
        "TRESCA": 160,
        "PRIN_1": -100,
        "PRIN_2": 10,
        "PRIN_3": 60,
        "VMIS_SG": -von_mises,
        "TRSIG": -30,
        "TRIAX": -10 / von_mises,
    }
    assert list(values) == list(expected)
    assert [value[0] for value in values.values()] == pytest.approx(list(expected.values()))


@pytest.mark.parametrize("size", [1e-120, 1.0, 1e120])
@pytest.mark.parametrize(
    "principal_values",
    [
        (0, 0, 1),
        (-1, 0, 0),
        (0, 1e-9, 1),
        (0, 1e-5, 1),
        (0, 3e-3, 1),
        (0, 1 - 1e-7, 1),
        (-1, 0, 1),
        (1, 1, 1),
        (1, 1 + 1e-8, 1 + 3e-8),
        (0, 0, 0),
    ],
)
def test_principal_values_keep_their_digits_where_two_meet(principal_values, size):
    matrices = turned(size * np.array(principal_values, float))
    values = equivalents_of(terms_of(matrices))
    found = np.column_stack([values[f"PRIN_{rank}"] for rank in (1, 2, 3)])
    assert np.abs(found - np.linalg.eigvalsh(matrices)).max() <= 1e-13 * size


def test_a_pressure_has_no_triaxiality_and_a_zero_trace_a_positive_sign():
    values = equivalents_of([[5.0, 5, 5, 0, 0, 0], [0, 0, 0, 0, 0, 0], [0, 0, 0, 1, 0, 0]])
    assert values["TRIAX"].tolist() == [0, 0, 0]
    assert values["VMIS_SG"] == pytest.approx([0, 0, np.sqrt(3)])


def test_principal_directions_come_when_asked_for_and_are_never_averaged():
    matrices = turned([1.0, 2.0, 5.0], 4)
    values = equivalents_of(terms_of(matrices), components=["VECT_3_*"])
    vectors = np.column_stack(list(values.values()))
    assert list(values) == ["VECT_3_X", "VECT_3_Y", "VECT_3_Z"]
    assert np.einsum("nij,nj->ni", matrices, vectors) == pytest.approx(5 * vectors)
    assert np.linalg.norm(vectors, axis=1) == pytest.approx(1)
    with pytest.raises(SelectionError, match="no sign, so it cannot be averaged"):
        planned(bar_study(1, 2), compute="SIEQ_NOEU", components="VECT_1_X")


def test_equivalent_strain_takes_stored_shears_as_tensor_terms():
    names = tuple(name.replace("SI", "EP") for name in TENSOR)
    study = point_study([[-2.0, 0.5, 0.5, 0, 0, 0], [0, 0, 0, 0, 3, 0]], "EPSI_NOEU", names)
    field = planned(study, compute="EPEQ_NOEU")["EPEQ_NOEU"]
    assert field.components == ("INVA_2", "PRIN_1", "PRIN_2", "PRIN_3", "INVA_2SG")
    shear = np.sqrt(2 / 3 * 18)
    expected = [[5 / 3, -2, 0.5, 0.5, -5 / 3], [shear, -3, 0, 3, shear]]
    np.testing.assert_allclose(only_array(field)[:, 0, 0], expected, atol=1e-12)


def test_missing_shears_are_zero_in_a_plane_model_only():
    tensors = [[3.0, 0, 0, 4]]
    study = point_study(tensors, components=TENSOR[:4], plane=True)
    field = planned(study, compute="SIEQ_NOEU", components="VMIS")["SIEQ_NOEU"]
    assert only_array(field).item() == pytest.approx(np.sqrt(9 + 48))
    with pytest.raises(SelectionError, match="lacks some terms of the tensor"):
        planned(point_study(tensors, components=TENSOR[:4]), compute="SIEQ_NOEU")


def test_nodes_with_a_part_of_the_tensor_get_no_equivalent():
    study = point_study(np.ones((2, 6)))
    (stored,) = study.results[0].fields
    (patch,) = stored.patches(STEP)
    parts = (patch.take(np.array([0])), replace(patch.take(np.array([1])), absent=frozenset([4])))
    study = study_of(study.meshes[0].mesh, replace(stored, patches=lambda _: parts))
    field = planned(study, compute="SIEQ_NOEU")["SIEQ_NOEU"]
    np.testing.assert_array_equal(field.dense(STEP, 2)[:, 0], [3, np.nan])
    assert kinds_of(study, compute="SIEQ_NOEU")["partial-tensor"].nodes.tolist() == [1]


def test_a_complex_tensor_has_no_equivalents_but_its_real_part_has():
    study = point_study(tension(3 + 4j))
    with pytest.raises(SelectionError, match="complex tensor has no equivalents"):
        planned(study, compute="SIEQ_NOEU", part="modulus")
    field = planned(study, compute="SIEQ_NOEU", part="imag")["SIEQ_NOEU"]
    assert only_array(field)[0, 0, 0, 0] == 4


def test_the_equivalents_of_a_nodal_tensor_say_that_the_solver_does_otherwise():
    assert "other-order" in kinds_of(point_study(tension(1.0)), compute="SIEQ_NOEU")
    assert "other-order" not in kinds_of(bar_study(1, 2), compute="SIEQ_NOEU")


def test_a_principal_direction_has_its_largest_term_positive():
    direction = np.array([-2.0, 6, 3]) / 7
    terms = np.outer(direction, direction)[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
    study = study_of(bar_mesh(1), cell_field("SIGM_ELNO", TENSOR, (HEXA, 0, [terms])))
    field = planned(study, compute="SIEQ_ELNO", components="VECT_3_*")["SIEQ_ELNO"]
    assert field.arrays(STEP)[0].values[0, 0, 0] == pytest.approx(direction)
