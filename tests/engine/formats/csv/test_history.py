"""CSV tables with one row for each step."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from resuport import Region, Selection, SelectionError, Step, Steps, export, make_plan
from resuport.model.field import patch_of
from resuport.model.mesh import Mesh, ranks
from support.models import STEPS, VECTOR, known, known_field, study_of, zoo_mesh

MESH = zoo_mesh(["SEG2"])
HISTORY = {"csv_layout": "history"}


def columns_of(path, delimiter=","):
    with path.open(newline="", encoding="utf-8-sig") as stream:
        heading, *rows = csv.reader(stream, delimiter=delimiter)
    assert len(set(heading)) == len(heading)
    columns = zip(heading, *rows, strict=True)
    return {name: [number(text) for text in texts] for name, *texts in columns}


def number(text):
    return float(text.replace(",", ".")) if text else None


@pytest.fixture
def history(tmp_path):
    def write(*fields, selection=None):
        path = tmp_path / "out.csv"
        export(study_of(MESH, *fields), path, selection, options=HISTORY, force=True)
        return columns_of(path)

    return write


def curve(point, component=0):
    values = [known(np.array(point, float), 3, step.time)[component] for step in STEPS]
    return np.array(values)


@pytest.mark.parametrize("values_at_once", [1, 1000])
def test_each_node_and_component_is_a_column(history, monkeypatch, values_at_once):
    monkeypatch.setattr("resuport.formats.csv.history._VALUES_AT_ONCE", values_at_once)
    selection = Selection(region=Region(nodes=[12, 16]), components=["DX", "DZ"])
    columns = history(known_field(MESH, "DEPL", "nodes", VECTOR), selection=selection)
    assert list(columns.items()) == [
        ("step", [1, 2, 5]),
        ("time", [0.1, 0.2, 0.5]),
        ("DEPL_DX_N12", list(curve([1, 0, 0]))),
        ("DEPL_DZ_N12", list(curve([1, 0, 0], 2))),
        ("DEPL_DX_N16", list(curve([1, 3, 0]))),
        ("DEPL_DZ_N16", list(curve([1, 3, 0], 2))),
    ]


def test_columns_name_the_cell_its_point_and_its_sub_point(history):
    columns = history(
        known_field(MESH, "A", "cell_nodes", ["N"]),
        known_field(MESH, "B", "gauss_points", ["S", "T"], sub_points=2),
        known_field(MESH, "C", "cells", ["E"]),
    )
    assert len(columns) == 2 + 2 * (2 + 8 + 1)
    assert columns["A_N_M103_N14"] == pytest.approx(curve([-1, 3, 0]))
    assert columns["B_T_M103_P2_SP1"] == pytest.approx(curve([0.25, 3, 0], 1))
    assert columns["B_S_M100_P1_SP2"] == pytest.approx(curve([-0.25, 0, 0]) + 1)
    assert columns["C_E_M103"] == pytest.approx(curve([0, 3, 0]))


def test_a_complex_curve_takes_two_columns_and_decimal_commas_hold(tmp_path):
    study = study_of(MESH, known_field(MESH, "U", "nodes", ["DX", "DY"], factor=1 - 2j))
    export(study, tmp_path / "out.csv", options=HISTORY | {"csv_semicolons": True})
    columns = columns_of(tmp_path / "out.csv", ";")
    assert "." not in (tmp_path / "out.csv").read_text()
    assert columns["U_DY_N12_real"] == pytest.approx(curve([1, 0, 0], 1))
    assert columns["U_DY_N12_imag"] == pytest.approx(-2 * curve([1, 0, 0], 1))


def test_a_value_that_a_step_lacks_is_an_empty_cell_and_integers_stay_exact(history):
    by_order = {
        1: patch_of(None, np.array([0]), np.array([[[[1, 0]]]]), absent=frozenset({1})),
        5: patch_of(None, np.array([0, 3]), np.array([[[[2, 3]]], [[[4, 5]]]])),
    }
    changing = replace(
        known_field(MESH, "K", "nodes", ["A", "B"], STEPS[::2]),
        patches=lambda step: (by_order[step.order],),
        dtype=np.dtype(np.int64),
    )
    columns = history(changing, known_field(MESH, "T", "nodes", ["T"]))
    assert [columns[f"K_{name}"] for name in ("A_N10", "B_N10", "A_N16", "B_N16")] == [
        [1, None, 2],
        [None, None, 3],
        [None, None, 4],
        [None, None, 5],
    ]


def test_selections_of_one_result_share_a_table(history):
    selections = [
        Selection(region=Region(nodes=[12]), steps=Steps("order", [5])),
        Selection(region=Region(nodes=[10])),
    ]
    columns = history(known_field(MESH, "T", "nodes", ["T"]), selection=selections)
    assert columns["T_T_N10"] == pytest.approx(curve([-1, 0, 0]))
    assert columns["T_T_N12"] == [None, None, 12]


def test_each_result_has_its_own_table(tmp_path):
    study = study_of(MESH, known_field(MESH, "T", "nodes", ["T"]))
    steps = (Step(1, frequency=4.0),)
    fields = (known_field(MESH, "P", "nodes", ["P"], steps),)
    other = replace(study.results[0], name="HARM", steps=steps, fields=fields)
    study = replace(study, results=(*study.results, other))
    files = export(study, tmp_path / "out.csv", options=HISTORY).files
    assert [path.name for path in files] == ["out_RESU.csv", "out_HARM.csv"]
    assert columns_of(files[1])["frequency"] == [4]


def test_a_history_wider_than_a_spreadsheet_is_refused_with_a_way_out():
    def plan(count):
        mesh = Mesh("M", 3, np.zeros((count, 3)), (), ranks(count), ranks(0))
        study = study_of(mesh, known_field(mesh, "T", "nodes", ["T"]))
        return make_plan(study, format="csv", options=HISTORY)

    assert plan(16_382).fields
    with pytest.raises(SelectionError, match=r"16,385 columns .* choose a few nodes") as refusal:
        plan(16_383)
    assert refusal.value.remedy.options == {"csv_layout": "long"}


def test_a_computed_field_has_its_curve(history):
    selection = Selection(compute=["DEPL_NORM"], fields=["DEPL_NORM"], region=Region(nodes=[12]))
    columns = history(known_field(MESH, "DEPL", "nodes", VECTOR), selection=selection)
    (name,) = [name for name in columns if name.startswith("DEPL_NORM_")]
    norms = np.linalg.norm([curve([1, 0, 0], rank) for rank in range(3)], axis=0)
    assert name.endswith("_N12")
    assert columns[name] == pytest.approx(norms)


def test_two_envelopes_of_one_field_have_their_own_columns(history):
    selections = [Selection(envelope="max"), Selection(envelope="min")]
    columns = history(known_field(MESH, "T", "nodes", ["T"]), selection=selections)
    assert (columns["T_max_T_N12"], columns["T_ORDRE_max_T_N12"]) == ([12], [5])
    assert columns["T_min_T_N12"] == pytest.approx([8.8])
