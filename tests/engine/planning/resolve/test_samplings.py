"""Totals, paths, walls and other meshes, from the choice to the written file."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import resuport
from resuport import (
    ModelPart,
    OutputError,
    Recipe,
    Region,
    Restriction,
    Selection,
    SelectionError,
    make_plan,
)
from resuport.commands.writing.call_writer import as_impr_resu
from resuport.frontend.commands import pasted_call
from resuport.model.physics.units import UNIT_SYSTEMS
from resuport.sampling.locating.locator import Locator
from support.models import TENSOR, study_of
from support.running import exported, notices, status
from support.sampled_meshes import grid, nodal_field
from support.solver_answers import answers_folder
from support.solver_elements import study_folder

BAR = replace(
    grid("HEXA8", (2, 1, 1)),
    node_groups={"START": np.arange(4), "END": np.arange(8, 12)},
    cell_groups={"FIRST": np.array([0])},
)
TARGET = replace(
    grid("HEXA20", (2, 1, 1), lambda points: 0.5 * points + 0.25),
    name="SUB",
    cell_groups={"PART": np.array([1])},
)
STUDY = study_of(
    BAR,
    nodal_field(2 * BAR.coordinates),
    nodal_field(BAR.coordinates + 1, "REAC_NODA"),
    nodal_field(np.outer(BAR.coordinates[:, 0], np.arange(6.0)), "SIGM_NOEU", TENSOR),
)
ALONG = "0:0.5:0.5:2:0.5:0.5:5"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exported(STUDY, tmp_path / "bar.rmed")
    exported(study_of(TARGET), tmp_path / "sub.med")
    return tmp_path


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def table(plan):
    field = plan.fields[0]
    return field.dense(field.steps[-1], plan.mesh.node_count)


@pytest.mark.parametrize("suffix", ["unv", "resu", "sauv", "case", "med", "msh", "pvd", "csv"])
@pytest.mark.parametrize(
    "flags", [f"--path {ALONG}", f"--path {ALONG} --linearise", "--total 0:0:0", "--onto sub.med"]
)
def test_every_format_takes_every_kind(folder, suffix, flags):
    assert status("export", "bar.rmed", "-o", f"out.{suffix}", *flags.split()) == 0
    if suffix not in ("unv", "med"):
        return
    with resuport.open_study(f"out.{suffix}") as study:
        field = study.results[0].fields[0]
        found = field.dense(field.steps[0], study.meshes[0].node_count)[-1, :3]
    expected = {"DEPL": [4, 1, 1], "REAC_NODA_TOTAL": [24, 18, 18]}
    if "onto" in flags:
        expected["DEPL"] = 2 * TARGET.coordinates[-1]
    if "linearise" in flags:
        np.testing.assert_allclose(found[2], found[0] + found[1], rtol=1e-4)
    else:
        np.testing.assert_allclose(found, expected[field.name], rtol=1e-5)


def test_the_tables_of_a_path_give_the_distance(folder):
    flags = ["--field", "DEPL", "--path", "1:0,5:0,5:2:0,5:0,5:3", "--no-mesh"]
    assert status("export", "bar.rmed", "-o", "out.csv", *flags) == 0
    rows = rows_of("out.csv")
    assert list(rows[0])[2:7] == ["node", "distance", "x", "y", "z"]
    assert [float(row["distance"]) for row in rows] == [0, 0.5, 1]
    assert status("export", "bar.rmed", "-o", "out.resu", *flags) == 0
    lines = [line.split() for line in Path("out.resu").read_text().splitlines()]
    first = lines.index(["NOEUD", "DISTANCE", "DX", "DY", "DZ"])
    assert list(map(float, lines[first + 2][1:])) == pytest.approx([0.5, 3, 1, 1])


def test_several_supports_are_several_columns_of_one_history(tmp_path):
    supports = [
        Selection(total="0:0:0", region=Region(node_groups=[name]), components=["FX"])
        for name in ("START", "END")
    ]
    (row,) = rows_of(exported(STUDY, tmp_path / "out.csv", supports, csv_layout="history"))
    assert float(row["REAC_NODA_TOTAL_FX_N1"]) == 4
    assert float(row["REAC_NODA_TOTAL_FX_N2"]) == 12
    assert [each.mesh.name for each in make_plan(STUDY, supports, format="med").meshes] == [
        "TOTAL",
        "TOTAL_2",
    ]
    with pytest.raises(SelectionError, match="CSV, MED and the listing take several"):
        make_plan(STUDY, supports, format="vtk")


def test_a_cut_limits_a_total_and_a_path_and_is_not_written():
    cut = Restriction(cell_groups=["FIRST"], renumber=True)
    total = make_plan(STUDY, Selection(total="0:0:0", restriction=cut))
    assert (total.mesh.node_count, table(total)[0, 0]) == (1, 12)
    path = make_plan(STUDY, Selection(path=ALONG, restriction=cut))
    np.testing.assert_allclose(table(path)[:, 0], [0, 1, 2, np.nan, np.nan], atol=1e-12)


def test_the_search_is_made_once_for_all_steps_and_plans(sample, monkeypatch, tmp_path):
    searches = []
    locate = Locator.locate
    monkeypatch.setattr(Locator, "locate", lambda *given: searches.append(1) or locate(*given))
    with resuport.open_study(sample) as study:
        for name in ("a.med", "b.pvd"):
            exported(study, tmp_path / name, Selection(path="0.1:0:0:1.4:0:0", fields=["DEPL"]))
    assert len(searches) == 1


def test_the_envelope_of_a_wall_is_the_greatest_over_the_steps(tmp_path):
    wall = Selection(path="75:0::75:18:", linearise=True, fields=["SIGM_NOEU"], components=["PMB"])
    with resuport.open_study(answers_folder("disc", tmp_path) / "result.rmed") as study:
        (field,) = make_plan(study, wall).fields
        by_step = [field.dense(step, 2) for step in field.steps]
        found = table(make_plan(study, replace(wall, envelope="max")))
    assert len(by_step) == 3
    np.testing.assert_array_equal(found, np.max(by_step, axis=0))


@pytest.mark.parametrize(
    ("elements", "kind"),
    [
        (None, "per-thickness-or-radian"),
        ("axisymmetric", "per-radian"),
        ("plane-strain", "per-thickness"),
    ],
)
def test_the_total_of_a_plane_model_says_what_it_is_per(tmp_path, elements, kind):
    total = Selection(total="0:0:", elements=[ModelPart(elements)] if elements else [])
    with resuport.open_study(answers_folder("disc", tmp_path) / "result.rmed") as study:
        assert {each for each in notices(study, total) if each.startswith("per-")} == {kind}


def test_the_centre_node_of_a_curved_shell_does_not_pull_the_displacement_to_zero(tmp_path):
    with resuport.open_study(study_folder("COQUE_3D", tmp_path) / "result.rmed") as study:
        mesh = study.meshes[0].mesh
        nodes = next(each for each in mesh.blocks if each.cell_type.name == "QUAD9").connectivity[
            -1
        ]
        (stored,) = [field for field in study.results[0].fields if field.name == "DEPL"]
        values = stored.dense(stored.steps[-1], mesh.node_count)[nodes, :3]
        centre = ":".join(map(str, mesh.coordinates[nodes[8]]))
        found = table(make_plan(study, Selection(path=f"{centre}:{centre}:1", fields=["DEPL"])))
    assert not np.nan_to_num(values[8]).any()
    np.testing.assert_allclose(found[0, :3], values[4:8].sum(0) / 2 - values[:4].sum(0) / 4)


def test_a_flat_path_in_a_solid_is_not_taken_for_a_plane_model():
    study = study_of(BAR, nodal_field(BAR.coordinates[:, :2], components=("DX", "DY")))
    assert "zero-filled" not in notices(study, Selection(path="0:0:0:2:1:0"), "vtk")


def test_medcoupling_reads_the_mapped_field_on_the_other_mesh_with_its_groups(folder):
    medcoupling = pytest.importorskip("medcoupling")
    assert status("export", "bar.rmed", "-o", "out.med", "--onto", "sub.med") == 0
    field = medcoupling.ReadFieldNode("out.med", "SUB", 0, "RESU____DEPL", 1, 1)
    field.checkConsistencyLight()
    np.testing.assert_allclose(field.getArray().toNumPyArray(), 2 * TARGET.coordinates)
    assert medcoupling.MEDFileUMesh("out.med").getGroupsNames() == ("PART",)


def test_a_mesh_in_other_units_is_refused(folder):
    units = UNIT_SYSTEMS["mm-n"].as_units()
    exported(study_of(replace(TARGET, units=units)), folder / "mm.med")
    with pytest.raises(SelectionError, match=r"the source is in m and mm\.med is in mm"):
        make_plan(STUDY, Selection(onto="mm.med", units="si"))


def test_a_mesh_that_has_changed_is_read_again(folder):
    selection = Selection(onto=folder / "sub.med")
    assert make_plan(STUDY, selection).mesh.name == "SUB"
    exported(study_of(replace(BAR, name="OTHER")), folder / "sub.med")
    assert make_plan(STUDY, selection).mesh.name == "OTHER"


def test_a_recipe_holds_the_other_mesh_relative_to_itself(folder, monkeypatch):
    (folder / "jobs").mkdir()
    flags = ["--onto", "sub.med", "--dry-run", "--save-recipe", "jobs/map.toml"]
    assert status("export", "bar.rmed", "-o", "out.med", *flags) == 0
    assert 'onto = "../sub.med"' in Path("jobs/map.toml").read_text()
    monkeypatch.chdir(folder.parent)
    assert status("run", folder / "jobs" / "map.toml") == 0
    assert (folder / "out.med").exists()


def test_nothing_replaces_the_other_mesh(folder):
    before = Path("sub.med").read_bytes()
    assert status("export", "bar.rmed", "-o", "sub.med", "--onto", "sub.med", "--force") == 1
    with pytest.raises(OutputError, match="an input"):
        resuport.save_recipe(Recipe(selections=(Selection(onto="sub.med"),)), "sub.med", force=True)
    assert Path("sub.med").read_bytes() == before


@pytest.mark.parametrize(
    ("choice", "command"),
    [
        ({"total": "0:0:0", "region": Region(node_groups=["END"])}, "POST_RELEVE_T("),
        ({"total": "0:0:0", "region": Region(node_groups=["*"])}, None),
        ({"path": ALONG}, "MACR_LIGN_COUPE("),
        ({"path": ALONG, "linearise": True, "components": ["PM"]}, "'MOYENNE'"),
        ({"path": ALONG, "envelope": "max"}, None),
        ({"onto": "sub.med"}, "PROJ_CHAMP("),
    ],
)
def test_the_solvers_command_is_given_where_it_says_the_same_and_can_be_pasted(
    folder, choice, command
):
    with resuport.open_study("bar.rmed") as study:
        text = as_impr_resu(Recipe(format="med", selections=(Selection(**choice),)), study)
        pasted = pasted_call(text, study).recipe
        assert make_plan(study, pasted.selections, format="med").fields
    assert "# IMPR_RESU cannot express" in text
    assert command in text if command else " = " not in text


def test_the_total_of_an_axisymmetric_shell_is_said_to_be_per_radian(tmp_path):
    with resuport.open_study(study_folder("COQUE_AXIS", tmp_path) / "result.rmed") as study:
        (result,) = study.results
        (motion,) = [field for field in result.fields if field.name == "DEPL"]
        forces = replace(motion, name="REAC_NODA", stored_name="REAC_NODA")
        loaded = replace(study, results=(replace(result, fields=(*result.fields, forces)),))
        plan = make_plan(loaded, Selection(total="0:0:"), format="csv")
    assert "per-radian" in [notice.kind for notice in plan.notices]
