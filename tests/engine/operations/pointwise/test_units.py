"""The units of a field's components, from a system that the user states."""

from dataclasses import replace

import pytest

from support.models import (
    TENSOR,
    bar_mesh,
    known_field,
    planned,
    study_of,
)


@pytest.mark.parametrize(
    ("name", "units"),
    [
        ("DEPL", {"DY": "mm", "DRX": "rad", "PRES": "MPa", "LAGR": ""}),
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
