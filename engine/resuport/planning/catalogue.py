"""The stored and computed fields that a selection can choose among."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from resuport.errors import SelectionError, UsageError
from resuport.messages import listed, say
from resuport.model.element_kinds import kinds_shown_by
from resuport.model.field import Field, Patch
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.model.study import MeshEntry
from resuport.operations.renaming import renamed
from resuport.operations.steps import at_steps
from resuport.planning.derivations import (
    Derivation,
    derive,
    derive_from,
    is_scrambled,
    offers,
    proposals,
    usual_sources,
)
from resuport.planning.fields import all_fields, named, no_field
from resuport.planning.lookup import Findings, matches, not_found
from resuport.planning.selection import Selection


class Request(NamedTuple):
    """A field to compute. An `optional` one, as a `*` finds, is skipped if it cannot be made."""

    way: Derivation
    optional: bool = False


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Results with the computed fields added. `requests` has those, by result and field name.

    `stored` has the study's own results by name, which tell the kind of each cell.
    """

    results: list[Result]
    requests: dict[tuple[str, str], Request] = field(default_factory=dict)
    stored: dict[str, Result] = field(default_factory=dict)


def stored_only(result: Result) -> Result:
    """A result of the catalogue without its computed fields."""
    return replace(result, fields=tuple(each for each in result.fields if not each.provenance))


def with_computed(
    results: Sequence[Result], entry: MeshEntry, selection: Selection, findings: Findings
) -> Catalogue:
    """Add the fields that the selection asks to compute. Each replaces a stored one of its name."""
    requests: dict[tuple[str, str], Request] = {}
    if isinstance(selection.sub_point, str):
        requests |= _scrambled_made_anew(results, entry)
    replaced = [word.partition("=")[0].strip().upper() for word in selection.compute]
    for word in selection.compute:
        if "*" in word.partition("=")[0]:
            requests = _by_pattern(word, results, entry, findings) | requests
            continue
        try:
            requests |= _by_name(word, results, replaced, entry, findings)
        except UsageError as error:
            findings.refuse(error)
        except SelectionError as error:
            findings.unknown(error.wording, "compute")

    completed = []
    for result in results:
        fields = {each.name: each for each in result.fields}
        for (result_name, name), request in requests.items():
            if result_name == result.name:
                fields[name] = stand_in(request.way, entry, selection)
        completed.append(replace(result, fields=tuple(fields.values())))
    return Catalogue(completed, requests)


def _scrambled_made_anew(
    results: Sequence[Result], entry: MeshEntry
) -> dict[tuple[str, str], Request]:
    """The faces of a shell cannot be had from a scrambled field, but its Gauss points give them."""
    requests = {}
    for result in results:
        for stored in result.fields:
            way = remaking(stored, result, entry)
            if way is not None:
                requests[result.name, stored.name] = Request(way, optional=True)
    return requests


def remaking(stored: Field, result: Result, entry: MeshEntry) -> Derivation | None:
    """The way to make a scrambled field anew; None if it is sound or has no Gauss-point field."""
    if not is_scrambled(stored):
        return None
    sound = [each for each in stored_only(result).fields if each.location != "cell_nodes"]
    way = derive(stored.name, sound, plane=entry.mesh.is_plane)
    if way is None:
        return None
    return replace(way, name=stored.name)


def _by_pattern(
    pattern: str, results: Sequence[Result], entry: MeshEntry, findings: Findings
) -> dict[tuple[str, str], Request]:
    if "=" in pattern:
        message = say("{word!r} names an input, so it cannot hold a *", word=pattern)
        findings.refuse(UsageError(message, "compute"))
        return {}
    requests = {}
    for result in results:
        ways = {way.name: way for way in proposals(result, plane=entry.mesh.is_plane)}
        for name in matches(pattern.strip(), ways):
            requests[result.name, name] = Request(ways[name], optional=True)
    if not requests:
        message = say("Nothing that fits {pattern} is left to compute.", pattern=pattern)
        findings.add(Notice("nothing-to-compute", 1, message, loss=False))
    return requests


def _by_name(
    word: str, results: Sequence[Result], replaced: list[str], entry: MeshEntry, findings: Findings
) -> dict[tuple[str, str], Request]:
    """The field in every result that can give it."""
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
            way: Derivation | None = derive_from(name, given[0], plane=plane)
        elif source_name:
            way = None
        else:
            lasting = [each for each in result.fields if each.name.upper() not in replaced]
            way = derive(name, lasting, plane=plane) or derive(name, result.fields, plane=plane)
        if way is not None:
            requests[result.name, way.name] = Request(way)
    if not requests:
        raise SelectionError(_why_not(name, results, plane), "compute")
    if not source_name:
        served = {result_name for result_name, _ in requests}
        for result in results:
            if result.name not in served:
                findings.add(*_unserved_notices(name, result, plane))
    return requests


def _unserved_notices(name: str, result: Result, plane: bool) -> list[Notice]:
    """For a result that seems to hold the input, though only other results give the field."""
    cause = _obstacle(name, result.fields, plane)
    if cause is None or named(name, result.fields):
        return []
    message = say("Skipped in {result}: {cause}.", result=result.name, cause=cause)
    return [Notice("not-computed", 1, message, loss=False, field_names=(name,))]


def _obstacle(name: str, fields: Sequence[Field], plane: bool) -> str | None:
    """Why a field whose name suits does not give this one."""
    for source in usual_sources(name, fields):
        try:
            derive_from(name, source, plane=plane)
        except SelectionError as error:
            return error.wording
    return None


def _why_not(name: str, results: Sequence[Result], plane: bool) -> str:
    cause = _obstacle(name, all_fields(results), plane)
    if cause is not None:
        return cause
    ways = [way for result in results for way in offers(result, plane=plane)]
    offered = [way.name for way in ways]
    holders = [
        way.name for way in ways if way.formula != "same" and name.upper() in way.components()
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


def stand_in(way: Derivation, entry: MeshEntry, selection: Selection) -> Field:
    """A computed field to choose by name and component. The plan makes it anew for its choice.

    Its own values are those on the whole model, and are worked out only if they are asked for.
    """
    shell = renamed(way.source, way.name)
    components = way.components(directions=_wants_directions(shell, selection.components))
    layer = "top" if selection.sub_point == "faces" else selection.sub_point

    @cache
    def whole() -> Field:
        from resuport.planning.computing import Scope, compute

        source = at_steps(way.source, way.source.steps).field
        scope = Scope(entry.mesh, kinds_shown_by([source], entry.mesh))
        return compute(way, source, components, scope, layer, selection.part).field

    @cache
    def valued_steps() -> frozenset[Step]:
        return frozenset(whole().steps)

    def patches(step: Step) -> tuple[Patch, ...]:
        if step not in valued_steps():
            return ()
        return whole().patches(step)

    dtype = np.dtype(np.float64)
    if way.formula == "same":
        dtype = np.result_type(way.source.dtype, dtype)
    return Field(
        shell.name,
        shell.stored_name,
        way.location,
        components,
        way.source.steps,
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
