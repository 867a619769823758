"""Rewrite selections: split one by result, join the pieces, or repeat a change on another.

All three go through every attribute of `Selection`, so a new attribute needs no code here.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields as attributes_of
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from resuport.errors import SelectionError
from resuport.frontend.field_menu import FieldMenu, Ticks, menu_for
from resuport.model.field import Field
from resuport.model.result import Result
from resuport.model.study import Study
from resuport.planning.resolve.catalogue import Catalogue
from resuport.planning.resolve.fields import named
from resuport.planning.resolve.lookup import Diagnostics, matches
from resuport.planning.resolve.resolution import FACES, resolve_catalogue
from resuport.planning.resolve.steps import choose_steps
from resuport.selection.parts import Steps
from resuport.selection.selection import Selection

_T = TypeVar("_T")

_ATTRIBUTES = tuple(attribute.name for attribute in attributes_of(Selection))
_FIELD_LISTS = ("fields", "components", "compute")
"""The attributes that together say which fields are written. Each result takes its own items."""


def split_by_result(study: Study, selection: Selection) -> dict[str, Selection]:
    """One selection for each result that has a chosen field, by the name of the result.

    Each piece keeps only the choices that apply to its result. A choice that applies to no result
    stays in all pieces, so that planning still reports it.
    """
    catalogue = resolve_catalogue(study, selection).catalogue
    fields = _by_result(selection.fields or (), catalogue.results, _has_field)
    chosen = []
    for result in catalogue.results:
        if selection.fields is None:
            chosen.append(result)
        elif fields[result.name]:
            chosen.append(_with_fields(result, fields[result.name]))

    components = _by_result(selection.components, chosen, _has_component)
    compute = _by_result(
        selection.compute, catalogue.results, partial(_adds_field, study, selection)
    )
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
            pieces[result.name] = _without_unused_choices(piece, result, chosen, catalogue)
    return pieces


def joined_selection(pieces: Sequence[Selection]) -> Selection:
    """The one selection that `split_by_result` would split into these pieces, if any would.

    It names no result, no kind of analysis and no steps, as those may differ between the pieces.
    """
    values: dict[str, Any] = {}
    for name in _ATTRIBUTES:
        given = [getattr(piece, name) for piece in pieces]
        if name not in _FIELD_LISTS:
            values[name] = next((value for value in given if value is not None), None)
        elif None not in given:
            values[name] = list(dict.fromkeys(item for items in given for item in items))
    return replace(Selection(**values), result=None, analysis=None, steps=None)


def with_change(study: Study, selection: Selection, old: Selection, new: Selection) -> Selection:
    """The selection after the change that turned `old` into `new`.

    Wherever the selection differs from `old`, it keeps its own value. Fields are compared one by
    one. If `old` and `new` are pieces for one result, the other results keep their fields.
    """
    changes: dict[str, Any] = {}
    for name in _ATTRIBUTES:
        if name not in _FIELD_LISTS and getattr(selection, name) == getattr(old, name):
            changes[name] = getattr(new, name)
    is_piece = old.result is not None and old.result == new.result and selection.result is None
    changed = replace(selection, **changes)
    if not is_piece and _field_lists(selection) == _field_lists(old):
        return replace(changed, **_field_lists(new))
    # If `old` has no field, each field of the selection was chosen on purpose.
    if old.fields == () or _field_lists(old) == _field_lists(new):
        return changed
    return _with_changed_fields(study, changed, old, new, is_piece=is_piece)


def _field_lists(selection: Selection) -> dict[str, Any]:
    return {name: getattr(selection, name) for name in _FIELD_LISTS}


def _with_changed_fields(
    study: Study, selection: Selection, old: Selection, new: Selection, *, is_piece: bool
) -> Selection:
    menu = menu_for(study, selection)
    if menu is None:
        return selection
    old_ticks = menu.ticks(old)
    new_ticks = menu.ticks(new)
    # A field that replaces a scrambled one may exist only at the sub-point of `old`.
    ticked = replace(selection, sub_point=old.sub_point or selection.sub_point)
    ticks = dict(menu.ticks(ticked))
    for key in old_ticks.keys() | new_ticks.keys():
        is_concerned = not is_piece or key.result == old.result
        if is_concerned and ticks.get(key) == old_ticks.get(key):
            ticks[key] = new_ticks.get(key, ())
    if selection.sub_point is None and _needs_sub_point(menu, ticked, ticks):
        selection = ticked
    return menu.with_ticks(selection, ticks)


def _needs_sub_point(menu: FieldMenu, selection: Selection, ticks: Ticks) -> bool:
    rows = [row for row in menu.rows(selection) if ticks.get(row.key)]
    return any(row.is_averaged and row.sub_points > 1 for row in rows)


def _without_unused_choices(
    piece: Selection, result: Result, chosen: Sequence[Result], catalogue: Catalogue
) -> Selection:
    """Remove the complex part, sub-point and envelope if they apply only to other results."""

    def concerned(concerns: Callable[[Result], bool]) -> bool:
        return concerns(result) or not any(concerns(other) for other in chosen)

    if piece.part and not concerned(partial(_is_complex, catalogue)):
        piece = replace(piece, part=None)
    if piece.sub_point and not concerned(partial(_has_sub_points, catalogue)):
        piece = replace(piece, sub_point=None)
    if piece.envelope and not concerned(lambda each: not each.lone):
        piece = replace(piece, envelope=None)
    return piece


def _by_result(
    items: Iterable[_T], results: Sequence[Result], has: Callable[[Result, _T], bool]
) -> Mapping[str, list[_T]]:
    """The items that each result has. An item that no result has goes to all of them."""
    shares: dict[str, list[_T]] = {result.name: [] for result in results}
    for item in items:
        owners = [result for result in results if has(result, item)]
        for result in owners or results:
            shares[result.name].append(item)
    return shares


def _fields_named(result: Result, name: str) -> list[Field]:
    """The fields with this name, or whose top or bottom face has this name."""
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


def _adds_field(study: Study, selection: Selection, result: Result, word: str) -> bool:
    """Whether one word of `Selection.compute` adds a field to the result."""
    alone = replace(selection, result=result.name, compute=[word], sub_point=None)
    return bool(resolve_catalogue(study, alone).catalogue.requests)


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
            origins.append(request.derivation.source)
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
    for name, values in _by_result(steps.values, series, has_value).items():
        by_result[name] = replace(steps, values=values)
    return by_result


def _has_steps(result: Result, steps: Steps) -> bool:
    try:
        choose_steps([result], steps, Diagnostics())
    except SelectionError:
        return False
    return True
