"""The Model tab of the Region page: which kind of finite element lies on which cells."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtWidgets import QListWidget, QVBoxLayout, QWidget

from resuport import ModelPart
from resuport.frontend import MODELLINGS, one_line
from resuport_gui.state.focus import Focus
from resuport_gui.state.look import Group
from resuport_gui.state.state import State
from resuport_gui.text.language import later, tr
from resuport_gui.widgets.basic import button, combo, fill, label, named, row
from resuport_gui.widgets.tick_table import TickTable

_KINDS = dict(
    zip(
        MODELLINGS,
        (
            later("Solid"),
            later("Axisymmetric"),
            later("Plane strain"),
            later("Plane stress"),
            later("Shell"),
            later("Beam"),
            later("Discrete"),
        ),
        strict=True,
    )
)


class ModelEditor(QWidget):
    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__()
        self._state = state
        self._names: list[str] = []
        self.groups = TickTable(tr("Groups of the model"), stretch_first=True)
        self.groups.ticks_wanted.connect(self.groups.set_ticked)
        self.groups.pointed.connect(
            lambda rank: focus.set(lit=Group(self._names[rank]) if rank >= 0 else None)
        )
        self.kind = combo(tr("Kind of element"), 12, "MODELE")
        fill(self.kind, [(key, tr(text)) for key, text in _KINDS.items()], MODELLINGS[0])
        self.add = button(
            tr("Assign"),
            self._assign,
            tr("To the ticked groups, or to all cells if none is ticked"),
        )
        self.parts = named(QListWidget(), tr("Parts of the model"))
        self.parts.setMaximumHeight(6 * self.fontMetrics().height())
        self.remove = button(tr("Remove"), self._remove)
        explanation = tr(
            "Optional. A model gives I-DEAS the right kind of element. Cells in no part of it are left out."
        )
        layout = QVBoxLayout(self)
        for widget in (
            label(explanation, quiet=True),
            self.groups,
            row(self.kind, self.add, self.remove),
            self.parts,
        ):
            layout.addWidget(widget)

    def _assign(self) -> None:
        part = ModelPart(
            self.kind.currentData(),
            [self._names[rank] for rank in sorted(self.groups.model.ticked)],
        )
        self.groups.set_ticked(set())
        self._state.edit(replace(self._state.selection, model=[*self._state.selection.model, part]))

    def _remove(self) -> None:
        model = list(self._state.selection.model)
        del model[self.parts.currentRow()]
        self._state.edit(replace(self._state.selection, model=model))

    def refresh(self) -> None:
        names = list(self._state.entry.cell_group_sizes) if self._state.entry else []
        if names != self._names:
            self._names = names
            self.groups.set_rows([tr("Group")], [[name] for name in names], names)
        self.parts.clear()
        for part in self._state.selection.model:
            where = ", ".join([*part.cell_groups, *map(str, part.cells)]) or tr("all cells")
            self.parts.addItem(one_line(f"{tr(_KINDS[part.kind])}: {where}"))
        self.remove.setEnabled(self.parts.count() > 0)
        self.remove.setToolTip("" if self.parts.count() else tr("The model has no part yet"))
