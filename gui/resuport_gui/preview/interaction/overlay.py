"""Paint the markers and the handles over the 3D view."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from resuport.frontend import Reals
from resuport_gui.preview.interaction.chosen_axes import ChosenAxes
from resuport_gui.preview.interaction.handles import Grip, Handle, Movable, handle_of
from resuport_gui.preview.interaction.sample_painting import Label, SamplePainter
from resuport_gui.preview.scene import labels
from resuport_gui.preview.scene.contents import Scene, Spot, nodes_of_cell
from resuport_gui.preview.scene.hit_test import on_screen
from resuport_gui.preview.view_area import HiddenCellsNote
from resuport_gui.state.view_settings import Probe, Section
from resuport_gui.text.language import tr
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.theme import ACCENT, QUIET

if TYPE_CHECKING:
    from resuport_gui.preview.canvas.view import Canvas

_GRIP_RADIUS = 6.0
_GRIP_PICK_RADIUS = 10.0
_RING_RADIUS = 5.0
_LABEL_OFFSETS = (QPointF(1, -1), QPointF(-1, -1), QPointF(1, 1), QPointF(-1, 1))
_LABEL_GAP = 14
END_ON = 0.15
"""A direction is too close to the line of sight to drag along if it is shortened to this share."""


@dataclass(frozen=True, eq=False)
class Marker:
    """A labelled node or cell. `key` identifies it from one scene to the next."""

    key: str | Probe
    spot: Spot
    text: str


def markers_of(scene: Scene, probes: tuple[Probe, ...]) -> list[Marker]:
    """The markers of the maximum and the minimum, then those of the probes."""
    markers = []
    colouring = scene.colouring
    # The extremes of single nodes would be mistaken for those of a total.
    has_total = any(mark.arrows for mark in scene.sample_marks)
    if colouring is not None and colouring.extremes is not None and not has_total:
        texts = {
            "high": tr("Max {value}", value=labels.value_text(colouring.extremes.high.value)),
            "low": tr("Min {value}", value=labels.value_text(colouring.extremes.low.value)),
        }
        markers += [Marker(key, spot, texts[key]) for key, spot in scene.spots.items()]
    return markers + [_probe_marker(scene, probe) for probe in probes]


def _probe_marker(scene: Scene, probe: Probe) -> Marker:
    spot = Spot(probe.node, True, np.array([probe.node]))
    title = labels.node_title(scene.mesh, probe.node)
    colouring = scene.colouring
    if colouring is None:
        return Marker(probe, spot, title)
    scalars = colouring.scalars
    value = np.nan
    if scalars.on_nodes:
        value = scalars.drawn[probe.node]
    elif probe.cell is not None:
        nodes = nodes_of_cell(scene.mesh, probe.cell)
        cell_title = labels.cell_title(scene.mesh, probe.cell)
        if scalars.starts is None:
            spot = Spot(probe.cell, False, nodes)
            title = cell_title
            value = scalars.drawn[probe.cell]
        else:
            spot = Spot(probe.cell, False, spot.nodes)
            title = f"{cell_title}, {title}"
            value = scalars.drawn[scalars.starts[probe.cell] + nodes.tolist().index(probe.node)]
    if colouring.among is not None and not colouring.among[spot.entity]:
        value = np.nan
    return Marker(probe, spot, f"{labels.drawn_text(colouring, value)}{labels.SEPARATOR}{title}")


class Overlay(QWidget):
    """A transparent widget over the canvas. `hidden_keys` names the markers that are hidden."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas.widget)
        self.markers: list[Marker] = []
        self.hidden_keys: set[str | Probe] = set()
        self.axes: ChosenAxes | None = None
        self.movables: list[Movable] = []
        self._canvas = canvas
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        canvas.moved.connect(self.update)

    def handles(self) -> list[Handle]:
        """The handles of the planes and shapes, for the current camera."""
        scene = self._canvas.scene
        if scene is None:
            return []
        screen_axes = self._canvas.screen_matrix()[:3].T[:2] / self._canvas.pixels_per_unit
        return [handle_of(each, scene.model_box, screen_axes) for each in self.movables]

    def pixel_of(self, point: Reals) -> QPointF:
        """The position in the widget of a point of the model."""
        assert self._canvas.scene is not None
        x, y, _ = on_screen(point - self._canvas.scene.centre, self._canvas.screen_matrix())
        return QPointF(x, y)

    def usable_grips(self, handle: Handle) -> list[Grip]:
        """The grips that can be dragged from the current direction.

        The side of a box that faces the camera has none. A section plane always keeps its grips: if
        it faces the camera, they are dragged up and down.
        """
        if isinstance(handle.owner, Section):
            return handle.grips
        return [grip for grip in handle.grips if not self._is_end_on(grip)]

    def _is_end_on(self, grip: Grip) -> bool:
        if grip.direction is None:
            return False
        return bool(np.linalg.norm(np.cross(grip.direction, self._canvas.towards_eye)) < END_ON)

    def grip_at(self, position: QPointF) -> Grip | None:
        """The grip nearest to a position; None if none is close enough."""
        distances = {}
        for handle in self.handles():
            for grip in self.usable_grips(handle):
                distances[grip] = QLineF(position, self.pixel_of(grip.point)).length()
        within_reach = [grip for grip in distances if distances[grip] <= _GRIP_PICK_RADIUS]
        return min(within_reach, key=distances.__getitem__, default=None)

    def label_of(self, marker: Marker) -> str:
        """The text of a marker. It says so if the marker is hidden behind the model."""
        if marker.key in self.hidden_keys:
            return tr("{label} (hidden)", label=marker.text)
        return marker.text

    @guarded
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for handle in self.handles():
                self._paint_handle(painter, handle)
            self.paint_markers(painter)

    def _paint_handle(self, painter: QPainter, handle: Handle) -> None:
        accent = self.palette().color(ACCENT)
        paper = self.palette().base().color()
        lines = [QPolygonF(list(map(self.pixel_of, line))) for line in handle.lines]
        halo = QColor(paper)
        halo.setAlphaF(0.55)
        for pen in (QPen(halo, 3.5), QPen(accent, 1.5)):
            painter.setPen(pen)
            for line in lines:
                painter.drawPolyline(line)
        painter.setPen(QPen(paper, 1.5))
        painter.setBrush(accent)
        for grip in self.usable_grips(handle):
            centre = self.pixel_of(grip.point)
            if grip.direction is None:
                corner = QPointF(_GRIP_RADIUS, _GRIP_RADIUS)
                painter.drawRect(QRectF(centre - corner, centre + corner))
            else:
                painter.drawEllipse(centre, _GRIP_RADIUS, _GRIP_RADIUS)

    def paint_markers(self, painter: QPainter) -> None:
        """Paint the markers, here or on a picture of the view."""
        scene = self._canvas.scene
        if scene is None:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self.font())
        if self.axes is not None:
            colours = (self.palette().text().color(), self.palette().base().color())
            self.axes.paint(painter, self.pixel_of, self._canvas.pixels_per_unit, colours)
        samples = SamplePainter(
            painter,
            self.palette(),
            self.pixel_of,
            self._canvas.pixels_per_unit,
            self._canvas.towards_eye,
        )
        texts = [label for mark in scene.sample_marks for label in samples.paint(mark)]
        for marker in self.markers:
            point = self.pixel_of(
                scene.position_of(marker.spot, self._canvas.motion_factor) + scene.centre
            )
            is_hidden = marker.key in self.hidden_keys
            texts.append(Label(self.label_of(marker), point, is_hidden=is_hidden))
        taken = self._covered_places()
        taken += [label.kept_clear for label in texts if label.kept_clear is not None]
        for label in texts:
            if self.rect().toRectF().contains(label.position):
                taken.append(self._paint_label(painter, label, taken))

    def _covered_places(self) -> list[QRectF]:
        """The rectangles of the notes that are shown over the view."""
        view_area = self._canvas.widget.parent()
        assert view_area is not None
        lines = view_area.findChildren(HiddenCellsNote)
        return [line.geometry().toRectF() for line in lines if line.isVisible()]

    def _paint_label(self, painter: QPainter, shown: Label, taken: list[QRectF]) -> QRectF:
        text = shown.text
        point = shown.position
        label = self._place_for(text, point, taken)
        paper = self.palette().base().color()
        pen = QPen(self.palette().text().color(), 1.5)
        if shown.is_hidden:
            pen = QPen(self.palette().color(QUIET), 1.5, Qt.PenStyle.DotLine)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        corners = [label.topLeft(), label.topRight(), label.bottomLeft(), label.bottomRight()]
        leader = min((QLineF(corner, point) for corner in corners), key=QLineF.length)
        leader.setLength(leader.length() - _RING_RADIUS)
        for each in (QPen(paper, 3.5), pen):
            painter.setPen(each)
            if shown.has_ring:
                painter.drawEllipse(point, _RING_RADIUS, _RING_RADIUS)
            if shown.has_ring and text:
                painter.drawLine(leader)
        if not text:
            return QRectF()

        painter.setPen(QPen(self.palette().color(QUIET), 1))
        painter.setBrush(paper)
        painter.drawRoundedRect(label, 3, 3)
        painter.setPen(pen.color())
        painter.drawText(label, Qt.AlignmentFlag.AlignCenter, text)
        return label

    def _place_for(self, text: str, point: QPointF, taken: list[QRectF]) -> QRectF:
        """The rectangle for a label: beside the point, inside the view, and over no other label."""
        metrics = self.fontMetrics()
        label = QRectF(0, 0, metrics.horizontalAdvance(text) + 12, metrics.height() + 4)
        places = []
        for offset in _LABEL_OFFSETS:
            right = offset.x() * (_LABEL_GAP + label.width() / 2)
            down = offset.y() * (_LABEL_GAP + label.height() / 2)
            label.moveCenter(point + QPointF(right, down))
            places.append(QRectF(label))
        inside = [place for place in places if self.rect().toRectF().contains(place)]
        free = [place for place in inside if not any(map(place.intersects, taken))]
        return next(iter([*free, *inside, *places]))
