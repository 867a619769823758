"""Steps chosen by order number or access variable."""

from dataclasses import replace

import pytest

from resuport import (
    Selection,
    Step,
    Steps,
    make_plan,
)
from support.models import (
    VECTOR,
    bar_mesh,
    known_field,
    study_of,
    zoo_mesh,
)
from support.small_studies import orders, plan_of

TIMES = [
    Step(order, time=time) for order, time in ((0, 0.0), (1, 0.2), (2, 0.3), (4, 0.30001), (9, 1.0))
]
LABELLED = [
    Step(1, mode=3, case="A", angle=0.0, node_dof="N1:DX"),
    Step(2, mode=1, case="B", angle=90.0, node_dof="N1:DY"),
]


@pytest.mark.parametrize("other_step", [Step(1, time=9.0), Step(1, frequency=0.2)])
def test_a_time_need_be_in_one_result_only(other_step):
    mesh = bar_mesh(1)
    study = study_of(mesh, known_field(mesh, "TEMP", "nodes", ["TEMP"]))
    (other,) = study_of(mesh, known_field(mesh, "PRES", "nodes", ["PRES"], [other_step])).results
    study = replace(study, results=(*study.results, replace(other, name="OTHER")))
    plan = make_plan(study, Selection(steps=Steps("time", [0.2])), format="resultat")
    assert [(field.name, field.steps[0].order) for field in plan.fields] == [("TEMP", 2)]
    assert "no-step" in [notice.kind for notice in plan.notices]


@pytest.mark.parametrize(
    ("by", "values", "expected"),
    [
        ("order", [9, 1, 1], [1, 9]),
        ("order", ["2-8", "last"], [2, 4, 9]),
        ("order", ["first-last/2"], [0, 2, 9]),
        ("time", [0.3], [2, 4]),
        ("time", [0.0, "1,0"], [0, 9]),
        ("time", [0.20019], [1]),
        ("time", ["0.1..0.3"], [1, 2, 4]),
    ],
)
def test_steps_come_ascending_and_once(by, values, expected):
    assert orders(TIMES, by, values) == expected


def test_precision_is_relative_to_the_value_asked_for_or_absolute():
    assert orders(TIMES, "time", [0.3], precision=1e-6) == [2]
    assert orders(TIMES, "time", [0.05], precision=0.16, criterion="absolute") == [0, 1]


@pytest.mark.parametrize(
    ("by", "value"), [("mode", 1), ("case", "B"), ("angle", 90), ("node_dof", "N1:DY")]
)
def test_each_access_variable_finds_its_step(by, value):
    assert orders(LABELLED, by, [value]) == [2]


def test_a_step_that_only_the_precision_lets_into_a_range_is_a_notice():
    mesh = zoo_mesh(["POI1"])
    times = [4.9, 4.996, 5.5, 6 + 1e-15, 6.005]
    steps = [Step(order, time=time) for order, time in enumerate(times)]
    study = study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR, steps))
    plan = plan_of(study, steps=Steps("time", ["5..6"]))
    (notice,) = [each for each in plan.notices if each.kind == "outside-range"]
    assert (notice.count, len(plan.fields[0].steps)) == (2, 4)
    assert "4.996, 6.005" in notice.message


@pytest.mark.parametrize(
    ("values", "expected"), [(["last"], [9]), (["FIRST"], [0]), (["0.3..last"], [2, 4, 9])]
)
def test_first_and_last_are_times_too(values, expected):
    assert orders(TIMES, "time", values) == expected


def test_the_tolerance_holds_at_negative_times():
    steps = [Step(1, time=-2.001), Step(2, time=-1.999), Step(3, time=-1.99)]
    assert orders(steps, "time", [-2]) == [1, 2]
