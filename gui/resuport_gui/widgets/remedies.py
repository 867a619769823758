"""Mistakes, and the buttons that apply a remedy."""

from __future__ import annotations

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from resuport import ResuportError
from resuport.frontend import one_line
from resuport_gui.state.fixes import Fix, fix_of_mistake
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr
from resuport_gui.widgets.basic import Remark, named, row, stack, wrapped_lines
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.icons import icon
from resuport_gui.widgets.theme import ACCENT

_BESIDE_LABEL = 38
"""The pixels that the icon and the margins take."""


class RemedyButton(QPushButton):
    """A button that applies a fix as one edit. It is hidden while it has none."""

    def __init__(self) -> None:
        super().__init__()
        self._fix: Fix | None = None
        self._label = ""
        self.setIcon(icon("auto-fix", ACCENT))
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.clicked.connect(self._apply)
        self.hide()

    def offer(self, fix: Fix | None) -> None:
        """Show this fix, or none."""
        self._fix = fix
        if fix is not None:
            self._label = one_line(fix.label)
            tip = self._label
            if fix.is_edit:
                tip = tr("{remedy}. Ctrl+Z undoes it.", remedy=self._label)
            named(self, self._label, tip)
            self._fit_label()
            self.updateGeometry()
        self.setHidden(fix is None)

    @guarded
    def sizeHint(self) -> QSize:
        """The width of the label on one line, even while it is wrapped."""
        width = self.fontMetrics().horizontalAdvance(self._label) + _BESIDE_LABEL
        return QSize(width, super().sizeHint().height())

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_label()

    @guarded
    def minimumSizeHint(self) -> QSize:
        """A small width, so that a long label does not widen the page."""
        return QSize(60, super().sizeHint().height())

    def _fit_label(self) -> None:
        room = self.width() - _BESIDE_LABEL + 2
        shown = "\n".join(wrapped_lines(self._label, self.fontMetrics(), room))
        self.setText(shown.replace("&", "&&"))

    def _apply(self) -> None:
        if self._fix is not None:
            self._fix.apply()


class MistakeLine(QWidget):
    """A mistake with the button of its remedy. It is hidden while there is no mistake."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._remark = Remark()
        self.remedy = RemedyButton()
        self._buttons = row(self.remedy, None)
        stack(self, self._remark, self._buttons, spacing=4)
        self.hide()

    def text(self) -> str:
        """The mistake as it is shown."""
        return self._remark.text()

    def show_mistake(self, mistake: ResuportError | None) -> None:
        """Show this mistake, or none."""
        if mistake is None:
            self._remark.say("")
            self.remedy.offer(None)
        else:
            self._remark.say(sentence(mistake))
            fix = fix_of_mistake(self._state, mistake)
            self.remedy.offer(fix)
            self._buttons.setHidden(fix is None)
        self.setHidden(mistake is None)
