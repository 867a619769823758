"""The legend of a chart: the colour and the name of each line."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from resuport_gui.curves.chart import Line
from resuport_gui.widgets.guard import guarded

_STROKE = QSize(14, 3)
_GAP = 5
_MARGIN = 8


class LineLegend(QWidget):
    """Names side by side, on as many rows as they need."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[Line] = []

    def show_lines(self, lines: Sequence[Line]) -> None:
        """List these lines, except those with no name."""
        self.lines = [line for line in lines if line.name]
        self.setAccessibleName(", ".join(line.name for line in self.lines))
        self._fit_height()
        self.update()

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_height()

    @guarded
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(self.palette().text().color())
            for line, place in zip(self.lines, self._places(), strict=True):
                stroke = QRect(QPoint(place.left(), place.center().y()), _STROKE)
                painter.fillRect(stroke, QColor(line.colour))
                text = place.adjusted(_STROKE.width() + _GAP, 0, 0, 0)
                painter.drawText(text, Qt.AlignmentFlag.AlignVCenter, line.name)

    def _fit_height(self) -> None:
        bottom = max((place.bottom() for place in self._places()), default=0)
        self.setFixedHeight(max(bottom + 1, self.fontMetrics().height() + _GAP))

    def _places(self) -> list[QRect]:
        metrics = self.fontMetrics()
        places = []
        corner = QPoint(_MARGIN, _GAP)
        for line in self.lines:
            width = _STROKE.width() + _GAP + metrics.horizontalAdvance(line.name) + _MARGIN
            if corner.x() > _MARGIN and corner.x() + width > self.width():
                corner = QPoint(_MARGIN, corner.y() + metrics.height())
            places.append(QRect(corner, QSize(width, metrics.height())))
            corner = QPoint(corner.x() + width + _GAP, corner.y())
        return places
