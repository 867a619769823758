"""The choice of a complex part, and of two real fields that make a complex one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFormLayout

from resuport import Field
from resuport.frontend import FieldRow
from resuport_gui.state.state import State
from resuport_gui.text.language import tr
from resuport_gui.text.wording import PARTS
from resuport_gui.widgets.basic import combo, fill

_STEM_LENGTH = 4


class ComplexControls(QObject):
    """Rows of a form that show only where a field is complex, or could be made so."""

    def __init__(self, state: State, layout: QFormLayout) -> None:
        super().__init__(layout)
        self._state = state
        self._layout = layout
        self._real: Field | None = None
        tip = tr("Join the highlighted field and another into a complex one")
        self.imaginary = combo(tr("Imaginary part"), tip=tip)
        self.imaginary.activated.connect(self._pair)
        self.part = combo(tr("Complex values"), tip="PARTIE")
        self.part.activated.connect(self._choose_part)
        layout.addRow(tr("Imaginary part"), self.imaginary)
        layout.addRow(tr("Complex values"), self.part)

    def show_choice(self, rows: Sequence[FieldRow], highlighted: FieldRow | None) -> None:
        """Show the selection's part, and the partner of the highlighted field."""
        part = self._state.selection.part
        parts = {None: tr("Both parts")} | {name: tr(text) for name, text in PARTS.items()}
        fill(self.part, list(parts.items()), part)
        is_complex = any(row.stored.is_complex for row in rows)
        self._layout.setRowVisible(self.part, is_complex or part is not None)

        self._real = None
        if highlighted is not None and highlighted.derivation is None:
            self._real = highlighted.stored
        paired = self._partner()
        partners = self._possible_partners(rows)
        if paired is not None:
            partners = {paired: paired}
        fill(self.imaginary, [(None, tr("None: the field is real")), *partners.items()], paired)
        self._layout.setRowVisible(self.imaginary, bool(partners))

    def _is_highlighted(self, name: str) -> bool:
        return self._real is not None and name in (self._real.name, self._real.stored_name)

    def _partner(self) -> str | None:
        for real, imaginary in self._state.selection.complex_pairs:
            if self._is_highlighted(real):
                return imaginary
        return None

    def _possible_partners(self, rows: Sequence[FieldRow]) -> dict[str, str]:
        """The fields that can be the imaginary part: their labels, by stored name."""
        partners = {}
        for row in rows:
            if (
                row.derivation is None
                and self._real is not None
                and _could_pair(self._real, row.stored)
            ):
                partners[row.stored.stored_name] = row.stored.stored_name.rstrip("_")
        return partners

    def _choose_part(self) -> None:
        self._state.edit(replace(self._state.selection, part=self.part.currentData()))

    def _pair(self) -> None:
        """Join or separate two fields. This changes the list of fields, so the ticks are reset."""
        partner = self.imaginary.currentData()
        if self._real is None or partner == self._partner():
            return
        selection = self._state.selection
        pairs = [pair for pair in selection.complex_pairs if not self._is_highlighted(pair[0])]
        if partner is not None:
            pairs.append((self._real.stored_name, partner))
        afresh = replace(selection, fields=None, components=(), compute=(), part=None)
        self._state.edit(replace(afresh, complex_pairs=pairs))


def _could_pair(real: Field, other: Field) -> bool:
    if real is other or real.is_complex or other.is_complex:
        return False
    # Code_Aster names with different first letters, such as DEPL and VITE, are not a pair.
    if real.name[:_STEM_LENGTH] != other.name[:_STEM_LENGTH] and real.name != real.stored_name:
        return False
    return (
        real.location == other.location
        and real.components == other.components
        and len(real.steps) == len(other.steps)
    )
