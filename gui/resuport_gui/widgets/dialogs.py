"""Questions and messages. None blocks the event loop, and all show their text as plain text."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QPushButton, QWidget

from resuport import ResuportError, __version__
from resuport_gui.text.language import sentence, tr
from resuport_gui.widgets.basic import shortened

_Role = QMessageBox.ButtonRole

_LONGEST_TEXT = 2000


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "Resuport", "", parent=parent.window())
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(shortened(text, _LONGEST_TEXT))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def _add_button(
    box: QMessageBox, text: str, role: _Role, action: Callable[[], object]
) -> QPushButton:
    added = box.addButton(text, role)
    added.clicked.connect(lambda: action())
    return added


def tell(parent: QWidget, text: str) -> None:
    """Show a text, with an OK button."""
    _box(parent, QMessageBox.Icon.Information, text).open()


def _is_on_screen(parent: QWidget, text: str) -> bool:
    """Whether a dialog already shows this text. The plan and the view can fail together."""
    boxes = parent.window().findChildren(QMessageBox)
    return any(box.isVisible() and box.text() == shortened(text, _LONGEST_TEXT) for box in boxes)


def offer(parent: QWidget, warning: str, verb: str, action: Callable[[], object]) -> None:
    """Show a warning, with a button that fixes its cause."""
    if _is_on_screen(parent, warning):
        return
    box = _box(parent, QMessageBox.Icon.Warning, warning)
    box.setDefaultButton(_add_button(box, verb, _Role.AcceptRole, action))
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.open()


def show_failure(parent: QWidget, error: BaseException) -> None:
    """Show an error. An unexpected error also shows its traceback, with a button to copy it."""
    if isinstance(error, ResuportError):
        if not _is_on_screen(parent, sentence(error)):
            _box(parent, QMessageBox.Icon.Warning, sentence(error)).open()
        return
    # Show one such dialog at most: an error in a timer or a paint event repeats forever.
    for other in parent.window().findChildren(QMessageBox):
        if other.detailedText() and other.isVisible():
            return
    details = f"Resuport {__version__}\n{''.join(traceback.format_exception(error))}"
    apology = tr("Something unexpected went wrong. Your choices are kept, and no file was changed.")
    box = _box(parent, QMessageBox.Icon.Critical, f"{apology}\n\n{error!r}")
    box.setDetailedText(details)
    clipboard = QApplication.clipboard()
    _add_button(box, tr("Copy the details"), _Role.ActionRole, lambda: clipboard.setText(details))
    box.addButton(QMessageBox.StandardButton.Close)
    box.open()


def confirm(parent: QWidget, question: str, verb: str, action: Callable[[], object]) -> None:
    """Ask before an action that cannot be undone. `verb` is on its button."""
    box = _box(parent, QMessageBox.Icon.Question, question)
    _add_button(box, verb, _Role.DestructiveRole, action)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.open()


def offer_to_save(
    parent: QWidget, question: str, *, save: Callable[[], object], discard: Callable[[], object]
) -> None:
    """Ask whether to save before quitting."""
    box = _box(parent, QMessageBox.Icon.Question, question)
    box.setDefaultButton(_add_button(box, tr("Save…"), _Role.AcceptRole, save))
    _add_button(box, tr("Quit without saving"), _Role.DestructiveRole, discard)
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.open()


def _chooser(parent: QWidget, title: str, start: Path | str, filters: Sequence[str]) -> QFileDialog:
    chooser = QFileDialog(parent.window(), title, str(start))
    chooser.setNameFilters([*filters, tr("All files (*)")])
    chooser.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return chooser


def ask_open(
    parent: QWidget,
    title: str,
    folder: Path | str,
    filters: Sequence[str],
    action: Callable[[list[Path]], object],
) -> None:
    """Ask for files that exist. Each filter is a title with its patterns in brackets."""
    chooser = _chooser(parent, title, folder, filters)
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
    """Ask for the name of a file to write.

    Set `ask_first` to false if the caller asks about replacing the file later.
    """
    suffix = Path(start).suffix
    filters = []
    if suffix:
        filters.append(f"*{suffix}")
    chooser = _chooser(parent, title, start, filters)
    chooser.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    chooser.setDefaultSuffix(suffix[1:])
    chooser.setOption(QFileDialog.Option.DontConfirmOverwrite, not ask_first)
    chooser.fileSelected.connect(lambda name: action(Path(name)))
    chooser.open()
