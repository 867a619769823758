"""The help of `resuport export`."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from resuport.cli.application import application
from resuport.exporting.programs import PROGRAM_NAMES
from support.running import status


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_manual_names_every_program():
    manual = Path(__file__).parents[4].joinpath("docs/programs.md").read_text("utf-8")
    section = manual.partition("\n## ")[0]
    assert [name for name in PROGRAM_NAMES if f"`{name}`" not in section] == []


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
