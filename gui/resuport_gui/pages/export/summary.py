"""A plan as a short table, to check before exporting."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from resuport import Plan, Result, Selection, Step
from resuport.frontend import Resolved
from resuport.frontend.files import Options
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
    rows += _option_rows(choice.format, plan.options, _usual_options(choice))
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
        for name, fields in block.on_source.items():
            if fields and (result.name, name) in resolved.catalogue.requests:
                computed.append(name)
        fields_text = few(field.name for field in result.fields)
        written.append(_Written(result.name, fields_text, _steps_of(result, resolved), computed))
    return written


def _steps_of(result: Result, resolved: Resolved) -> str:
    """The one step of an envelope has an order number, which would pass for one of the source."""
    if result.lone:
        return ""
    for chosen in resolved.chosen:
        if resolved.selection.envelope and chosen.result.name == result.name:
            return tr("envelope of {steps}", steps=_steps(chosen.result, chosen.steps))
    return _steps(result, result.steps)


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
        rows.append(Row(tr("Also"), few(result.name for result in results[_MOST_RESULTS:])))
    return rows


def _steps(result: Result, steps: Sequence[Step]) -> str:
    first = step_title(result, steps[0])
    last = step_title(result, steps[-1])
    count = len(steps)
    if count == 1:
        return first
    return tr("{count:,} steps: {first} … {last}", count=count, first=first, last=last)


def _choice_rows(selections: Sequence[Selection], written: Sequence[_Written]) -> list[Row]:
    """What one of the wizard's selections, given as the engine's, does to the values."""
    components: list[str] = []
    computed: list[str] = []
    for selection in selections:
        components += selection.components
    for result in written:
        computed += result.computed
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
