"""Remedies for a format's losses: values at nodes, shell faces, or a recomputed field."""

from dataclasses import replace

import numpy as np
import pytest

from resuport import (
    Selection,
    make_plan,
)
from resuport.planning.fit import remedies
from support.models import (
    TENSOR,
    bar_mesh,
    cell_field,
    known_field,
    planned,
    study_of,
    zoo_mesh,
)
from support.small_studies import (
    FLUX,
    HEXA,
    QUAD,
    STEP,
    along_bar,
    bar_study,
    bending,
    first_value,
    first_values,
    layered,
    load_cases,
    notices_of,
    scrambled,
    stress,
    strip,
    unplaced,
)


def followed(study, selection, kind):
    """The fields of a VTK export after the remedy of one notice."""
    remedy = notices_of(study, selection, "vtk")[kind].remedy
    plan = make_plan(study, replace(selection, **remedy.selection_changes), format="vtk")
    return {field.name: field for field in plan.fields}


@pytest.mark.parametrize(
    ("components", "expected"),
    [((), ["SIGM_NOEU", "SIEQ_NOEU"]), (["SIGM_ELNO:SIXX"], ["SIGM_NOEU"])],
)
def test_the_remedy_for_lowered_peaks_gives_values_at_nodes(components, expected):
    study = bar_study(10, 20)
    selection = Selection(components=components)
    (notice,) = [each for each in make_plan(study, selection, format="vtk").notices if each.loss]
    plan = make_plan(study, replace(selection, **notice.remedy.selection_changes), format="vtk")
    assert [field.name for field in plan.fields] == expected
    assert along_bar(plan.fields[0], 3).tolist() == [10, 15, 20]
    assert not any(each.loss for each in plan.notices)


def test_the_remedy_at_nodes_keeps_the_input_that_was_named():
    study = study_of(bar_mesh(1), stress("SIGM_ELNO", 1), stress("PEAK", 2))
    selection = Selection(compute="SIEQ_ELNO=PEAK", fields="SIEQ_ELNO")
    assert first_value(followed(study, selection, "averaged")["SIEQ_NOEU"]) == 2


def test_the_remedy_at_nodes_keeps_the_face():
    study = study_of(bar_mesh(1), stress("SIGM_ELNO_INF", 1), stress("SIGM_ELNO_SUP", 2))
    fields = followed(study, Selection(fields="SIGM_ELNO_SUP"), "averaged")
    values = {name: first_value(field) for name, field in fields.items()}
    assert values == {"SIGM_NOEU_SUP": 2, "SIEQ_NOEU_SUP": 2}


def test_the_remedy_at_nodes_does_not_settle_for_a_field_on_fewer_nodes():
    mesh = bar_mesh(1)
    partial = known_field(mesh, "SIGM_NOEU", "nodes", TENSOR, (STEP,), keep=[0, 1])
    study = study_of(mesh, stress("SIGM_ELNO", 3), partial)
    field = followed(study, Selection(fields="SIGM_ELNO"), "averaged")["SIGM_NOEU"]
    assert field.dense(STEP, 8)[:, 0].tolist() == [3] * 8


def test_the_remedy_at_nodes_names_no_field_that_a_star_had_to_skip():
    flux = cell_field("FLUX_ELNO", FLUX, (HEXA, 0, np.ones((2, 3))))
    study = study_of(bar_mesh(2), unplaced("SIGM_ELGA", HEXA), flux)
    assert list(followed(study, Selection(compute="*_NOEU"), "averaged")) == [
        "SIGM_ELGA",
        "FLUX_NOEU",
    ]


@pytest.mark.parametrize("name", ["SIEF_ELGA_SUP", "sief_*_sup"])
def test_one_face_can_be_named_and_its_remedy_keeps_to_it(name):
    study = study_of(zoo_mesh(["QUAD4"]), layered(QUAD))
    fields = planned(study, sub_point="faces", fields=name, components=f"{name}:SIYY")
    assert {name: each.components for name, each in fields.items()} == {"SIEF_ELGA_SUP": ("SIYY",)}
    fields = followed(study, Selection(sub_point="faces", fields=name), "averaged")
    assert list(fields) == ["SIEF_NOEU_SUP", "SIEQ_NOEU_SUP"]


def test_following_the_remedies_gives_a_shells_stress_with_no_loss():
    study = study_of(strip(), scrambled(), bending())
    selection = Selection()
    followed = []
    for _ in range(4):
        plan = make_plan(study, selection, format="vtk")
        for notice in [each for each in plan.notices if each.loss][:1]:
            followed.append(notice.kind)
            selection = replace(selection, **notice.remedy.selection_changes)
    assert followed == ["scrambled", "averaged", "averaged"]
    values = first_values({field.name: field for field in plan.fields})
    assert (values["SIEQ_NOEU_INF"], values["SIGM_NOEU_SUP"]) == pytest.approx((100, 300))
    assert not any(notice.loss for notice in plan.notices)


def test_remedies_look_for_each_nodal_field_once_in_each_result(monkeypatch):
    asked = []
    derive = remedies.derive

    def counted(name, fields, **settings):
        asked.append(name)
        return derive(name, fields, **settings)

    monkeypatch.setattr(remedies, "derive", counted)
    make_plan(load_cases(10), format="vtk")
    assert sorted(asked) == ["SIEQ_NOEU"] * 10 + ["SIGM_NOEU"] * 10
