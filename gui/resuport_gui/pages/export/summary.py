"""The summary of a plan: its rows, and the table that shows them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QScrollArea, QSizePolicy, QWidget

from resuport import Plan, Result, Selection, Step
from resuport.frontend import Options, ResolvedSelection, one_line
from resuport_gui.state.choice import Choice
from resuport_gui.state.outcome import Outcome
from resuport_gui.state.program import receiver_of
from resuport_gui.state.settings import wizard_defaults
from resuport_gui.state.synopsis import (
    axes_details,
    cut_contents,
    option_lines,
    receiver_synopsis,
    region_contents,
    sampling_details,
    sampling_title,
    short_list,
)
from resuport_gui.text.language import tr, tr_count
from resuport_gui.text.wording import ENVELOPES, PARTS, step_title, sub_point_text
from resuport_gui.widgets.basic import heading, label, named, rule
from resuport_gui.widgets.guard import guarded

_MOST_COMBINATIONS = 4
_MOST_RESULTS = 4


@dataclass(frozen=True)
class Row:
    """One row of the table. One with no `text` is the heading of the rows that follow."""

    title: str
    text: str = ""


@dataclass(frozen=True)
class _Written:
    """A result as it is written: its fields, its steps in words, and what is computed for it."""

    name: str
    fields: str
    steps: str
    computed: list[str]


def summary_rows(choice: Choice, plan: Plan, outcomes: Sequence[Outcome]) -> list[Row]:
    """The rows of the whole file, then those of each selection, whose outcomes are given."""
    rows = [Row(tr("Format"), receiver_synopsis(choice))]
    usual = {**wizard_defaults(choice.format), **receiver_of(choice).program.options}
    rows += _option_rows(choice.format, plan.options, usual)
    rows.append(_mesh_row(plan))
    rows += _units_rows(plan)
    for rank, outcome in enumerate(outcomes, 1):
        if len(outcomes) > 1:
            rows.append(Row(tr("Selection {rank}", rank=rank)))
        written = _written(plan, outcome)
        named = len({block.result.name for block in plan.blocks}) > 1
        rows += _result_rows(written, named=named)
        rows += _choice_rows(outcome.selections, written)
        rows += _option_rows(choice.format, outcome.selections[0].options, plan.options)
    return rows


def _written(plan: Plan, outcome: Outcome) -> list[_Written]:
    written = []
    for block in plan.blocks:
        if block.rank not in outcome.ranks:
            continue
        result = block.result
        resolved = outcome.resolved[outcome.ranks.index(block.rank)]
        computed = []
        for name, fields in block.written_from.items():
            if fields and (result.name, name) in resolved.catalogue.requests:
                computed.append(name)
        fields_text = short_list(field.name for field in result.fields)
        written.append(_Written(result.name, fields_text, _steps_of(result, resolved), computed))
    return written


def _steps_of(result: Result, resolved: ResolvedSelection) -> str:
    """The steps of a result, in words. For an envelope, the steps that it is taken over."""
    if result.lone:
        return ""
    for chosen in resolved.chosen:
        if resolved.selection.envelope and chosen.result.name == result.name:
            return tr("envelope of {steps}", steps=_steps(chosen.result, chosen.steps))
    return _steps(result, result.steps)


def _option_rows(format_name: str, options: Options, usual: Options) -> list[Row]:
    lines = option_lines(format_name, options, usual)
    if not lines:
        return []
    return [Row(tr("Options"), "\n".join(lines))]


def _mesh_row(plan: Plan) -> Row:
    values_alone = plan.fields and plan.format.capabilities(plan.options).values_alone
    lines = []
    for each in plan.meshes:
        if each.written and not values_alone:
            nodes = tr_count(each.mesh.node_count, "{count:,} node", "{count:,} nodes")
            cells = tr_count(each.mesh.cell_count, "{count:,} cell", "{count:,} cells")
            lines.append(f"{nodes}, {cells}")
    return Row(tr("Mesh"), "\n".join(lines) or tr("not written"))


def _units_rows(plan: Plan) -> list[Row]:
    units = short_list(str(each.mesh.units) for each in plan.meshes if each.mesh.units)
    if not units:
        return []
    return [Row(tr("Units"), units)]


def _result_rows(results: Sequence[_Written], *, named: bool) -> list[Row]:
    """The fields and the steps; under each result's name if the file holds several."""
    if not results:
        return [Row(tr("Fields"), tr("none"))]
    if not named:
        rows = [Row(tr("Fields"), results[0].fields)]
        if results[0].steps:
            rows.append(Row(tr("Steps"), results[0].steps))
        return rows
    rows = []
    for result in results[:_MOST_RESULTS]:
        rows.append(Row(result.name, f"{result.fields}\n{result.steps}".strip()))
    if len(results) > _MOST_RESULTS:
        rows.append(
            Row(tr("Other results"), short_list(result.name for result in results[_MOST_RESULTS:]))
        )
    return rows


def _steps(result: Result, steps: Sequence[Step]) -> str:
    first = step_title(result, steps[0])
    last = step_title(result, steps[-1])
    count = len(steps)
    if count == 1:
        return first
    return tr("{count:,} steps: {first} … {last}", count=count, first=first, last=last)


def _choice_rows(selections: Sequence[Selection], written: Sequence[_Written]) -> list[Row]:
    """The rows for one wizard selection, which is given as the engine's selections."""
    components: list[str] = []
    computed: list[str] = []
    for selection in selections:
        components += selection.components
    for result in written:
        computed += result.computed
    first = selections[0]
    rows = [
        Row(tr("Components"), short_list(components)),
        Row(
            tr("Sub-point"),
            short_list(sub_point_text(each.sub_point) for each in selections if each.sub_point),
        ),
        Row(
            tr("Complex values"),
            short_list(tr(PARTS[each.part]) for each in selections if each.part),
        ),
        Row(tr("Computed"), short_list(computed)),
        Row(tr("Axes"), axes_details(first)),
        Row(tr("Combinations"), short_list(first.combine, _MOST_COMBINATIONS)),
    ]
    envelopes = [tr(ENVELOPES[each.envelope]) for each in selections if each.envelope]
    rows.append(Row(tr("Envelope"), short_list(envelopes)))
    if first.deform is not None:
        rows.append(Row(tr("Deformed"), f"×{first.deform:g}"))
    rows.append(Row(sampling_title(first), sampling_details(first)))
    if first.restriction:
        title = tr("Taken in") if first.is_sampled else tr("Cut down to")
        rows.append(Row(title, cut_contents(first.restriction)))
    if first.region:
        title = tr("Taken on") if first.is_sampled else tr("Values only on")
        rows.append(Row(title, region_contents(first.region)))
    return [row for row in rows if row.text]


_WIDEST_TITLE = 130
_LEAST_HEIGHT = 60


class SummaryTable(QScrollArea):
    """Titles beside wrapped texts. It is as tall as its `rows`, or scrolls if room is short."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: Sequence[Row] = ()
        named(self, tr("Summary"))
        self.setWidgetResizable(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.setMinimumHeight(_LEAST_HEIGHT)

    def show_rows(self, rows: Sequence[Row]) -> None:
        """Show these rows; with none, the table is hidden."""
        self.rows = rows
        holder = QWidget()
        grid = QGridLayout(holder)
        grid.setContentsMargins(10, 6, 8, 6)
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(1, 1)
        for rank, each in enumerate(rows):
            if rank and rows[rank - 1].text:
                grid.addWidget(_separator(strong=not each.text), grid.rowCount(), 0, 1, 2)
            self._add(grid, each)
        grid.setRowStretch(grid.rowCount(), 1)
        self.setWidget(holder)
        self.setVisible(bool(rows))
        self._fit()

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    @guarded
    def sizeHint(self) -> QSize:
        """The minimum size. The layout adds height, up to what the rows need."""
        return QSize(200, _LEAST_HEIGHT)

    def _fit(self) -> None:
        holder = self.widget()
        if holder is not None:
            frame = 2 * self.frameWidth()
            needed = holder.heightForWidth(self.width() - frame) + frame
            self.setMaximumHeight(max(_LEAST_HEIGHT, needed))

    def _add(self, grid: QGridLayout, shown: Row) -> None:
        line = grid.rowCount()
        if not shown.text:
            grid.addWidget(heading(shown.title, 1.0), line, 0, 1, 2)
            return
        title = label(one_line(shown.title), quiet=True)
        title.setWordWrap(False)
        title.setFixedWidth(min(title.sizeHint().width(), _WIDEST_TITLE))
        text = label(shown.text)
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        grid.addWidget(title, line, 0, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(text, line, 1)


def _separator(*, strong: bool) -> QWidget:
    line = rule(Qt.Orientation.Horizontal)
    if not strong:
        line.setBackgroundRole(QPalette.ColorRole.Window)
    return line
