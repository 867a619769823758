"""Opening, reloading and saving files."""

import os
import shutil

import pytest
from PySide6.QtCore import QEvent, QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from resuport import Restriction, Selection, Steps
from support.gui.wizard import LEFT, NO_KEY
from support.running import status


@pytest.fixture
def edited(start, block, tmp_path):
    driver = start(view=False)
    driver.open(shutil.copyfile(block, tmp_path / "run.rmed"))
    driver.state.edit(Selection(fields=["DEPL"]))
    driver.settle()
    return driver


def test_a_file_that_has_changed_is_reloaded_from_its_dialog(edited, tmp_path):
    os.utime(tmp_path / "run.rmed", (1, 1))
    edited.state.set_format("csv", {})
    edited.settle()
    edited.window.exporter.start(tmp_path / "out.csv")
    edited.settle()
    assert edited.state.settings.last_format.name == "ideas"
    assert "has changed" in edited.answer("Reload, keeping the choices")
    assert edited.state.selection.fields == ("DEPL",)
    edited.export(tmp_path / "out.csv")
    assert "DX" in (tmp_path / "out.csv").read_text()
    assert edited.state.settings.last_format.name == "csv"


def test_coming_back_to_the_window_tells_of_a_file_that_has_changed(edited, tmp_path):
    status = edited.window.status
    contents = status.full
    os.utime(tmp_path / "run.rmed", (1, 1))
    QApplication.sendEvent(edited.window, QEvent(QEvent.Type.ActivationChange))
    assert status.full == "The file has changed since it was opened."
    edited.click(status.button)
    assert status.full == contents


def test_a_recipe_never_replaces_the_command_file(edited, tmp_path):
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    commands = tmp_path / "study.comm"
    commands.write_text("DEBUT()\n")
    edited.open(commands)
    edited.window.files.ask_to_save_recipe()
    dialog = edited.window.findChild(QFileDialog)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(commands))
    dialog.accept()
    edited.settle()
    assert "is an input" in edited.answer("OK")
    assert commands.read_text() == "DEBUT()\n"


def test_a_recipe_is_saved_through_the_dialog_and_reopened(wizard, start, tmp_path):
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    wizard.tick(wizard.go("region").groups.view, "LEFT")
    wizard.click(wizard.go("steps").last)
    wizard.click(wizard.go("export").save)
    dialog = wizard.window.findChild(QFileDialog)
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / "mine.toml"))
    dialog.accept()
    other = start()
    other.open(tmp_path / "mine.toml")
    assert other.state.selection == Selection(
        steps=Steps("order", ["last"]), restriction=Restriction(cell_groups="LEFT")
    )
    assert (other.go("steps").table.model.ticked, other.go("region").cut.isChecked()) == ({2}, True)


def test_a_dropped_second_file_starts_afresh_and_a_bad_one_changes_nothing(
    wizard, sample, tmp_path
):
    wizard.tick(wizard.go("region").groups.view, "LOWER")
    (bad := tmp_path / "notes.txt").write_text("<b>hello</b>")
    wizard.open(bad)
    assert "notes.txt: this is not a MED file" in wizard.answer("OK")
    assert wizard.state.plan.mesh.cell_count == 9
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(sample)])
    wizard.window.dropEvent(QDropEvent(QPointF(5, 5), Qt.DropAction.CopyAction, data, LEFT, NO_KEY))
    wizard.settle()
    assert (wizard.state.selection, wizard.preview.scene.mesh.name) == (Selection(), "I_BEAM")
    assert wizard.go("region").groups.model.rowCount() == 8
    wizard.state.undo()
    assert wizard.state.selection.restriction.cell_groups == ("LOWER",)


def test_reloading_a_file_rewritten_in_place_exports_its_new_values(start, block, sample, tmp_path):
    wizard = start()
    wizard.open(path := shutil.copyfile(block, tmp_path / "run.med"))
    shutil.copyfile(sample, path)
    wizard.window.files.reload()
    wizard.settle()
    wizard.export(tmp_path / "wizard.unv")
    assert status("export", sample, "-o", tmp_path / "command.unv") == 0
    assert (tmp_path / "wizard.unv").read_bytes() == (tmp_path / "command.unv").read_bytes()
