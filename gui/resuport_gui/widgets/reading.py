"""The progress line shown while a file is being read."""

from __future__ import annotations

from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from resuport_gui.state.state import State
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import Elided, button, named


class ReadingLine(QWidget):
    """The name of the file that is being read, with a Cancel button. Otherwise it is hidden."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.name = Elided()
        self.cancel = button(tr("Cancel"), state.stop_opening)
        bar = named(QProgressBar(), tr("Progress"))
        bar.setRange(0, 0)
        bar.setFixedSize(70, 8)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 4)
        layout.addWidget(bar)
        layout.addWidget(self.name, 1)
        layout.addWidget(self.cancel)
        state.reading.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        paths = self._state.being_read
        if paths:
            self.name.set_text(tr("Reading {name}…", name=paths[0].name))
        self.setVisible(bool(paths))
