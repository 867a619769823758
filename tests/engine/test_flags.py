"""The flags of `export` as people type them, its help, and what the shell completes."""

import csv
import io
import json
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import resuport
from resuport.cli.application import application
from resuport.cli.reporting.console import error_text, show_notices
from resuport.exporting.programs import PROGRAM_NAMES, receiver_for
from resuport.exporting.running import refuse_losses
from resuport.formats.registry import FORMATS
from resuport.model.study import MeshEntry
from resuport.remedy import Remedy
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


def test_the_manual_names_every_program():
    manual = Path(__file__).parents[2].joinpath("docs/programs.md").read_text("utf-8")
    section = manual.partition("\n## ")[0]
    assert [name for name in PROGRAM_NAMES if f"`{name}`" not in section] == []


def test_parameters_can_be_listed_with_neither_mesh_nor_fields(sample, capsys):
    bare = ["-o", "-", "--format", "resultat", "--result", "MODES", "--no-fields", "--no-mesh"]
    assert status("export", sample, *bare) == 2
    assert status("export", sample, *bare, "--parameter", "FREQ") == 0
    printed = re.findall(r"\S+E[-+]\d+", capsys.readouterr().out.replace("D+", "E+"))
    with resuport.open_study(sample) as study:
        frequencies = [step.frequency for step in study.results[-1].steps]
    assert list(map(float, printed)) == pytest.approx(frequencies, rel=1e-5)


REMEDY = Remedy(label="Write the top face", sub_point="top")
LOSS = resuport.Notice("sub-points", 1, "A field is left out.", remedy=REMEDY)


def test_a_remedy_is_shown_as_flags_under_its_notice_or_error(capsys):
    line = "  Write the top face: --sub-point top"
    show_notices([LOSS])
    assert capsys.readouterr().err.splitlines() == ["notice (loss): A field is left out.", line]
    assert error_text(resuport.SelectionError("no", remedy=REMEDY)).splitlines() == ["no", line]
    with pytest.raises(resuport.SelectionError) as refusal:
        refuse_losses([LOSS])
    assert error_text(refusal.value).splitlines()[1:] == ["  A field is left out.", line]


def test_info_gives_a_remedy_in_its_json(block, capsys, monkeypatch):
    with resuport.open_study(block) as study:
        noted = replace(study, meshes=(MeshEntry.of(study.meshes[0].mesh, (LOSS,)),))
        monkeypatch.setattr("resuport.cli.subcommands.info.open_study", lambda _: noted)
        assert status("info", block, "--json") == 0
    remedy = json.loads(capsys.readouterr().out)["notices"][-1]["remedy"]
    assert remedy == {"label": "Write the top face", "flags": "--sub-point top"}


def test_info_gives_each_groups_dimension_and_what_can_be_computed(sample, capsys):
    assert status("info", sample, "--json") == 0
    found = json.loads(capsys.readouterr().out)
    dimensions = found["meshes"][0]["cell_group_dimensions"]
    assert (dimensions["WEB"], dimensions["TOP_FACE"]) == ([3], [2])
    (result,) = [each for each in found["results"] if each["name"] == "BENDING"]
    computable = {field["name"]: field["computable"] for field in result["fields"]}
    assert computable["DEPL"] == ["DEPL_NORM"]
    assert "SIEQ_ELGA" in computable["SIEF_ELGA"]
    every_name = ",".join({name for names in computable.values() for name in names})
    assert status("export", sample, "-o", "a.med", "--compute", every_name, "--dry-run") == 0
    assert status("info", sample) == 0
    text = capsys.readouterr().out
    assert re.search(r"TOP_FACE \(\d+, 2D\)", text)
    assert "--compute DEPL_NORM" in text


def test_info_looks_inside_one_step_at_most(block, monkeypatch):
    seen = set()

    def watched(field):
        return replace(field, patches=lambda step: seen.add(step) or field.patches(step))

    with resuport.open_study(block) as study:
        result = study.results[0]
        result = replace(result, fields=tuple(map(watched, result.fields)))
        monkeypatch.setattr(
            "resuport.cli.subcommands.info.open_study", lambda _: replace(study, results=(result,))
        )
        assert status("info", block) == 0
    assert len(seen) == 1 < len(result.steps)


def test_the_help_leads_with_three_examples_that_run(sample, capsys):
    assert status("export", "--help") == 0
    opening = capsys.readouterr().out.partition("\nOutput:")[0]
    examples = re.findall(r"^ +resuport (export .*)$", opening, re.MULTILINE)
    assert len(examples) == 3
    shutil.copy(sample, "beam.rmed")
    assert [status(*shlex.split(example)) for example in examples] == [0, 0, 0]


def test_the_help_explains_every_option_in_words(capsys):
    assert status("export", "-h") == 0
    text = capsys.readouterr().out
    assert text.isascii()
    for option in application.get_command(None, "export").params[1:]:
        assert re.search(rf"^  (-\w, )?{option.opts[0]}\s", text, re.MULTILINE)
        assert len(re.findall(r"\b[A-Z]?[a-z]+\b", option.help)) >= 3, option.name


def completions(line):
    from click.shell_completion import ShellComplete

    *words, incomplete = line.split(" ")
    found = ShellComplete(application, {}, "resuport", "").get_completions(words, incomplete)
    return [item.value if item.type == "plain" else item.type for item in found]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("ex", ["export"]),
        ("export ", ["file"]),
        ("export b.med -o ", ["file"]),
        ("export b.med --restrict-g", ["--restrict-group"]),
        ("export b.med --format ", list(FORMATS)),
        ("export b.med --for para", ["paraview"]),
        ("export b.med --ideas-version m", ["modern"]),
        ("export b.med --field ", ["DEPL", "ENEL_ELEM", "SIGM_ELNO"]),
        ("export b.med -o a.unv --force --field DEPL,si", ["DEPL,SIGM_ELNO"]),
        ("export b.med --node-group ", ["BASE"]),
        ("export b.med --compute DE", ["DEPL_NORM"]),
        ("export missing.med --field ", []),
        ("export --field ", []),
    ],
)
def test_the_shell_is_offered_options_keywords_and_the_sources_names(block, line, expected):
    shutil.copy(block, "b.med")
    assert completions(line) == expected


def test_a_name_that_the_shell_would_act_on_is_not_offered(block):
    with resuport.open_study(block) as study:
        mesh = study.meshes[0].mesh
        groups = dict.fromkeys(["PLAIN", "A;B", "$HOME", "TWO WORDS"], mesh.node_groups["BASE"])
        entry = MeshEntry.of(replace(mesh, node_groups=groups))
        resuport.export(replace(study, meshes=(entry,), results=()), "b.med")
    assert completions("export b.med --node-group ") == ["PLAIN"]


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a recent bash")
@pytest.mark.parametrize(
    ("typed", "pieces", "current", "expected"),
    [
        ("--field SI", "--field SI", "SI", "SIGM_ELNO"),
        ("--node @sp", "--node @ sp", "@sp", "@sphere:"),
        ("--component=DEPL:dy", "--component = DEPL : dy", "dy", "DY"),
    ],
)
def test_bash_completes_with_the_printed_script(block, typed, pieces, current, expected):
    shutil.copy(block, "b.med")
    Path("resuport").write_text(f'#!/bin/sh\nexec "{sys.executable}" -m resuport "$@"\n')
    Path("resuport").chmod(0o755)
    script = f"""
        eval "$(./resuport completion bash)"
        COMP_LINE="resuport export b.med {typed}" COMP_WORDS=(resuport export b.med {pieces})
        COMP_POINT=${{#COMP_LINE}} COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
        _resuport_completion ./resuport {current}
        echo "${{COMPREPLY[@]}}"
    """
    assert subprocess.check_output(["bash", "-c", script], text=True) == f"{expected}\n"
