"""The choice of a shell's face, of an extreme over the sub-points, or of one by its number."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QFormLayout, QLabel, QSpinBox

from resuport.frontend import FieldRow
from resuport_gui.text.language import tr
from resuport_gui.text.wording import SHELL_PLACES, SUB_POINT_EXTREMES
from resuport_gui.widgets.basic import Remark, combo, fill, named, row
from resuport_gui.widgets.guard import guarded

_ALL = "all"
_NUMBERED = "number"


class _SelectAllSpinBox(QSpinBox):
    """A spin box that selects its number on focus, so that typing replaces it."""

    @guarded
    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        QTimer.singleShot(0, self, self.selectAll)


class SubPointControls(QObject):
    """Rows of a form that show only while some field has sub-points."""

    wanted = Signal(object, object)
    """A value for `Selection.sub_point`, and the control that it is being typed in, if it is."""

    def __init__(self, layout: QFormLayout) -> None:
        super().__init__(layout)
        self._layout = layout
        self.place = combo(tr("Sub-points"), 14, "NIVE_COUCHE, NUME_COUCHE")
        self.place.activated.connect(self._ask_for_place)
        self.number = named(_SelectAllSpinBox(), tr("Number of the sub-point"))
        self.number.valueChanged.connect(lambda number: self.wanted.emit(number, self.number))
        self.hint = Remark(alarm=False)
        self._line = row(self.place, self.number)
        self._caption = QLabel()
        layout.addRow(self._caption, self._line)
        layout.addRow(self.hint)

    def show_choice(self, sub_point: int | str | None, rows: Sequence[FieldRow]) -> None:
        """Show the choice for the fields that it concerns."""
        most = max((each.sub_points for each in rows), default=1)
        has_shell = any(each.is_shell for each in rows)
        self._caption.setText(tr("Face or sub-point") if has_shell else tr("Sub-points"))
        places = {_ALL: tr("All, if the format can hold them")}
        if has_shell or sub_point in SHELL_PLACES:
            places |= {name: tr(text) for name, text in SHELL_PLACES.items()}
        places |= {name: tr(text) for name, text in SUB_POINT_EXTREMES.items()}
        places[_NUMBERED] = tr("One, by its number")

        current = sub_point or _ALL
        number = 1
        if isinstance(sub_point, int):
            current = _NUMBERED
            number = sub_point
        fill(self.place, list(places.items()), current)
        self.number.blockSignals(True)
        self.number.setRange(1, max(most, number))
        self.number.setValue(number)
        self.number.blockSignals(False)
        self.number.setVisible(current == _NUMBERED)
        self._layout.setRowVisible(self._line, most > 1 or sub_point is not None)

        hint = ""
        if has_shell and current == "faces":
            hint = tr("Each shell field is written twice: NAME_INF (bottom) and NAME_SUP (top).")
        elif has_shell and current == _NUMBERED:
            hint = tr("Each layer of a shell has three sub-points, numbered from the bottom.")
        elif current in SUB_POINT_EXTREMES:
            hint = tr("The extreme is taken after von Mises, and before the mean at nodes.")
        self.hint.say(hint)
        self._layout.setRowVisible(self.hint, bool(hint))

    def _ask_for_place(self) -> None:
        place = self.place.currentData()
        if place == _ALL:
            self.wanted.emit(None, None)
        elif place == _NUMBERED:
            self.wanted.emit(self.number.value(), None)
        else:
            self.wanted.emit(place, None)
