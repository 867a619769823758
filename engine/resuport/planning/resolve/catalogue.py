"""The stored and computed fields that a selection can choose among."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from resuport.errors import SelectionError, UsageError
from resuport.messages import listed, say
from resuport.model.field import Field, Patch
from resuport.model.finite_elements.element_kinds import kinds_shown_by
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.model.study import MeshEntry
from resuport.operations.renaming import renamed
from resuport.operations.subsets.steps import at_steps
from resuport.planning.compute.computable import candidate_fields, computable_fields
from resuport.planning.compute.derivations import (
    Derivation,
    derive,
    derive_from,
    is_scrambled,
    usual_sources,
)
from resuport.planning.resolve.combined_result import CombinedResult
from resuport.planning.resolve.fields import all_fields, named, no_field
from resuport.planning.resolve.lookup import Diagnostics, matches, not_found
from resuport.selection.selection import Selection


class ComputeRequest(NamedTuple):
    """A field to compute. An `optional` one, matched by a `*`, is skipped if it cannot be made."""

    derivation: Derivation
    optional: bool = False


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Results with the computed fields added. `requests` has those, by result and field name.

    `stored` has the study's own results by name, which tell the kind of each cell.
    """

    results: list[Result]
    requests: dict[tuple[str, str], ComputeRequest] = field(default_factory=dict)
    stored: dict[str, Result] = field(default_factory=dict)


def stored_only(result: Result) -> Result:
    """A result of the catalogue without its computed fields."""
    return replace(result, fields=tuple(each for each in result.fields if not each.provenance))


def with_computed(
    results: Sequence[Result], entry: MeshEntry, selection: Selection, diagnostics: Diagnostics
) -> Catalogue:
    """Add the fields that the selection asks to compute. Each replaces a stored one of its name."""
    requests: dict[tuple[str, str], ComputeRequest] = {}
    for result in results:
        if isinstance(result, CombinedResult):
            requests |= _recomputed_equivalents(result, entry)
    if isinstance(selection.sub_point, str):
        requests |= _recomputed_scrambled(results, entry)
    replaced = [word.partition("=")[0].strip().upper() for word in selection.compute]
    for word in selection.compute:
        if "*" in word.partition("=")[0]:
            requests = _by_pattern(word, results, entry, diagnostics) | requests
            continue
        try:
            requests |= _by_name(word, results, replaced, entry, diagnostics)
        except UsageError as error:
            diagnostics.refuse(error)
        except SelectionError as error:
            diagnostics.unknown(error.wording, "compute")

    completed = []
    for result in results:
        fields = {each.name: each for each in result.fields}
        for (result_name, name), request in requests.items():
            if result_name == result.name:
                fields[name] = lazy_computed_field(request.derivation, entry, selection)
        completed.append(replace(result, fields=tuple(fields.values())))
    return Catalogue(completed, requests)


def _recomputed_equivalents(
    result: CombinedResult, entry: MeshEntry
) -> dict[tuple[str, str], ComputeRequest]:
    """Requests for the stored equivalents and norms that a combined result could not sum."""
    requests = {}
    for name in result.nonlinear:
        derivation = derive(name, result.fields, plane=entry.mesh.is_plane)
        if derivation is not None and derivation.formula != "same":
            named_as_stored = replace(derivation, name=name)
            requests[result.name, name] = ComputeRequest(named_as_stored, optional=True)
    return requests


def _recomputed_scrambled(
    results: Sequence[Result], entry: MeshEntry
) -> dict[tuple[str, str], ComputeRequest]:
    """Requests to recompute each scrambled field from its Gauss-point field."""
    requests = {}
    for result in results:
        for stored in result.fields:
            derivation = recomputation_of(stored, result, entry)
            if derivation is not None:
                requests[result.name, stored.name] = ComputeRequest(derivation, optional=True)
    return requests


def recomputation_of(stored: Field, result: Result, entry: MeshEntry) -> Derivation | None:
    """How to recompute a scrambled field. None if it is not scrambled, or has no usable input."""
    if not is_scrambled(stored):
        return None
    sound = [each for each in stored_only(result).fields if each.location != "cell_nodes"]
    derivation = derive(stored.name, sound, plane=entry.mesh.is_plane)
    if derivation is None:
        return None
    return replace(derivation, name=stored.name)


def _by_pattern(
    pattern: str, results: Sequence[Result], entry: MeshEntry, diagnostics: Diagnostics
) -> dict[tuple[str, str], ComputeRequest]:
    if "=" in pattern:
        message = say("{word!r} names an input, so it cannot hold a *", word=pattern)
        diagnostics.refuse(UsageError(message, "compute"))
        return {}
    requests = {}
    for result in results:
        derivations = {
            derivation.name: derivation
            for derivation in candidate_fields(result, plane=entry.mesh.is_plane)
        }
        for name in matches(pattern.strip(), derivations):
            requests[result.name, name] = ComputeRequest(derivations[name], optional=True)
    if not requests:
        message = say("No further field that matches {pattern} can be computed.", pattern=pattern)
        diagnostics.add(Notice("nothing-to-compute", 1, message, loss=False))
    return requests


def _by_name(
    word: str,
    results: Sequence[Result],
    replaced: list[str],
    entry: MeshEntry,
    diagnostics: Diagnostics,
) -> dict[tuple[str, str], ComputeRequest]:
    """Requests for the named field, in every result in which it can be computed."""
    name, _, source_name = (part.strip() for part in word.partition("="))
    plane = entry.mesh.is_plane
    sources = named(source_name, all_fields(results)) if source_name else []
    if source_name and not sources:
        raise SelectionError(no_field(source_name, all_fields(results)), "compute")

    requests = {}
    for result in results:
        given = [source for source in sources if source in result.fields]
        if len(given) > 1:
            raise UsageError(say("{word!r} names several inputs", word=word), "compute")
        if given:
            derivation: Derivation | None = derive_from(name, given[0], plane=plane)
        elif source_name:
            derivation = None
        else:
            kept = [each for each in result.fields if each.name.upper() not in replaced]
            derivation = derive(name, kept, plane=plane) or derive(name, result.fields, plane=plane)
        if derivation is not None:
            requests[result.name, derivation.name] = ComputeRequest(derivation)
    if not requests:
        raise SelectionError(_why_not(name, results, plane), "compute")
    if not source_name:
        served = {result_name for result_name, _ in requests}
        for result in results:
            if result.name not in served:
                diagnostics.add(*_skipped_result_notices(name, result, plane))
    return requests


def _skipped_result_notices(name: str, result: Result, plane: bool) -> list[Notice]:
    """The notice for a result that has an input of the right name, but cannot give the field."""
    cause = _cause_of_failure(name, result.fields, plane)
    if cause is None or named(name, result.fields):
        return []
    message = say("Skipped in {result}: {cause}.", result=result.name, cause=cause)
    return [Notice("not-computed", 1, message, loss=False, field_names=(name,))]


def _cause_of_failure(name: str, fields: Sequence[Field], plane: bool) -> str | None:
    """Why the usual input cannot give the named field; None if there is no such cause."""
    for source in usual_sources(name, fields):
        try:
            derive_from(name, source, plane=plane)
        except SelectionError as error:
            return error.wording
    return None


def _why_not(name: str, results: Sequence[Result], plane: bool) -> str:
    cause = _cause_of_failure(name, all_fields(results), plane)
    if cause is not None:
        return cause
    derivations = [
        derivation for result in results for derivation in computable_fields(result, plane=plane)
    ]
    offered = [derivation.name for derivation in derivations]
    holders = [
        derivation.name
        for derivation in derivations
        if derivation.formula != "same" and name.upper() in derivation.components()
    ]
    if holders:
        return say(
            "no field to compute {name!r}; it is a component of {fields}",
            name=name,
            fields=listed(dict.fromkeys(holders)),
        )
    return say(
        "{unknown}. Where stored fields have unusual names, give the input too: {name}=FIELD",
        unknown=not_found(say("field to compute"), name, list(dict.fromkeys(offered))),
        name=name,
    )


def lazy_computed_field(derivation: Derivation, entry: MeshEntry, selection: Selection) -> Field:
    """A computed field for the catalogue. The plan computes it again for the chosen cells.

    Its own values are those on the whole model. They are computed only if they are read.
    """
    named_source = renamed(derivation.source, derivation.name)
    components = derivation.components(
        directions=_wants_directions(named_source, selection.components)
    )
    layer = "top" if selection.sub_point == "faces" else selection.sub_point

    @cache
    def whole() -> Field:
        from resuport.planning.compute.computing import ComputeScope, compute

        source = at_steps(derivation.source, derivation.source.steps).field
        scope = ComputeScope(entry.mesh, kinds_shown_by([source], entry.mesh))
        return compute(derivation, source, components, scope, layer, selection.part).field

    @cache
    def valued_steps() -> frozenset[Step]:
        return frozenset(whole().steps)

    def patches(step: Step) -> tuple[Patch, ...]:
        if step not in valued_steps():
            return ()
        return whole().patches(step)

    dtype = np.dtype(np.float64)
    if derivation.formula == "same":
        dtype = np.result_type(derivation.source.dtype, dtype)
    return Field(
        named_source.name,
        named_source.stored_name,
        derivation.location,
        components,
        derivation.source.steps,
        patches,
        dtype,
        provenance="COMPUTED",
    )


def _wants_directions(computed: Field, tokens: Sequence[str]) -> bool:
    for token in tokens:
        field_name, _, component = token.rpartition(":")
        is_its_own = not field_name or bool(named(field_name, [computed]))
        if is_its_own and component.upper().startswith("VECT"):
            return True
    return False
