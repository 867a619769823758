"""The pages of the wizard, each made when it is first asked for."""

from __future__ import annotations

from functools import cached_property

from resuport_gui.pages.export.page import ExportPage
from resuport_gui.pages.fields.page import FieldsPage
from resuport_gui.pages.format.page import FormatPage
from resuport_gui.pages.region.page import RegionPage
from resuport_gui.pages.source.page import SourcePage
from resuport_gui.pages.steps.page import StepsPage
from resuport_gui.state.exporter import Exporter
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State


class PageSet:
    """The six pages. Making them all at once would hold the window for too long."""

    def __init__(self, state: State, focus: Focus, exporter: Exporter) -> None:
        self._state = state
        self._focus = focus
        self._exporter = exporter

    @cached_property
    def source(self) -> SourcePage:
        """The Source page."""
        return SourcePage(self._state, self._focus)

    @cached_property
    def format(self) -> FormatPage:
        """The Format page."""
        return FormatPage(self._state, self._focus)

    @cached_property
    def fields(self) -> FieldsPage:
        """The Fields page."""
        return FieldsPage(self._state, self._focus)

    @cached_property
    def steps(self) -> StepsPage:
        """The Steps page."""
        return StepsPage(self._state, self._focus)

    @cached_property
    def region(self) -> RegionPage:
        """The Region page."""
        return RegionPage(self._state, self._focus)

    @cached_property
    def export(self) -> ExportPage:
        """The Export page."""
        return ExportPage(self._state, self._focus, self._exporter)
