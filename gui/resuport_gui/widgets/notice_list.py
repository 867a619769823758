"""Notices, each with buttons that apply its remedy and light up its cells."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QScrollArea, QToolButton, QVBoxLayout, QWidget

from resuport import Notice
from resuport_gui.state.fixes import fix_of_notice
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr
from resuport_gui.widgets.basic import icon_button, label, named, row
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.icons import IconLabel, icon
from resuport_gui.widgets.remedies import RemedyButton
from resuport_gui.widgets.theme import ACCENT, WARNING

_MOST_SHOWN = 300


class NoticeList(QScrollArea):
    """A scrolling list of notices. `empty` is what it says when there is none.

    `remedies` and `buttons` hold each notice's remedy button and Show button, where it has one.
    """

    def __init__(self, state: State, focus: Focus, empty: str = "") -> None:
        super().__init__()
        self.remedies: dict[Notice, RemedyButton] = {}
        self.buttons: dict[Notice, QToolButton] = {}
        self._state = state
        self._focus = focus
        self._empty = empty
        self._shown: list[Notice] | None = None
        named(self, tr("Notices"))
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setMinimumHeight(80)
        self._rebuild()
        focus.changed.connect(self._follow)

    def show_notices(self, notices: Sequence[Notice] | None) -> None:
        """Show these notices. None, when they are not known, is not the good news that none is."""
        if notices is not None:
            notices = list(notices)
        if notices != self._shown:
            self._shown = notices
            self._rebuild()

    def _rebuild(self) -> None:
        self.remedies = {}
        self.buttons = {}
        holder = QWidget()
        column = QVBoxLayout(holder)
        column.setSpacing(10)
        notices = self._shown or []
        for notice in notices[:_MOST_SHOWN]:
            column.addWidget(self._entry(notice))
        if len(notices) > _MOST_SHOWN:
            rest = tr("and {count:,} more", count=len(notices) - _MOST_SHOWN)
            column.addWidget(label(rest, quiet=True))
        if self._shown == []:
            column.addWidget(label(self._empty, quiet=True))
        column.addStretch(1)
        # The button that asked for this may still be handling its click.
        earlier = self.takeWidget()
        if earlier is not None:
            earlier.deleteLater()
        self.setWidget(holder)

    def _entry(self, notice: Notice) -> QWidget:
        entry = QWidget()
        grid = QGridLayout(entry)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(1, 1)
        grid.addWidget(_sign(notice), 0, 0, Qt.AlignmentFlag.AlignTop)
        text = label(sentence(notice.wording))
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        grid.addWidget(text, 0, 1)
        if len(notice.cells) or len(notice.nodes):
            self.buttons[notice] = self._show_button(notice)
            grid.addWidget(self.buttons[notice], 0, 2, Qt.AlignmentFlag.AlignTop)
        fix = fix_of_notice(self._state, notice)
        if fix is not None:
            remedy = RemedyButton()
            grid.addWidget(row(remedy, None), 1, 1, 1, 2)
            remedy.offer(fix)
            self.remedies[notice] = remedy
        return entry

    def _show_button(self, notice: Notice) -> QToolButton:
        tip = tr("Light these up in the view")
        show = icon_button("eye-outline", tr("Show"), partial(self._toggle, notice), tip)
        show.setAutoRaise(False)
        show.setCheckable(True)
        return show

    def _toggle(self, notice: Notice) -> None:
        if self._focus.view_settings.lit is notice:
            self._focus.change(replace(self._focus.view_settings, lit=None))
        else:
            self._focus.change(replace(self._focus.view_settings, lit=notice))

    def _follow(self) -> None:
        for notice, show in self.buttons.items():
            show.setChecked(self._focus.view_settings.lit is notice)


def _sign(notice: Notice) -> QWidget:
    if notice.loss:
        meaning = tr("Something is lost")
        return named(IconLabel(icon("alert", WARNING)), meaning, meaning)
    meaning = tr("For information")
    return named(IconLabel(icon("information-outline", ACCENT)), meaning, meaning)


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
