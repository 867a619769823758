"""Fields and components chosen by name."""

from dataclasses import replace

import pytest

from resuport import (
    SelectionError,
)
from support.models import (
    VECTOR,
    bar_mesh,
    known_field,
    planned,
    study_of,
)
from support.small_studies import plan_of, stress


@pytest.mark.parametrize(
    ("component", "hint", "expected"),
    [
        ("SIEQ_NOEU:VMIS", "add --compute SIEQ_NOEU", ["SIGM_ELNO", "SIEQ_NOEU"]),
        ("DX", "It is in DEPL, which is not chosen", ["DEPL"]),
    ],
)
def test_a_component_of_a_field_that_is_not_chosen_names_that_field(component, hint, expected):
    mesh = bar_mesh(1)
    study = study_of(mesh, stress("SIGM_ELNO", 1), known_field(mesh, "DEPL", "nodes", VECTOR))
    with pytest.raises(SelectionError, match=hint) as caught:
        planned(study, fields="SIGM_ELNO", components=component)
    changes = caught.value.remedy.selection_changes
    assert list(planned(study, components=component, **changes)) == expected


def test_an_alias_chooses_a_field_unless_another_has_that_name():
    first = replace(stress("A", 1), aliases=("FIELD", "B"))
    study = study_of(bar_mesh(1), first, stress("B", 2))
    assert list(planned(study, fields="field")) == ["A"]
    assert list(planned(study, fields="B")) == ["B"]
    assert list(planned(study, fields="FIELD", compute="SIEQ_NOEU=FIELD")) == ["A"]
    assert planned(study, components="FIELD:SIXX")["A"].components == ("SIXX",)


def test_an_alias_chooses_a_component_unless_another_has_that_name():
    field = replace(stress("A", 1), component_aliases={"C2": "SIYY", "SIXX": "SIZZ"})
    fields = planned(study_of(bar_mesh(1), field), components=["c2", "SIXX"])
    assert fields["A"].components == ("SIYY", "SIXX")


def test_fields_are_found_by_any_case_or_stored_name_and_keep_the_users_order():
    assert [field.name for field in plan_of(fields=["temp", "RESU____DEPL"]).fields] == [
        "TEMP",
        "DEPL",
    ]


def test_a_bare_component_applies_to_every_field_and_a_qualified_one_to_its_own():
    assert [
        (field.name, field.components) for field in plan_of(components=["SIXY", "DX"]).fields
    ] == [
        ("DEPL", ("DX",)),
        ("SIGM_ELNO", ("SIXY",)),
        ("SIEF_ELGA", ("SIXY",)),
    ]
    assert [len(field.components) for field in plan_of(components=["DEPL:DZ"]).fields] == [
        1,
        1,
        6,
        6,
        1,
    ]
