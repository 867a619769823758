"""Vectors, tensors and kinds of field, recognised by their names."""

import pytest

from resuport.model.physics.quantities import bundles, stem_of
from support.models import VECTOR


def test_a_vector_is_formed_only_when_whole():
    assert [bundle.kind for bundle in bundles((*VECTOR, "DRZ"))] == ["vector", "scalar"]
    assert [bundle.kind for bundle in bundles(("DX", "DY"))] == ["scalar", "scalar"]
    assert [bundle.slots for bundle in bundles(("DY", "DX"), plane=True)] == [(1, 0, None)]


def test_principal_directions_come_after_the_equivalent_values():
    assert [each.name for each in bundles(["VMIS", "VECT_1_X", "VECT_1_Y", "VECT_1_Z"])] == [
        "VMIS",
        "VECT_1",
    ]


@pytest.mark.parametrize(("prefix", "name"), [("SI", "stress"), ("EP", "strain")])
def test_a_tensors_slots_follow_the_names_of_its_terms(prefix, name):
    stored = [prefix + term for term in ("YZ", "XX", "XY", "ZZ", "XZ", "YY")]
    (tensor,) = bundles(stored)
    assert (tensor.name, tensor.slots) == (name, (1, 5, 3, 2, 4, 0))


def test_a_named_vector_needs_no_z_in_a_plane_but_a_shells_shears_are_none():
    assert [each.name for each in bundles(("Speed_X", "Speed_Y"), plane=True)] == ["Speed"]
    assert [each.name for each in bundles(("QX", "QY"), plane=True)] == ["QX", "QY"]


@pytest.mark.parametrize(
    ("name", "stem"),
    [("EQUI_ELNO_SIGM", "SIEQ"), ("EQUI_ELGA_EPSI", "EPEQ"), ("SIEF_ELGA_DEPL", "SIEF")],
)
def test_older_names_have_todays_stem(name, stem):
    assert stem_of(name) == stem
