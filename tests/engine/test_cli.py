import json
import subprocess
import sys

import pytest

from resuport import __version__
from support.corpus import corpus_file
from support.running import datasets, status


def test_info_gives_the_documented_json(block, capsys):
    assert status("info", block, "--json") == 0
    found = json.loads(capsys.readouterr().out)
    mesh, result = found["meshes"][0], found["results"][0]
    assert (mesh["name"], mesh["nodes"], mesh["cells"], mesh["node_groups"]) == (
        "BLOCK",
        64,
        {"HEXA8": 27},
        {"BASE": 16},
    )
    assert (result["name"], result["mesh"], result["analysis"], result["steps"][0]) == (
        "RESU",
        "BLOCK",
        "transient",
        {"order": 1, "time": 0.1},
    )
    assert [(field["name"], field["location"]) for field in result["fields"]] == [
        ("DEPL", "nodes"),
        ("ENEL_ELEM", "cells"),
        ("SIGM_ELNO", "cell_nodes"),
    ]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ((), "displacement at nodes: DX, DY, DZ"),
        (("--format", "resultat"), "STRUCTURE DU CONCEPT RESU"),
    ],
)
def test_info_describes_a_file(block, capsys, options, words):
    assert status("info", block, *options) == 0
    assert words in capsys.readouterr().out


def test_lists_take_commas_or_repeats_and_notices_go_to_standard_error(block, tmp_path, capsys):
    output = tmp_path / "OUT.UNV"
    assert (
        status(
            "export",
            block,
            "-o",
            output,
            "--no-mesh",
            "--field",
            "DEPL,enel_elem",
            "--order",
            "1",
            "--order",
            "last",
        )
        == 0
    )
    assert [number for number, _ in datasets(output)] == [151, 55, 56, 55, 56]
    printed = capsys.readouterr()
    assert "Gmsh, Salome and pyuff" in printed.err
    assert "Gmsh" not in printed.out


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        (["--field", "NOPE"], 1, "no field 'NOPE'"),
        (["--time", "0.25"], 1, "the nearest are 0.2 and 0.3"),
        (["--format", "ensight", "--strict"], 1, "averaged"),
        (["--format", "nope"], 2, "no format 'nope'"),
        (["--order", "1", "--time", "0.1"], 2, "exclude each other"),
        (["--order", "one"], 2, "not a whole number"),
        (["--ideas-results", "2414"], 2, "needs --ideas-version modern"),
        (["--castem-level", "3"], 2, "not an option of the ideas format"),
        (["--renumber"], 2, "need --restrict-group"),
        (["--model", "solid"], 2, "must be one of 3d"),
        (["--sub-point", "0"], 2, "a whole number from 1"),
        (["--sub-point", "roof"], 2, "roof"),
        (["--envelope", "mean"], 2, "absmax"),
        (["--for", "paraveiw"], 2, "paraview"),
        (["--units", "furlongs"], 2, "mm-n"),
        (["--no-fields", "--compute", "SIGM_NOEU"], 2, "exclude each other"),
        (["--selection", "{}", "--precision", "0"], 2, "--selection and --precision exclude"),
        (["--time", "0,2"], 1, "write a point, as in --time 0.2"),
        (["--time", "0,1..0,2"], 1, "as in --time 0.1..0.2"),
        (["--time", "0,1,0,2"], 1, "as in --time 0.5,1.5"),
        (["--time", "0.1", "--precision", "1,000"], 2, "write 1.000 or 1000"),
        (["--time", "0.1", "--precision", "fine"], 2, "--precision takes a number"),
        (["--nope"], 2, "No such option"),
        (["--dry-run"], 0, "Gmsh"),
    ],
)
def test_the_status_tells_usage_from_data_and_nothing_is_written(
    block, tmp_path, capsys, options, code, words
):
    assert status("export", block, "-o", tmp_path / "out.unv", *options) == code
    assert words in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_name_that_promises_another_format_is_pointed_out(block, tmp_path, capsys):
    assert status("export", block, "-o", tmp_path / "out.csv", "--format", "gmsh") == 0
    assert "out.csv has the suffix of CSV, but its format is Gmsh" in capsys.readouterr().err


def test_info_marks_scrambled_fields_only(capsys):
    assert status("info", corpus_file("med/static_shell_cantilever_code_aster.rmed")) == 0
    marked = [
        line.split()[0] for line in capsys.readouterr().out.splitlines() if "SCRAMBLED" in line
    ]
    assert marked == ["SIEF_ELNO", "SIGM_ELNO"]


def test_a_missing_source_and_an_existing_output_are_refused(tmp_path, capsys):
    assert status("info", tmp_path / "none.med") == 1
    assert [status("demo", tmp_path / "a.med", *more) for more in ((), (), ("--force",))] == [
        0,
        1,
        0,
    ]
    assert "add --force" in capsys.readouterr().err


@pytest.mark.parametrize("module", ["resuport", "resuport_gui"])
def test_both_commands_give_their_version(module):
    assert __version__ in subprocess.check_output(
        [sys.executable, "-m", module, "--version"], text=True
    )


def test_the_keys_of_the_json_stay(block, capsys):
    status("info", block, "--json")
    found = json.loads(capsys.readouterr().out)
    assert found.keys() >= {"format", "meshes", "results", "notices"}
    assert found["meshes"][0].keys() >= {
        "name",
        "dimension",
        "units",
        "nodes",
        "cells",
        "node_groups",
        "cell_groups",
    }
    assert found["results"][0].keys() >= {
        "name",
        "mesh",
        "analysis",
        "analysis_guessed",
        "lone",
        "steps",
        "fields",
    }
    assert found["results"][0]["fields"][0].keys() >= {
        "name",
        "stored_name",
        "location",
        "components",
        "complex",
        "orders",
    }


def test_a_failed_export_says_that_its_recipe_was_saved(block, tmp_path, capsys):
    recipe = tmp_path / "a.toml"
    assert status("export", block, "-o", tmp_path / "gone/a.unv", "--save-recipe", recipe) == 1
    assert recipe.exists()
    assert f"The recipe is saved as {recipe}" in capsys.readouterr().err
