"""Several blocks of one call as a single selection."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.study import Study
from resuport.planning.selection import Selection


def as_one(selections: Sequence[Selection], study: Study) -> Selection:
    """Blocks that differ only in their fields and components, as one selection."""
    valued = [each for each in selections if each.fields != ()] or list(selections[:1])
    results = {each.result for each in valued}
    every_result = len(results) == len(study.results_on(valued[0].mesh or ""))
    whole = every_result and all(each.fields is None for each in valued)
    meshes = {each.mesh for each in selections}
    alike = len({_without_values(each) for each in valued}) == 1 and len(meshes) == 1
    if not alike or not (len(results) == 1 or whole):
        raise SelectionError(say("these blocks differ in more than their fields"))
    writes_mesh = any(each.write_mesh for each in selections)
    merged = replace(valued[0], write_mesh=writes_mesh, skip_unknown=False)
    if len(valued) == 1 or (whole and len({each.components for each in valued}) == 1):
        if len(results) == 1:
            return merged
        return replace(merged, result=None, analysis=None)
    return _with_fields_of(valued, merged)


def _without_values(selection: Selection) -> Selection:
    return replace(
        selection, result=None, analysis=None, fields=None, components=(), write_mesh=True
    )


def _with_fields_of(selections: list[Selection], merged: Selection) -> Selection:
    fields = []
    components = []
    for selection in selections:
        if selection.fields is None:
            raise SelectionError(say("these blocks overlap"))
        for name in selection.fields:
            fields.append(name)
            components += [f"{name}:{component}" for component in selection.components]
    return replace(merged, fields=fields, components=components)
