"""The Model tab of the Region page: assign kinds of finite element to cell groups."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtWidgets import QListWidget, QVBoxLayout, QWidget

from resuport import ModelPart
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.state.view_settings import Group
from resuport_gui.text.language import tr
from resuport_gui.text.wording import MODEL_KINDS, model_part_text
from resuport_gui.widgets.basic import button, combo, fill, label, named, row
from resuport_gui.widgets.tick_table import TickTable


class ModelEditor(QWidget):
    """Assigns a kind of element to groups, and lists the assignments."""

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__()
        self._state = state
        self._focus = focus
        self._names: list[str] = []
        self.groups = TickTable(tr("Groups of the model"), stretch_first=True)
        self.groups.ticks_wanted.connect(self.groups.set_ticked)
        self.groups.pointed.connect(self._highlight)
        self.kind = combo(tr("Kind of element"), 12, "MODELE")
        fill(self.kind, [(key, tr(text)) for key, text in MODEL_KINDS.items()], "3d")
        tip = tr(
            "Give this kind of element to the ticked groups, or to all cells if none is ticked"
        )
        self.add = button(tr("Assign"), self._assign, tip)
        self.parts = named(QListWidget(), tr("Parts of the model"))
        self.parts.setMaximumHeight(6 * self.fontMetrics().height())
        self.remove = button(tr("Remove"), self._remove)
        explanation = tr(
            "Optional: set the kind of element of each group. "
            "Cells that get no kind are not exported."
        )
        layout = QVBoxLayout(self)
        layout.addWidget(label(explanation, quiet=True))
        layout.addWidget(self.groups)
        layout.addWidget(row(self.kind, self.add, self.remove))
        layout.addWidget(self.parts)

    def _highlight(self, rank: int) -> None:
        self._focus.highlight(Group(self._names[rank]) if rank >= 0 else None)

    def _assign(self) -> None:
        groups = [self._names[rank] for rank in sorted(self.groups.model.ticked)]
        model = [*self._state.selection.model, ModelPart(self.kind.currentData(), groups)]
        self.groups.set_ticked(set())
        self._state.edit(replace(self._state.selection, model=model))

    def _remove(self) -> None:
        """Remove the highlighted part, or the last one if none is highlighted."""
        model = list(self._state.selection.model)
        del model[self.parts.currentRow()]
        self._state.edit(replace(self._state.selection, model=model))

    def refresh(self) -> None:
        """Show the state in the controls."""
        names = []
        if self._state.entry is not None:
            names = list(self._state.entry.cell_group_sizes)
        if names != self._names:
            self._names = names
            self.groups.set_rows([tr("Group")], [[name] for name in names], names)
        self.parts.clear()
        for part in self._state.selection.model:
            self.parts.addItem(model_part_text(part))
        self.remove.setEnabled(self.parts.count() > 0)
        self.remove.setToolTip("")
        if not self.parts.count():
            self.remove.setToolTip(tr("The model has no part yet"))
