"""The area of the 3D view, and the notes shown over it. The notes never resize the view."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QStackedLayout, QWidget

from resuport_gui.state.focus import Focus
from resuport_gui.text.language import tr, tr_count
from resuport_gui.widgets.basic import Elided, label, small_button, tooltip
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.icons import IconLabel, icon

_MARGIN = 6


class HiddenCellsNote(QFrame):
    """A note with the number of hidden cells, and a button that shows them again."""

    def __init__(self, focus: Focus, parent: QWidget) -> None:
        super().__init__(parent)
        self.text = QLabel()
        self.text.setTextFormat(Qt.TextFormat.PlainText)
        self.show_all = small_button(tr("Show everything"), focus.show_everything)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setToolTip(tooltip(tr("Hiding changes the view only, and never the export")))
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 2, 2, 2)
        for widget in (IconLabel(icon("eye-off-outline")), self.text, self.show_all):
            row.addWidget(widget)
        self.hide()

    def show_count(self, count: int) -> None:
        """Show the number of hidden cells. If it is 0, hide the note."""
        self.text.setText(
            tr_count(count, "{count:,} cell hidden from view", "{count:,} cells hidden from view")
        )
        self.setVisible(count > 0)
        self.adjustSize()


class ViewArea(QWidget):
    """Holds the canvas, or a `message` instead. `hover` describes what is under the cursor."""

    def __init__(self, focus: Focus) -> None:
        super().__init__()
        self.message = label(quiet=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(30)
        self._stack = QStackedLayout(self)
        self._stack.setStackingMode(QStackedLayout.StackingMode.StackAll)
        self._stack.addWidget(self.message)
        self.hidden = HiddenCellsNote(focus, self)
        self.hidden.move(_MARGIN, _MARGIN)
        self.hover = Elided(quiet=True)
        self.busy = QLabel(tr("Working…"))
        for line in (self.hover, self.busy):
            line.setParent(self)
            line.setContentsMargins(_MARGIN, 1, _MARGIN, 1)
            line.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            line.hide()
        for widget in (self.message, self.hover, self.busy):
            widget.setBackgroundRole(QPalette.ColorRole.Base)
            widget.setAutoFillBackground(True)

    def add_canvas(self, canvas: QWidget) -> None:
        """Put the canvas under everything else."""
        self._stack.addWidget(canvas)
        canvas.setGeometry(self.rect())
        canvas.lower()

    def show_message(self, text: str) -> None:
        """Show a message instead of the view."""
        self.message.setText(text)
        self.message.show()
        self.message.raise_()
        self.hidden.hide()
        self.show_hint("")

    def show_hint(self, text: str) -> None:
        """Show a line of text at the bottom of the view. An empty text hides it."""
        width = min(self.fontMetrics().horizontalAdvance(text) + 3 * _MARGIN, self.width())
        height = self.fontMetrics().height() + 2
        self.hover.setGeometry(self.width() - width, self.height() - height, width, height)
        self.hover.set_text(text)
        self.hover.setVisible(bool(text))

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_hint(self.hover.full)
        self.busy.adjustSize()
        self.busy.move(self.width() - self.busy.width() - _MARGIN, _MARGIN)
