"""The plot and the numbers of a path, a wall or a total. They are read on a worker thread."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication, QVBoxLayout, QWidget

from resuport import ResuportError, Step
from resuport.frontend.samples import SampledField, SampleReport, Samples, report_of
from resuport_gui.curves.chart import Chart
from resuport_gui.curves.panel import plot_frame
from resuport_gui.curves.picture import image_of
from resuport_gui.curves.reports import NumberTable, report_chart, report_text, report_title
from resuport_gui.state.focus import Focus
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr, translated
from resuport_gui.widgets.basic import Elided, Remark, combo, fill, icon_button, named, row
from resuport_gui.widgets.pictures import ask_to_save_picture

if TYPE_CHECKING:
    from resuport_gui.curves.plot import CurvePlot

SUBJECTS = ("path", "linearise", "total", "onto")
"""The subjects of the mistakes that the Region page shows for this tab."""


@dataclass(frozen=True)
class _Wanted:
    """The inputs of a report. `field` and `variant` name the field that the view shows."""

    samples: Samples
    result: str
    field: str
    variant: str
    quantity: str
    step: Step
    enveloped: bool


@dataclass(frozen=True)
class _Read:
    """A report, with all the fields that could be reported."""

    report: SampleReport
    fields: tuple[SampledField, ...]


class ReportPanel(QWidget):
    """Shows the field and the step that are in focus. `report` is None while there is none."""

    def __init__(self, state: State, focus: Focus) -> None:
        super().__init__()
        self.report: SampleReport | None = None
        self.plot: CurvePlot | None = None
        self._state = state
        self._focus = focus
        self._wanted: _Wanted | None = None
        self._fields: tuple[SampledField, ...] = ()
        self._quantity = ""
        self._chart: Chart | None = None
        self._cancelled = Event()
        self._jobs = JobQueue(self, self._fail)
        self._make_controls()
        self._frame = plot_frame()
        self._inside = QVBoxLayout(self._frame)
        self._inside.setContentsMargins(0, 0, 0, 0)
        self.table = NumberTable()
        self.status = Elided(quiet=True)
        self.refusal = Remark(alarm=False)
        self._body = QWidget()
        body = QVBoxLayout(self._body)
        body.setContentsMargins(0, 0, 0, 0)
        body.setSpacing(3)
        body.addWidget(self._choices)
        body.addWidget(self._frame, 1)
        body.addWidget(self.table)
        body.addWidget(row(self.status, self.another))
        body.addStretch(0)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.refusal)
        column.addWidget(self._body, 1)
        column.addStretch(0)
        self._body.hide()
        state.source_changed.connect(partial(self._start, None))

    def _make_controls(self) -> None:
        self.field = combo(tr("Field to plot"), 12)
        self.field.activated.connect(self._choose_field)
        self.quantity = combo(tr("Quantity to plot"), 10)
        self.quantity.activated.connect(self._choose_quantity)
        tip = tr("Copy the values, to paste into a spreadsheet")
        self.copy = icon_button("content-copy", tip, self._copy)
        self.save = icon_button("image-outline", tr("Save the curves as a picture"), self._save)
        self._choices = row(self.field, self.quantity, self.copy, self.save)
        tip = tr("Copy this selection. Then give the copy its own place.")
        self.another = icon_button("plus", tr("Add another"), self._state.copy_selection, tip)
        self.another.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def refresh(self) -> None:
        """Start reading the report of the present choice, if it is not the one that is shown."""
        if not self._state.up_to_date:
            self._set_current(False)
            return
        samples = self._state.outcome.samples
        shown = self._focus.shown
        settings = self._focus.view_settings
        wanted = None
        if samples is not None and samples.kind != "onto" and shown is not None:
            wanted = _Wanted(
                samples,
                shown.result.name,
                shown.field.name,
                settings.variant,
                self._quantity or settings.quantity,
                shown.step,
                settings.enveloped,
            )
        if wanted != self._wanted:
            self._start(wanted)

    def _start(self, wanted: _Wanted | None) -> None:
        self._wanted = wanted
        self._cancelled.set()
        self._cancelled = Event()
        self._jobs.drop()
        self._set_current(False)
        if wanted is None:
            self._clear("")
        else:
            self._jobs.submit(partial(_read, wanted, self._cancelled), self._take)

    def _set_current(self, is_current: bool) -> None:
        """Say whether the numbers are those of the present choice. If not, they are greyed."""
        self.table.setEnabled(is_current)
        self.copy.setEnabled(is_current)
        self.save.setEnabled(is_current and self._chart is not None)
        if not is_current:
            self.status.set_text(tr("Working…"))

    def _clear(self, reason: str) -> None:
        self.report = None
        self._chart = None
        self._body.hide()
        self.refusal.say(reason)

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, ResuportError):
            self._clear("")
            self._state.failed.emit(error)
        elif getattr(self._state.outcome.mistake, "subject", None) in SUBJECTS:
            # The page shows that mistake, with its remedy.
            self._clear("")
        else:
            self._clear(sentence(error))

    def _take(self, read: _Read) -> None:
        report = read.report
        self.report = report
        self._fields = read.fields
        self.refusal.say("")
        self._body.show()
        items = [(rank, self._title_of(each)) for rank, each in enumerate(read.fields)]
        fill(self.field, items, read.fields.index(report.sampled))
        quantities = [(key, translated(title)) for key, title in report.quantities.items()]
        fill(self.quantity, quantities, report.quantity)
        self.quantity.setEnabled(bool(report.curves))
        self.table.show_table(report.table)
        self.status.set_text(report_title(report))
        self._show_chart(report)
        self._set_current(True)

    def _title_of(self, sampled: SampledField) -> str:
        if len({each.result.name for each in self._fields}) == 1:
            return sampled.field.name
        return f"{sampled.field.name} ({sampled.result.name})"

    def _show_chart(self, report: SampleReport) -> None:
        self._chart = report_chart(report, self._chart)
        self._frame.setVisible(self._chart is not None)
        if self._chart is None:
            return
        if self.plot is None:
            from resuport_gui.curves.plot import CurvePlot

            self.plot = named(CurvePlot(), tr("Curves"))
            self.plot.step_clicked.connect(self._go_to_step)
            self._inside.addWidget(self.plot)
        self.plot.show_chart(self._chart)
        if report.is_over_steps and report.step in report.sampled.result.steps:
            self.plot.show_current(report.sampled.result.steps.index(report.step))

    def _go_to_step(self, rank: int) -> None:
        if self.report is None or not self.report.is_over_steps:
            return
        clicked = self.report.sampled.result
        for result in self._state.results:
            if result.name == clicked.name and clicked.steps[rank] in result.steps:
                self._focus.show_step(result.name, result.steps.index(clicked.steps[rank]))

    def _choose_field(self) -> None:
        """Show the field in the view too. The report then follows the view."""
        sampled = self._fields[self.field.currentData()]
        self._focus.show_field(sampled.result.name, sampled.source_name)
        self._focus.change(replace(self._focus.view_settings, variant=sampled.variant))

    def _choose_quantity(self) -> None:
        """Colour the model by a component. Any other quantity is for the report alone."""
        assert self.report is not None
        key = self.quantity.currentData()
        sampled = self.report.sampled
        self._quantity = key
        if not key.startswith(" "):
            self._quantity = ""
            self._focus.show_field(sampled.result.name, sampled.source_name, key)
        self.refresh()

    def _copy(self) -> None:
        """Copy the values, with the system's decimal sign, which is what a spreadsheet expects."""
        if self.report is not None:
            text = report_text(self.report, QLocale.system().decimalPoint())
            QApplication.clipboard().setText(text)
            self.status.set_text(tr("The values are copied."))

    def _save(self) -> None:
        if self._chart is None or self.report is None:
            return
        output = self._state.output or Path("curves")
        field = re.sub(r"\W+", "_", self.report.sampled.field.name)
        start = output.with_name(f"{output.stem}_{field}.png")
        draw = partial(image_of, self._chart)
        ask_to_save_picture(self, self._state, tr("Save the curves as a picture"), start, draw)


def _read(wanted: _Wanted, cancelled: Event) -> _Read:
    samples = wanted.samples
    sampled = samples.nearest(wanted.result, wanted.field, wanted.variant)
    report = report_of(
        samples,
        sampled,
        wanted.quantity,
        wanted.step,
        enveloped=wanted.enveloped,
        cancelled=cancelled.is_set,
    )
    return _Read(report, samples.fields)
