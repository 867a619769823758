"""Equal meshes of several files are one mesh, and a result goes on from file to file."""

import h5py
import pytest

from resuport import Selection, SelectionError, make_plan, open_study
from support.med.files import write_series
from support.med.series import BAND, first_values, shift_orders, uniform, write_modes


@pytest.fixture
def run(tmp_path):
    """Write a file of the result RESU, from its value at each time."""

    def write(name, values, first_order=1, field="DEPL"):
        fields = {f"RESU____{field}": uniform(list(values.values()))}
        path = write_series(tmp_path / f"{name}.rmed", fields, list(values))
        return shift_orders(path, first_order - 1) if first_order != 1 else path

    return write


def planned(paths, **choice):
    """For each result its (order, time, value) rows; and whether each kind of notice is a loss."""
    with open_study(*paths) as study:
        plan = make_plan(study, Selection(**choice), format="med")
        rows = {}
        for block in plan.blocks:
            field = block.result.fields[0]
            pairs = zip(field.steps, first_values(field), strict=True)
            rows[block.result.name] = [(step.order, step.value, value) for step, value in pairs]
    return rows, {notice.kind: notice.loss for notice in plan.notices}


@pytest.mark.parametrize("direction", [1, -1])
def test_a_result_goes_on_from_file_to_file_in_any_order(run, direction):
    paths = [run("a", {0.5: 10}), run("b", {1.0: 20}, 2), run("c", {2.0: 30}, 3)][::direction]
    assert planned(paths) == ({"RESU": [(1, 0.5, 10), (2, 1.0, 20), (3, 2.0, 30)]}, {})
    with open_study(*paths) as study:
        assert [entry.name for entry in study.meshes] == ["BAR"]
        assert study.results[0].analysis == "transient"


@pytest.mark.parametrize(
    "choice", [{"mesh": "BAR_2"}, {"result": "RESU_2"}, {"mesh": "bar_2", "result": "RESU_2"}]
)
def test_the_numbered_names_still_choose_one_file(run, choice):
    paths = [run("a", {0.5: 10}), run("b", {1.0: 20}, 2)]
    assert planned(paths, **choice) == ({"RESU_2": [(2, 1.0, 20)]}, {})


@pytest.mark.parametrize(("again", "is_loss"), [(20, False), (21, True)])
def test_a_step_held_twice_is_written_once_with_a_notice(run, again, is_loss):
    rows, notices = planned([run("a", {0.5: 10, 1.0: 20}), run("b", {1.0: again, 2.0: 30}, 2)])
    assert rows == {"RESU": [(1, 0.5, 10), (2, 1.0, 20), (3, 2.0, 30)]}
    assert notices == {"repeated-steps": is_loss}


def test_a_run_that_counts_its_steps_afresh_is_renumbered_with_a_notice(run):
    rows, notices = planned([run("a", {0.5: 10, 1.0: 20}), run("b", {2.0: 30, 3.0: 40})])
    assert rows == {"RESU": [(1, 0.5, 10), (2, 1.0, 20), (3, 2.0, 30), (4, 3.0, 40)]}
    assert notices == {"renumbered-steps": False}


def test_two_runs_with_the_same_steps_and_other_values_stay_two_results(run):
    rows, notices = planned([run("a", {1.0: 10}), run("b", {1.0: 20})])
    assert rows == {"RESU": [(1, 1.0, 10)], "RESU_2": [(1, 1.0, 20)]}
    assert "separate-result" in notices


def test_load_cases_are_told_apart_by_their_order_numbers(run):
    rows, _ = planned([run("a", {999.999: 10}), run("b", {999.999: 20}, 2)])
    assert rows == {"RESU": [(1, 999.999, 10), (2, 999.999, 20)]}


def test_files_with_other_fields_of_the_same_steps_make_one_result(run):
    with open_study(run("a", {1.0: 10}), run("b", {1.0: 20}, field="VITE")) as study:
        (result,) = study.results
        values = {field.name: first_values(field) for field in result.fields}
    assert (values, result.analysis) == ({"DEPL": [10], "VITE": [20]}, "static")


def test_two_bands_of_modes_make_one_result(tmp_path):
    higher = [value + 100 for value in BAND]
    paths = [write_modes(tmp_path / "b.rmed", higher), write_modes(tmp_path / "a.rmed")]
    with open_study(*paths) as study:
        (result,) = study.results
    assert [(step.mode, step.frequency) for step in result.steps] == [*enumerate(BAND + higher, 1)]
    assert result.modes_guessed


def test_meshes_that_differ_by_one_coordinate_stay_apart(run):
    paths = [run("a", {0.5: 10}), run("b", {1.0: 20}, 2)]
    with h5py.File(paths[1], "r+") as stored:
        (body,) = stored["ENS_MAA/BAR"].values()
        body["NOE/COO"][5] += 1e-9
    with pytest.raises(SelectionError, match=r"different meshes.*BAR, BAR_2"):
        planned(paths)


def test_repeated_steps_at_one_time_are_listed_by_order_number(tmp_path):
    fields = {"RESU____DEPL": uniform([1, 2])}
    paths = [write_series(tmp_path / name, fields, [0.0, 0.0]) for name in ("a.rmed", "b.rmed")]
    with open_study(*paths) as study:
        notices = make_plan(study, Selection(), format="med").notices
    (repeated,) = [notice for notice in notices if notice.kind == "repeated-steps"]
    assert ": order 1, order 2." in repeated.message
