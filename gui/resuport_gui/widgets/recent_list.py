"""The recent files, each opened by one click."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from resuport.frontend import one_line
from resuport_gui.state.opening import RECIPE_SUFFIX
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import named, tooltip
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.icons import icon
from resuport_gui.widgets.theme import QUIET

_Index = QModelIndex | QPersistentModelIndex
_FOLDER = Qt.ItemDataRole.UserRole
_ICON_SIZE = 22


class RecentList(QListWidget):
    """Names of files, each over its folder."""

    chosen = Signal(object)
    """The paths that were opened together."""

    def __init__(self) -> None:
        super().__init__()
        self._entries: Sequence[tuple[Path, ...]] = ()
        named(self, tr("Recent files"))
        self.setItemDelegate(_TwoLines(self))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.clicked.connect(lambda index: self.chosen.emit(self._entries[index.row()]))

    def show_entries(self, entries: Sequence[tuple[Path, ...]]) -> None:
        """List these entries, each of files that were opened together."""
        self._entries = entries
        self.clear()
        for paths in entries:
            item = QListWidgetItem(one_line(" + ".join(path.name for path in paths)), self)
            item.setData(_FOLDER, one_line(str(paths[0].parent)))
            item.setToolTip(tooltip(str(paths[0])))
            if paths[0].suffix.lower() == RECIPE_SUFFIX:
                item.setIcon(icon("script-text-outline", QUIET))
            else:
                item.setIcon(icon("cube-outline", QUIET))

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        opens = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space)
        if opens and self.currentRow() >= 0:
            self.chosen.emit(self._entries[self.currentRow()])
        else:
            super().keyPressEvent(event)


class _TwoLines(QStyledItemDelegate):
    """Draws a name with its folder under it."""

    @guarded
    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(100, 2 * option.fontMetrics.height() + 12)

    @guarded
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        area = option.rect
        painter.save()
        if option.state & (QStyle.StateFlag.State_MouseOver | QStyle.StateFlag.State_HasFocus):
            painter.fillRect(area, option.palette.window())
        sign = QRect(area.left() + 6, area.center().y() - _ICON_SIZE // 2, _ICON_SIZE, _ICON_SIZE)
        index.data(Qt.ItemDataRole.DecorationRole).paint(painter, sign)
        height = option.fontMetrics.height()
        line = QRect(sign.right() + 10, area.top() + 6, area.right() - sign.right() - 16, height)
        painter.setPen(option.palette.text().color())
        _draw_elided(painter, line, index.data())
        painter.setPen(option.palette.color(QUIET))
        _draw_elided(painter, line.translated(0, height), index.data(_FOLDER))
        painter.restore()


def _draw_elided(painter: QPainter, area: QRect, text: str) -> None:
    shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, area.width())
    painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, shown)
