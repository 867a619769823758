"""Lists of notices: one line for each kind, with buttons that fix it or show its cells."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from resuport import Notice
from resuport.frontend import NoticeGroup, grouped
from resuport_gui.state.fixes import fix_of_notice
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr, translatable
from resuport_gui.widgets.basic import icon_button, label, make_paragraph, named, row
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.icons import IconLabel, icon
from resuport_gui.widgets.remedies import RemedyButton
from resuport_gui.widgets.theme import ACCENT, QUIET, WARNING

_MOST_SHOWN = 300
_SIGNS = {
    "loss": ("alert", WARNING, translatable("Something is lost")),
    "guess": ("help-circle-outline", WARNING, translatable("This is a guess: check it")),
    "change": ("information-outline", ACCENT, translatable("For information")),
    "computed": ("calculator-variant-outline", QUIET, translatable("Computed")),
}


class NoticeList(QScrollArea):
    """A scrolling list of notices, in `groups`. `empty` is its text when there are none.

    `remedies` and `buttons` have the remedy button and the Show button of each visible notice.
    `openers` has the button that opens each group's details, by kind.
    """

    def __init__(self, state: State, focus: Focus, empty: str = "") -> None:
        super().__init__()
        self.remedies: dict[Notice, RemedyButton] = {}
        self.buttons: dict[Notice, QToolButton] = {}
        self.openers: dict[str, QToolButton] = {}
        self.groups: list[NoticeGroup] = []
        self._open: set[str] = set()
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
        """Show these notices. None means that they are not known, and shows no text at all."""
        if notices is not None:
            notices = list(notices)
        if notices != self._shown:
            self._shown = notices
            self._rebuild()

    def _rebuild(self) -> None:
        self.remedies = {}
        self.buttons = {}
        self.openers = {}
        self.groups = grouped(self._shown or [])
        holder = QWidget()
        column = QVBoxLayout(holder)
        column.setSpacing(10)
        for group in self.groups:
            column.addWidget(self._group_entry(group))
        if self._shown == []:
            column.addWidget(label(self._empty, quiet=True))
        column.addStretch(1)
        # The button that asked for this may still be handling its click.
        earlier = self.takeWidget()
        if earlier is not None:
            earlier.deleteLater()
        self.setWidget(holder)

    def _group_entry(self, group: NoticeGroup) -> QWidget:
        entry = QWidget()
        sides = QHBoxLayout(entry)
        sides.setContentsMargins(0, 0, 0, 0)
        sides.addWidget(_sign(group), 0, Qt.AlignmentFlag.AlignTop)
        column = QVBoxLayout()
        column.setSpacing(4)
        sides.addLayout(column, 1)
        column.addWidget(self._entry(group.headline))
        if group.details:
            self._add_details(column, group)
        return entry

    def _add_details(self, column: QVBoxLayout, group: NoticeGroup) -> None:
        """Add the line that opens a group and, if it is open, its other notices."""
        is_open = _key(group) in self._open
        text = sentence(group.more)
        arrow = "chevron-down" if is_open else "chevron-right"
        opener = icon_button(arrow, text, partial(self._toggle_details, group))
        self.openers[group.headline.kind] = opener
        column.addWidget(row(opener, _ClickableLabel(text, opener.click)))
        if not is_open:
            return
        details = group.details
        for notice in details[:_MOST_SHOWN]:
            column.addWidget(self._entry(notice))
        if len(details) > _MOST_SHOWN:
            rest = tr("and {count:,} more", count=len(details) - _MOST_SHOWN)
            column.addWidget(label(rest, quiet=True))

    def _toggle_details(self, group: NoticeGroup) -> None:
        position = self.verticalScrollBar().value()
        self._open ^= {_key(group)}
        self._rebuild()
        self._follow()
        self.verticalScrollBar().setValue(position)
        self.openers[group.headline.kind].setFocus()

    def _entry(self, notice: Notice) -> QWidget:
        entry = QWidget()
        grid = QGridLayout(entry)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(0, 1)
        text = label(sentence(notice.wording))
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        grid.addWidget(text, 0, 0)
        if len(notice.cells) or len(notice.nodes):
            self.buttons[notice] = self._show_button(notice)
            grid.addWidget(self.buttons[notice], 0, 1, Qt.AlignmentFlag.AlignTop)
        fix = fix_of_notice(self._state, notice)
        if fix is not None:
            remedy = RemedyButton()
            grid.addWidget(row(remedy, None), 1, 0, 1, 2)
            remedy.offer(fix)
            self.remedies[notice] = remedy
        return entry

    def _show_button(self, notice: Notice) -> QToolButton:
        tip = tr("Highlight these cells or nodes in the view")
        show = icon_button("eye-outline", tr("Show"), partial(self._toggle, notice), tip)
        show.setAutoRaise(False)
        show.setCheckable(True)
        return show

    def _toggle(self, notice: Notice) -> None:
        is_highlighted = self._focus.view_settings.highlighted is notice
        self._focus.highlight(None if is_highlighted else notice)

    def _follow(self) -> None:
        for notice, show in self.buttons.items():
            show.setChecked(self._focus.view_settings.highlighted is notice)


class _ClickableLabel(QLabel):
    """A wrapped text in the colour of links. A button would cut a long text short."""

    def __init__(self, text: str, action: Callable[[], object]) -> None:
        super().__init__()
        self._action = action
        make_paragraph(self)
        self.setText(text)
        self.setForegroundRole(ACCENT)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    @guarded
    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._action()


def _key(group: NoticeGroup) -> str:
    return f"{group.importance} {group.headline.kind}"


def _sign(group: NoticeGroup) -> QWidget:
    name, role, meaning = _SIGNS[group.importance]
    return named(IconLabel(icon(name, role)), tr(meaning), tr(meaning))


_MOST_LINES = 8


class NoticeStrip(NoticeList):
    """A list as tall as its notices, up to a few lines. It is hidden while there are none."""

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__(state, focus)
        self.hide()

    def show_notices(self, notices: Sequence[Notice] | None) -> None:
        """Show these notices, or hide."""
        super().show_notices(notices)
        self.setVisible(bool(notices))
        self._fit_height()

    def show_those(self, is_wanted: Callable[[Notice], bool]) -> None:
        """Show the wanted notices of the plan. The earlier ones stay while a new plan is made."""
        if self._state.up_to_date:
            plan = self._state.plan
            self.show_notices(list(filter(is_wanted, plan.notices)) if plan else [])

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_height()

    def _rebuild(self) -> None:
        super()._rebuild()
        self._fit_height()

    def _fit_height(self) -> None:
        content = self.widget()
        if content is None:
            return
        # A scroll bar may be there for the moment, and the text must fit beside it.
        width = self.contentsRect().width() - self.verticalScrollBar().sizeHint().width()
        wanted = content.heightForWidth(width) + 2 * self.frameWidth()
        self.setFixedHeight(max(0, min(wanted, _MOST_LINES * self.fontMetrics().height())))
