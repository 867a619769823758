"""A delegate that wraps the long texts of a tree onto several lines."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QSizePolicy, QStyledItemDelegate, QStyleOptionViewItem, QTreeWidget

from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.theme import ALARM, QUIET

IS_ALARMING = Qt.ItemDataRole.UserRole
"""The role of a cell that is true if its text is a warning."""

_CELL_MARGINS = 8
_CHECK_BOX = 22
_ROW_MARGINS = 7
_NARROWEST = 60
_TALL_ENOUGH = 10_000


class WrappedRows(QStyledItemDelegate):
    """Wraps the text of the `wrapped` columns. The last of them takes the remaining width.

    The `quiet` columns are in a pale colour. The tree must lay out its items again whenever a
    column's width changes.
    """

    def __init__(
        self, tree: QTreeWidget, *, wrapped: Sequence[int], quiet: Collection[int]
    ) -> None:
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
        """The size of a cell. That of a wrapped cell follows from its text."""
        metrics = option.fontMetrics
        is_heading = self._tree.isFirstColumnSpanned(index.row(), index.parent())
        if index.column() not in self._wrapped or is_heading:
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
        width = tree.columnWidth(index.column())
        if index.column() == self._wrapped[-1]:
            others = [column for column in range(tree.columnCount()) if column != index.column()]
            width = tree.contentsRect().width() - sum(map(tree.columnWidth, others))
            width -= tree.verticalScrollBar().sizeHint().width()
        if index.column() == 0:
            width -= self._start_of_text(index)
        return max(_NARROWEST, width - _CELL_MARGINS)

    def _start_of_text(self, index: QModelIndex | QPersistentModelIndex) -> int:
        """The width of the indentation and of the check box, in the first column."""
        depth = int(self._tree.rootIsDecorated())
        parent = index.parent()
        while parent.isValid():
            depth += 1
            parent = parent.parent()
        has_box = index.data(Qt.ItemDataRole.CheckStateRole) is not None
        return depth * self._tree.indentation() + has_box * _CHECK_BOX
