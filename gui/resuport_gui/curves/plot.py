"""Draw a chart with pyqtgraph. It is slow to import, so import this module only when needed."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from html import escape
from typing import Any

import numpy as np
import pyqtgraph
from PySide6.QtCore import QEvent, QObject, QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainterPath, QPalette, QTransform
from PySide6.QtWidgets import QApplication, QGraphicsPathItem, QWidget

from resuport.frontend import Reals
from resuport_gui.curves.chart import Chart, Line
from resuport_gui.curves.legend import LineLegend
from resuport_gui.text.numbers import number_text, shown_power
from resuport_gui.widgets.basic import stack
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.theme import ACCENT, QUIET

_MOST_DOTS = 60
_MOST_SMOOTH_POINTS = 500
"""Longer lines are drawn thin and not antialiased, because Qt would be very slow."""
_BAND_OPACITY = 45
_X_PADDING = 0.03
_AXIS_MARGIN = 4
_COUNTED = ("", "order", "mode")
_ADDING_KEYS = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier


class CurvePlot(QWidget):
    """Lines over the steps, with a mark on the current step and bands on the ticked ones."""

    step_clicked = Signal(int)
    range_dragged = Signal(object, bool)
    """The ranks of the dragged steps, and whether to add them to the ticked ones."""

    def __init__(self) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.legend = LineLegend()
        self.graph = pyqtgraph.PlotWidget(enableMenu=False)
        self._box = self.graph.getPlotItem().getViewBox()
        self._items: list[Any] = []
        self._scale = 1.0
        self._pressed_at: QPoint | None = None
        self._ticked: Collection[int] = ()
        self._cursor = pyqtgraph.InfiniteLine()
        self._bands = QGraphicsPathItem()
        self._set_up_graph()

        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        stack(self, self.legend, self.graph, stretch=self.graph, spacing=0)
        self._take_colours()

    def _set_up_graph(self) -> None:
        plot = self.graph.getPlotItem()
        plot.hideButtons()
        plot.setContentsMargins(4, 6, 10, 3)
        plot.showGrid(x=True, y=True, alpha=0.15)
        for side in ("left", "bottom"):
            axis = plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=1)
        plot.getAxis("left").tickStrings = self._value_texts
        plot.getAxis("bottom").tickStrings = self._step_texts
        plot.getAxis("bottom").setHeight(2 * self.fontMetrics().height() + _AXIS_MARGIN)
        self._box.setMouseEnabled(x=True, y=False)
        self._box.setAutoVisible(y=True)
        self._box.sigYRangeChanged.connect(self._stretch_bands)
        self._bands.setPen(Qt.PenStyle.NoPen)
        self._bands.setZValue(-1)
        self._box.addItem(self._bands, ignoreBounds=True)
        self._box.addItem(self._cursor, ignoreBounds=True)
        self._cursor.hide()
        self.graph.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.graph.viewport().setCursor(Qt.CursorShape.CrossCursor)
        self.graph.viewport().installEventFilter(self)

    def show_chart(self, chart: Chart) -> None:
        """Draw a chart. The zoom is kept if the steps are the same."""
        has_new_steps = self.chart is None or self.chart.axis is not chart.axis
        self.chart = chart
        for item in self._items:
            self.graph.removeItem(item)
        self._scale = _drawing_scale(chart)
        self._items = [self._draw(chart.axis.values, line) for line in chart.lines]
        self.legend.show_lines(chart.lines)
        # Redraw the numbers of the axis, because the scale may have changed.
        self.graph.getPlotItem().getAxis("left").setStyle()
        self.graph.getPlotItem().getAxis("bottom").setLabel(escape(chart.x_title))
        if has_new_steps:
            self._cursor.hide()
            self._ticked = ()
            self._draw_bands(())
            self._show_all_steps()

    def show_current(self, rank: int) -> None:
        """Mark the step that the view shows."""
        if self.chart is not None and rank < len(self.chart.axis.values):
            self._cursor.setValue(self.chart.axis.values[rank])
            self._cursor.show()

    def show_ticked(self, ranks: Collection[int]) -> None:
        """Shade the ticked steps, unless they all are."""
        if self.chart is not None and len(ranks) == len(self.chart.axis.values):
            ranks = ()
        if ranks != self._ticked:
            self._ticked = ranks
            self._draw_bands(ranks)

    def lay_out_now(self) -> None:
        """Lay out the plot at once. It is drawn first, so that the axes know their width."""
        self.grab()
        self.graph.getPlotItem().layout.activate()

    def pixel_of(self, rank: int) -> QPoint:
        """The position of a step in the graph's viewport, halfway up."""
        assert self.chart is not None
        middle = self._box.viewRect().center()
        middle.setX(self.chart.axis.values[rank])
        pixel: QPoint = self.graph.mapFromScene(self._box.mapViewToScene(middle))
        return pixel

    @guarded
    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._take_colours()

    @guarded
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Handle the left mouse button. pyqtgraph handles the wheel and the other buttons."""
        if not isinstance(event, QMouseEvent) or self.chart is None:
            return False
        position = event.position().toPoint()
        if event.type() == QEvent.Type.MouseMove:
            if self._is_drag(position):
                self._draw_bands(self._dragged_ranks(position))
            return self._pressed_at is not None
        if event.button() != Qt.MouseButton.LeftButton:
            return False
        if event.type() == QEvent.Type.MouseButtonPress:
            self._pressed_at = position
        elif event.type() == QEvent.Type.MouseButtonDblClick:
            self._show_all_steps()
        elif self._pressed_at is not None:
            self._release(position, adding=bool(event.modifiers() & _ADDING_KEYS))
        return True

    def _release(self, position: QPoint, *, adding: bool) -> None:
        is_drag = self._is_drag(position)
        ranks = self._dragged_ranks(position)
        self._pressed_at = None
        self._draw_bands(self._ticked)
        if is_drag:
            self.range_dragged.emit(ranks, adding)
        else:
            self.step_clicked.emit(self._rank_at(position))

    def _is_drag(self, position: QPoint) -> bool:
        if self._pressed_at is None:
            return False
        return abs(position.x() - self._pressed_at.x()) >= QApplication.startDragDistance()

    def _dragged_ranks(self, position: QPoint) -> range:
        assert self._pressed_at is not None
        first, last = sorted([self._rank_at(self._pressed_at), self._rank_at(position)])
        return range(first, last + 1)

    def _rank_at(self, position: QPoint) -> int:
        """The rank of the step nearest to a position."""
        assert self.chart is not None
        x = self._box.mapSceneToView(self.graph.mapToScene(position)).x()
        return int(np.abs(self.chart.axis.values - x).argmin())

    def _draw(self, x: Reals, line: Line) -> Any:
        is_short = len(x) <= _MOST_SMOOTH_POINTS
        pen = pyqtgraph.mkPen(line.colour, width=2 if is_short else 1)
        if line.dashed:
            pen.setStyle(Qt.PenStyle.DashLine)
        y = line.values / self._scale
        item = self.graph.plot(x, y, pen=pen, connect="finite", antialias=is_short)
        is_valued = np.isfinite(line.values)
        has_neighbour = np.append(is_valued[1:], False) | np.append(False, is_valued[:-1])
        # A value between two gaps draws no line, so it needs a dot.
        needs_dots = len(x) <= _MOST_DOTS or (is_valued & ~has_neighbour).sum() > 1
        if needs_dots and is_valued.any():
            item.setSymbol("o")
            item.setSymbolSize(6 if is_short else 3)
            item.setSymbolPen(None)
            item.setSymbolBrush(line.colour)
        return item

    def _show_all_steps(self) -> None:
        assert self.chart is not None
        x = self.chart.axis.values
        margin = _X_PADDING * (x[-1] - x[0])
        self._box.setLimits(xMin=x[0] - margin, xMax=x[-1] + margin)
        self._box.setXRange(x[0] - margin, x[-1] + margin, padding=0)

    def _draw_bands(self, ranks: Collection[int]) -> None:
        """Shade these steps. Each band extends halfway to the neighbouring steps."""
        assert self.chart is not None
        x = self.chart.axis.values
        margin = _X_PADDING * (x[-1] - x[0])
        edges = np.concatenate([[x[0] - margin], (x[1:] + x[:-1]) / 2, [x[-1] + margin]])
        is_ticked = np.isin(np.arange(-1, len(x) + 1), list(ranks))
        changes = edges[np.flatnonzero(is_ticked[1:] != is_ticked[:-1])]
        path = QPainterPath()
        for left, right in changes.reshape(-1, 2).tolist():
            path.addRect(QRectF(left, 0, right - left, 1))
        self._bands.setPath(path)
        self._stretch_bands()

    def _stretch_bands(self) -> None:
        low, high = self._box.viewRange()[1]
        self._bands.setTransform(QTransform(1, 0, 0, high - low, 0, low))

    def _value_texts(self, values: Sequence[float], _: float, spacing: float) -> list[str]:
        power = shown_power(self._scale)
        return [_tick_text(value, spacing, self._scale, power) for value in values]

    def _step_texts(self, values: Sequence[float], _: float, spacing: float) -> list[str]:
        texts = [_tick_text(value, spacing) for value in values]
        if self.chart is None or self.chart.axis.variable not in _COUNTED:
            return texts
        # Counts are whole numbers, so leave the other ticks blank.
        return ["" if "." in text else text for text in texts]

    def _take_colours(self) -> None:
        palette = self.palette()
        self.graph.setBackground(palette.base().color())
        for side in ("left", "bottom"):
            axis = self.graph.getPlotItem().getAxis(side)
            axis.setPen(palette.color(QUIET))
            axis.setTextPen(palette.color(QUIET))
        self._cursor.setPen(pyqtgraph.mkPen(palette.text().color()))
        band = QColor(palette.color(ACCENT))
        band.setAlpha(_BAND_OPACITY)
        self._bands.setBrush(band)


def _drawing_scale(chart: Chart) -> float:
    """The power of ten that values are divided by. Qt cannot draw values as large as 1e308."""
    sizes = [np.nanmax(np.abs(line.values), initial=0.0) for line in chart.lines]
    greatest = max(sizes, default=0.0)
    if greatest < np.finfo(float).tiny:
        return 1.0
    return float(10.0 ** np.floor(np.log10(greatest)))


def _tick_text(value: float, spacing: float, scale: float = 1.0, power: int = 0) -> str:
    """The text of a tick, with enough digits to differ from its neighbours."""
    multiple = round(value / spacing)
    digits = max(6, len(str(abs(multiple))) + 2)
    return number_text(multiple * float(spacing) * scale, power, digits)
