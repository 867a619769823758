"""The legend under the view: a colour bar, or a list of groups."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from resuport.frontend import one_line
from resuport_gui.preview.scene import colours, labels
from resuport_gui.preview.scene.colours import ColourScale
from resuport_gui.preview.scene.contents import Colouring, Scene
from resuport_gui.text.language import sentence, tr, tr_count
from resuport_gui.widgets.basic import tooltip
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.theme import ALARM, QUIET

_MARGIN = 12
_BAR_HEIGHT = 12
_END_WIDTH = 14
"""The width of the colour sample for values outside the scale, with its gap."""
_MOST_NOTE_LINES = 3
_GROUP_ROWS = 4
_WIDEST_GROUP = 200
_LEFT = Qt.AlignmentFlag.AlignLeft
_RIGHT = Qt.AlignmentFlag.AlignRight


class ColourLegend(QWidget):
    """Explains the colours of the view. `title`, `step`, `notes` and `extremes` are its texts."""

    def __init__(self) -> None:
        super().__init__()
        self.title = ""
        self.step = ""
        self.notes = ""
        self.extremes: list[str] = []
        self.scale: ColourScale | None = None
        self._has_warning = False
        self._groups: dict[str, colours.Colour] = {}
        self._fit_height()
        self.setAccessibleName(tr("Legend"))

    def show_scene(self, scene: Scene | None, scale: ColourScale | None = None) -> None:
        """Show the legend of a scene and of its colour scale."""
        self.title = ""
        self.step = ""
        self.notes = ""
        self.extremes = []
        self.scale = scale
        self._has_warning = False
        self._groups = {}
        if scene is not None and scene.colouring is not None:
            self._describe(scene, scene.colouring)
        elif scene is not None and scene.remark:
            self.notes = sentence(scene.remark)
        elif scene is not None:
            self._groups = _groups_drawn(scene)
        texts = [self.title, self.step, self.notes, *self.extremes]
        self.setAccessibleDescription(". ".join(filter(None, texts)))
        self.setToolTip(tooltip(self.notes))
        self._fit_height()
        self.update()

    def _notes_height(self) -> int:
        """The height of the notes, which wrap onto as many lines as they need."""
        metrics = self.fontMetrics()
        if not self.title:
            return metrics.height()
        room = QRect(0, 0, self.width() - 2 * _MARGIN, 0)
        needed = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, one_line(self.notes))
        return min(max(needed.height(), metrics.height()), _MOST_NOTE_LINES * metrics.lineSpacing())

    def _fit_height(self) -> None:
        lines = 3 * self.fontMetrics().height() + self._notes_height()
        self.setFixedHeight(lines + _BAR_HEIGHT + 12)

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_height()

    def _describe(self, scene: Scene, colouring: Colouring) -> None:
        self.title = labels.field_title(colouring)
        self.step = labels.step_text(scene)
        self.notes = labels.SEPARATOR.join(labels.notes(scene, colouring))
        self.extremes = labels.extreme_texts(scene.mesh, colouring)
        self._has_warning = colouring.scalars.scrambled or colouring.scalars.has_infinite
        if not self.extremes:
            self.notes = tr("No value to show here at this step.")

    @guarded
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            if self.title:
                self._paint_values(painter)
            elif self.notes:
                area = self.rect().adjusted(_MARGIN, 4, -_MARGIN, 0)
                painter.drawText(area, Qt.TextFlag.TextWordWrap, self.notes)
            else:
                self._paint_groups(painter)

    def _paint_values(self, painter: QPainter) -> None:
        height = self.fontMetrics().height()
        line = QRectF(_MARGIN, 2, self.width() - 2 * _MARGIN, height)
        self._paint_title(painter, line)
        line.translate(0, height)
        painter.setPen(self.palette().color(QUIET))
        if self._has_warning:
            painter.setPen(self.palette().color(ALARM))
        notes = QRectF(line.x(), line.y(), line.width(), self._notes_height())
        painter.drawText(notes, Qt.TextFlag.TextWordWrap, one_line(self.notes))
        painter.setPen(self.palette().text().color())
        if self.scale is None or not self.extremes:
            return
        line.translate(0, notes.height() + 3)
        self._paint_bar(painter, self.scale, QRectF(line.x(), line.y(), line.width(), _BAR_HEIGHT))
        line.translate(0, _BAR_HEIGHT + height + 4)
        _draw_text(painter, line.adjusted(0, 0, -line.width() / 2, 0), self.extremes[0])
        _draw_text(painter, line.adjusted(line.width() / 2, 0, 0, 0), self.extremes[1], _RIGHT)

    def _paint_title(self, painter: QPainter, line: QRectF) -> None:
        bold = QFont(self.font())
        bold.setBold(True)
        painter.setFont(bold)
        taken = painter.fontMetrics().horizontalAdvance(self.title) + _MARGIN
        _draw_text(painter, line, self.title)
        painter.setFont(self.font())
        _draw_text(painter, line.adjusted(taken, 0, 0, 0), self.step, _RIGHT)

    def _paint_bar(self, painter: QPainter, scale: ColourScale, bar: QRectF) -> None:
        ticks = scale.ticks()
        left_room = self._overhang(ticks[0], scale.has_below)
        bar.adjust(left_room, 0, -self._overhang(ticks[-1], scale.has_above), 0)
        swatch = QRectF(bar.x(), bar.y(), _END_WIDTH - 3, bar.height())
        if scale.has_below:
            painter.fillRect(swatch, QColor.fromRgbF(*colours.BELOW_RANGE))
            bar.adjust(_END_WIDTH, 0, 0, 0)
        if scale.has_above:
            swatch.moveRight(bar.right())
            painter.fillRect(swatch, QColor.fromRgbF(*colours.ABOVE_RANGE))
            bar.adjust(0, 0, -_END_WIDTH, 0)
        width = bar.width() / len(scale.bands)
        for rank, colour in enumerate(scale.bands):
            band = QRectF(bar.x() + rank * width, bar.y(), width + 0.5, bar.height())
            painter.fillRect(band, QColor.fromRgbF(*colour))
        self._paint_ticks(painter, ticks, bar)

    def _overhang(self, tick: str, has_swatch: bool) -> float:
        """The margin that an end of the bar needs, so that the text of its tick can be centred."""
        room = self.fontMetrics().horizontalAdvance(tick) / 2
        if has_swatch:
            room -= _END_WIDTH
        return max(room, 0)

    def _paint_ticks(self, painter: QPainter, ticks: list[str], bar: QRectF) -> None:
        """Paint as many evenly spaced ticks as fit. If 0 is a tick, it is always painted."""
        metrics = self.fontMetrics()
        width = bar.width() / (len(ticks) - 1)
        room = 1.5 * max(map(metrics.horizontalAdvance, ticks)) + 4
        every = int(np.ceil(room / max(width, 1)))
        first = 0
        if "0" in ticks:
            first = ticks.index("0") % every
        for rank in range(first, len(ticks), every):
            x = bar.x() + rank * width
            painter.fillRect(QRectF(x - 0.5, bar.bottom(), 1, 3), self.palette().text())
            length = metrics.horizontalAdvance(ticks[rank]) + 2
            area = QRectF(x - length / 2, bar.bottom() + 2, length, metrics.height())
            painter.drawText(area, Qt.AlignmentFlag.AlignHCenter, ticks[rank])

    def _paint_groups(self, painter: QPainter) -> None:
        metrics = self.fontMetrics()
        height = metrics.height()
        room_for_more = metrics.horizontalAdvance(_more(len(self._groups))) + _MARGIN
        left = _MARGIN
        row = 0
        for done, (name, colour) in enumerate(self._groups.items()):
            width = min(metrics.horizontalAdvance(name) + 2, _WIDEST_GROUP)
            right = left + height + width
            if row == _GROUP_ROWS - 1 and right > self.width() - room_for_more:
                area = QRectF(left, 5 + row * (height + 3), room_for_more, height)
                _draw_text(painter, area, _more(len(self._groups) - done))
                return
            if right > self.width() - _MARGIN:
                left = _MARGIN
                row += 1
            top = 5 + row * (height + 3)
            swatch = QRectF(left, top + 2, height - 4, height - 4)
            painter.fillRect(swatch, QColor.fromRgbF(*colour))
            _draw_text(painter, QRectF(left + height, top, width, height), name)
            left += height + width + 14


def _more(count: int) -> str:
    return tr_count(count, "and {count:,} more", "and {count:,} more")


def _groups_drawn(scene: Scene) -> dict[str, colours.Colour]:
    values = scene.layers["solid"].values
    if values is None:
        return {}
    names = list(scene.mesh.cell_groups)
    ranks = np.flatnonzero(np.bincount(values[values >= 0].astype(int))).tolist()
    return {names[rank]: colours.group_colour(rank) for rank in ranks}


def _draw_text(painter: QPainter, area: QRectF, text: str, side: Qt.AlignmentFlag = _LEFT) -> None:
    cut = Qt.TextElideMode.ElideRight
    fitting = painter.fontMetrics().elidedText(one_line(text), cut, int(area.width()))
    painter.drawText(area, side, fitting)
