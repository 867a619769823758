"""Questions and messages. None blocks the event loop, and all show their text as plain text."""

from __future__ import annotations

import traceback
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from resuport import ResuportError, __version__
from resuport_gui.text.language import sentence, tr


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "Resuport", "", parent=parent.window())
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text if len(text) < 2000 else text[:2000] + "…")
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def tell(parent: QWidget, text: str) -> None:
    _box(parent, QMessageBox.Icon.Information, text).open()


def show_failure(parent: QWidget, error: BaseException) -> None:
    if isinstance(error, ResuportError):
        _box(parent, QMessageBox.Icon.Warning, sentence(error)).open()
        return
    # A fault in a timer or a paint would otherwise pile up dialogs without end.
    if any(
        box.detailedText() and box.isVisible() for box in parent.window().findChildren(QMessageBox)
    ):
        return
    details = f"Resuport {__version__}\n{''.join(traceback.format_exception(error))}"
    text = tr(
        "Something unexpected went wrong. Your choices are kept, and no file was changed.\n\n{}",
        repr(error),
    )
    box = _box(parent, QMessageBox.Icon.Critical, text)
    box.setDetailedText(details)
    copy = box.addButton(tr("Copy the details"), QMessageBox.ButtonRole.ActionRole)
    copy.clicked.connect(lambda: QApplication.clipboard().setText(details))
    box.addButton(QMessageBox.StandardButton.Close)
    box.open()


def confirm(parent: QWidget, question: str, verb: str, action: Callable[[], object]) -> None:
    box = _box(parent, QMessageBox.Icon.Question, question)
    box.addButton(verb, QMessageBox.ButtonRole.DestructiveRole).clicked.connect(lambda: action())
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.open()


def _chooser(parent: QWidget, title: str, start: Path | str, patterns: str) -> QFileDialog:
    chooser = QFileDialog(
        parent.window(), title, str(start), ";;".join(filter(None, [patterns, tr("All files (*)")]))
    )
    chooser.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return chooser


def ask_open(
    parent: QWidget,
    title: str,
    folder: Path | str,
    patterns: str,
    action: Callable[[list[Path]], object],
) -> None:
    chooser = _chooser(parent, title, folder, patterns)
    chooser.setFileMode(QFileDialog.FileMode.ExistingFiles)
    chooser.filesSelected.connect(lambda names: action([Path(name) for name in names]))
    chooser.open()


def ask_save(
    parent: QWidget,
    title: str,
    start: Path | str,
    action: Callable[[Path], object],
    *,
    ask_first: bool = True,
) -> None:
    """`ask_first` is false when the file is only named here, and the question comes when it is written."""
    suffix = Path(start).suffix
    chooser = _chooser(parent, title, start, f"*{suffix}" if suffix else "")
    chooser.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    chooser.setDefaultSuffix(suffix[1:])
    chooser.setOption(QFileDialog.Option.DontConfirmOverwrite, not ask_first)
    chooser.fileSelected.connect(lambda name: action(Path(name)))
    chooser.open()
