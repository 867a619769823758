"""The choice of the cells that computed fields are made on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from resuport.frontend import WHOLE_MODEL, FieldRow, joined, matches
from resuport_gui.state.state import State
from resuport_gui.text.language import tr, translated
from resuport_gui.widgets.basic import combo, fill, label
from resuport_gui.widgets.tick_table import TickTable

_CHOSEN = "chosen"
_GROUPS = "groups"


class ComputeOnControl(QObject):
    """A row of a form that chooses the cells used for means at nodes."""

    def __init__(self, state: State, layout: QFormLayout) -> None:
        super().__init__(layout)
        self._state = state
        self._layout = layout
        tip = tr(
            "Only these cells are used for the mean at each node. "
            "GROUP_MA of CALC_CHAMP; --compute-on"
        )
        self.cells = combo(tr("Compute on"), 14, tip)
        self.cells.activated.connect(self._choose)
        layout.addRow(tr("Compute on"), self.cells)

    def show_choice(self, ticked: Sequence[FieldRow], highlighted: FieldRow | None) -> None:
        """Show the selection's `compute_on`, or hide the row if it has no effect.

        With a region or a cut, the row shows if any mean is ticked. Otherwise it shows only while a
        ticked mean is highlighted.
        """
        selection = self._state.selection
        means = [row for row in ticked if row.is_averaged]
        if selection.region or selection.restriction:
            applies = bool(means)
        else:
            applies = highlighted in means and bool(self._group_names())
        self._layout.setRowVisible(self.cells, applies or bool(selection.compute_on))
        self._show_places()

    def _show_places(self) -> None:
        selection = self._state.selection
        current = _CHOSEN
        if WHOLE_MODEL in map(str.lower, selection.compute_on):
            current = WHOLE_MODEL
        elif selection.compute_on:
            current = _GROUPS
        places = {_CHOSEN: tr("The exported cells")}
        if selection.region or selection.restriction or current == WHOLE_MODEL:
            places[WHOLE_MODEL] = tr("The whole model")
        if current == _GROUPS:
            places[_GROUPS] = translated(joined(selection.compute_on, ", "))
        elif self._group_names():
            places[_GROUPS] = tr("Some groups…")
        fill(self.cells, list(places.items()), current)

    def _group_names(self) -> list[str]:
        if self._state.entry is None:
            return []
        return list(self._state.entry.mesh.cell_groups)

    def _choose(self) -> None:
        place = self.cells.currentData()
        if place == _GROUPS:
            dialog = GroupsDialog(self._state, self._group_names(), self.cells.window())
            # Restore the list's current item if the dialog changes nothing.
            dialog.finished.connect(self._show_places)
            dialog.open()
        elif place == WHOLE_MODEL:
            self._state.edit(replace(self._state.selection, compute_on=[WHOLE_MODEL]))
        else:
            self._state.edit(replace(self._state.selection, compute_on=()))


class GroupsDialog(QDialog):
    """Cell groups to tick. OK makes them the selection's `compute_on`."""

    def __init__(self, state: State, names: list[str], parent: QWidget) -> None:
        super().__init__(parent)
        self._state = state
        self._names = names
        self.setWindowTitle(tr("Compute on"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.table = TickTable(tr("Cell groups"), stretch_first=True)
        self.table.set_rows([tr("Cell groups")], [[name] for name in names], names)
        self.table.set_ticked(self._chosen_ranks())
        self.table.ticks_wanted.connect(self.table.set_ticked)
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.buttons.accepted.connect(self._apply)
        self.buttons.rejected.connect(self.reject)
        for button in (self.table.all, self.table.none, self.table.invert):
            button.setAutoDefault(False)
        guidance = tr(
            "Fields are computed on these groups only. Means at nodes ignore all other cells."
        )
        column = QVBoxLayout(self)
        column.addWidget(label(guidance, quiet=True))
        column.addWidget(self.table, 1)
        column.addWidget(self.buttons)
        self.resize(400, 420)

    def _chosen_ranks(self) -> set[int]:
        chosen: set[str] = set()
        for pattern in self._state.selection.compute_on:
            chosen.update(matches(pattern, self._names))
        return {rank for rank, name in enumerate(self._names) if name in chosen}

    def _apply(self) -> None:
        ticked = self.table.model.ticked
        if ticked != self._chosen_ranks():
            names = [self._names[rank] for rank in sorted(ticked)]
            self._state.edit(replace(self._state.selection, compute_on=names))
        self.accept()
