import gc
import shutil

import numpy as np
import shiboken6
from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from resuport_gui.curves.chart import COLOURS
from support.curves import colours_of, history
from support.gui.pages import open_in_memory, whole_curves


def save_as(wizard, path):
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    wizard.click(wizard.pages.steps.curves.save)
    (dialog,) = [each for each in wizard.window.findChildren(QFileDialog) if each.isVisible()]
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()
    wizard.settle()


def test_a_picture_is_saved_but_never_over_a_source_nor_unasked(start, block, tmp_path):
    source = shutil.copyfile(block, tmp_path / "run.png")
    wizard = start(view=False)
    wizard.open(source)
    wizard.go("steps")
    whole_curves(wizard)
    (tmp_path / "link.png").symlink_to(source)
    save_as(wizard, tmp_path / "link.png")
    assert "is an input" in wizard.answer("OK")
    assert source.read_bytes() == block.read_bytes()

    picture = tmp_path / "curves.png"
    picture.write_text("earlier")
    save_as(wizard, tmp_path / "curves")
    assert "already exists" in wizard.answer("Cancel")
    assert picture.read_text() == "earlier"
    save_as(wizard, picture)
    wizard.answer("Replace")
    assert {"#ffffff", *COLOURS[:2]} <= colours_of(QImage(picture))


def test_a_picture_has_long_numbers_on_its_axis(start, monkeypatch, tmp_path):
    wizard = start(view=False)
    open_in_memory(wizard, history([-1.1e8, -1.3e8]), monkeypatch)
    wizard.go("steps")
    whole_curves(wizard)
    save_as(wizard, tmp_path / "curves.png")
    image = QImage(tmp_path / "curves.png").convertToFormat(QImage.Format.Format_Grayscale8)
    margin = np.frombuffer(image.bits(), "u1").reshape(image.height(), -1)[130:, :70]
    has_ink = (margin < 128).any(axis=1)
    assert np.count_nonzero(has_ink[1:] & ~has_ink[:-1]) >= 3


def test_a_picture_leaves_no_qt_object_for_a_worker_thread_to_free(swing, tmp_path):
    gc.collect()
    gc.disable()
    try:
        save_as(swing, tmp_path / "curves.png")
        gc.set_debug(gc.DEBUG_SAVEALL)
        gc.collect()
        left = [each for each in gc.garbage if isinstance(each, QObject)]
        assert [each for each in left if shiboken6.isValid(each)] == []
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
        gc.enable()
