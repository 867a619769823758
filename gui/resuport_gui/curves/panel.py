"""The plot of the quantity in focus, with buttons to find its peak, copy it and save it."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QLocale, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QApplication, QFrame, QSizePolicy, QVBoxLayout, QWidget

from resuport import ResuportError
from resuport.frontend import Curves, StepAxis, step_axis
from resuport_gui.curves.chart import Chart, chart_of, peak_text, table_text
from resuport_gui.curves.picture import image_of
from resuport_gui.curves.reading import CurveReader, PlottedQuantity, quantity_to_plot
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr
from resuport_gui.widgets.basic import Elided, button, icon_button, named, row, stack
from resuport_gui.widgets.icons import icon
from resuport_gui.widgets.pictures import ask_to_save_picture

if TYPE_CHECKING:
    from resuport_gui.curves.plot import CurvePlot

_LEAST_PLOT_HEIGHT = 140


class CurvePanel(QWidget):
    """The plot and its buttons. Its page calls `refresh`. `plot` is None until it is needed."""

    range_dragged = Signal(object, bool)
    """The ranks of the dragged steps, and whether to add them to the ticked ones."""

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__()
        self.plot: CurvePlot | None = None
        self._state = state
        self._focus = focus
        self._axis: StepAxis | None = None
        self._complete_curves: Curves | None = None
        self._ticked: Collection[int] = ()
        self._wants_peak = False
        self.reader = CurveReader(self, state)
        self.reader.advanced.connect(self._show_curves)
        self.reader.refused.connect(self._show_refusal)

        self.title = Elided(lines=2)
        self.status = Elided(quiet=True)
        self.unpick = icon_button(
            "map-marker-remove-outline",
            tr("Back to the minimum and maximum"),
            lambda: focus.probe(None),
        )
        tip = tr("Go to the step with the largest magnitude")
        self.peak = button(tr("Find the peak"), self._ask_for_peak, tip)
        self.peak.setIcon(icon("chart-bell-curve"))
        self.peak.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        tip = tr("Copy the values, to paste into a spreadsheet")
        self.copy = icon_button("content-copy", tip, self._copy)
        self.save = icon_button("image-outline", tr("Save the curves as a picture"), self._save)
        self._frame = plot_frame()
        self._inside = stack(self._frame)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        column.addWidget(row(self.title, self.unpick, self.peak, self.copy, self.save))
        column.addWidget(self._frame, 1)
        column.addWidget(self.status)
        state.source_changed.connect(lambda: self._start(None))

    def refresh(self, ticked: Collection[int]) -> None:
        """Plot the quantity in focus. `ticked` are the ranks of the ticked steps of its result."""
        self._ticked = ticked
        plotted = quantity_to_plot(self._state, self._focus)
        self.setHidden(plotted is None)
        if plotted != self.reader.plotted:
            self._start(plotted)
        else:
            self.reader.resume()
        self._show_marks()

    def _start(self, plotted: PlottedQuantity | None) -> None:
        self.reader.follow(plotted)
        self._complete_curves = None
        self._wants_peak = False
        self.copy.setEnabled(False)
        self.save.setEnabled(False)
        self.peak.setEnabled(True)
        if plotted is None:
            return
        axis = step_axis(plotted.shown.result)
        if self._axis is None or not axis.is_like(self._axis):
            self._axis = axis
        self.unpick.setVisible(bool(plotted.probes))
        self.title.set_text(plotted.field_name)
        self.status.set_text(tr("Reading the steps…"))
        if self.plot is not None:
            # Clear the old lines, so that they are not mistaken for the new quantity.
            self.plot.show_chart(Chart("", "", self._axis, ()))

    def _show_curves(self, curves: Curves) -> None:
        assert self._axis is not None
        chart = chart_of(curves, self._axis)
        self._loaded_plot().show_chart(chart)
        self._show_marks()
        self.title.set_text(chart.title)
        if not curves.is_complete:
            total = len(curves.request.result.steps)
            self.status.set_text(
                tr("Reading step {rank:,} of {total:,}…", rank=curves.steps_read, total=total)
            )
            return
        self._complete_curves = curves
        self.status.set_text(_hint(curves, chart))
        self.peak.setEnabled(curves.peak is not None)
        self.copy.setEnabled(curves.peak is not None)
        self.save.setEnabled(curves.peak is not None)
        if self._wants_peak:
            self._go_to_peak(curves)

    def _show_refusal(self, error: ResuportError) -> None:
        self.peak.setEnabled(False)
        self.status.set_text(sentence(error))

    def _show_marks(self) -> None:
        if self.plot is not None and self.reader.plotted is not None:
            self.plot.show_current(self._focus.view_settings.step)
            self.plot.show_ticked(self._ticked)

    def _loaded_plot(self) -> CurvePlot:
        if self.plot is None:
            from resuport_gui.curves.plot import CurvePlot

            tip = tr(
                "Click to go to a step. Drag to tick a range, with Shift to add it. "
                "The wheel zooms; a double click shows all the steps."
            )
            self.plot = named(CurvePlot(), tr("Curves"), tip)
            self.plot.step_clicked.connect(self._go_to_step)
            self.plot.range_dragged.connect(self.range_dragged)
            self._inside.addWidget(self.plot)
        return self.plot

    def _go_to_step(self, rank: int) -> None:
        """Show a step in the view, with the plotted quantity, even if an envelope was shown."""
        plotted = self.reader.plotted
        if plotted is not None:
            self._focus.change(replace(self._focus.view_settings, quantity=plotted.quantity))
            self._focus.show_step(plotted.result_name, rank)

    def _ask_for_peak(self) -> None:
        """Go to the peak. If the steps are still being read, wait until the last one is read."""
        self._wants_peak = True
        if self._complete_curves is not None:
            self._go_to_peak(self._complete_curves)

    def _go_to_peak(self, curves: Curves) -> None:
        self._wants_peak = False
        if curves.peak is not None:
            self._go_to_step(curves.peak.rank)
            self.status.set_text(peak_text(curves.request, curves.peak))

    def _copy(self) -> None:
        """Copy the values, with the system's decimal sign, which is what a spreadsheet expects."""
        if self.plot is not None and self.plot.chart is not None:
            text = table_text(self.plot.chart, QLocale.system().decimalPoint())
            QApplication.clipboard().setText(text)
            self.status.set_text(tr("The values of all the steps are copied."))

    def _save(self) -> None:
        if self.plot is None or self.plot.chart is None or self._complete_curves is None:
            return
        output = self._state.output or Path("curves")
        field = re.sub(r"\W+", "_", self._complete_curves.name)
        start = output.with_name(f"{output.stem}_{field}.png")
        draw = partial(image_of, self.plot.chart)
        ask_to_save_picture(self, self._state, tr("Save the curves as a picture"), start, draw)


def plot_frame() -> QFrame:
    """The empty frame that a plot is loaded into."""
    frame = QFrame()
    frame.setFrameShape(QFrame.Shape.StyledPanel)
    frame.setBackgroundRole(QPalette.ColorRole.Base)
    frame.setAutoFillBackground(True)
    frame.setMinimumHeight(_LEAST_PLOT_HEIGHT)
    # The page must keep its layout when the plot is loaded into it.
    frame.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
    return frame


def _hint(curves: Curves, chart: Chart) -> str:
    if curves.peak is None:
        return tr("This field has no value here.")
    if any(line.dashed for line in chart.lines):
        return tr("Solid line: the cell's maximum. Dashed line: its minimum.")
    if curves.request.places:
        return tr("Shift+click on the model to add a curve.")
    if curves.request.on_nodes:
        return tr("Click a node of the model to plot its values.")
    return tr("Click a cell of the model to plot its values.")
