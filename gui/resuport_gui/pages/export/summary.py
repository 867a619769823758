"""A plan as a short table, to check before exporting."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from resuport import Plan, Result, Selection
from resuport.frontend import Options
from resuport_gui.state.choice import Choice
from resuport_gui.state.outcome import Outcome
from resuport_gui.state.program import receiver_of
from resuport_gui.state.synopsis import (
    cut_contents,
    few,
    option_lines,
    receiver_synopsis,
    region_contents,
)
from resuport_gui.text.language import tr, tr_count
from resuport_gui.text.wording import ENVELOPES, PARTS, step_title, sub_point_text

_MOST_RESULTS = 4


@dataclass(frozen=True)
class Row:
    """One row of the table. One with no `text` is the heading of the rows that follow."""

    title: str
    text: str = ""


def summary_rows(choice: Choice, plan: Plan, outcomes: Sequence[Outcome]) -> list[Row]:
    """The rows of the whole file, then those of each selection, whose outcomes are given."""
    rows = [Row(tr("Format"), receiver_synopsis(choice))]
    rows += _option_rows(choice.format, plan.options, _usual_options(choice))
    rows.append(_mesh_row(plan))
    rows += _units_rows(plan)
    for rank, outcome in enumerate(outcomes, 1):
        if len(outcomes) > 1:
            rows.append(Row(tr("Selection {rank}", rank=rank)))
        results = outcome.written_results
        named = len({block.result.name for block in plan.blocks}) > 1
        rows += _result_rows(results, named=named)
        rows += _choice_rows(outcome.selections)
        rows += _option_rows(choice.format, outcome.selections[0].options, plan.options)
    return rows


def _usual_options(choice: Choice) -> Options:
    """The options that go without saying, as the program that is named asks for them."""
    receiver = receiver_of(choice)
    if receiver is None:
        return {}
    return receiver.program.options


def _option_rows(format_name: str, options: Options, usual: Options) -> list[Row]:
    lines = option_lines(format_name, options, usual)
    if not lines:
        return []
    return [Row(tr("Options"), "\n".join(lines))]


def _mesh_row(plan: Plan) -> Row:
    lines = []
    for each in plan.meshes:
        if each.written:
            nodes = tr_count(each.mesh.node_count, "{count:,} node", "{count:,} nodes")
            cells = tr_count(each.mesh.cell_count, "{count:,} cell", "{count:,} cells")
            lines.append(f"{nodes}, {cells}")
    return Row(tr("Mesh"), "\n".join(lines) or tr("not written"))


def _units_rows(plan: Plan) -> list[Row]:
    units = few(str(each.mesh.units) for each in plan.meshes if each.mesh.units)
    if not units:
        return []
    return [Row(tr("Units"), units)]


def _result_rows(results: Sequence[Result], *, named: bool) -> list[Row]:
    """The fields and the steps; under each result's name if the file holds several."""
    if not results:
        return [Row(tr("Fields"), tr("none"))]
    if not named:
        rows = [Row(tr("Fields"), _fields(results[0]))]
        if not results[0].lone:
            rows.append(Row(tr("Steps"), _steps(results[0])))
        return rows
    rows = []
    for result in results[:_MOST_RESULTS]:
        rows.append(Row(result.name, f"{_fields(result)}\n{_steps(result)}".strip()))
    if len(results) > _MOST_RESULTS:
        rows.append(Row(tr("Also"), few(result.name for result in results[_MOST_RESULTS:])))
    return rows


def _fields(result: Result) -> str:
    return few(field.name for field in result.fields)


def _steps(result: Result) -> str:
    if result.lone:
        return ""
    first = step_title(result, result.steps[0])
    last = step_title(result, result.steps[-1])
    if len(result.steps) == 1:
        return first
    count = len(result.steps)
    return tr("{count:,} steps: {first} … {last}", count=count, first=first, last=last)


def _choice_rows(selections: Sequence[Selection]) -> list[Row]:
    """What one of the wizard's selections, given as the engine's, does to the values."""
    components: list[str] = []
    computed: list[str] = []
    for selection in selections:
        components += selection.components
        computed += selection.compute
    first = selections[0]
    rows = [
        Row(tr("Components"), few(components)),
        Row(
            tr("Sub-point"),
            few(sub_point_text(each.sub_point) for each in selections if each.sub_point),
        ),
        Row(tr("Complex values"), few(tr(PARTS[each.part]) for each in selections if each.part)),
        Row(tr("Computed"), few(computed)),
    ]
    envelopes = [tr(ENVELOPES[each.envelope]) for each in selections if each.envelope]
    rows.append(Row(tr("Envelope"), few(envelopes)))
    if first.restriction:
        rows.append(Row(tr("Cut down to"), cut_contents(first.restriction)))
    if first.region:
        rows.append(Row(tr("Values only on"), region_contents(first.region)))
    return [row for row in rows if row.text]
