"""The choice of the axes that vectors and tensors are written in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from resuport import UsageError
from resuport.frontend import AXES_SUFFIXES, FieldRow, groups_of, read_axes
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr, translatable
from resuport_gui.widgets.basic import Remark, combo, fill, line_edit, row, show_text

_TITLES = {
    "": translatable("Global"),
    "cylindrical": translatable("Cylindrical: X, Y, Z become R, T, Z"),
    "rotated": translatable("Rotated"),
}
_FIRST = {"": None, "cylindrical": "cylindrical:0:0:0:0:0:1", "rotated": "rotated:0:0:0"}


class AxesControls(QObject):
    """A row of a form for the kind of axes. Rows for their numbers show once they are needed."""

    def __init__(self, state: State, focus: Focus, layout: QFormLayout) -> None:
        super().__init__(layout)
        self._state = state
        self._focus = focus
        self._layout = layout
        self._shown: str | None = None
        self._rows: dict[QWidget, str] = {}
        self.numbers: dict[str, list[QLineEdit]] = {"": [], "cylindrical": [], "rotated": []}
        tip = tr("The axes of vectors and tensors. The mesh does not turn. MODI_REPERE; --axes")
        self.kind = combo(tr("Axes"), 14, tip)
        self.kind.activated.connect(self._choose_kind)
        layout.addRow(tr("Axes"), self.kind)
        self._add_row("cylindrical", tr("Origin"), [f"{tr('Origin')} {axis}" for axis in "XYZ"])
        self._add_row("cylindrical", tr("Axis"), [f"{tr('Axis')} {axis}" for axis in "XYZ"])
        angles = [tr("About Z"), tr("Then about the new Y"), tr("Then about the new X")]
        self._add_row("rotated", tr("Angles (°)"), angles)
        self.refusal = Remark()
        layout.addRow(self.refusal)

    def _add_row(self, kind: str, caption: str, names: list[str]) -> None:
        edits = [line_edit(name, "", name) for name in names]
        for edit in edits:
            edit.setMinimumWidth(1)
            edit.editingFinished.connect(self._take_numbers)
        self.numbers[kind] += edits
        holder = row(*edits)
        self._rows[holder] = kind
        self._layout.addRow(caption, holder)

    def show_choice(self, ticked: Sequence[FieldRow]) -> None:
        """Show the selection's axes. With no vector or tensor ticked, there is no choice."""
        text = self._state.selection.axes
        kind = "" if text is None else read_axes(text).kind
        applies = any(groups_of(each.usual_components) for each in ticked)
        self._layout.setRowVisible(self.kind, applies or text is not None)
        fill(self.kind, [(name, tr(title)) for name, title in _TITLES.items()], kind)
        for holder, own in self._rows.items():
            self._layout.setRowVisible(holder, own == kind)
        if text != self._shown:
            self._shown = text
            self.refusal.say("")
            numbers = () if text is None else read_axes(text).numbers
            for edit, number in zip(self.numbers[kind], numbers, strict=True):
                show_text(edit, repr(number).removesuffix(".0"))
        self._layout.setRowVisible(self.refusal, bool(self.refusal.text()))

    def _choose_kind(self) -> None:
        kind = self.kind.currentData()
        if self._shown is None or read_axes(self._shown).kind != kind:
            self._state.edit(replace(self._state.selection, axes=_FIRST[kind]))
            # In a model with shells, show the turned part of a field, and not the rest.
            variant = AXES_SUFFIXES.get(kind, "")
            self._focus.change(replace(self._focus.view_settings, variant=variant))

    def _take_numbers(self) -> None:
        """Take the typed numbers. Bad ones stay in view, so that the others can still be typed."""
        if self._shown is None:
            return
        before = read_axes(self._shown)
        typed = [edit.text().strip() or "0" for edit in self.numbers[before.kind]]
        text = ":".join([before.kind, *typed]).replace(",", ".")
        refusal = ""
        try:
            if read_axes(text).numbers != before.numbers:
                self._state.edit(replace(self._state.selection, axes=text))
        except UsageError as error:
            refusal = tr("{cause}. The axes have not changed.", cause=sentence(error).rstrip("."))
        self.refusal.say(refusal)
        self._layout.setRowVisible(self.refusal, bool(refusal))
