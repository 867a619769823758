"""The report of a path, a wall or a total: as a chart, as a small table, and as text to paste."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from resuport.frontend import one_line
from resuport.frontend.samples import ReportTable, SampleReport
from resuport_gui.curves.chart import COLOURS, Chart, Line, axis_title, cell_text, with_unit
from resuport_gui.text.language import tr, translated
from resuport_gui.text.numbers import measure_text
from resuport_gui.text.wording import ENVELOPES, step_title
from resuport_gui.widgets.theme import QUIET


def report_title(report: SampleReport) -> str:
    """The step or the envelope that the numbers are for, and their unit."""
    parts = [step_title(report.sampled.result, report.step)]
    if report.envelope is not None:
        parts = [tr(ENVELOPES[report.envelope])]
    # The tables of a total and of a point name their own units.
    if report.unit and not report.is_over_steps:
        parts.append(tr("values in {unit}", unit=report.unit))
    return " · ".join(filter(None, parts))


def report_chart(report: SampleReport, earlier: Chart | None) -> Chart | None:
    """The chart; None if it has one point only. It shares an equal axis with `earlier`."""
    axis = report.axis
    if len(axis.values) < 2 or not report.curves:
        return None
    if earlier is not None and earlier.axis.is_like(axis):
        axis = earlier.axis
    title = f"{report.sampled.field.name} · {translated(report.quantities[report.quantity])}"
    x_title = with_unit(tr("Distance from A"), axis.unit)
    if report.is_over_steps:
        title = with_unit(title, report.unit)
        x_title = axis_title(axis)
    else:
        title = f"{title}, {report_title(report)}"
    lines = [
        Line(one_line(translated(name)), colour, values, dashed=name in report.linearised)
        for (name, values), colour in zip(report.curves.items(), COLOURS, strict=False)
    ]
    return Chart(title, x_title, axis, tuple(lines))


def report_text(report: SampleReport, decimal_point: str) -> str:
    """The small table, then all the values, as tab-separated columns with all their digits."""
    sampled = report.sampled
    lines = [one_line(f"{sampled.result.name}, {sampled.field.name}, {report_title(report)}")]
    if report.table is not None:
        lines += [*_table_lines(report.table, decimal_point), ""]
    first = axis_title(report.axis) if report.is_over_steps else ""
    lines += _table_lines(report.details, decimal_point, first)
    return "\n".join(lines) + "\n"


def _table_lines(table: ReportTable, decimal_point: str, first: str = "") -> list[str]:
    """The lines of a table. `first` replaces its first heading."""
    headings = [one_line(translated(heading)) for heading in table.headings]
    headings[0] = first or headings[0]
    rows = [[cell_text(value, decimal_point) for value in row] for row in table.values.tolist()]
    if table.names:
        headings.insert(0, "")
        rows = [[translated(name), *row] for name, row in zip(table.names, rows, strict=True)]
    return ["\t".join(row) for row in [headings, *rows]]


class NumberTable(QWidget):
    """A few numbers under their headings. `cells` has the texts, row after row."""

    def __init__(self) -> None:
        super().__init__()
        self.cells: list[list[str]] = []
        self._labels: dict[tuple[int, int], QLabel] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(2, 2, 2, 0)
        self._grid.setVerticalSpacing(1)

    def show_table(self, table: ReportTable | None) -> None:
        """Show a table with named rows. None hides it."""
        self.setVisible(table is not None)
        self.cells = []
        if table is not None:
            self.cells.append(["", *map(translated, table.headings)])
            for name, values in zip(table.names, table.values.tolist(), strict=True):
                self.cells.append([translated(name), *map(measure_text, values)])
        for label in self._labels.values():
            label.hide()
        for row, texts in enumerate(self.cells):
            for column, text in enumerate(texts):
                label = self._label_at(row, column)
                label.setText(one_line(text))
                label.show()

    def _label_at(self, row: int, column: int) -> QLabel:
        if (row, column) not in self._labels:
            label = QLabel()
            label.setTextFormat(Qt.TextFormat.PlainText)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            if column:
                label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            if not row or not column:
                label.setForegroundRole(QUIET)
            self._grid.addWidget(label, row, column)
            self._labels[row, column] = label
        return self._labels[row, column]
