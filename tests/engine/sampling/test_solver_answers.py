"""Totals, paths, walls and mapped fields against the answers of Code_Aster 14.6."""

import numpy as np
import pytest

from resuport import open_study
from resuport.sampling.locating.locator import Locator
from resuport.sampling.onto import onto_mesh
from resuport.sampling.path import along_path, distances_along
from resuport.sampling.total import total_about
from resuport.sampling.wall import through_wall
from support.solver_answers import answers_folder, questions


@pytest.fixture
def folder(name, tmp_path):
    return answers_folder(name, tmp_path)


@pytest.fixture
def study(folder):
    with open_study(folder / "result.rmed") as opened:
        yield opened


def point(coordinates):
    return np.pad(np.array(coordinates, float), (0, 3 - len(coordinates)))


def line(study, question):
    ends = point(question["start"]), point(question["end"])
    return Locator(study.meshes[0].mesh), *ends, question["count"]


def table(study, question, sampling, order, components):
    (source,) = [field for field in study.results[0].fields if field.name == question["field"]]
    field = sampling.sample(source).field
    (step,) = [step for step in field.steps if step.order == order]
    ranks = [field.components.index(name) for name in components]
    return field.dense(step, sampling.mesh.node_count)[:, ranks]


def check(found, expected, question, scale=None):
    tolerance = question["tolerance"] * (scale or question["scale"])
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance, equal_nan=False)


def check_points(study, question, sampling, solver_values):
    assert np.flatnonzero(sampling.located.distances == 0).tolist() == question["inside"]
    found = table(study, question, sampling, question["order"], question["components"])
    for row in question["inside"]:
        if row in question["comparable"]:
            check(found[row], solver_values[row], question)
        else:
            check(found[row], question["exact"][str(row)], question)


@pytest.mark.parametrize(("name", "question"), questions("resultant"))
def test_totals_are_the_solvers(study, question):
    mesh = study.meshes[0].mesh
    nodes = np.zeros(mesh.node_count, bool)
    for group in question["groups"]:
        nodes[mesh.node_groups[group]] = True
    total = total_about(mesh, point(question["point"]), nodes)
    for rank, order in enumerate(question["orders"]):
        for part, names in {"force": ("FX", "FY", "FZ"), "moment": ("MX", "MY", "MZ")}.items():
            found = table(study, question, total, order, names)[0]
            check(found, question["answer"][part][rank], question, question["scale"][part])


@pytest.mark.parametrize(("name", "question"), questions("path"))
def test_paths_are_the_solvers_where_it_is_right_and_exact_elsewhere(study, question):
    path = along_path(*line(study, question))
    answer = question["answer"]
    check_points(study, question, path, dict(zip(answer["kept"], answer["values"], strict=True)))
    distances = distances_along(path.mesh)[answer["kept"]]
    np.testing.assert_allclose(distances - distances[0], answer["abscissa"], atol=1e-9)


@pytest.mark.parametrize(("name", "question"), questions("linearised"))
def test_walls_are_the_solvers_where_it_is_right_and_exact_elsewhere(study, question):
    wall = through_wall(*line(study, question))
    answer = question["answer"] if question["comparable"] else question["exact"]
    names = question["components"]
    for rank, order in enumerate(question["orders"]):
        membrane = table(study, question, wall, order, [f"M_{name}" for name in names])
        bending = table(study, question, wall, order, [f"B_{name}" for name in names])
        start, end = table(study, question, wall, order, ["PM", "PB", "PMB"])
        found = {
            "MOMENT_0": membrane[0],
            "MOMENT_1": 2 * bending[1],
            "MOYE_INT": membrane[0] + bending[0],
            "MOYE_EXT": membrane[1] + bending[1],
            "PM": start[0],
            "PB": start[1],
            "PMB_ORIG": start[2],
            "PMB_EXTR": end[2],
        }
        for row, values in found.items():
            check(values, answer[row][rank], question)


@pytest.mark.parametrize(("name", "question"), questions("mapped"))
def test_mapped_fields_are_the_solvers_where_it_is_right_and_exact_elsewhere(
    study, folder, question
):
    answer = question["answer"]
    with open_study(folder / question["target"]) as other:
        target = other.meshes[0].mesh
    with open_study(folder / answer["file"]) as answers:
        fields = [field for result in answers.results for field in result.fields]
        (field,) = [field for field in fields if field.name == answer["field"]]
        solver_values = field.dense(field.steps[0], target.node_count)
    check_points(study, question, onto_mesh(Locator(study.meshes[0].mesh), target), solver_values)
