"""`--total`, `--path`, `--linearise` and `--onto` against the answers of Code_Aster 14.6."""

import csv

import numpy as np
import pytest

from resuport import open_study
from support.running import status
from support.solver_answers import answers_folder, questions


@pytest.fixture
def folder(name, tmp_path):
    return answers_folder(name, tmp_path)


def typed(*points):
    """Points as an option takes them. A plane model's Z is left blank."""
    return ":".join(":".join([*map(repr, point), ""][:3]) for point in points)


def path_flag(question):
    return f"--path={typed(question['start'], question['end'])}:{question['count']}"


def export(folder, question, output, *flags):
    orders = ",".join(map(str, question.get("orders") or [question["order"]]))
    choice = ["--field", question["field"], "--order", orders]
    assert status("export", folder / "result.rmed", "-o", folder / output, *choice, *flags) == 0
    return folder / output


def rows_of(folder, question, *flags):
    with export(folder, question, "out.csv", *flags).open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def columns(rows, names):
    return np.array([[float(row[name]) for name in names] for row in rows])


def check(found, expected, question, scale=None):
    tolerance = question["tolerance"] * (scale or question["scale"])
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance, equal_nan=False)


def check_points(question, found, solver_values):
    assert question["inside"]
    for row in question["inside"]:
        if row in question["comparable"]:
            check(found[row], solver_values[row], question)
        else:
            check(found[row], question["exact"][str(row)], question)


@pytest.mark.parametrize(("name", "question"), questions("resultant"))
def test_totals_are_the_solvers(folder, question):
    groups = ",".join(question["groups"])
    rows = rows_of(folder, question, f"--total={typed(question['point'])}", "--node-group", groups)
    for part, names in {"force": ("FX", "FY", "FZ"), "moment": ("MX", "MY", "MZ")}.items():
        check(columns(rows, names), question["answer"][part], question, question["scale"][part])


@pytest.mark.parametrize(("name", "question"), questions("path"))
def test_paths_are_the_solvers_where_it_is_right_and_exact_elsewhere(folder, question):
    rows = rows_of(folder, question, path_flag(question))
    ranks = [int(row["node"]) - 1 for row in rows]
    answer = question["answer"]
    found = dict(zip(ranks, columns(rows, question["components"]), strict=True))
    check_points(question, found, dict(zip(answer["kept"], answer["values"], strict=True)))
    length = np.linalg.norm(np.subtract(question["end"], question["start"]))
    distances = np.linspace(0, length, question["count"])[ranks]
    np.testing.assert_allclose(columns(rows, ["distance"])[:, 0], distances, atol=1e-9)


@pytest.mark.parametrize(("name", "question"), questions("linearised"))
def test_walls_are_the_solvers_where_it_is_right_and_exact_elsewhere(folder, question):
    rows = rows_of(folder, question, path_flag(question), "--linearise")
    membrane = columns(rows, [f"M_{name}" for name in question["components"]])
    bending = columns(rows, [f"B_{name}" for name in question["components"]])
    pm, pb, pmb = columns(rows, ["PM", "PB", "PMB"]).T
    found = {
        "MOMENT_0": membrane[::2],
        "MOMENT_1": 2 * bending[1::2],
        "MOYE_INT": (membrane + bending)[::2],
        "MOYE_EXT": (membrane + bending)[1::2],
        "PM": pm[::2],
        "PB": pb[::2],
        "PMB_ORIG": pmb[::2],
        "PMB_EXTR": pmb[1::2],
    }
    answer = question["answer"] if question["comparable"] else question["exact"]
    for row, values in found.items():
        check(values, answer[row], question)


@pytest.mark.parametrize(("name", "question"), questions("mapped"))
def test_mapped_fields_are_the_solvers_where_it_is_right_and_exact_elsewhere(folder, question):
    output = export(folder, question, "out.med", "--onto", folder / question["target"])
    with open_study(output) as mapped:
        count = mapped.meshes[0].node_count
        (field,) = mapped.results[0].fields
        ranks = [field.components.index(name) for name in question["components"]]
        found = field.dense(field.steps[0], count)[:, ranks]
    with open_study(folder / question["answer"]["file"]) as answers:
        fields = [field for result in answers.results for field in result.fields]
        (field,) = [field for field in fields if field.name == question["answer"]["field"]]
        check_points(question, found, field.dense(field.steps[0], count))
