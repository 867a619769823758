"""The table that shows the summary."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QScrollArea, QSizePolicy, QWidget

from resuport.frontend.words import one_line
from resuport_gui.pages.export.summary import Row
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import heading, label, named, rule
from resuport_gui.widgets.guard import guarded

_WIDEST_TITLE = 130
_LEAST_HEIGHT = 60


class SummaryTable(QScrollArea):
    """Titles beside wrapped texts. It is as tall as its `rows`, or scrolls if room is short."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: Sequence[Row] = ()
        named(self, tr("Summary"))
        self.setWidgetResizable(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.setMinimumHeight(_LEAST_HEIGHT)

    def show_rows(self, rows: Sequence[Row]) -> None:
        """Show these rows; with none, the table is hidden."""
        self.rows = rows
        holder = QWidget()
        grid = QGridLayout(holder)
        grid.setContentsMargins(10, 6, 8, 6)
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(1, 1)
        for rank, each in enumerate(rows):
            if rank and rows[rank - 1].text:
                grid.addWidget(_separator(strong=not each.text), grid.rowCount(), 0, 1, 2)
            self._add(grid, each)
        grid.setRowStretch(grid.rowCount(), 1)
        self.setWidget(holder)
        self.setVisible(bool(rows))
        self._fit()

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    @guarded
    def sizeHint(self) -> QSize:
        """The least size; the layout gives more, up to what the rows need."""
        return QSize(200, _LEAST_HEIGHT)

    def _fit(self) -> None:
        holder = self.widget()
        if holder is not None:
            frame = 2 * self.frameWidth()
            needed = holder.heightForWidth(self.width() - frame) + frame
            self.setMaximumHeight(max(_LEAST_HEIGHT, needed))

    def _add(self, grid: QGridLayout, shown: Row) -> None:
        line = grid.rowCount()
        if not shown.text:
            grid.addWidget(heading(shown.title, 1.0), line, 0, 1, 2)
            return
        title = label(one_line(shown.title), quiet=True)
        title.setWordWrap(False)
        title.setFixedWidth(min(title.sizeHint().width(), _WIDEST_TITLE))
        text = label(shown.text)
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        grid.addWidget(title, line, 0, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(text, line, 1)


def _separator(*, strong: bool) -> QWidget:
    line = rule(Qt.Orientation.Horizontal)
    if not strong:
        line.setBackgroundRole(QPalette.ColorRole.Window)
    return line
