"""Notices, each with a button that lights up its cells."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QScrollArea, QStyle, QWidget

from resuport import Notice
from resuport_gui.state.focus import Focus
from resuport_gui.text.language import number, sentence, tr
from resuport_gui.widgets.basic import label, named, small_button

_MOST_SHOWN = 300


class NoticeList(QScrollArea):
    def __init__(self, focus: Focus, empty: str) -> None:
        super().__init__()
        self.buttons: dict[Notice, QPushButton] = {}
        self._focus, self._empty = focus, empty
        self._shown: tuple[str, list[Notice]] | None = None
        named(self, tr("Notices"))
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setBackgroundRole(self.palette().ColorRole.Base)
        self.setMinimumHeight(80)
        focus.changed.connect(self._follow)

    def show_notices(self, notices: Sequence[Notice] | None) -> None:
        """None, when they are not known, is not shown as the good news that an empty list is."""
        empty, notices = "" if notices is None else self._empty, list(notices or ())
        if (empty, notices) == self._shown:
            return
        self._shown, self.buttons, holder = (empty, notices), {}, QWidget()
        grid = QGridLayout(holder)
        grid.setColumnStretch(1, 1)
        grid.setVerticalSpacing(8)
        for line, notice in enumerate(notices[:_MOST_SHOWN]):
            icon = named(
                QLabel(), *[tr("Something is lost") if notice.loss else tr("For information")] * 2
            )
            kind = (
                QStyle.StandardPixmap.SP_MessageBoxWarning
                if notice.loss
                else QStyle.StandardPixmap.SP_MessageBoxInformation
            )
            icon.setPixmap(self.style().standardIcon(kind).pixmap(16, 16))
            grid.addWidget(icon, line, 0, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(label(sentence(notice.message)), line, 1)
            if len(notice.cells) or len(notice.nodes):
                self.buttons[notice] = show = small_button(
                    tr("Show"), partial(self._toggle, notice), tr("Light these up in the view")
                )
                show.setCheckable(True)
                grid.addWidget(show, line, 2, Qt.AlignmentFlag.AlignTop)
        rest = (
            tr("and {} more", number(len(notices) - _MOST_SHOWN))
            if len(notices) > _MOST_SHOWN
            else ""
        )
        grid.addWidget(label(rest if notices else empty, quiet=True), grid.rowCount(), 1)
        grid.setRowStretch(grid.rowCount(), 1)
        self.setWidget(holder)

    def _toggle(self, notice: Notice) -> None:
        self._focus.set(lit=None if self._focus.look.lit is notice else notice)

    def _follow(self) -> None:
        for notice, show in self.buttons.items():
            show.setChecked(self._focus.look.lit is notice)
