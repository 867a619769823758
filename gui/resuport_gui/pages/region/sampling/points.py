"""The coordinates of one or two points, to read and to type."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QLineEdit, QWidget

from resuport.frontend.drawing import Point
from resuport_gui.preview.bars.bar import typed_number
from resuport_gui.text.language import tr
from resuport_gui.text.wording import value_text
from resuport_gui.widgets.basic import Remark, line_edit, tooltip

_SHOWN_DIGITS = 7


class PointEditor(QWidget):
    """A row of X, Y and Z for each caption. `edits` has them row after row."""

    edited = Signal(object)
    """The typed points, once they are all complete."""

    def __init__(self, *captions: str) -> None:
        super().__init__()
        self.edits: list[QLineEdit] = []
        self.remark = Remark()
        self._points: Sequence[Point] = ()
        self._exact: dict[QLineEdit, float] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        for row, caption in enumerate(captions):
            grid.addWidget(QLabel(caption), row, 0)
            for column, axis in enumerate("XYZ", 1):
                edit = line_edit(f"{caption} {axis}", axis)
                edit.editingFinished.connect(self._take_numbers)
                grid.addWidget(edit, row, column)
                self.edits.append(edit)
        grid.addWidget(self.remark, len(captions), 0, 1, 4)

    def show_points(self, points: Sequence[Point]) -> None:
        """Show these points. What is being typed stays as long as they do not change."""
        if points == self._points:
            return
        self._points = points
        numbers = [number for point in points for number in point]
        self._exact = dict(zip(self.edits, numbers, strict=False))
        self.remark.say("")
        for edit in self.edits:
            edit.setText(value_text(self._exact.get(edit), _SHOWN_DIGITS))
            edit.setToolTip(tooltip(value_text(self._exact.get(edit), 17)))
            edit.setCursorPosition(0)

    def _take_numbers(self) -> None:
        numbers = []
        self.remark.say("")
        for rank, edit in enumerate(self.edits):
            number = self._number_in(edit)
            if number is None and edit.text().strip():
                self.remark.say(tr("{name} must be a number.", name=edit.accessibleName()))
                return
            if number is None and rank % 3 == 2:
                number = 0.0
            if number is None:
                if self._points:
                    self.remark.say(tr("{name} must be a number.", name=edit.accessibleName()))
                return
            numbers.append(number)
        points = tuple(zip(numbers[::3], numbers[1::3], numbers[2::3], strict=True))
        if points != self._points:
            self.edited.emit(points)

    def _number_in(self, edit: QLineEdit) -> float | None:
        """The number in a box. One that was not edited keeps the digits that are not shown."""
        if edit in self._exact and not edit.isModified():
            return self._exact[edit]
        return typed_number(edit)
