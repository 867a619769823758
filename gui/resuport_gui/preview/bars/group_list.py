"""The pop-up list that hides and shows cell groups."""

from __future__ import annotations

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QMenu, QVBoxLayout, QWidget, QWidgetAction

from resuport_gui.preview.interaction.group_menu import set_visibility
from resuport_gui.preview.scene.colours import group_colour
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.state.view_settings import Group, Visibility
from resuport_gui.text.language import number, tr
from resuport_gui.widgets.basic import label
from resuport_gui.widgets.tick_table import TickTable


class GroupList(QMenu):
    """A list of the cell groups. Ticked groups are visible. A double click isolates a group."""

    def __init__(self, state: State, focus: Focus, parent: QWidget) -> None:
        super().__init__(parent)
        self._state = state
        self._focus = focus
        self._names: list[str] = []
        self.table = TickTable(tr("Visible groups"), stretch_first=True)
        self.table.model.colour = lambda rank: QColor.fromRgbF(*group_colour(rank))
        self.table.ticks_wanted.connect(self._tick)
        self.table.pointed.connect(self._light)
        self.table.view.doubleClicked.connect(lambda index: self._isolate(index.row()))
        holder = QWidget()
        holder.setFixedSize(400, 340)
        column = QVBoxLayout(holder)
        column.addWidget(self.table, 1)
        hint = tr(
            "Untick a group to hide it; double-click to see it alone. The export stays the same."
        )
        column.addWidget(label(hint, quiet=True))
        action = QWidgetAction(self)
        action.setDefaultWidget(holder)
        self.addAction(action)
        self.aboutToShow.connect(self._list_groups)
        self.aboutToHide.connect(lambda: self._light(-1))
        focus.changed.connect(self._show_ticks)

    def _list_groups(self) -> None:
        entry = self._state.entry
        if entry is None:
            return
        sizes = entry.cell_group_sizes
        self._names = list(sizes)
        rows = [[name, number(size)] for name, size in sizes.items()]
        self.table.set_rows([tr("Group"), tr("Cells")], rows, self._names)
        self._show_ticks()

    def _show_ticks(self) -> None:
        shows = self._focus.view_settings.visibility.shows
        self.table.set_ticked({rank for rank, name in enumerate(self._names) if shows(name)})

    def _tick(self, ranks: set[int]) -> None:
        """Apply the ticks.

        Groups can overlap. So the first tick in an empty list shows only that group, and unticking
        a group hides all its cells.
        """
        earlier = self.table.model.ticked
        added = [self._names[rank] for rank in ranks - earlier]
        removed = [self._names[rank] for rank in earlier - ranks]
        visibility = self._focus.view_settings.visibility
        if len(ranks) == len(self._names):
            visibility = Visibility()
        elif added and not earlier & ranks:
            visibility = Visibility(only=frozenset(added))
        elif not ranks:
            visibility = Visibility(hidden=frozenset(self._names))
        else:
            visibility = visibility.showing(added).hiding(removed)
        set_visibility(self._focus, visibility)

    def _isolate(self, row: int) -> None:
        name = self._names[self.table.model.shown[row]]
        set_visibility(self._focus, Visibility(only=frozenset([name])))

    def _light(self, rank: int) -> None:
        self._focus.highlight(Group(self._names[rank]) if rank >= 0 else None)
