"""What every page has: a title, a line of guidance, and places for its mistakes."""

from __future__ import annotations

from typing import ClassVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr
from resuport_gui.widgets.basic import Remark, label


class Page(QWidget):
    """`by_field` is how the view is coloured on arrival; None leaves it as it is."""

    name: ClassVar[str]
    title: ClassVar[str]
    guidance: ClassVar[str]
    by_field: ClassVar[bool | None] = None

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__()
        self.state, self.focus = state, focus
        self.remarks: dict[str, Remark] = {}
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(12, 8, 12, 4)
        self.column.addWidget(label(tr(self.guidance), quiet=True))
        for signal in (state.changed, state.planned):
            signal.connect(self._update)

    def remark_for(self, *subjects: str) -> Remark:
        """The place where the plan's mistakes about these subjects show."""
        remark = Remark()
        self.remarks |= dict.fromkeys(subjects, remark)
        return remark

    def showEvent(self, event: QShowEvent) -> None:
        self._update()

    def _update(self) -> None:
        """A hidden page waits until it is shown."""
        if not self.isVisible():
            return
        self.refresh()
        if self.state.up_to_date:
            mistake = self.state.outcome.mistake
            own = self.remarks.get(getattr(mistake, "subject", None) or "")
            for remark in set(self.remarks.values()):
                remark.say(sentence(mistake or "") if remark is own else "")

    def refresh(self) -> None:
        raise NotImplementedError
