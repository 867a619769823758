"""A delegate that wraps the long texts of a tree onto several lines."""

from __future__ import annotations

from collections.abc import Collection

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QSizePolicy, QStyledItemDelegate, QStyleOptionViewItem, QTreeWidget

from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.theme import ALARM, QUIET

IS_ALARMING = Qt.ItemDataRole.UserRole
"""The role of a cell that is true if its text is a warning."""

_CELL_MARGINS = 8
_ROW_MARGINS = 7
_NARROWEST = 60
_TALL_ENOUGH = 10_000


class WrappedRows(QStyledItemDelegate):
    """The column `wrapped` takes the remaining width. The `quiet` columns are in a pale colour.

    The tree must lay out its items again whenever a column's width changes.
    """

    def __init__(self, tree: QTreeWidget, *, wrapped: int, quiet: Collection[int]) -> None:
        super().__init__(tree)
        self._tree = tree
        self._wrapped = wrapped
        self._quiet = quiet
        tree.setWordWrap(True)
        tree.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        tree.setVerticalScrollMode(QTreeWidget.ScrollMode.ScrollPerPixel)
        tree.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    @guarded
    def initStyleOption(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        """Give a quiet cell its colour, from the present palette."""
        super().initStyleOption(option, index)
        if index.column() in self._quiet:
            role = ALARM if index.data(IS_ALARMING) else QUIET
            palette = QPalette(option.palette)
            palette.setColor(QPalette.ColorRole.Text, palette.color(role))
            option.palette = palette

    @guarded
    def sizeHint(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> QSize:
        """The size of a cell, which for the wrapped one follows from its text."""
        metrics = option.fontMetrics
        is_heading = self._tree.isFirstColumnSpanned(index.row(), index.parent())
        if index.column() != self._wrapped or is_heading:
            width = super().sizeHint(option, index).width() + _CELL_MARGINS // 2
            return QSize(width, metrics.height() + _ROW_MARGINS)
        width = self._text_width(index)
        text = metrics.boundingRect(
            0, 0, width, _TALL_ENOUGH, Qt.TextFlag.TextWordWrap, index.data() or " "
        )
        return QSize(width, text.height() + _ROW_MARGINS)

    def _text_width(self, index: QModelIndex | QPersistentModelIndex) -> int:
        """The width for wrapped text. It leaves room for a scroll bar, so that rows never move."""
        tree = self._tree
        others = [column for column in range(tree.columnCount()) if column != self._wrapped]
        taken = sum(map(tree.columnWidth, others)) + tree.verticalScrollBar().sizeHint().width()
        if index.column() == 0 and index.parent().isValid():
            taken += tree.indentation()
        return max(_NARROWEST, tree.contentsRect().width() - taken - _CELL_MARGINS)
