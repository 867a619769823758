"""What the shell completes."""

import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import resuport
from resuport.cli.application import application
from resuport.formats.registry import FORMATS
from resuport.model.study import MeshEntry


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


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
