"""A recipe keeps the program that it was made for, and the notices of its IMPR_RESU call."""

import pytest

from resuport import Notice, Recipe, SourceError, load_recipe, save_recipe
from support.running import status


@pytest.fixture
def path(sample, tmp_path):
    notice = Notice("unknown-name", 1, "VITE is not stored.")
    recipe = Recipe(
        sources=(sample,),
        output=tmp_path / "a.med",
        format="med",
        made_for="salome",
        notices=(notice,),
    )
    save_recipe(recipe, tmp_path / "a.toml")
    return tmp_path / "a.toml"


def test_a_saved_loss_is_printed_and_stops_a_strict_run(path, capsys):
    assert path.read_text().startswith("resuport_recipe = 3")
    assert (load_recipe(path).made_for, load_recipe(path).program) == ("salome", None)
    assert status("run", path, "--dry-run") == 0
    assert "notice (loss): VITE is not stored." in capsys.readouterr().err
    assert status("run", path, "--strict") == 1


@pytest.mark.parametrize("line", ["", 'loss = "no"'])
def test_an_incomplete_notice_is_refused(path, line):
    path.write_text(path.read_text().replace("loss = true", line))
    with pytest.raises(SourceError, match="needs kind and message"):
        load_recipe(path)
