"""A searchable table of rows to tick, quick at any length."""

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
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView, QVBoxLayout, QWidget

from resuport.frontend import matches, one_line
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import line_edit, named, row, small_button, tooltip

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


def found_by(search: str, texts: Sequence[str]) -> list[int]:
    """The ranks of the texts that hold `search` or, if it has a `*`, that fit it whole."""
    if "*" in search:
        fitting = set(matches(search.strip(), texts))
        return [rank for rank, text in enumerate(texts) if text in fitting]
    return [rank for rank, text in enumerate(texts) if search.strip().casefold() in text.casefold()]


class _Model(QAbstractTableModel):
    toggled = Signal(int)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.headings: Sequence[str] = ()
        self.rows: Sequence[Sequence[str]] = ()
        self.colour: Callable[[int], QColor | None] = lambda _: None
        self.shown: list[int] = []
        self.ticked: set[int] = set()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.shown)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        wanted = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self.headings[section] if wanted and section < len(self.headings) else None

    def flags(self, index: _Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags if index.column() else flags | Qt.ItemFlag.ItemIsUserCheckable

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        rank = self.shown[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return one_line(self.rows[rank][index.column()])
        if index.column():
            return None
        if role == Qt.ItemDataRole.CheckStateRole:
            return Qt.CheckState.Checked if rank in self.ticked else Qt.CheckState.Unchecked
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(self.rows[rank][0])
        return self.colour(rank) if role == Qt.ItemDataRole.DecorationRole else None

    def setData(self, index: _Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        self.toggled.emit(self.shown[index.row()])
        return True


class TickTable(QWidget):
    """It only asks for ticks to change; its owner says what is ticked. The buttons act on the rows found."""

    ticks_wanted = Signal(object)
    pointed = Signal(int)
    """The row under the mouse, or -1."""
    current_changed = Signal(int)

    def __init__(self, name: str, *, stretch_first: bool) -> None:
        super().__init__()
        self._stretch_first = stretch_first
        self._keys: Sequence[str] = ()
        self.model = _Model(self)
        self.search = line_edit(tr("Search in {name}", name=name), tr("Search; * is a wildcard"))
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(self._filter)
        self.all = small_button(
            tr("All"), lambda: self._ask(self.model.ticked | set(self.model.shown))
        )
        self.none = small_button(
            tr("None"), lambda: self._ask(self.model.ticked - set(self.model.shown))
        )
        self.invert = small_button(
            tr("Invert"), lambda: self._ask(self.model.ticked ^ set(self.model.shown))
        )
        self.model.toggled.connect(lambda rank: self._ask(self.model.ticked ^ {rank}))

        self.view = view = named(QTableView(), name)
        view.setModel(self.model)
        view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        view.setShowGrid(False)
        view.setWordWrap(False)
        view.setAlternatingRowColors(True)
        view.setTabKeyNavigation(False)
        view.setMouseTracking(True)
        view.setMinimumHeight(110)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        view.horizontalHeader().setDefaultAlignment(
            Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        )
        view.horizontalHeader().setHighlightSections(False)
        view.horizontalHeader().setResizeContentsPrecision(60)
        view.entered.connect(lambda index: self.pointed.emit(self.model.shown[index.row()]))
        view.viewportEntered.connect(lambda: self.pointed.emit(-1))
        view.selectionModel().currentRowChanged.connect(self._current_changed)
        view.installEventFilter(self)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(row(self.search, self.all, self.none, self.invert))
        layout.addWidget(view)

    def set_rows(
        self, headings: Sequence[str], rows: Sequence[Sequence[str]], keys: Sequence[str]
    ) -> None:
        """`keys` are what a search looks in."""
        self.model.beginResetModel()
        self.model.headings, self.model.rows, self.model.ticked, self._keys = (
            headings,
            rows,
            set(),
            keys,
        )
        self.model.shown = found_by(self.search.text(), keys)
        self.model.endResetModel()
        header = self.view.horizontalHeader()
        self.view.resizeColumnsToContents()
        header.setStretchLastSection(not self._stretch_first)
        if self._stretch_first and headings:
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)

    def set_ticked(self, ranks: set[int]) -> None:
        self.model.ticked = ranks
        self.view.viewport().update()

    def _ask(self, ranks: set[int]) -> None:
        self.ticks_wanted.emit(ranks)

    def _filter(self, text: str) -> None:
        self.model.beginResetModel()
        self.model.shown = found_by(text, self._keys)
        self.model.endResetModel()

    def _current_changed(self, index: QModelIndex) -> None:
        if index.isValid():
            self.current_changed.emit(self.model.shown[index.row()])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Leave, QEvent.Type.FocusOut):
            self.pointed.emit(-1)
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.key() == Qt.Key.Key_Space
        ):
            rows = [index.row() for index in self.view.selectionModel().selectedRows()] or [
                self.view.currentIndex().row()
            ]
            chosen, ticked = (
                {self.model.shown[each] for each in rows if each >= 0},
                self.model.ticked,
            )
            self._ask(ticked - chosen if chosen <= ticked else ticked | chosen)
            return True
        return False
