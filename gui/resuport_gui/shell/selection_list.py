"""The list of selections, under the steps. With one selection, it shows only an Add button."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from resuport.frontend import one_line
from resuport_gui.shell.step_list import StepButton
from resuport_gui.state.state import State
from resuport_gui.state.synopsis import fields_synopsis, scope_synopsis
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import icon_button, label, row, stack


class SelectionList(QWidget):
    """Adds, copies, removes and picks selections. `rows` holds one button for each, if several."""

    added = Signal()
    """The user has added a selection."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.rows: list[StepButton] = []
        purpose = tr("Put other fields, steps or another region in the same file (one more RESU)")
        self.add_second = icon_button("plus", tr("Add a selection"), self._add, purpose)
        self.add_second.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.add = icon_button("plus", tr("Add a selection"), self._add)
        self.copy = icon_button("content-copy", tr("Copy the selection"), state.copy_selection)
        self.remove = icon_button(
            "trash-can-outline", tr("Remove the selection"), state.remove_selection
        )
        self._heading = row(label(tr("Selections"), quiet=True), self.add, self.copy, self.remove)
        self._heading.setContentsMargins(8, 0, 0, 0)

        holder = QWidget()
        self._list = stack(holder, spacing=2)
        self._list.addStretch(1)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setWidget(holder)
        self._scroll.setBackgroundRole(QPalette.ColorRole.Base)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

        stack(self, self._heading, self._scroll, self.add_second, stretch=self._scroll, spacing=2)
        state.changed.connect(self._refresh)
        state.planned.connect(self._refresh)
        self._refresh()

    def _add(self) -> None:
        self._state.add_selection()
        self.added.emit()

    def _refresh(self) -> None:
        choice = self._state.choice
        several = len(choice.selections) > 1
        self._heading.setVisible(several)
        self.add_second.setVisible(not several)
        self._resize(len(choice.selections))
        for rank, button in enumerate(self.rows):
            selection = choice.selections[rank]
            title = f"{rank + 1} · {fields_synopsis(selection.common)}"
            button.setText(one_line(title))
            button.show_choice(
                scope_synopsis(selection), faulty=rank == self._state.faulty_selection
            )
            button.setChecked(rank == choice.current)
        if several:
            self._scroll.ensureWidgetVisible(self.rows[choice.current], 0, 0)

    def _resize(self, count: int) -> None:
        """Add or remove rows, to have one for each selection. A single selection has no row."""
        if count == 1:
            count = 0
        while len(self.rows) > count:
            button = self.rows.pop()
            button.hide()
            button.deleteLater()
        for rank in range(len(self.rows), count):
            button = StepButton(tr("Selection {rank}", rank=rank + 1), "layers-outline")
            button.clicked.connect(partial(self._pick, rank))
            self._list.insertWidget(rank, button)
            self.rows.append(button)

    def _pick(self, rank: int, checked: bool = False) -> None:
        self._state.set_current(rank)
