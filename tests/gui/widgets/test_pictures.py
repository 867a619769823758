"""The one picture saver, and the inputs that nothing in the wizard may replace."""

import shutil

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QImageReader
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from resuport import Recipe, load_recipe, save_recipe


def give_name(wizard, path):
    (dialog,) = [each for each in wizard.window.findChildren(QFileDialog) if each.isVisible()]
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()
    wizard.settle()


def save_view(wizard, path):
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    wizard.preview.view_bar.picture_wanted.emit()
    give_name(wizard, path)


def save_choice(wizard, path):
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    wizard.window.files.ask_to_save_recipe()
    give_name(wizard, path)


def test_the_view_is_saved_with_its_legend_in_the_format_of_the_suffix(wizard, tmp_path):
    save_view(wizard, tmp_path / "view.png")
    height = wizard.preview.canvas.widget.height() + wizard.preview.legend.height()
    assert QImage(tmp_path / "view.png").height() == height

    (tmp_path / "view.JPG").write_text("earlier")
    save_view(wizard, tmp_path / "view.JPG")
    assert "already exists" in wizard.answer("Replace")
    assert QImageReader.imageFormat(str(tmp_path / "view.JPG")) == b"jpeg"

    (tmp_path / "closed.rmed").write_text("another result")
    save_view(wizard, tmp_path / "closed.rmed")
    assert (tmp_path / "closed.rmed").read_text() == "another result"
    assert QImageReader.imageFormat(str(tmp_path / "closed.rmed.png")) == b"png"


def test_no_picture_or_recipe_replaces_an_open_input_under_any_name(start, block, tmp_path):
    source = shutil.copyfile(block, tmp_path / "beam.rmed")
    commands = tmp_path / "study.comm"
    commands.write_text("DEBUT()\nINCLUDE(DONNEE='loads.inc')\nFIN()\n")
    included = tmp_path / "loads.inc"
    included.write_text("force = 1\n")
    recipe = tmp_path / "job.toml"
    save_recipe(Recipe(sources=(source,), format="vtk"), recipe)
    wizard = start()
    wizard.open(recipe)
    wizard.open(commands)
    (tmp_path / "folder").mkdir()

    for path in (source, commands, included, recipe):
        before = path.read_bytes()
        soft = tmp_path / f"{path.stem}_soft.png"
        soft.symlink_to(path)
        hard = tmp_path / f"{path.stem}_hard.png"
        hard.hardlink_to(path)
        for name in (path, soft, hard, tmp_path / "folder" / ".." / path.name):
            save_view(wizard, name)
            assert "is an input" in wizard.answer("OK")
        if path != recipe:
            save_choice(wizard, soft)
            assert "is an input" in wizard.answer("OK")
        assert path.read_bytes() == before

    save_choice(wizard, recipe)
    assert load_recipe(recipe).output == wizard.state.output
