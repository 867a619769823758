"""Writing of CSV tables."""

import csv

import numpy as np
import pytest

from resuport import (
    Selection,
    Step,
    export,
    open_study,
)
from resuport.model.cells import CELL_TYPES
from resuport.model.field import GaussRule
from resuport.model.finite_elements.shape_functions import shape_values
from support.models import known, known_field, study_of, zoo_mesh
from support.running import exported

MESH = zoo_mesh(["HEXA8"])

STEP = Step(1, time=0.0)


def test_a_csv_text_is_never_a_formula_and_keeps_its_blanks_and_points(tmp_path):
    mesh = zoo_mesh(["POI1"])
    study = study_of(
        mesh,
        known_field(mesh, "A", "nodes", ["=cmd()", "a;b"], [Step(1, case="-1.5 g, up")], factor=1j),
    )
    with exported(study, tmp_path / "out.csv", csv_semicolons=True).open(newline="") as stream:
        heading, first, _ = csv.reader(stream, delimiter=";")
    assert heading == [
        "step",
        "case",
        "node",
        "x",
        "y",
        "z",
        "'=cmd()_real",
        "'=cmd()_imag",
        "a;b_real",
        "a;b_imag",
    ]
    assert (first[:3], float(first[7].replace(",", "."))) == (["1", "'-1.5 g, up", "10"], 7)


@pytest.mark.parametrize(
    "cell_type", [each for each in CELL_TYPES.values() if each.further], ids=str
)
def test_gauss_points_are_placed_by_the_cells_own_shape_functions(cell_type):
    nodes = cell_type.reference_nodes()
    point = nodes.mean(axis=0, keepdims=True) + 0.05
    shapes = shape_values(cell_type, GaussRule("R", 2 * nodes + 1, 2 * point + 1, np.ones(1)))
    assert shapes @ (nodes.sum(axis=1) ** 2) == pytest.approx(point.sum() ** 2)


def test_layers_of_one_field_go_to_separate_tables(tmp_path):
    mesh = zoo_mesh(["QUAD4"])
    study = study_of(mesh, known_field(mesh, "S", "gauss_points", ["A"], sub_points=3))
    report = export(study, tmp_path / "out.csv", [Selection(sub_point=1), Selection(sub_point=3)])
    assert [path.name for path in report.files] == ["out_S_1.csv", "out_S_3.csv"]


@pytest.fixture
def cyrillic():
    """The second field is twice the first."""
    return study_of(
        MESH,
        known_field(MESH, "Сдвиг", "nodes", ["Ось"]),
        known_field(MESH, "Нагрев", "nodes", ["Ось"], factor=2.0),
    )


def test_csv_file_names_keep_their_letters(cyrillic, tmp_path):
    files = export(cyrillic, tmp_path / "out.csv").files
    assert [path.name for path in files] == ["out_Сдвиг.csv", "out_Нагрев.csv"]


def test_a_plain_csv_passes_a_strict_export(sample, tmp_path):
    with open_study(sample) as study:
        report = export(study, tmp_path / "out.csv", Selection(fields="DEPL"), strict=True)
    assert "guessed-analysis" not in [notice.kind for notice in report.notices]


def test_a_csv_of_one_layer_names_it(tmp_path):
    mesh = zoo_mesh(["QUAD4"])
    study = study_of(mesh, known_field(mesh, "S", "gauss_points", ["A"], sub_points=3))
    with exported(study, tmp_path / "out.csv", Selection(sub_point=3)).open() as stream:
        rows = list(csv.DictReader(stream))
    assert {row["sub_point"] for row in rows} == {"3"}
    point = np.array([rows[0][axis] for axis in "xyz"], float)
    assert float(rows[0]["A"]) == pytest.approx(known(point, 1, 0.1)[0] + 2)


def test_a_table_gives_the_chosen_sub_point_for_the_layered_field_only(tmp_path):
    mesh = zoo_mesh(["QUAD4"])
    layered = known_field(mesh, "LAYERED", "gauss_points", "A", (STEP,), sub_points=3)
    plain = known_field(mesh, "PLAIN", "gauss_points", "A", (STEP,))
    exported(study_of(mesh, layered, plain), tmp_path / "out.csv", Selection(sub_point=3))

    def sub_points(name):
        (path,) = tmp_path.glob(f"*{name}*")
        return {row.get("sub_point") for row in csv.DictReader(path.read_text().splitlines())}

    assert sub_points("LAYERED") == {"3"}
    assert "3" not in sub_points("PLAIN")
