"""The lines and the texts of a chart, and the same values as a table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from resuport.frontend import CurveRequest, Curves, Peak, Reals, StepAxis, one_line
from resuport_gui.text.language import tr, translated
from resuport_gui.text.numbers import number_text, shown_power
from resuport_gui.text.wording import STEP_VARIABLES, step_title

COLOURS = ("#e0662b", "#3b82d6", "#2aa876", "#c65fb0", "#b8960c", "#3bb3c9", "#8f6fe0", "#8a8f98")
"""The colours of the lines. They are distinct on both light and dark backgrounds."""


@dataclass(frozen=True, eq=False)
class Line:
    """A value for each step, NaN where there is none. One with no `name` is not in the legend."""

    name: str
    colour: str
    values: Reals
    dashed: bool = False


@dataclass(frozen=True, eq=False)
class Chart:
    """Lines over the steps. `title` names the quantity, and `x_title` the steps' variable."""

    title: str
    x_title: str
    axis: StepAxis
    lines: tuple[Line, ...]


def chart_of(curves: Curves, axis: StepAxis) -> Chart:
    """A chart of the steps read so far. It copies the arrays of the curves."""
    return Chart(_title(curves), axis_title(axis), axis, tuple(_lines(curves)))


def axis_title(axis: StepAxis) -> str:
    """The variable of the steps, with its unit."""
    if not axis.variable:
        return tr("Step")
    return with_unit(tr(STEP_VARIABLES[axis.variable]), axis.unit)


def _title(curves: Curves) -> str:
    if curves.quantity is None:
        return one_line(curves.name)
    title = f"{curves.name} · {translated(curves.quantity.title)}"
    captions = [one_line(translated(caption)) for caption in curves.captions]
    selection = curves.request.resolved.selection
    if not curves.request.places and (selection.region or selection.restriction):
        captions.insert(0, tr("over the chosen part"))
    return ", ".join([with_unit(title, curves.quantity.unit), *captions])


def with_unit(title: str, unit: str) -> str:
    """A title on one line, with its unit if there is one."""
    if unit:
        title = f"{title} [{unit}]"
    return one_line(title)


def _lines(curves: Curves) -> list[Line]:
    lows = curves.lows.copy()
    highs = curves.highs.copy()
    request = curves.request
    if not request.places:
        return [Line(tr("Maximum"), COLOURS[0], highs[0]), Line(tr("Minimum"), COLOURS[1], lows[0])]
    lines = []
    for rank, place in enumerate(request.places):
        name = place_name(request, place)
        if curves.is_complete and np.isnan(highs[rank]).all():
            name = tr("{place}: no value", place=name)
        lines.append(Line(name, COLOURS[rank], highs[rank]))
        if not np.array_equal(lows[rank], highs[rank], equal_nan=True):
            lines.append(Line("", COLOURS[rank], lows[rank], dashed=True))
    return lines


def place_name(request: CurveRequest, position: int) -> str:
    """The label of a node or a cell, such as `node 12`."""
    if request.on_nodes:
        return tr("node {label}", label=int(request.mesh.node_labels[position]))
    return tr("cell {label}", label=int(request.mesh.cell_labels[position]))


def peak_text(request: CurveRequest, peak: Peak) -> str:
    """The text that gives the value, the node or cell, and the step of the peak."""
    return tr(
        "Peak: {value} at {place}, {step}.",
        value=number_text(peak.value, shown_power(peak.value)),
        place=place_name(request, peak.entity),
        step=step_title(request.result, request.result.steps[peak.rank]),
    )


def table_text(chart: Chart, decimal_point: str) -> str:
    """The chart as tab-separated columns, with all digits. A missing value is an empty cell."""
    headings = [chart.x_title]
    for rank in range(len(chart.lines)):
        headings.append(f"{_column_name(chart.lines, rank)}: {chart.title}")
    rows = ["\t".join(headings)]
    columns = [chart.axis.values, *(line.values for line in chart.lines)]
    for values in np.column_stack(columns).tolist():
        rows.append("\t".join(cell_text(value, decimal_point) for value in values))
    return "\n".join(rows) + "\n"


def _column_name(lines: Sequence[Line], rank: int) -> str:
    """The heading of a line's column. A dashed line is the minimum of the line before it."""
    if lines[rank].dashed:
        return tr("{place}, least", place=lines[rank - 1].name)
    if rank + 1 < len(lines) and lines[rank + 1].dashed:
        return tr("{place}, greatest", place=lines[rank].name)
    return lines[rank].name


def cell_text(value: float, decimal_point: str) -> str:
    """A number with all its digits, for a spreadsheet. NaN is empty."""
    if np.isnan(value):
        return ""
    return repr(value).replace(".", decimal_point)
