"""The left-hand side of the window: the six steps, the current page, and Back and Next."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFrame, QScrollArea, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from resuport_gui.pages.export.page import ExportPage
from resuport_gui.pages.fields.page import FieldsPage
from resuport_gui.pages.format.page import FormatPage
from resuport_gui.pages.page import Page
from resuport_gui.pages.region.page import RegionPage
from resuport_gui.pages.source.page import SourcePage
from resuport_gui.pages.steps.page import StepsPage
from resuport_gui.state.exporter import Exporter
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import button, label, named, row, tooltip
from resuport_gui.widgets.theme import ALARM


class Navigation(QWidget):
    def __init__(self, state: State, focus: Focus, exporter: Exporter) -> None:
        super().__init__()
        self._state, self._focus, self._exporter = state, focus, exporter
        self.source, self.format, self.fields = (
            SourcePage(state, focus),
            FormatPage(state, focus),
            FieldsPage(state, focus),
        )
        self.steps, self.region, self.export = (
            StepsPage(state, focus),
            RegionPage(state, focus),
            ExportPage(state, focus, exporter),
        )
        self.pages: tuple[Page, ...] = (
            self.source,
            self.format,
            self.fields,
            self.steps,
            self.region,
            self.export,
        )
        self.tabs, self._stack = named(QTabBar(), tr("Steps of the export")), QStackedWidget()
        self.tabs.setUsesScrollButtons(False)
        self.tabs.setDrawBase(True)
        for rank, page in enumerate(self.pages, 1):
            self.tabs.addTab(f"&{rank} {tr(page.title)}")
            scroll = QScrollArea()
            scroll.setWidget(page)
            scroll.setWidgetResizable(True)
            scroll.setFrameShape(QFrame.Shape.NoFrame)
            scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self._stack.addWidget(scroll)
        self.tabs.currentChanged.connect(self._turn)
        self.back = button(
            tr("&Back"), lambda: self.tabs.setCurrentIndex(self.tabs.currentIndex() - 1)
        )
        self.next, self.reason = button(tr("&Next"), self._advance), label(quiet=True)
        self.next.setDefault(True)
        footer = row(self.reason, self.back, self.next)
        footer.setContentsMargins(12, 4, 12, 8)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 4, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.tabs)
        column.addWidget(self._stack, 1)
        column.addWidget(footer)
        for signal in (
            state.reading,
            state.changed,
            state.planned,
            exporter.running_changed,
            self.export.obstacle_changed,
        ):
            signal.connect(self._refresh)
        self._refresh()

    @property
    def page(self) -> Page:
        return self.pages[self.tabs.currentIndex()]

    def go_to(self, page: Page) -> None:
        self.tabs.setCurrentIndex(self.pages.index(page))

    def _turn(self, rank: int) -> None:
        page, look = self.pages[rank], self._focus.look
        by_field = look.by_field if page.by_field is None else page.by_field
        self._focus.set(
            page=page.name,
            by_field=by_field,
            deformed=look.deformed and by_field,
            tool="rotate",
            lit=None,
        )
        self._stack.setCurrentIndex(rank)
        self._refresh()

    def _advance(self) -> None:
        if self.page is self.export:
            self.export.start()
        else:
            self.tabs.setCurrentIndex(self.tabs.currentIndex() + 1)

    def _faulty_page(self) -> Page | None:
        subject = (
            getattr(self._state.outcome.mistake, "subject", None)
            if self._state.up_to_date
            else None
        )
        return next((page for page in self.pages if subject in page.remarks), None)

    def _obstacle(self) -> str:
        state, faulty = self._state, self._faulty_page()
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
        if state.plan is None:
            return (
                tr("First correct the {} page.", tr(faulty.title))
                if faulty
                else tr("These choices cannot be exported.")
            )
        return self.export.obstacle()

    def _refresh(self) -> None:
        obstacle, running, faulty = self._obstacle(), self._exporter.running, self._faulty_page()
        self.next.setText(tr("E&xport") if self.page is self.export else tr("&Next"))
        self.next.setAccessibleName(self.next.text().replace("&", ""))
        self.next.setEnabled(not obstacle)
        self.next.setToolTip(tooltip(obstacle))
        self.reason.setText(obstacle)
        self.back.setEnabled(self.tabs.currentIndex() > 0 and not running)
        for rank, page in enumerate(self.pages):
            open_to_user = page is self.page or (self._state.study is not None and not running)
            self.tabs.setTabEnabled(rank, open_to_user)
            self.tabs.setTabToolTip(rank, "" if open_to_user else tooltip(obstacle))
            self.tabs.setTabTextColor(
                rank, self.palette().color(ALARM) if page is faulty else QColor()
            )
