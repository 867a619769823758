"""`resuport info`, as text and as JSON."""

import json
import re
from dataclasses import replace

import pytest

import resuport
from support.corpus import corpus_file
from support.running import status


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


def test_info_marks_scrambled_fields_only(capsys):
    assert status("info", corpus_file("med/static_shell_cantilever_code_aster.rmed")) == 0
    marked = [
        line.split()[0] for line in capsys.readouterr().out.splitlines() if "SCRAMBLED" in line
    ]
    assert marked == ["SIEF_ELNO", "SIGM_ELNO"]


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


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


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
