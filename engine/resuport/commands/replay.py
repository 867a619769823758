"""Understood calls matched to a study, and gathered into one plan per unit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from resuport.commands.binding import bound
from resuport.commands.keywords import Call
from resuport.errors import SelectionError
from resuport.exporting.plans import make_plan
from resuport.model.study import Study
from resuport.planning.plan import Plan, with_causes
from resuport.planning.selection import Selection


@dataclass(frozen=True)
class Replay:
    """`calls` now have an error too where they do not fit the study."""

    calls: list[Call]
    plans: dict[int, Plan]


def plan_calls(study: Study, calls: Sequence[Call]) -> Replay:
    """A call that fails is left out; the others on its unit still make their file."""
    outcome, plans, accepted = [], {}, defaultdict[int, list[Call]](list)
    for call in calls:
        unit, format = call.unit, call.format
        if unit is not None and format is not None:
            try:
                asked, call = call, bound(call, study, calls)
                plans[unit] = _plan(
                    study, call, format, accepted[unit], any(each.mesh for each in asked.selections)
                )
                accepted[unit].append(call)
            except SelectionError as error:
                call = replace(call, error=str(error))
        outcome.append(call)
    return Replay(outcome, plans)


def _plan(study: Study, call: Call, format: str, earlier: list[Call], names_mesh: bool) -> Plan:
    if earlier and (earlier[0].format, earlier[0].options) != (call.format, call.options):
        raise SelectionError(
            f"unit {call.unit} already has another format or version, from line {earlier[0].line}"
        )
    # A call that would write nothing must fail by itself, not hide behind the others or behind an implied mesh.
    plan = make_plan(study, call.selections, format=format, options=call.options)
    if not plan.blocks and not names_mesh:
        raise SelectionError(with_causes("none of the chosen values can be written", plan.notices))
    if earlier:
        selections = [selection for each in (*earlier, call) for selection in each.selections]
        plan = make_plan(study, selections, format=format, options=call.options)
    return replace(
        plan,
        notices=(*plan.notices, *(notice for each in (*earlier, call) for notice in each.notices)),
    )


def as_one(selections: Sequence[Selection], study: Study) -> Selection:
    """Blocks that differ only in their fields and components, as the one selection that the wizard can hold."""
    valued = [each for each in selections if each.fields != ()] or list(selections[:1])
    common = {
        replace(each, result=None, analysis=None, fields=None, components=(), write_mesh=True)
        for each in valued
    }
    results = list(dict.fromkeys(each.result for each in valued))
    whole = len(results) == len(study.results_on(valued[0].mesh or "")) and all(
        each.fields is None for each in valued
    )
    if (
        len(common) > 1
        or len({each.mesh for each in selections}) > 1
        or not (len(results) == 1 or whole)
    ):
        raise SelectionError(
            "these blocks differ in more than their fields; the wizard holds one choice at a time"
        )
    merged = replace(
        valued[0], write_mesh=any(each.write_mesh for each in selections), skip_unknown=False
    )
    if len(valued) == 1 or (whole and len({each.components for each in valued}) == 1):
        return merged if len(results) == 1 else replace(merged, result=None, analysis=None)
    if any(each.fields is None for each in valued):
        raise SelectionError("these blocks overlap; the wizard holds one choice at a time")
    pairs = [(name, each.components) for each in valued for name in each.fields or ()]
    components = [f"{name}:{component}" for name, chosen in pairs for component in chosen]
    return replace(merged, fields=[name for name, _ in pairs], components=components)
