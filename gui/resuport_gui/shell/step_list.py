"""The list of the wizard's steps, each with its present choice."""

from __future__ import annotations

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import QAbstractButton, QSizePolicy

from resuport.frontend import one_line
from resuport_gui.widgets.basic import tooltip, wrapped_lines
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.icons import icon
from resuport_gui.widgets.theme import ACCENT, ALARM, QUIET

_ICON_SIZE = 20
_PADDING = 8
_TEXT_START = _ICON_SIZE + 2 * _PADDING
_MOST_LINES = 3
_CURRENT_OPACITY = 0.16
_HOVER_OPACITY = 0.07


class StepButton(QAbstractButton):
    """One row of the list: an icon, a title, and under it the choice in a few words.

    `synopsis` is that choice, and `lines` its wrapped text.
    `shows_all` is false if they cannot hold all of it. A `faulty` row is drawn in the alarm colour.
    """

    def __init__(self, title: str, icon_name: str) -> None:
        super().__init__()
        self.synopsis = ""
        self.faulty = False
        self.lines = [""]
        self.shows_all = True
        self._icon_name = icon_name
        self.setText(title)
        self.setAccessibleName(title)
        self.setCheckable(True)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def show_choice(self, synopsis: str, *, faulty: bool = False) -> None:
        """Show the present choice, and whether it holds a mistake."""
        self.synopsis = one_line(synopsis)
        self.faulty = faulty
        self.setAccessibleDescription(self.synopsis)
        self.setToolTip(tooltip(f"{self.text()} – {self.synopsis}"))
        self._wrap()

    @guarded
    def nextCheckState(self) -> None:
        """Do nothing: the owner of the list sets which row is checked."""

    @guarded
    def sizeHint(self) -> QSize:
        """The size of the title and of the lines under it."""
        return QSize(120, (1 + len(self.lines)) * self.fontMetrics().height() + 12)

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._wrap()

    def _small_font(self) -> QFont:
        font = QFont(self.font())
        font.setPointSizeF(0.92 * font.pointSizeF())
        return font

    def _wrap(self) -> None:
        lines = wrapped_lines(self.synopsis, QFontMetrics(self._small_font()), self._text_width())
        self.shows_all = len(lines) <= _MOST_LINES
        # The last line gets all the remaining text, and is shortened when it is painted.
        self.lines = lines[: _MOST_LINES - 1]
        if len(lines) >= _MOST_LINES:
            self.lines.append(" ".join(lines[_MOST_LINES - 1 :]))
        self.updateGeometry()
        self.update()

    def _text_width(self) -> int:
        return self.width() - _TEXT_START - 4

    @guarded
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_background(painter)
            self._paint_icon(painter)
            self._paint_texts(painter)

    def _paint_background(self, painter: QPainter) -> None:
        colour = QColor(self.palette().color(ACCENT))
        painter.setPen(Qt.PenStyle.NoPen)
        if self.hasFocus():
            painter.setPen(colour)
        if self.isChecked():
            colour.setAlphaF(_CURRENT_OPACITY)
        elif self.underMouse() and self.isEnabled():
            colour.setAlphaF(_HOVER_OPACITY)
        else:
            colour.setAlpha(0)
        painter.setBrush(colour)
        painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)

    def _paint_icon(self, painter: QPainter) -> None:
        if self.faulty:
            shown = icon("alert-circle", ALARM)
        elif self.isChecked():
            shown = icon(self._icon_name, ACCENT)
        else:
            shown = icon(self._icon_name, QUIET)
        top = self.fontMetrics().height() + 6 - _ICON_SIZE // 2
        shown.paint(painter, QRect(_PADDING, top, _ICON_SIZE, _ICON_SIZE))

    def _paint_texts(self, painter: QPainter) -> None:
        line = self.fontMetrics().height()
        area = QRect(_TEXT_START, 6, self._text_width(), line)
        font = QFont(self.font())
        font.setBold(self.isChecked())
        painter.setFont(font)
        self._paint_line(painter, area, self.text(), QPalette.ColorRole.WindowText)
        painter.setFont(self._small_font())
        for rank, text in enumerate(self.lines, 1):
            self._paint_line(painter, area.translated(0, rank * line), text, QUIET)

    def _paint_line(
        self, painter: QPainter, area: QRect, text: str, role: QPalette.ColorRole
    ) -> None:
        if self.faulty:
            role = ALARM
        painter.setPen(self.palette().color(role))
        shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, area.width())
        painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, shown)
