"""The few notices that bear on a page's own choices."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtGui import QResizeEvent

from resuport import Notice
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.notice_list import NoticeList

_MOST_LINES = 8


class NoticeStrip(NoticeList):
    """A list as tall as its notices, up to a few lines. It takes no room while there is none."""

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self.hide()

    def show_notices(self, notices: Sequence[Notice] | None) -> None:
        """Show these notices, or hide."""
        super().show_notices(notices)
        self.setVisible(bool(notices))
        self._fit_height()

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_height()

    def _fit_height(self) -> None:
        content = self.widget()
        if content is None:
            return
        # A scroll bar may be there for the moment, and the text must fit beside it.
        width = self.contentsRect().width() - self.verticalScrollBar().sizeHint().width()
        wanted = content.heightForWidth(width) + 2 * self.frameWidth()
        self.setFixedHeight(max(0, min(wanted, _MOST_LINES * self.fontMetrics().height())))
