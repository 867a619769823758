"""Paint paths, walls and the arrows of totals over the 3D view. The model never hides them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPalette, QPen, QPolygonF

from resuport.frontend import Reals
from resuport.frontend.samples import Resultant
from resuport_gui.preview.scene import colours
from resuport_gui.preview.scene.contents import SampleMark
from resuport_gui.preview.scene.labels import value_text
from resuport_gui.text.language import tr
from resuport_gui.widgets.theme import ACCENT, QUIET

_ARROW_PIXELS = 110.0
"""The length of an arrow that lies in the plane of the screen."""
_HEAD_PIXELS = 15.0
_HEAD_DEGREES = 22.0
_END_ON_RADIUS = 12.0
_LINE_WIDTH = 3.0
_HALO_WIDTH = 3.0


@dataclass(frozen=True)
class Label:
    """A text to write beside a position of the view. It may be hidden behind the model."""

    text: str
    position: QPointF
    has_ring: bool = True
    is_hidden: bool = False
    kept_clear: QRectF | None = None
    """The rectangle of its arrow or its path, which labels should not cover."""


@dataclass(frozen=True)
class SamplePainter:
    """Paints marks. `pixel_of` gives the position in the view of a point of the model."""

    painter: QPainter
    palette: QPalette
    pixel_of: Callable[[Reals], QPointF]
    pixels_per_unit: float
    towards_eye: Reals

    def paint(self, mark: SampleMark) -> list[Label]:
        """Paint a mark, and return the labels that it needs."""
        ends = [self.pixel_of(point) for point in mark.points]
        if len(ends) == 2 and mark.has_line:
            self._paint_path(mark, QLineF(*ends))
        labels = [self._paint_arrow(mark.points[0], arrow) for arrow in mark.arrows]
        if not mark.is_current:
            return [Label(mark.name, ends[0])]
        if len(ends) == 2 or mark.is_unfinished:
            texts = [f"{mark.name}{letter}" for letter in "AB"]
            margin = _HEAD_PIXELS / 2
            box = _square(ends[0], margin).united(_square(ends[-1], margin))
            return [
                Label(text, end, kept_clear=box) for text, end in zip(texts, ends, strict=False)
            ]
        return [*labels, Label(mark.name, ends[0])]

    def _paint_path(self, mark: SampleMark, line: QLineF) -> None:
        """Paint a line. It is dotted where its points get no value."""
        colour = self.palette.text().color() if mark.is_current else self.palette.color(QUIET)
        if mark.found is None or mark.found.all():
            self._stroke(line, QPen(colour, _LINE_WIDTH))
            return
        self._stroke(line, QPen(colour, _LINE_WIDTH / 2, Qt.PenStyle.DotLine))
        changes = np.flatnonzero(np.diff(mark.found, prepend=False, append=False))
        shares = (changes.reshape(-1, 2) - [0, 1]) / max(1, len(mark.found) - 1)
        for first, last in shares.tolist():
            self._stroke(QLineF(line.pointAt(first), line.pointAt(last)), QPen(colour, _LINE_WIDTH))

    def _paint_arrow(self, tail: Reals, arrow: Resultant) -> Label:
        """Paint a force with one head, or a moment with two."""
        colour = QColor.fromRgbF(*colours.ARROWS)
        text = tr("Force {value}", value=f"{value_text(arrow.size)} {arrow.unit}".strip())
        if arrow.is_moment:
            colour = self.palette.color(ACCENT)
            text = tr("Moment {value}", value=f"{value_text(arrow.size)} {arrow.unit}".strip())
        tip = tail + arrow.direction * _ARROW_PIXELS / self.pixels_per_unit
        line = QLineF(self.pixel_of(tip), self.pixel_of(tail))
        if line.length() < _HEAD_PIXELS:
            goes_away = bool(arrow.direction @ self.towards_eye < 0)
            self._paint_end_on(line.p2(), colour, goes_away=goes_away)
            return Label(text, line.p2(), has_ring=False)
        share = _HEAD_PIXELS / line.length()
        self._stroke(QLineF(line.pointAt(share / 2), line.p2()), QPen(colour, _LINE_WIDTH))
        self.painter.setPen(QPen(self.palette.base().color(), 1))
        self.painter.setBrush(colour)
        self.painter.drawPolygon(_head(line.p1(), line.angle()))
        if arrow.is_moment:
            self.painter.drawPolygon(_head(line.pointAt(0.7 * share), line.angle()))
        box = QRectF(line.p1(), line.p2()).normalized()
        return Label(text, line.p1(), has_ring=False, kept_clear=box)

    def _paint_end_on(self, centre: QPointF, colour: QColor, *, goes_away: bool) -> None:
        """Paint an arrow along the line of sight: a circle, with a cross if it points away."""
        pen = QPen(colour, _LINE_WIDTH - 1)
        self.painter.setPen(pen)
        self.painter.setBrush(self.palette.base())
        self.painter.drawEllipse(_square(centre, _END_ON_RADIUS))
        if goes_away:
            cross = _square(centre, _END_ON_RADIUS / 2**0.5)
            self.painter.drawLine(cross.topLeft(), cross.bottomRight())
            self.painter.drawLine(cross.topRight(), cross.bottomLeft())

    def _stroke(self, line: QLineF, pen: QPen) -> None:
        for each in (QPen(self.palette.base().color(), pen.widthF() + _HALO_WIDTH), pen):
            each.setCapStyle(Qt.PenCapStyle.RoundCap)
            self.painter.setPen(each)
            self.painter.drawLine(line)


def _square(centre: QPointF, half_side: float) -> QRectF:
    corner = QPointF(half_side, half_side)
    return QRectF(centre - corner, centre + corner)


def _head(tip: QPointF, backwards: float) -> QPolygonF:
    """The triangle of an arrow's head. `backwards` is the angle from its tip to its tail."""
    sides = [QLineF.fromPolar(_HEAD_PIXELS, backwards + side * _HEAD_DEGREES) for side in (-1, 1)]
    return QPolygonF([tip, *(tip + side.p2() for side in sides)])
