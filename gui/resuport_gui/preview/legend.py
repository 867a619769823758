"""The colour bar and the list of groups. They stand under the view, so they never cover the model."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from resuport import Mesh
from resuport.frontend import one_line
from resuport_gui.preview import colours
from resuport_gui.preview.scene import Colouring, Scene
from resuport_gui.preview.values import MAGNITUDE, VON_MISES, Extreme
from resuport_gui.text.language import number, tr
from resuport_gui.widgets.theme import ALARM

_MARGIN = 12


def component_title(component: str) -> str:
    return {MAGNITUDE: tr("Magnitude"), VON_MISES: tr("von Mises (derived)")}.get(
        component, component
    )


def entity_title(mesh: Mesh, position: int, node: bool) -> str:
    labels, names = (
        (mesh.node_labels, mesh.node_names) if node else (mesh.cell_labels, mesh.cell_names)
    )
    title = tr("node {}", labels[position]) if node else tr("cell {}", labels[position])
    return title if names is None else f"{title} ({one_line(names[position].decode())})"


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._scene: Scene | None = None
        self._groups: list[tuple[int, str]] = []
        self.lines: list[str] = []
        """The title and the extremes, as they are painted."""
        self.setFixedHeight(4 * self.fontMetrics().height() + 14)
        self.setAccessibleName(tr("Legend"))

    def show_scene(self, scene: Scene | None, step: str) -> None:
        self._scene, self.lines, self._groups = scene, [], []
        if scene and scene.colouring:
            self.lines = [
                f"{_title(scene.colouring)}  ·  {step}".rstrip(" ·"),
                *_extremes(scene.mesh, scene.colouring),
            ]
        elif scene and (values := scene.layers["solid"].values) is not None:
            names = list(scene.mesh.cell_groups)
            self._groups = [
                (rank, one_line(names[rank]))
                for rank in np.unique(values[values >= 0]).astype(int).tolist()
            ]
        self.setAccessibleDescription(". ".join(self.lines))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            if self._scene and self._scene.colouring:
                self._paint_bar(painter, self._scene.colouring)
            else:
                self._paint_groups(painter)

    def _text(
        self,
        painter: QPainter,
        area: QRectF,
        text: str,
        side: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft,
    ) -> None:
        painter.drawText(
            area,
            side,
            self.fontMetrics().elidedText(
                one_line(text), Qt.TextElideMode.ElideRight, int(area.width())
            ),
        )

    def _paint_bar(self, painter: QPainter, colouring: Colouring) -> None:
        height, width = self.fontMetrics().height(), self.width() - 2 * _MARGIN
        if colouring.scalars.scrambled:
            painter.setPen(self.palette().color(ALARM))
        self._text(painter, QRectF(_MARGIN, 2, width, height), self.lines[0])
        last = QRectF(_MARGIN, 3 * height + 8, width / (len(self.lines) - 1), height)
        self._text(painter, last, self.lines[1])
        if colouring.extremes is None:
            return
        self._text(
            painter, last.translated(width / 2, 0), self.lines[2], Qt.AlignmentFlag.AlignRight
        )
        low, high = colours.bar_range(*(each.value for each in colouring.extremes))
        count = len(colours.BANDS)
        for rank, colour in enumerate(colours.BANDS):
            painter.fillRect(
                QRectF(_MARGIN + width * rank / count, height + 6, width / count + 0.5, height - 3),
                QColor.fromRgbF(*colour),
            )
        digits = int(np.clip(np.log10(max(abs(low), abs(high)) / (high - low)) + 4, 3, 12))
        room = self.fontMetrics().horizontalAdvance("-0.e+00" + "0" * digits) * 1.5
        every = next((every for every in (1, 2, 3, 6) if width * every / count > room), count)
        for rank in range(0, count + 1, every):
            side = {0: Qt.AlignmentFlag.AlignLeft, count: Qt.AlignmentFlag.AlignRight}.get(
                rank, Qt.AlignmentFlag.AlignHCenter
            )
            left = _MARGIN + width * rank / count - room * {0: 0, count: 1}.get(rank, 0.5)
            value = low + (high - low) * rank / count
            self._text(
                painter,
                QRectF(left, 2 * height + 5, room, height),
                f"{value * (abs(value) > 1e-9 * (high - low)):.{digits}g}",
                side,
            )

    def _paint_groups(self, painter: QPainter) -> None:
        height, x, row = self.fontMetrics().height(), _MARGIN, 0
        for shown, (rank, name) in enumerate(self._groups):
            width = min(self.fontMetrics().horizontalAdvance(name) + 2, 200)
            if x + width + height > self.width() - (_MARGIN if row < 2 else 110):
                if row == 2:
                    more = tr("and {} more", number(len(self._groups) - shown))
                    self._text(painter, QRectF(x, 8 + row * (height + 5), 110, height), more)
                    return
                x, row = _MARGIN, row + 1
            top = 8 + row * (height + 5)
            painter.fillRect(
                QRectF(x, top + 2, height - 4, height - 4),
                QColor.fromRgbF(*colours.group_colour(rank)),
            )
            self._text(painter, QRectF(x + height, top, width, height), name)
            x += width + height + 14


def _title(colouring: Colouring) -> str:
    field, scalars = colouring.field, colouring.scalars
    unit = (
        field.units[
            field.components.index(colouring.component) if colouring.component[0] != " " else 0
        ]
        if field.units
        else ""
    )
    parts = [tr("SCRAMBLED by the solver")] * scalars.scrambled
    parts += [f"{field.name}  {component_title(colouring.component)}{f' [{unit}]' * bool(unit)}"]
    parts += [tr("modulus")] * field.is_complex
    if scalars.sub_points > 1 and colouring.sub_point:
        parts.append(tr("sub-point {} of {}", colouring.sub_point, scalars.sub_points))
    elif scalars.sub_points > 1:
        parts.append(tr("greatest of {} sub-points", scalars.sub_points))
    parts += [tr("cells drawn at their mean")] * (field.location == "gauss_points")
    return "  ·  ".join(parts)


def _extremes(mesh: Mesh, colouring: Colouring) -> list[str]:
    def where(extreme: Extreme) -> tuple[str, str]:
        return f"{extreme.value:.6g}", entity_title(
            mesh, extreme.entity, colouring.scalars.on_nodes
        )

    if colouring.extremes is None:
        return [tr("No value to show here at this step.")]
    return [
        tr("Min {} at {}", *where(colouring.extremes[0])),
        tr("Max {} at {}", *where(colouring.extremes[1])),
    ]
