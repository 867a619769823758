"""Paint the axes that vectors and tensors are written in."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from resuport.frontend import Reals
from resuport.frontend.drawing import Frame
from resuport_gui.preview.scene.contents import Scene

_LETTERS = {"cylindrical": ("r", "θ", "z"), "rotated": ("x\N{PRIME}", "y\N{PRIME}", "z\N{PRIME}")}
_ARROW_PIXELS = 56
_HEAD_PIXELS = 9
_HEAD_DEGREES = 24
_LETTER_GAP = 10
_MOST_NODES = 4000
_ASIDE = 0.3
_OVERHANG = 0.15
"""How far the axis goes past each end of the model, as a fraction of its diagonal."""


class ChosenAxes:
    """The lines that show some axes on a scene, in the coordinates of the model."""

    def __init__(self, frame: Frame, scene: Scene) -> None:
        self.frame = frame
        self.axis_ends: Reals | None = None
        self._anchors = scene.centre[None]
        if frame.origin is None:
            return
        coordinates = scene.mesh.coordinates
        nodes = coordinates[:: len(coordinates) // _MOST_NODES + 1]
        local = (nodes - frame.origin) @ frame.rows.T
        overhang = _OVERHANG * scene.model_box.diagonal
        heights = np.array([local[:, 2].min() - overhang, local[:, 2].max() + overhang])
        self.axis_ends = frame.origin + heights[:, None] * frame.rows[2]
        probes = scene.view_settings.probes
        self._anchors = coordinates[[probes[-1].node]] if probes else nodes

    def _anchor(self, towards_eye: Reals) -> Reals:
        """Where the arrows start: at the clicked node, or else on the side that faces the eye."""
        axis = self.frame.rows[2]
        across = towards_eye - (towards_eye @ axis) * axis
        # Go a little aside, so that r is not seen end on. Seen along the axis, any side will do.
        outwards = across + _ASIDE * np.cross(axis, across) + 1e-3 * self.frame.rows[0]
        anchor: Reals = self._anchors[(self._anchors @ outwards).argmax()]
        return anchor

    def paint(
        self,
        painter: QPainter,
        pixel_of: Callable[[Reals], QPointF],
        pixels_per_unit: float,
        colours: tuple[QColor, QColor],
    ) -> None:
        """Paint the axis and three arrows. `colours` are those of the ink and of the paper."""
        ink, paper = colours
        if self.axis_ends is not None:
            axis = QLineF(*map(pixel_of, self.axis_ends))
            for pen in (QPen(paper, 3), QPen(ink, 1.2, Qt.PenStyle.DashDotLine)):
                painter.setPen(pen)
                painter.drawLine(axis)
            painter.drawEllipse(axis.p2(), 2.0, 2.0)
        anchor = self._anchor(_towards_eye(pixel_of))
        tips = anchor + self.frame.rows_at(anchor[None])[0] * _ARROW_PIXELS / pixels_per_unit
        arrows = [QLineF(pixel_of(anchor), pixel_of(tip)) for tip in tips]
        for pen in (QPen(paper, 4), QPen(ink, 2)):
            painter.setPen(pen)
            for arrow in arrows:
                painter.drawLines([arrow, *_head(arrow)])
        for arrow, letter in zip(arrows, _LETTERS[self.frame.kind], strict=True):
            box = QRectF(0, 0, 18, 18)
            box.moveCenter(_beyond(arrow))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(paper)
            painter.drawEllipse(box)
            painter.setPen(ink)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, letter)


def _towards_eye(pixel_of: Callable[[Reals], QPointF]) -> Reals:
    """The unit vector of the model that points out of the screen."""
    steps = [pixel_of(unit) - pixel_of(np.zeros(3)) for unit in np.eye(3)]
    normal = np.cross([step.y() for step in steps], [step.x() for step in steps])
    unit: Reals = normal / (np.linalg.norm(normal) or 1)
    return unit


def _head(arrow: QLineF) -> list[QLineF]:
    if arrow.length() < _HEAD_PIXELS:
        return []
    angles = (arrow.angle() + 180 - _HEAD_DEGREES, arrow.angle() + 180 + _HEAD_DEGREES)
    return [QLineF.fromPolar(_HEAD_PIXELS, angle).translated(arrow.p2()) for angle in angles]


def _beyond(arrow: QLineF) -> QPointF:
    """The point just past the tip of an arrow. For one seen end on, a point beside it."""
    angle = arrow.angle() if arrow.length() > 1 else 225
    return arrow.p2() + QLineF.fromPolar(_LETTER_GAP, angle).p2()
