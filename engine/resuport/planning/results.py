"""The mesh and the results that a selection draws on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from resuport.errors import SelectionError
from resuport.messages import listed, say
from resuport.model.field import Field
from resuport.model.result import Result
from resuport.model.study import MeshEntry, Study
from resuport.operations.complex_values import joined_as_complex
from resuport.planning.fields import all_fields, named, no_field
from resuport.planning.lookup import the_one
from resuport.planning.selection import Selection


def choose_mesh(study: Study, selection: Selection) -> MeshEntry:
    """The named mesh; else that of the named result; else the only one, or the one with fields."""
    entries = {entry.name: entry for entry in study.meshes}
    if selection.mesh is not None:
        return entries[the_one(say("mesh"), selection.mesh, entries, "mesh")]
    if selection.result is not None:
        return entries[_named_result(selection.result, study.results).mesh]
    candidates = [name for name in entries if study.results_on(name)] or list(entries)
    if len(candidates) > 1:
        message = say(
            "{path} holds several meshes; choose one with --mesh: {names}",
            path=str(study.paths[0]),
            names=listed(candidates, 40),
        )
        raise SelectionError(message, "mesh")
    return entries[candidates[0]]


def choose_results(study: Study, selection: Selection) -> list[Result]:
    """The stored results, under the selection's kind of analysis, with complex fields joined."""
    results = list(study.results_on(choose_mesh(study, selection).name))
    if selection.analysis:
        results = [result.as_analysis(selection.analysis) for result in results]
    for real, imaginary in selection.complex_pairs:
        results = _join_complex(results, real, imaginary)
    if selection.result is not None:
        results = [_named_result(selection.result, results)]
    return [result for result in results if result.fields]


def _named_result(name: str, results: Sequence[Result]) -> Result:
    by_name = {result.name: result for result in results}
    return by_name[the_one(say("result"), name, by_name, "result")]


def _join_complex(results: Sequence[Result], real_name: str, imaginary_name: str) -> list[Result]:
    """The results with the real field made complex, and the imaginary one gone."""
    real = _one_field(real_name, all_fields(results))
    imaginary = _one_field(imaginary_name, all_fields(results))
    substitutes = {real: joined_as_complex(real, imaginary)}
    changed = []
    for result in results:
        kept = [field for field in result.fields if field is not imaginary]
        fields = tuple(substitutes.get(field, field) for field in kept)
        changed.append(replace(result, fields=fields))
    return changed


def _one_field(name: str, fields: Sequence[Field]) -> Field:
    found = named(name, fields)
    if not found:
        raise SelectionError(no_field(name, fields), "complex_pairs")
    if len(found) > 1:
        message = say(
            "{name!r} could be {names}; give one of these",
            name=name,
            names=listed(field.stored_name for field in found),
        )
        raise SelectionError(message, "complex_pairs")
    return found[0]
