"""Mistakes, and the buttons that apply a remedy."""

from __future__ import annotations

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QPushButton, QSizePolicy, QVBoxLayout, QWidget

from resuport import ResuportError
from resuport.frontend import Remedy, one_line
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr
from resuport_gui.widgets.basic import Remark, named, row
from resuport_gui.widgets.icons import icon
from resuport_gui.widgets.theme import ACCENT


class RemedyButton(QPushButton):
    """A button that applies a remedy as one edit. It is hidden while it has none."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._remedy: Remedy | None = None
        self.setIcon(icon("auto-fix", ACCENT))
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.clicked.connect(self._apply)
        self.hide()

    def offer(self, remedy: Remedy | None) -> None:
        """Show this remedy, or none."""
        self._remedy = remedy
        if remedy is not None:
            text = one_line(sentence(remedy.label))
            self.setText(text.replace("&", "&&"))
            named(self, text, tr("{remedy}. Ctrl+Z undoes it.", remedy=text))
        self.setHidden(remedy is None)

    def minimumSizeHint(self) -> QSize:
        # A long label must not widen the page.
        return QSize(60, super().minimumSizeHint().height())

    def _apply(self) -> None:
        if self._remedy is not None:
            self._state.apply_remedy(self._remedy)


class MistakeLine(QWidget):
    """A mistake with the button of its remedy. It takes no room while there is none."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._remark = Remark()
        self.remedy = RemedyButton(state)
        self._buttons = row(self.remedy, None)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addWidget(self._remark)
        column.addWidget(self._buttons)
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
            self.remedy.offer(mistake.remedy)
            self._buttons.setHidden(mistake.remedy is None)
        self.setHidden(mistake is None)
