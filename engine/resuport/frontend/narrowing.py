"""A selection over several results, as one selection per result.

Each keeps only the choices that concern its result. A choice that concerns none stays in them all,
so that planning still refuses it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from resuport.errors import SelectionError
from resuport.model.field import Field
from resuport.model.result import Result
from resuport.model.study import Study
from resuport.planning.catalogue import Catalogue
from resuport.planning.fields import named
from resuport.planning.lookup import Findings, matches
from resuport.planning.resolution import FACES, offered
from resuport.planning.selection import Selection, Steps
from resuport.planning.steps import choose_steps

_T = TypeVar("_T")


def for_each_result(study: Study, selection: Selection) -> dict[str, Selection]:
    """The selection of each result that has a chosen field, by the result's name."""
    catalogue = offered(study, selection).catalogue
    fields = _shared_out(selection.fields or (), catalogue.results, _has_field)
    chosen = []
    for result in catalogue.results:
        if selection.fields is None:
            chosen.append(result)
        elif fields[result.name]:
            chosen.append(_with_fields(result, fields[result.name]))

    components = _shared_out(selection.components, chosen, _has_component)
    compute = _shared_out(selection.compute, catalogue.results, partial(_gives, study, selection))
    steps = _steps_by_result(selection.steps, chosen)
    pieces = {}
    for result in chosen:
        piece = replace(
            selection,
            result=result.name,
            components=components[result.name],
            compute=compute[result.name],
            steps=steps.get(result.name),
        )
        if selection.fields is not None:
            piece = replace(piece, fields=fields[result.name])
        if not _lacks_components(selection, piece):
            pieces[result.name] = _without_idle_choices(piece, result, chosen, catalogue)
    return pieces


def _without_idle_choices(
    piece: Selection, result: Result, chosen: Sequence[Result], catalogue: Catalogue
) -> Selection:
    """Drop the choices of complex part, layer and envelope that only other results can obey."""

    def concerned(concerns: Callable[[Result], bool]) -> bool:
        return concerns(result) or not any(concerns(other) for other in chosen)

    if piece.part and not concerned(partial(_is_complex, catalogue)):
        piece = replace(piece, part=None)
    if piece.sub_point and not concerned(partial(_has_sub_points, catalogue)):
        piece = replace(piece, sub_point=None)
    if piece.envelope and not concerned(lambda each: not each.lone):
        piece = replace(piece, envelope=None)
    return piece


def _shared_out(
    items: Iterable[_T], results: Sequence[Result], has: Callable[[Result, _T], bool]
) -> Mapping[str, list[_T]]:
    shares: dict[str, list[_T]] = {result.name: [] for result in results}
    for item in items:
        owners = [result for result in results if has(result, item)]
        for result in owners or results:
            shares[result.name].append(item)
    return shares


def _fields_named(result: Result, name: str) -> list[Field]:
    """A field may also be asked for under the name of one of its faces."""
    found = named(name, result.fields)
    for suffix in FACES:
        if not found and name.upper().endswith(suffix):
            found = named(name[: -len(suffix)], result.fields)
    return found


def _has_field(result: Result, name: str) -> bool:
    return bool(_fields_named(result, name))


def _with_fields(result: Result, names: Sequence[str]) -> Result:
    kept = []
    for name in names:
        kept += _fields_named(result, name)
    return replace(result, fields=tuple(kept))


def _gives(study: Study, selection: Selection, result: Result, word: str) -> bool:
    """Whether one word of `Selection.compute` adds a field to the result."""
    alone = replace(selection, result=result.name, compute=[word], sub_point=None)
    return bool(offered(study, alone).catalogue.requests)


def _has_component(result: Result, token: str) -> bool:
    """Whether `DX` or `DEPL:DX` names a component of the result."""
    field_name, _, component = token.rpartition(":")
    if any(matches(token, field.components) for field in result.fields):
        return True
    return any(matches(component, field.components) for field in _fields_named(result, field_name))


def _lacks_components(whole: Selection, piece: Selection) -> bool:
    """Whether components are asked of every field, and this result has none of them."""
    return not piece.components and any(":" not in token for token in whole.components)


def _stored_origins(catalogue: Catalogue, result: Result) -> list[Field]:
    """The result's fields, with each computed one replaced by the field that it comes from."""
    origins = []
    for field in result.fields:
        request = catalogue.requests.get((result.name, field.name))
        if request is None:
            origins.append(field)
        else:
            origins.append(request.way.source)
    return origins


def _is_complex(catalogue: Catalogue, result: Result) -> bool:
    return any(field.is_complex for field in _stored_origins(catalogue, result))


def _has_sub_points(catalogue: Catalogue, result: Result) -> bool:
    for field in _stored_origins(catalogue, result):
        for step in field.steps:
            if any(patch.sub_points > 1 for patch in field.patches(step)):
                return True
    return False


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
