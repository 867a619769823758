"""A selection over several results, as one selection per result.

Each keeps only the choices that concern its result. A choice that concerns none stays in them all,
so that the engine still refuses it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from resuport import Field, Result, Selection, SelectionError, Steps
from resuport.frontend import Findings, choose_steps, matches
from resuport_gui.state.source import Source

_T = TypeVar("_T")


def for_each_result(
    source: Source, selection: Selection, results: Sequence[Result]
) -> dict[str, Selection]:
    """The selection of each result that has a chosen field, by the result's name."""
    fields = _shared_out(selection.fields or (), results, _has_field)
    chosen = []
    for result in results:
        if selection.fields is None:
            chosen.append(result)
        elif fields[result.name]:
            chosen.append(_with_fields(result, fields[result.name]))

    components = _shared_out(selection.components, chosen, _has_component)
    steps = _steps_by_result(selection.steps, chosen)
    complex_results = _those(chosen, lambda result: any(f.is_complex for f in result.fields))
    layered_results = _those(chosen, lambda result: _has_sub_points(source, result))
    pieces = {}
    for result in chosen:
        piece = replace(
            selection,
            result=result.name,
            components=components[result.name],
            steps=steps.get(result.name),
        )
        if selection.fields is not None:
            piece = replace(piece, fields=fields[result.name])
        if result not in complex_results:
            piece = replace(piece, part=None)
        if result not in layered_results:
            piece = replace(piece, sub_point=None)
        if not _lacks_components(selection, piece):
            pieces[result.name] = piece
    return pieces


def _those(results: Sequence[Result], concerns: Callable[[Result], bool]) -> Sequence[Result]:
    """The results that a choice concerns; all of them if it concerns none."""
    return [result for result in results if concerns(result)] or results


def _shared_out(
    items: Iterable[_T], results: Sequence[Result], has: Callable[[Result, _T], bool]
) -> Mapping[str, list[_T]]:
    shares: dict[str, list[_T]] = {result.name: [] for result in results}
    for item in items:
        owners = [result for result in results if has(result, item)]
        for result in owners or results:
            shares[result.name].append(item)
    return shares


def _is_named(field: Field, name: str) -> bool:
    return bool(matches(name, {field.name, field.stored_name, field.stored_name.rstrip("_")}))


def _has_field(result: Result, name: str) -> bool:
    return any(_is_named(field, name) for field in result.fields)


def _with_fields(result: Result, names: Sequence[str]) -> Result:
    kept = [field for field in result.fields if any(_is_named(field, name) for name in names)]
    return replace(result, fields=tuple(kept))


def _has_component(result: Result, token: str) -> bool:
    """Whether `DX` or `DEPL:DX` names a component of the result."""
    field_name, _, component = token.rpartition(":")
    for field in result.fields:
        if matches(token, field.components):
            return True
        if _is_named(field, field_name) and matches(component, field.components):
            return True
    return False


def _lacks_components(whole: Selection, piece: Selection) -> bool:
    """Whether components are asked of every field, and this result has none of them."""
    return not piece.components and any(":" not in token for token in whole.components)


def _has_sub_points(source: Source, result: Result) -> bool:
    return any(source.traits_of(result, field).sub_points > 1 for field in result.fields)


def _steps_by_result(steps: Steps | None, results: Sequence[Result]) -> dict[str, Steps]:
    if steps is None:
        return {}
    series = [result for result in results if not result.lone]
    if all(_has_steps(result, steps) for result in series):
        return {result.name: steps for result in series}

    def has_value(result: Result, value: int | float | str) -> bool:
        return _has_steps(result, replace(steps, values=[value]))

    by_result = {}
    for name, values in _shared_out(steps.values, series, has_value).items():
        by_result[name] = replace(steps, values=values)
    return by_result


def _has_steps(result: Result, steps: Steps) -> bool:
    try:
        choose_steps([result], steps, Findings())
    except SelectionError:
        return False
    return True
