"""A searchable table of rows to tick, which stays fast with many rows."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView, QWidget

from resuport.frontend import matches, one_line
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import line_edit, named, row, small_button, stack, tooltip
from resuport_gui.widgets.guard import guarded

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()


def found_by(search: str, texts: Sequence[str]) -> list[int]:
    """The indices of the texts that contain `search` or, if it has a `*`, that match it."""
    if "*" in search:
        fitting = set(matches(search.strip(), texts))
        return [rank for rank, text in enumerate(texts) if text in fitting]
    wanted = search.strip().casefold()
    return [rank for rank, text in enumerate(texts) if wanted in text.casefold()]


class _Model(QAbstractTableModel):
    """The rows. `shown` has the indices that the search finds. `colour` gives a row's colour."""

    toggled = Signal(int)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.headings: Sequence[str] = ()
        self.rows: Sequence[Sequence[str]] = ()
        self.colour: Callable[[int], QColor | None] = lambda _: None
        self.shown: list[int] = []
        self.ticked: set[int] = set()

    @guarded
    def rowCount(self, parent: _Index = _ROOT) -> int:
        if parent.isValid():
            return 0
        return len(self.shown)

    @guarded
    def columnCount(self, parent: _Index = _ROOT) -> int:
        if parent.isValid():
            return 0
        return len(self.headings)

    @guarded
    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        is_heading = orientation == Qt.Orientation.Horizontal and role == _Role.DisplayRole
        if is_heading and section < len(self.headings):
            return self.headings[section]
        return None

    @guarded
    def flags(self, index: _Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if index.column() == 0:
            flags |= Qt.ItemFlag.ItemIsUserCheckable
        return flags

    @guarded
    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        rank = self.shown[index.row()]
        if role == _Role.DisplayRole:
            return one_line(self.rows[rank][index.column()])
        if index.column() > 0:
            return None
        if role == _Role.CheckStateRole:
            return Qt.CheckState.Checked if rank in self.ticked else Qt.CheckState.Unchecked
        if role == _Role.ToolTipRole:
            return tooltip(self.rows[rank][0])
        if role == _Role.DecorationRole:
            return self.colour(rank)
        return None

    @guarded
    def setData(self, index: _Index, value: Any, role: int = _Role.EditRole) -> bool:
        self.toggled.emit(self.shown[index.row()])
        return True


class TickTable(QWidget):
    """A table with a search line, and buttons that act on the rows found.

    A click only emits `ticks_wanted`. The owner then calls `set_ticked`. Rows are given by index.
    """

    ticks_wanted = Signal(object)
    pointed = Signal(int)
    """The row under the mouse, or -1."""
    current_changed = Signal(int)

    def __init__(self, name: str, *, stretch_first: bool) -> None:
        super().__init__()
        self._stretch_first = stretch_first
        self._keys: Sequence[str] = ()
        self.model = _Model(self)
        self.model.toggled.connect(self._toggle)
        self.search = line_edit(tr("Search in {name}", name=name), tr("Search; * is a wildcard"))
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(self._filter)
        self.all = small_button(tr("All"), self._tick_found)
        self.none = small_button(tr("None"), self._untick_found)
        self.invert = small_button(tr("Invert"), self._invert_found)

        self.view = named(_plain_view(), name)
        self.view.setModel(self.model)
        self.view.entered.connect(self._entered)
        self.view.viewportEntered.connect(lambda: self.pointed.emit(-1))
        self.view.selectionModel().currentRowChanged.connect(self._current_changed)
        self.view.installEventFilter(self)
        stack(self, row(self.search, self.all, self.none, self.invert), self.view)

    def set_rows(
        self, headings: Sequence[str], rows: Sequence[Sequence[str]], keys: Sequence[str]
    ) -> None:
        """Show these rows, none of them ticked. `keys` are what a search looks in."""
        self._keys = keys
        self.model.beginResetModel()
        self.model.headings = headings
        self.model.rows = rows
        self.model.ticked = set()
        self.model.shown = found_by(self.search.text(), keys)
        self.model.endResetModel()
        header = self.view.horizontalHeader()
        self.view.resizeColumnsToContents()
        header.setStretchLastSection(not self._stretch_first)
        if self._stretch_first and headings:
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)

    def set_ticked(self, ranks: set[int]) -> None:
        """Show these rows as ticked."""
        self.model.ticked = ranks
        self.view.viewport().update()

    @guarded
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Tick the highlighted rows on Space, and emit `pointed(-1)` when the mouse leaves."""
        if event.type() in (QEvent.Type.Leave, QEvent.Type.FocusOut):
            self.pointed.emit(-1)
        pressed = event.type() == QEvent.Type.KeyPress
        if pressed and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Space:
            self._toggle_highlighted()
            return True
        return False

    def _toggle(self, rank: int) -> None:
        self.ticks_wanted.emit(self.model.ticked ^ {rank})

    def _tick_found(self) -> None:
        self.ticks_wanted.emit(self.model.ticked | set(self.model.shown))

    def _untick_found(self) -> None:
        self.ticks_wanted.emit(self.model.ticked - set(self.model.shown))

    def _invert_found(self) -> None:
        self.ticks_wanted.emit(self.model.ticked ^ set(self.model.shown))

    def _toggle_highlighted(self) -> None:
        indices = self.view.selectionModel().selectedRows() or [self.view.currentIndex()]
        highlighted = {self.model.shown[index.row()] for index in indices if index.isValid()}
        if highlighted <= self.model.ticked:
            self.ticks_wanted.emit(self.model.ticked - highlighted)
        else:
            self.ticks_wanted.emit(self.model.ticked | highlighted)

    def _filter(self, text: str) -> None:
        self.model.beginResetModel()
        self.model.shown = found_by(text, self._keys)
        self.model.endResetModel()

    def _entered(self, index: QModelIndex) -> None:
        self.pointed.emit(self.model.shown[index.row()])

    def _current_changed(self, index: QModelIndex) -> None:
        if index.isValid():
            self.current_changed.emit(self.model.shown[index.row()])


def _plain_view() -> QTableView:
    view = QTableView()
    view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setAlternatingRowColors(True)
    view.setTabKeyNavigation(False)
    view.setMouseTracking(True)
    view.setMinimumHeight(110)
    view.verticalHeader().hide()
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 7)
    header = view.horizontalHeader()
    header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    header.setHighlightSections(False)
    header.setResizeContentsPrecision(60)
    return view
