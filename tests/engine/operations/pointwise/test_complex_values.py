"""Complex fields: joining two real fields, and taking one part."""

import numpy as np
import pytest

from resuport import (
    Selection,
    Step,
    make_plan,
)
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, patch_of
from support.models import (
    known_field,
    study_of,
    zoo_mesh,
)
from support.running import notices


@pytest.mark.parametrize(
    ("part", "factor"), [(None, 3 + 4j), ("real", 3), ("imag", 4), ("modulus", 5), ("phase", None)]
)
def test_two_real_fields_make_a_complex_one_and_its_parts(part, factor):
    mesh = zoo_mesh(["POI1"])
    study = study_of(
        mesh,
        *(
            known_field(mesh, name, "nodes", ["A"], factor=k)
            for name, k in (("RE", 3.0), ("IM", 4.0))
        ),
    )
    (field,) = make_plan(study, Selection(complex_pairs=[("RE", "IM")], part=part)).fields
    expected = np.degrees(np.arctan2(4, 3)) if factor is None else factor * 10.5
    assert field.dense(field.steps[-1], 2)[0, 0] == pytest.approx(expected)


def test_real_fields_beside_a_phase_are_named():
    mesh = zoo_mesh(["POI1"])
    study = study_of(
        mesh,
        known_field(mesh, "C", "nodes", ["A"], factor=1j),
        known_field(mesh, "R", "nodes", ["A"]),
    )
    assert notices(study, Selection(part="phase"))["real-fields"] == 1


def test_a_phase_is_taken_after_the_mean_over_a_cell():
    mesh = zoo_mesh(["SEG2"])
    values = np.exp(1j * np.radians([179, -179])).reshape(1, 2, 1, 1)
    patches = (patch_of(CELL_TYPES["SEG2"], np.arange(1), values),)
    field = Field("S", "S", "cell_nodes", ("A",), (Step(1),), lambda _: patches, values.dtype)
    (phase,) = make_plan(study_of(mesh, field), Selection(part="phase"), format="vtk").fields
    assert abs(phase.dense(Step(1), 1).item()) == pytest.approx(180)
