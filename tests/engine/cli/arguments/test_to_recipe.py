"""The flags of `export`, as people type them."""

import csv
import io
import re
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import resuport
from resuport.exporting.programs import PROGRAM_NAMES, receiver_for
from support.running import datasets, status


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved_selections(source, *options):
    assert status("export", source, "-o", "a.unv", "--save-recipe", "a.toml", *options) == 0
    return resuport.load_recipe("a.toml").selections


def table(capsys, source, *options):
    assert status("export", source, "-o", "-", "--format", "csv", *options) == 0
    return list(csv.DictReader(io.StringIO(capsys.readouterr().out.lstrip("\ufeff"))))


def test_keywords_may_be_in_any_case_and_one_number_may_have_a_comma(block):
    (selection,) = saved_selections(
        block,
        *shlex.split("--time 0.2004 --criterion ABSOLUTE --precision 0,001 --analysis Static"),
        *shlex.split("--format IDEAS --ideas-version MODERN --units MM-N --envelope Max"),
    )
    assert selection == resuport.Selection(
        steps=resuport.Steps("time", ["0.2004"], precision=0.001, criterion="absolute"),
        analysis="static",
        units="mm-n",
        envelope="max",
    )


def test_the_last_time_is_the_largest(block, capsys):
    with resuport.open_study(block) as study:
        latest = max(step.time for step in study.results[0].steps)
    rows = table(capsys, block, "--field", "DEPL", "--time", "last")
    assert {float(row["time"]) for row in rows} == {latest}


def test_a_list_that_could_be_one_stored_time_is_pointed_out(block, capsys):
    with resuport.open_study(block) as study:
        result = study.results[0]
        field = result.fields[0]
        steps = tuple(resuport.Step(rank, time=time) for rank, time in enumerate([1.0, 1.5, 5.0]))
        moved = replace(field, steps=steps, patches=lambda _: field.patches(field.steps[0]))
        history = replace(result, steps=steps, fields=(replace(moved, same_layout=None),))
        resuport.export(replace(study, results=(history,)), "times.med")
    assert status("export", "times.med", "-o", "a.unv", "--time", "1,5") == 0
    assert "write --time 1.5" in capsys.readouterr().err
    assert status("export", "times.med", "-o", "b.unv", "--time", "5,1") == 0
    assert "read as a list" not in capsys.readouterr().err


def test_a_norm_is_computed_at_the_node_nearest_to_a_point(sample, capsys):
    where = shlex.split("--result BENDING --order last --node @near:1.6:0.1:0.15")
    (stored,) = table(capsys, sample, *where, "--field", "DEPL")
    (computed,) = table(capsys, sample, *where, "--compute", "DEPL_NORM", "--field", "DEPL_NORM")
    assert [float(computed[axis]) for axis in "xyz"] == pytest.approx([1.5, 0.1, 0.15])
    length = np.linalg.norm([float(stored[name]) for name in ("DX", "DY", "DZ")])
    assert float(list(computed.values())[-1]) == pytest.approx(length)


def test_the_computing_flags_reach_the_selection(sample):
    options = "--compute SIGM_NOEU=SIEF_ELGA,DEPL_NORM --compute-on WEB --order last"
    (selection,) = saved_selections(sample, *shlex.split(options))
    assert selection.compute == ("SIGM_NOEU=SIEF_ELGA", "DEPL_NORM")
    assert selection.compute_on == ("WEB",)


def test_whole_selections_can_be_given_one_by_one(block):
    first = '{ fields = ["DEPL"] }'
    second = '{ fields = ["ENEL_ELEM"] }'
    selections = saved_selections(block, "--selection", first, "--selection", second)
    assert [selection.fields for selection in selections] == [("DEPL",), ("ENEL_ELEM",)]


def test_a_program_brings_its_options_and_a_flag_overrides_them(block):
    def numbers(*options):
        assert status("export", block, "-o", "a.unv", "--force", "--for", *options) == 0
        return {number for number, _ in datasets(Path("a.unv"))}

    assert numbers("OpenFOAM") >= {2411, 2412, 2467}
    assert numbers("openfoam", "--ideas-groups", "2477") >= {2411, 2412, 2477}
    assert numbers("gmsh", "--ideas-version", "5") >= {781, 780}


@pytest.mark.parametrize("program", PROGRAM_NAMES)
def test_flags_recipe_and_python_write_the_same_for_a_program(block, program):
    name = "a" + receiver_for(program).format.suffixes[0]
    for folder in ("flags", "recipe", "python"):
        Path(folder).mkdir()
    options = ["--for", program, "--save-recipe", "a.toml"]
    assert status("export", block, "-o", f"flags/{name}", *options) == 0
    assert resuport.load_recipe("a.toml").program == program
    assert status("run", "a.toml", "-o", f"recipe/{name}") == 0
    with resuport.open_study(block) as study:
        files = resuport.export(study, f"python/{name}", program=program).files
    for file in files:
        assert file.read_bytes() == Path("flags", file.name).read_bytes()
        assert file.read_bytes() == Path("recipe", file.name).read_bytes()


def test_parameters_can_be_listed_with_neither_mesh_nor_fields(sample, capsys):
    bare = ["-o", "-", "--format", "resultat", "--result", "MODES", "--no-fields", "--no-mesh"]
    assert status("export", sample, *bare) == 2
    assert status("export", sample, *bare, "--parameter", "FREQ") == 0
    printed = re.findall(r"\S+E[-+]\d+", capsys.readouterr().out.replace("D+", "E+"))
    with resuport.open_study(sample) as study:
        frequencies = [step.frequency for step in study.results[-1].steps]
    assert list(map(float, printed)) == pytest.approx(frequencies, rel=1e-5)
