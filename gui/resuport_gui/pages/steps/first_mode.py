"""The number of the first mode, for a result whose file holds no mode number."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QLabel, QSpinBox, QWidget

from resuport import Result
from resuport_gui.state.state import State
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import Remark, named, row, stack

_NOT_KNOWN = 0
_HIGHEST_MODE = 2**31 - 1


class FirstModeControl(QWidget):
    """A number to set. It shows only while the mode numbers are a guess, or have been set."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        tip = tr("The solver's number for the first mode in the table. The others follow from it.")
        self.number = named(QSpinBox(), tr("First mode"), tip)
        self.number.setRange(_NOT_KNOWN, _HIGHEST_MODE)
        self.number.setSpecialValueText(tr("Not known"))
        self.number.setKeyboardTracking(False)
        self.number.valueChanged.connect(self._choose)
        self.guess = Remark(alarm=False)
        caption = QLabel(tr("First mode"))
        caption.setBuddy(self.number)
        stack(self, row(caption, self.number, None), self.guess, spacing=2)

    def show_for(self, result: Result | None) -> None:
        """Show the selection's first mode, if it matters to this result."""
        first_mode = self._state.selection.first_mode
        is_guess = result is not None and result.modes_guessed
        if self.number.value() != (first_mode or _NOT_KNOWN):
            with QSignalBlocker(self.number):
                self.number.setValue(first_mode or _NOT_KNOWN)
        self.guess.say("")
        if is_guess:
            self.guess.say(tr("The file holds no mode numbers, so those below are a guess."))
        self.setVisible(is_guess or first_mode is not None)

    def _choose(self, number: int) -> None:
        self._state.edit(replace(self._state.selection, first_mode=number or None), self)
