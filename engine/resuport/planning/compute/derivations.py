"""Finding the formula and the stored input of a computed field, from a name like SIEQ_NOEU."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.components import BEAM_FORCES, SHELL_FORCES, STRESS
from resuport.model.field import Field, Location
from resuport.model.physics.quantities import meaning
from resuport.operations.choices import ORDER_SUFFIX
from resuport.operations.locations.extrapolation import reaches_nodes
from resuport.operations.pointwise.equivalents import (
    TensorKind,
    equivalent_names,
    reduced_tensor_of,
    tensor_of,
)
from resuport.operations.pointwise.norm import NORM, vector_of
from resuport.planning.compute.field_names import LOCATIONS, FieldName

Formula: TypeAlias = Literal["same", "equivalents", "norm"]

NORM_ENDING = f"_{NORM}"
ONWARD: dict[str, tuple[str, ...]] = {
    "ELGA": ("ELGA", "ELNO", "NOEU"),
    "ELNO": ("ELNO", "NOEU"),
    "NOEU": ("NOEU",),
    "ELEM": ("ELEM", "ELNO", "NOEU"),
}
"""The locations that values can be moved to, from each location."""

TENSOR_STEMS = {
    "SIEQ": ("SIGM", "SIEF"),
    "EPEQ": ("EPSI",),
    "EPMQ": ("EPME",),
    "EPGQ": ("EPSG",),
}
"""The fields that each kind of equivalent is made from."""

_STEMS_FROM_ANY_TENSOR = ("SIEQ", "SIGM", "EPEQ")

_AT: dict[Location, str] = {
    "nodes": say("at nodes"),
    "cell_nodes": say("at cell nodes"),
    "gauss_points": say("at Gauss points"),
    "cells": say("per cell"),
}


@dataclass(frozen=True, eq=False)
class Derivation:
    """How one field is computed from a stored one.

    `inputs` are the components of `source` that it takes. For the formula `same` they are its own
    components too. `is_source_named` is true if the user named the input.
    """

    name: str
    source: Field
    formula: Formula
    location: Location
    inputs: tuple[str, ...]
    tensor: TensorKind = "stress"
    is_source_named: bool = False

    @property
    def is_averaged(self) -> bool:
        """Whether its values are means over the cells around each node."""
        return self.location == "nodes" and self.source.location != "nodes"

    def components(self, *, directions: bool = False) -> tuple[str, ...]:
        """Its components. The principal directions come only when asked for."""
        if self.formula == "equivalents":
            return equivalent_names(self.tensor, directions=directions)
        if self.formula == "norm":
            return (NORM,)
        return self.inputs

    @property
    def description(self) -> str:
        """Plain words, as a message: "von Mises and principal stresses, at nodes"."""
        return say("{what}, {where}", what=self._what(), where=_AT[self.location])

    def _what(self) -> str:
        if self.formula == "norm":
            return say("length of the vector")
        if self.formula == "equivalents" and self.tensor == "stress":
            return say("von Mises and principal stresses")
        if self.formula == "equivalents":
            return say("equivalent and principal strains")
        if set(self.inputs) <= set(STRESS):
            return say("stress")
        return meaning(self.source) or say("the same values")


class SourceIndex:
    """The fields of one result, indexed so that finding an input does not look at them all."""

    def __init__(self, fields: Sequence[Field]) -> None:
        self._fields = fields
        self._unusual = [rank for rank, field in enumerate(fields) if is_unusual_tensor(field)]
        self._ranks: dict[tuple[str, str | None], list[int]] = {}
        for rank, field in enumerate(fields):
            own = FieldName.of(field)
            stem = own.stem.upper()
            for key in ((stem, None), (stem, own.ending), (field.name.upper(), NORM_ENDING)):
                self._ranks.setdefault(key, []).append(rank)

    def of(self, name: str) -> list[Field]:
        """The only fields that `derive` could make this one from, in their order."""
        without_norm = name.upper().removesuffix(NORM_ENDING)
        ranks = set(self._ranks.get((without_norm, NORM_ENDING), ()))
        target = FieldName.parse(without_norm)
        if target is not None:
            for stem in _source_stems(target.stem):
                ranks.update(self._ranks.get((stem, target.ending or None), ()))
            if target.stem in _STEMS_FROM_ANY_TENSOR:
                ranks.update(self._unusual)
        return [self._fields[rank] for rank in sorted(ranks)]


def _source_stems(stem: str) -> set[str]:
    stems = {stem, *TENSOR_STEMS.get(stem, ())}
    if stem == "SIGM":
        stems.add("SIEF")
    return stems


def derive(name: str, fields: Sequence[Field], *, plane: bool) -> Derivation | None:
    """The best derivation of a field from those of one result; None if no name fits.

    Where the names are not Code_Aster's, the only field with the right components will do.
    """
    target = FieldName.parse(name)
    derivations = _with_ending_of(name, _derivations(name, usual_sources(name, fields), plane))
    if not derivations and target and target.stem.upper() in _STEMS_FROM_ANY_TENSOR:
        unusual = [field for field in fields if is_unusual_tensor(field)]
        derivations = _with_ending_of(name, _derivations(name, unusual, plane))
        if len({FieldName.of(derivation.source).stem for derivation in derivations}) > 1:
            return None
    return min(derivations, key=_drawbacks, default=None)


def _with_ending_of(name: str, derivations: list[Derivation]) -> list[Derivation]:
    """The derivations whose input has the same ending as the name, such as `_SUP`.

    A name with no ending takes any, if there is only one.
    """
    by_ending: dict[str, list[Derivation]] = {}
    for derivation in derivations:
        by_ending.setdefault(FieldName.of(derivation.source).ending, []).append(derivation)
    target = FieldName.parse(name.upper().removesuffix(NORM_ENDING))
    if target is None or (not target.ending and len(by_ending) == 1):
        return derivations
    return by_ending.get(target.ending, [])


def cannot_compute(name: str, source: Field, cause: str) -> SelectionError:
    """The error for a field that this source does not give."""
    message = say(
        "{name} cannot be computed from {source}: {cause}",
        name=name,
        source=source.name,
        cause=cause,
    )
    return SelectionError(message, "compute")


def derive_from(name: str, source: Field, *, plane: bool) -> Derivation:
    """The derivation of a field from this input. Raises a `SelectionError` if there is none."""
    return replace(_derivation_from(name, source, plane), is_source_named=True)


def _derivation_from(name: str, source: Field, plane: bool) -> Derivation:
    if name.upper().endswith(NORM_ENDING):
        return _norm_of(name, source, plane)
    target = FieldName.parse(name)
    if target is None:
        cause = say("a computed field's name ends in _ELGA, _ELNO, _NOEU or _NORM")
        raise cannot_compute(name, source, cause)
    location = _location(name, target, source)
    stem = target.stem.upper()

    if stem in TENSOR_STEMS and not _holds_equivalents(source):
        kind: TensorKind = "stress" if stem == "SIEQ" else "strain"
        tensor = tensor_of(source, kind, plane=plane) or reduced_tensor_of(source, kind)
        if not tensor:
            raise cannot_compute(name, source, _why_no_tensor(source))
        return Derivation(_spelt(name, source), source, "equivalents", location, tensor, kind)

    inputs = source.components
    if stem == "SIGM":
        inputs = tuple(each for each in inputs if each in STRESS)
        inputs = inputs or tensor_of(source, "stress", plane=plane)
        if not inputs:
            raise cannot_compute(name, source, say("it holds no stress"))
    elif location == source.location:
        raise cannot_compute(name, source, say("its values are already at that location"))
    if location == "nodes":
        # The sign of a direction is arbitrary, so directions are not averaged.
        inputs = tuple(each for each in inputs if not each.startswith("VECT_")) or inputs
    return Derivation(_spelt(name, source), source, "same", location, inputs)


def _norm_of(name: str, source: Field, plane: bool) -> Derivation:
    """The derivation of a length, such as `FLUX_NOEU_NORM`. `FLUX_NOEU` need not be stored."""
    vector = vector_of(source, plane=plane)
    if not vector:
        raise cannot_compute(name, source, say("it holds no complete vector"))
    location = source.location
    target = FieldName.parse(name)
    if target is not None and not _is_norm_of(name, source):
        location = _location(name, target, source)
    return Derivation(_spelt(name, source), source, "norm", location, vector)


def _is_norm_of(name: str, field: Field) -> bool:
    return name.upper() == field.name.upper() + NORM_ENDING


def _location(name: str, target: FieldName, source: Field) -> Location:
    """Where the values of the named field lie."""
    own = FieldName.of(source)
    if target.place not in ONWARD[own.place]:
        cause = say("values go from Gauss points to cell nodes to nodes, and never back")
        raise cannot_compute(name, source, cause)
    if target.place == own.place:
        return source.location
    return LOCATIONS[target.place]


def _why_no_tensor(source: Field) -> str:
    if set(source.components) <= {*BEAM_FORCES, *SHELL_FORCES}:
        return say("it holds the forces in beams or shells, and no stress")
    return say("it lacks some terms of the tensor, and they cannot be assumed to be 0")


def usual_sources(name: str, fields: Sequence[Field]) -> list[Field]:
    """The fields that, by their names, this one would be made from."""
    vectors = [field for field in fields if _is_norm_of(name, field)]
    target = FieldName.parse(name)
    if vectors or target is None:
        return vectors
    stems = _source_stems(target.stem.upper())
    others = [field for field in fields if field.name.upper() != name.upper()]
    related = [field for field in others if FieldName.of(field).stem.upper() in stems]
    return [field for field in related if not holds_orders(field)]


def holds_orders(field: Field) -> bool:
    """Whether the field holds the order numbers of an envelope, from an earlier export."""
    return field.name.upper().endswith(ORDER_SUFFIX)


def is_unusual_tensor(field: Field) -> bool:
    """Whether the field holds a stress or a strain under a name that is not Code_Aster's."""
    return meaning(field) is None and _has_tensor(field) and not holds_orders(field)


def _has_tensor(field: Field) -> bool:
    return "SIXX" in field.components or "EPXX" in field.components


def _holds_equivalents(field: Field) -> bool:
    return FieldName.of(field).stem.upper() in TENSOR_STEMS


def _spelt(name: str, source: Field) -> str:
    """The name in capitals, except for the part that comes from the input's name."""
    for start in (source.name, FieldName.of(source).stem):
        if name.upper().startswith(start.upper() + "_"):
            return start + name[len(start) :].upper()
    return name.upper()


def _derivations(name: str, sources: Sequence[Field], plane: bool) -> list[Derivation]:
    derivations = []
    for source in sources:
        with suppress(SelectionError):
            derivations.append(_derivation_from(name, source, plane))
    return derivations


@dataclass(frozen=True, order=True)
class _Drawbacks:
    """The sort key of an input, with the most serious fault first. Lower is better."""

    scrambled: bool
    suspect: bool
    cannot_reach_nodes: bool
    other_order: bool
    missing_steps: int
    missing_components: int
    missing_entities: int
    extrapolated: bool


def _drawbacks(derivation: Derivation) -> _Drawbacks:
    source = derivation.source
    patches = source.patches(source.steps[-1])
    components = _ALL_COMPONENTS
    if derivation.formula == "same":
        components = len(derivation.inputs)
    return _Drawbacks(
        scrambled=is_scrambled(source),
        suspect=any(patch.suspect for patch in patches),
        cannot_reach_nodes=not all(_reached(derivation)),
        other_order=leaves_solver_order(derivation) or FieldName.of(source).place == "ELEM",
        missing_steps=-len(source.steps),
        missing_components=-components,
        missing_entities=-sum(len(patch) for patch in patches if patch.cell_type),
        extrapolated=source.location != "cell_nodes",
    )


_ALL_COMPONENTS = 10**6


def cannot_reach_nodes(derivation: Derivation) -> bool:
    """Whether the field needs extrapolation, and none of its Gauss points allow it."""
    return not any(_reached(derivation))


def _reached(derivation: Derivation) -> list[bool]:
    source = derivation.source
    if source.location != "gauss_points" or derivation.location == "gauss_points":
        return [True]
    return [reaches_nodes(source, patch) for patch in source.patches(source.steps[-1])]


def is_suspect(derivation: Derivation) -> bool:
    """Whether all of an input that the user did not name may be scrambled."""
    patches = derivation.source.patches(derivation.source.steps[-1])
    return (
        not derivation.is_source_named and bool(patches) and all(patch.suspect for patch in patches)
    )


def leaves_solver_order(derivation: Derivation) -> bool:
    """Whether the order differs from Code_Aster's: extrapolate, take equivalents, average."""
    if derivation.source.location == "nodes":
        return derivation.formula != "norm"
    is_extrapolated = (
        derivation.source.location == "gauss_points" and derivation.location != "gauss_points"
    )
    return is_extrapolated and _holds_equivalents(derivation.source)


def is_scrambled(field: Field) -> bool:
    """Whether the solver scrambled a field on some cells, judging by its last step."""
    if field.location != "cell_nodes":
        return False
    return any(patch.scrambled for patch in field.patches(field.steps[-1]))
