"""Listing the fields that can be computed from those of a result."""

from __future__ import annotations

from collections.abc import Iterator

from resuport.model.field import Field
from resuport.model.result import Result
from resuport.planning.compute.derivations import (
    NORM_ENDING,
    ONWARD,
    TENSOR_STEMS,
    Derivation,
    SourceIndex,
    cannot_reach_nodes,
    derive,
    holds_orders,
    is_scrambled,
    is_unusual_tensor,
)
from resuport.planning.compute.field_names import FieldName


def computable_fields(result: Result, *, plane: bool) -> list[Derivation]:
    """Every field that can be computed in a result and is not stored there, or only scrambled.

    Only the last step of each field is inspected.
    """
    return [
        derivation
        for derivation in candidate_fields(result, plane=plane)
        if not cannot_reach_nodes(derivation)
    ]


def candidate_fields(result: Result, *, plane: bool) -> list[Derivation]:
    """The computable fields, and also those whose Gauss points cannot be extrapolated."""
    sound = [field for field in result.fields if not is_scrambled(field)]
    taken = {FieldName.parse(field.name) or field.name for field in sound}
    quantities = [field for field in result.fields if not holds_orders(field)]
    names = [name for field in quantities for name in _proposed_names(field)]
    sources = SourceIndex(sound)
    derivations = []
    for name in dict.fromkeys(names):
        if (FieldName.parse(name) or name) in taken:
            continue
        derivation = derive(name, sources.of(name), plane=plane)
        if derivation is not None:
            derivations.append(derivation)
    return derivations


def _proposed_names(field: Field) -> Iterator[str]:
    own = FieldName.of(field)
    places = ONWARD[own.place][::-1]
    if own.place == "ELEM":
        # A value per cell is often a total, such as an energy, and so has no value at a node.
        places = ("ELEM",)
    stems = [stem for stem, sources in TENSOR_STEMS.items() if own.stem in sources]
    if is_unusual_tensor(field):
        stems.append("SIEQ" if "SIXX" in field.components else "EPEQ")
    stems.append(own.stem)
    if own.stem == "SIEF":
        stems.append("SIGM")
    yield from (own.spelt(stem, place) for stem in stems for place in places)
    yield field.name + NORM_ENDING
