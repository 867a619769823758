"""The base class of the pages: a line of guidance, and places to show mistakes."""

from __future__ import annotations

from typing import ClassVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from resuport import ResuportError, SelectionError
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import label, stack
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.remedies import MistakeLine


class Page(QWidget):
    """One step of the wizard. Its controls go into `column`.

    `by_field` says whether the view colours by field when the page opens; None changes nothing.
    `remarks` has the widget that shows mistakes, for each subject of a `SelectionError`.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    guidance: ClassVar[str]
    by_field: ClassVar[bool | None] = None

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__()
        self.state = state
        self.focus = focus
        self.remarks: dict[str, MistakeLine] = {}
        self.guidance_line = label(tr(self.guidance), quiet=True)
        self.column = stack(self, self.guidance_line, margins=(14, 2, 12, 4))
        state.changed.connect(self._update)
        state.planned.connect(self._update)

    def remark_for(self, *subjects: str) -> MistakeLine:
        """Make the place where the plan's mistakes about these subjects show, with their remedy."""
        remark = MistakeLine(self.state)
        self.remarks |= dict.fromkeys(subjects, remark)
        return remark

    def place_of(self, mistake: ResuportError | None) -> MistakeLine | None:
        """Where this page shows a mistake; None if it is not about this page."""
        if isinstance(mistake, SelectionError) and mistake.subject is not None:
            return self.remarks.get(mistake.subject)
        return None

    def refresh(self) -> None:
        """Show the state in the controls."""
        raise NotImplementedError

    @guarded
    def showEvent(self, event: QShowEvent) -> None:
        self._update()

    def _update(self) -> None:
        """Refresh the page and its mistakes, if it is visible."""
        if not self.isVisible():
            return
        self.refresh()
        if not self.state.up_to_date:
            return
        mistake = self.state.outcome.mistake
        if self.state.faulty_selection not in (None, self.state.choice.current):
            mistake = None
        place = self.place_of(mistake)
        for remark in set(self.remarks.values()) - {place}:
            remark.show_mistake(None)
        if place is not None:
            place.show_mistake(mistake)
