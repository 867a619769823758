"""What only Windows itself can show: its shell, and its locks on open files."""

import json
import os
import subprocess
import sys

import pytest

from resuport import OutputError, export, open_study
from resuport.quoting import cmd_line
from support.models import zoo_study

pytestmark = pytest.mark.skipif(os.name != "nt", reason="it needs Windows")

AWKWARD_WORDS = [
    r"C:\R&D\beam.rmed",
    "C:\\two words\\",
    "%PATH%",
    "100%",
    "a^b|c<d>e(f)",
    "DEPL:DX,DY;*",
    'say "hi" & bye',
    'a\\"b',
    "poutre é",
    "",
]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("word", AWKWARD_WORDS)
def test_cmd_hands_a_quoted_word_on_unchanged(word, tmp_path):
    script = tmp_path / "words.py"
    script.write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    line = cmd_line([sys.executable, str(script), word, "end"])
    printed = subprocess.run(line, shell=True, capture_output=True, check=True).stdout
    assert json.loads(printed) == [word, "end"]


@pytest.mark.parametrize("held", ["zoo.pvd", "zoo_0001.vtu"])
def test_a_file_that_is_open_elsewhere_is_named_and_the_earlier_set_stays(held, tmp_path):
    export(zoo_study(["HEXA8"]), tmp_path / "zoo.pvd")
    earlier = contents(tmp_path)
    with (tmp_path / held).open("rb"), pytest.raises(OutputError, match=held):
        export(zoo_study(["TETRA4"]), tmp_path / "zoo.pvd", force=True)
    assert contents(tmp_path) == earlier


def test_an_open_source_does_not_keep_its_solver_from_removing_it(tmp_path):
    path = export(zoo_study(["HEXA8"]), tmp_path / "zoo.rmed").files[0]
    with open_study(path) as study:
        assert study.meshes[0].mesh.cell_count == 2
        path.rename(tmp_path / "earlier.rmed")
    assert [each.name for each in tmp_path.iterdir()] == ["earlier.rmed"]


STOPPED_WHILE_WRITING = """
import signal, sys
from resuport.cli import main
from resuport.formats.vtk import xml_files

def grid(*arguments):
    yield b"half"
    signal.raise_signal(getattr(signal, name))
    yield b"rest"

name = sys.argv.pop()
xml_files.grid = grid
main()
"""


@pytest.mark.parametrize("name", ["SIGINT", "SIGBREAK", "SIGTERM"])
def test_a_stop_leaves_no_file_behind(name, sample, tmp_path):
    words = ["export", sample, "-o", tmp_path / "beam.pvd", name]
    command = [sys.executable, "-c", STOPPED_WHILE_WRITING, *words]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.splitlines()[-1].startswith("Stopped. Nothing was written")
    assert contents(tmp_path) == {}


def test_the_source_is_never_the_output_however_it_is_spelt(tmp_path):
    path = export(zoo_study(["HEXA8"]), tmp_path / "zoo.med").files[0]
    with open_study(path) as study, pytest.raises(OutputError, match="is the source"):
        export(study, tmp_path / "ZOO.MED", force=True)
