"""The left-hand side of the window: the steps, the selections, the page, and Back and Next."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QPalette
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from resuport_gui.pages.export.page import ExportPage
from resuport_gui.pages.fields.page import FieldsPage
from resuport_gui.pages.format.page import FormatPage
from resuport_gui.pages.page import Page
from resuport_gui.pages.region.page import RegionPage
from resuport_gui.pages.source.page import SourcePage
from resuport_gui.pages.steps.page import StepsPage
from resuport_gui.shell.selection_list import SelectionList
from resuport_gui.shell.step_list import StepButton
from resuport_gui.state import synopsis
from resuport_gui.state.exporter import Exporter
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import (
    button,
    heading,
    label,
    main_button,
    row,
    rule,
    stack,
    tooltip,
)
from resuport_gui.widgets.theme import ACCENT

_P = TypeVar("_P", bound=Page)

_ICONS = {
    "source": "folder-open-outline",
    "format": "file-swap-outline",
    "fields": "format-list-checks",
    "steps": "timeline-clock-outline",
    "region": "cube-scan",
    "export": "tray-arrow-up",
}
_LIST_WIDTH_IN_CHARACTERS = 25


class Navigation(QWidget):
    """The six pages. `page` is the visible one, and `buttons` has their rows in the step list."""

    def __init__(self, state: State, focus: Focus, exporter: Exporter, pages: PageSet) -> None:
        super().__init__()
        self._state = state
        self._focus = focus
        self._exporter = exporter
        self.source = pages.page(SourcePage)
        self.format = pages.page(FormatPage)
        self.fields = pages.page(FieldsPage)
        self.steps = pages.page(StepsPage)
        self.region = pages.page(RegionPage)
        self.export = pages.page(ExportPage)
        self.pages = (self.source, self.format, self.fields, self.steps, self.region, self.export)
        self.page: Page = self.source
        self.buttons = {page.name: self._step_button(page) for page in self.pages}
        self.selections = SelectionList(state)
        self.back = button(tr("&Back"), partial(self._turn, -1))
        self.next = main_button(tr("&Next"), self._advance)
        self.reason = label(quiet=True)
        self.list_width = _LIST_WIDTH_IN_CHARACTERS * self.fontMetrics().horizontalAdvance("x")
        self._title = heading("")
        self.which_selection = QLabel()
        self.which_selection.setForegroundRole(ACCENT)
        self._stack = QStackedWidget()
        for page in self.pages:
            self._stack.addWidget(_scrolling(page))

        sides = QHBoxLayout(self)
        sides.setContentsMargins(0, 0, 0, 0)
        sides.setSpacing(0)
        sides.addWidget(self._list_side())
        sides.addWidget(rule(Qt.Orientation.Vertical))
        sides.addLayout(self._page_side(), 1)

        self.selections.added.connect(self._start_selection)
        state.analysis_wanted.connect(self._go_to_analyses)
        state.first_mode_wanted.connect(self._go_to_first_mode)
        self.export.obstacle_changed.connect(self._refresh)
        exporter.running_changed.connect(self._refresh)
        for signal in (state.reading, state.changed, state.planned):
            signal.connect(self._refresh)
        self._refresh()

    def go_to(self, page: Page) -> None:
        """Show a page."""
        if page is self.page:
            return
        self.page = page
        settings = self._focus.view_settings
        by_field = settings.by_field
        if page.by_field is not None:
            by_field = page.by_field
        settings = replace(
            settings,
            page=page.name,
            by_field=by_field,
            deformed=settings.deformed and by_field,
            tool="rotate",
            highlighted=None,
        )
        self._focus.change(settings)
        self._stack.setCurrentIndex(self.pages.index(page))
        self._refresh()

    def go_to_notices(self) -> None:
        """Show the notices of the Export page."""
        self.go_to(self.export)
        self.export.show_notices()

    def go_to_mistake(self) -> None:
        """Show the selection and the page that have the mistake."""
        if self._state.faulty_selection is not None:
            self._state.set_current(self._state.faulty_selection)
        self.go_to(self._faulty_page() or self.export)

    def _go_to_analyses(self) -> None:
        self.go_to(self.source)
        self.source.analyses.focus_on_guess()

    def _go_to_first_mode(self) -> None:
        self.go_to(self.steps)
        self.steps.focus_on_first_mode()

    def _step_button(self, page: Page) -> StepButton:
        step = StepButton(tr(page.title), _ICONS[page.name])
        step.setShortcut(QKeySequence(f"Alt+{self.pages.index(page) + 1}"))
        step.clicked.connect(lambda: self.go_to(page))
        return step

    def _list_side(self) -> QWidget:
        side = QWidget()
        side.setBackgroundRole(QPalette.ColorRole.Base)
        side.setAutoFillBackground(True)
        side.setFixedWidth(self.list_width)
        column = stack(side, margins=(6, 8, 6, 8), spacing=2)
        for step in self.buttons.values():
            column.addWidget(step)
        column.addSpacing(12)
        column.addWidget(self.selections, 1)
        return side

    def _page_side(self) -> QVBoxLayout:
        header = row(self._title, None, self.which_selection)
        header.setContentsMargins(14, 10, 12, 0)
        footer = row(self.reason, self.back, self.next)
        footer.setContentsMargins(14, 4, 12, 8)
        column = QVBoxLayout()
        column.addWidget(header)
        column.addWidget(self._stack, 1)
        column.addWidget(footer)
        return column

    def _turn(self, by: int) -> None:
        self.go_to(self.pages[self.pages.index(self.page) + by])

    def _advance(self) -> None:
        if self.page is self.export:
            self.export.start()
        else:
            self._turn(1)

    def _start_selection(self) -> None:
        """Go to the first page where a new selection has something to choose."""
        if len(self._state.results) > 1:
            self.go_to(self.source)
        else:
            self.go_to(self.fields)

    def _faulty_page(self) -> Page | None:
        if self._state.up_to_date:
            for page in self.pages:
                if page.place_of(self._state.outcome.mistake) is not None:
                    return page
        return None

    def _obstacle(self) -> str:
        """Why Next, or Export, cannot be pressed."""
        state = self._state
        if state.being_read:
            return tr("Reading the file…")
        if state.study is None:
            return tr("Open a file first.")
        if self.page is not self.export:
            return ""
        if self._exporter.running:
            return tr("Exporting…")
        if not state.up_to_date:
            return tr("Checking the choices…")
        if state.plan is not None:
            return self.export.obstacle()
        faulty = self._faulty_page()
        if faulty is None:
            return tr("These choices cannot be exported.")
        return tr("First correct the {page} page.", page=tr(faulty.title))

    def _refresh(self) -> None:
        running = self._exporter.running
        self._show_header()
        self._show_footer()
        self.back.setEnabled(self.page is not self.source and not running)
        self.selections.setEnabled(self._state.study is not None and not running)
        synopses = _synopses(self._state)
        faulty = self._faulty_page()
        if self._state.faulty_selection not in (None, self._state.choice.current):
            faulty = None
        for page in self.pages:
            step = self.buttons[page.name]
            step.show_choice(synopses.get(page.name, ""), faulty=page is faulty)
            step.setChecked(page is self.page)
            step.setEnabled(self._state.study is not None and not running)

    def _show_header(self) -> None:
        choice = self._state.choice
        count = len(choice.selections)
        self._title.setText(tr(self.page.title))
        self.which_selection.setText(
            tr("Selection {rank} of {count}", rank=choice.current + 1, count=count)
        )
        self.which_selection.setVisible(count > 1 and self.page is not self.export)

    def _show_footer(self) -> None:
        obstacle = self._obstacle()
        if self.page is self.export:
            self.next.setText(tr("E&xport"))
        else:
            self.next.setText(tr("&Next"))
        self.next.setAccessibleName(self.next.text().replace("&", ""))
        self.next.setEnabled(not obstacle)
        self.next.setToolTip(tooltip(obstacle))
        self.reason.setText(obstacle)


def _scrolling(page: Page) -> QScrollArea:
    scroll = QScrollArea(widgetResizable=True)
    scroll.setWidget(page)
    scroll.setFrameShape(QFrame.Shape.NoFrame)
    scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return scroll


def _synopses(state: State) -> dict[str, str]:
    """Each page's choice, by the page's name."""
    if state.study is None:
        return {}
    source = state.study.paths[0].name
    if state.selection.result:
        source = f"{state.selection.result} · {source}"
    synopses = {
        "source": source,
        "format": synopsis.receiver_synopsis(state.choice),
        "fields": synopsis.fields_synopsis(state.selection),
        "steps": synopsis.steps_synopsis(state.choice.edited),
        "region": synopsis.part_synopsis(state.selection),
    }
    if not state.results:
        synopses["fields"] = tr("None in this source")
    if all(result.lone for result in state.results):
        synopses["steps"] = tr("None in this source")
    if state.output is not None:
        synopses["export"] = state.output.name
    return synopses


class PageSet:
    """The six pages, each made on first use. Making them all at once would freeze the window."""

    KINDS = (SourcePage, FormatPage, FieldsPage, StepsPage, RegionPage, ExportPage)

    def __init__(self, state: State, focus: Focus, exporter: Exporter) -> None:
        self._state = state
        self._focus = focus
        self._exporter = exporter
        self._made: dict[type[Page], Any] = {}

    def page(self, kind: type[_P]) -> _P:
        """The page of this class."""
        if kind not in self._made:
            more = [self._exporter] if kind is ExportPage else []
            self._made[kind] = kind(self._state, self._focus, *more)
        page: _P = self._made[kind]
        return page
