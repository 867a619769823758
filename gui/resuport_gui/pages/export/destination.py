"""The path of the file to write, and the reasons why it cannot be used."""

from __future__ import annotations

import os
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QWidget

from resuport.frontend import FORMATS, same_file, suffix_notices
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr
from resuport_gui.widgets import dialogs
from resuport_gui.widgets.basic import Remark, button, line_edit, row, show_text, stack


class Destination(QWidget):
    """The line `path`, which edits the state's output, and the `remark` under it."""

    changed = Signal()

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._folder = Path.cwd()
        self.path = line_edit(tr("File to write"))
        self.path.textEdited.connect(self._take)
        self.browse = button(tr("Browse…"), self._browse)
        self.remark = Remark()
        stack(self, row(QLabel(tr("File")), self.path, self.browse), self.remark)

    def obstacle(self) -> str:
        """Why nothing can be written under this name; empty if it can."""
        output = self._state.output
        try:
            if output is None or output.is_dir():
                return tr("Name the file to write.")
            if not output.parent.is_dir():
                return tr("The folder {folder} does not exist.", folder=output.parent)
            if any(same_file(output, path) for path in self._state.inputs):
                return tr("That is the source file. Choose another name.")
        except (OSError, ValueError):
            return tr("That is not a usable file name.")
        return ""

    def refresh(self) -> None:
        """Show the state's output, unless it is being typed."""
        output = self._state.output
        typing = self.path.hasFocus() and self.path.isModified()
        show_text(self.path, str(output or ""), agrees=typing)
        if output is not None and not typing:
            self._folder = output.parent
        self._show_problem()

    def _suffix(self) -> str:
        return FORMATS[self._state.choice.format].suffixes[0]

    def _take(self, text: str) -> None:
        try:
            self._state.output = self._completed(text.strip())
        except (RuntimeError, OSError, ValueError):  # RuntimeError: no such user's home, yet.
            self._state.output = None
        self._show_problem()
        self.changed.emit()

    def _completed(self, text: str) -> Path | None:
        """The path for a typed name, with a folder and a suffix added if they are missing."""
        if not text:
            return None
        output = self._folder / Path(text).expanduser()
        if output.suffix or output.is_dir() or text.endswith(("/", os.sep)):
            return output
        return output.with_suffix(self._suffix())

    def _show_problem(self) -> None:
        doubts = suffix_notices(self._state.output or "", FORMATS[self._state.choice.format])
        self.remark.say(self.obstacle() or " ".join(sentence(each.wording) for each in doubts))

    def _browse(self) -> None:
        start = self._state.output or f"export{self._suffix()}"
        dialogs.ask_save(self, tr("File to write"), start, self._browsed, ask_first=False)

    def _browsed(self, path: Path) -> None:
        self.path.setText(str(path))
        self._take(str(path))
