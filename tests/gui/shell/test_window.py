"""The welcome screen, quitting, and the window as a whole."""

from pathlib import Path

import pytest

import resuport_gui
from resuport import Region, Restriction, Selection, load_recipe
from resuport_gui.shell.files import file_filters
from support.gui.pages import edit, save_as
from support.gui.wizard import wait_until
from support.running import datasets


def test_the_welcome_screen_opens_a_recent_file_with_one_click(plain, start, block):
    again = start(view=False)
    assert not again.pages.isVisible()
    again.select(again.window.welcome.recent, block.name)
    assert again.state.study.paths == (block,)
    assert again.pages.source.isVisible()
    assert not again.window.welcome.isVisible()


def test_quitting_asks_about_unsaved_picks_and_can_save_them(plain, tmp_path):
    edit(plain, region=Region(cells=["1-5"]))
    plain.export(tmp_path / "out.unv")
    assert not plain.window.close()
    assert "not saved" in plain.answer("Cancel")
    assert not plain.window.close()
    plain.answer("Save…")
    save_as(plain, tmp_path / "picks.toml")
    wait_until(plain.window.isHidden)
    assert load_recipe(tmp_path / "picks.toml").selections[0].region == Region(cells=["1-5"])


def test_quitting_asks_nothing_about_groups_that_were_exported(plain, tmp_path):
    edit(plain, restriction=Restriction(cell_groups=["LOWER"]))
    assert not plain.window.close()
    plain.answer("Cancel")
    plain.export(tmp_path / "out.unv")
    assert plain.window.close()


def test_a_folder_keeps_its_name_in_french(start, block, tmp_path):
    folder = tmp_path / "Tests of beam"
    folder.mkdir()
    (folder / "bad.med").write_text("nothing")
    wizard = start("fr", view=False)
    wizard.open(folder / "bad.med")
    said = wizard.answer("OK")
    assert said.startswith(str(folder / "bad.med"))
    assert "fichier" in said
    wizard.open(block)
    wizard.state.edit(Selection(fields=["DEPL of beam"]))
    wizard.settle()
    assert "DEPL of beam" in wizard.window.status.full
    wizard.state.undo()
    wizard.export(folder / "out.unv")
    assert wizard.pages.export.progress.outcome.text().startswith(f"Écrit dans {folder}")


def test_the_open_dialog_has_a_filter_for_every_reader(qapp):
    first, *others = file_filters()
    assert "MED (*.med *.rmed *.mmed)" in others
    assert all(pattern in first for pattern in ("*.rmed", "*.unv", "*.mail", "*.toml", "*.comm"))


@pytest.mark.parametrize("package", ["state", "text"])
def test_the_lowest_layers_hold_no_widget(package):
    paths = list((Path(resuport_gui.__file__).parent / package).glob("*.py"))
    assert paths
    assert [path.name for path in paths if "QtWidgets" in path.read_text("utf-8")] == []


def test_without_a_view_the_wizard_says_why_and_still_exports(start, block, tmp_path):
    wizard = start(view=False)
    wizard.open(block)
    assert "There is no 3D view" in wizard.preview.message.text()
    wizard.tick(wizard.go("region").groups.view, "LOWER")
    wizard.export(tmp_path / "out.unv")
    assert len(dict(datasets(tmp_path / "out.unv"))[780]) == 18
