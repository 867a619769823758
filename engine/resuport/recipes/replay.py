"""Understood calls matched to a study, and gathered into one plan per unit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from resuport.errors import SelectionError
from resuport.model.notice import Notice, listed
from resuport.model.result import Result
from resuport.model.study import Study
from resuport.recipes.keywords import Call
from resuport.selection.fields import named
from resuport.selection.lookup import matches
from resuport.selection.plan import Plan, make_plan
from resuport.selection.selection import Selection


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
                call = bound(call, study, calls)
                plans[unit] = _plan(study, call, format, accepted[unit])
                accepted[unit].append(call)
            except SelectionError as error:
                call = replace(call, error=str(error))
        outcome.append(call)
    return Replay(outcome, plans)


def _plan(study: Study, call: Call, format: str, earlier: list[Call]) -> Plan:
    if earlier and (earlier[0].format, earlier[0].options) != (call.format, call.options):
        raise SelectionError(f"unit {call.unit} already has another format or version, from line {earlier[0].line}")
    if earlier:
        # A call that would write nothing must fail by itself, not hide behind the others.
        make_plan(study, call.selections, format=format, options=call.options)
    selections = [selection for each in (*earlier, call) for selection in each.selections]
    plan = make_plan(study, selections, format=format, options=call.options)
    return replace(plan, notices=(*plan.notices, *(notice for each in (*earlier, call) for notice in each.notices)))


def bound(call: Call, study: Study, others: Sequence[Call]) -> Call:
    """The call with the study's own names in place of the file's concepts."""
    every = [selection for each in others for selection in each.selections]
    results, meshes = {s.result for s in every if s.result}, {s.mesh for s in every if s.mesh}
    notices = list(call.notices)
    selections = tuple(_bound(selection, study, len(results), len(meshes), notices) for selection in call.selections)
    return replace(call, selections=selections, notices=tuple(notices))


def _stored_as(concept: str, known: Collection[str]) -> list[str]:
    """The solver keeps eight characters of a name."""
    return matches(concept, known) or matches(concept[:8].rstrip("_"), known)


def _bound(selection: Selection, study: Study, results: int, meshes: int, notices: list[Notice]) -> Selection:
    result, fields = None, selection.fields
    if selection.result is not None:
        result = _result(selection, study, results == 1, notices)
    elif fields:
        result, fields = _lone_field(selection, fields[0], study)
    names = [entry.name for entry in study.meshes]
    found = [result.mesh] if result else _stored_as(selection.mesh or "", names) or names * (meshes == 1)
    if len(found) != 1:
        raise SelectionError(f"the source has no mesh {selection.mesh}; it has {listed(names)}")
    analysis = selection.analysis if result and result.guessed else None
    if result and result.guessed and not analysis and selection.steps and selection.steps.by in ("mode", "frequency"):
        fits = result.analysis in ("modal", "buckling")
        analysis = None if fits else "modal" if selection.steps.by == "mode" else "frequency"
    real = result is None or not any(field.is_complex for field in result.fields)
    if real and selection.part not in (None, "real"):
        raise SelectionError("PARTIE needs a complex field, and the source holds real values only")
    return replace(selection, mesh=found[0], result=result.name if result else None, fields=fields, analysis=analysis)


def _result(selection: Selection, study: Study, only_one: bool, notices: list[Notice]) -> Result:
    series = {result.name: result for result in study.results if not result.lone}
    for name in (selection.result, selection.options.get("med_result_name")):
        if isinstance(name, str) and (found := _stored_as(name, series)):
            return series[found[0]]
    if only_one and len(series) == 1:
        (result,) = series.values()
        message = f"The source has no result {selection.result}; its only result, {result.name}, is taken for it."
        notices.append(Notice("guessed-result", 1, message, loss=False))
        return result
    raise SelectionError(f"the source has no result {selection.result}; it has {listed(series) or 'none'}")


def _lone_field(selection: Selection, concept: str, study: Study) -> tuple[Result, list[str]]:
    renamed = selection.options.get("med_field_name")
    for name in (concept, concept[:8], *(renamed if isinstance(renamed, tuple) else ())):
        for result in sorted(study.results, key=lambda result: not result.lone):
            if found := [
                field.name for field in named(name, result.fields) if result.lone or field.name == field.stored_name
            ]:
                return result, found
    lone = [field.name for result in study.results if result.lone for field in result.fields]
    raise SelectionError(f"the source has no lone field {concept}; it has {listed(lone) or 'none'}")


def as_one(selections: Sequence[Selection], study: Study) -> Selection:
    """Blocks that differ only in their fields and components, as the one selection that the wizard can hold."""
    valued = [each for each in selections if each.fields != ()] or list(selections[:1])
    common = {replace(each, result=None, analysis=None, fields=None, components=(), write_mesh=True) for each in valued}
    results = list(dict.fromkeys(each.result for each in valued))
    whole = len(results) == len(study.results_on(valued[0].mesh or "")) and all(each.fields is None for each in valued)
    if len(common) > 1 or len({each.mesh for each in selections}) > 1 or not (len(results) == 1 or whole):
        raise SelectionError("these blocks differ in more than their fields; the wizard holds one choice at a time")
    merged = replace(valued[0], write_mesh=any(each.write_mesh for each in selections), skip_unknown=False)
    if len(valued) == 1 or (whole and len({each.components for each in valued}) == 1):
        return merged if len(results) == 1 else replace(merged, result=None, analysis=None)
    if any(each.fields is None for each in valued):
        raise SelectionError("these blocks overlap; the wizard holds one choice at a time")
    pairs = [(name, each.components) for each in valued for name in each.fields or ()]
    components = [f"{name}:{component}" for name, chosen in pairs for component in chosen]
    return replace(merged, fields=[name for name, _ in pairs], components=components)
