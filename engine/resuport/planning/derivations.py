"""What a name such as SIEQ_NOEU asks for, and which stored field it is made from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.components import STRESS
from resuport.model.field import LOCATION_KEYWORDS, Field, Location
from resuport.model.quantities import meaning, stem_of
from resuport.model.result import Result
from resuport.operations.equivalents import TensorKind, equivalent_names, tensor_of
from resuport.operations.norm import NORM, vector_of

Formula: TypeAlias = Literal["same", "equivalents", "norm"]

_LOCATIONS = {keyword: location for location, keyword in LOCATION_KEYWORDS.items()}
_ONWARD: dict[str, tuple[str, ...]] = {
    "ELGA": ("ELGA", "ELNO", "NOEU"),
    "ELNO": ("ELNO", "NOEU"),
    "NOEU": ("NOEU",),
    "ELEM": ("ELEM", "ELNO", "NOEU"),
}
"""Where values can be moved to, from each place."""

_TENSOR_STEMS = {
    "SIEQ": ("SIGM", "SIEF"),
    "EPEQ": ("EPSI",),
    "EPMQ": ("EPME",),
    "EPGQ": ("EPSG",),
}
"""The fields that each kind of equivalent is made from."""

_AT: dict[Location, str] = {
    "nodes": say("at nodes"),
    "cell_nodes": say("at cell nodes"),
    "gauss_points": say("at Gauss points"),
    "cells": say("per cell"),
}


@dataclass(frozen=True)
class FieldName:
    """A field's name taken apart: `SIEF_ELGA_DEPL` has the stem SIEF and the place ELGA."""

    stem: str
    place: str

    @classmethod
    def parse(cls, name: str) -> FieldName | None:
        """None if no word of the name tells a place."""
        words = name.split("_")
        for rank, word in enumerate(words[1:], 1):
            if word.upper() in _LOCATIONS:
                stem = "_".join(words[:rank])
                if stem.upper() == "EQUI":
                    stem = stem_of(name.upper())
                return cls(stem, word.upper())
        return None

    @classmethod
    def of(cls, field: Field) -> FieldName:
        """The place is where the values lie, but a cell's one Gauss point is stored as the cell."""
        parsed = cls.parse(field.name)
        place = LOCATION_KEYWORDS[field.location]
        if parsed is None:
            return cls(field.name, place)
        if place == "ELEM" and parsed.place == "ELGA":
            return parsed
        return cls(parsed.stem, place)


@dataclass(frozen=True, eq=False)
class Derivation:
    """How one field is computed from a stored one.

    `inputs` are the components of `source` that it takes. For the formula `same` they are its own
    components too.
    """

    name: str
    source: Field
    formula: Formula
    location: Location
    inputs: tuple[str, ...]
    tensor: TensorKind = "stress"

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


def derive(name: str, fields: Sequence[Field], *, plane: bool) -> Derivation | None:
    """The best way to make a field from those of one result; None if their names suggest none.

    Where the names are not Code_Aster's, the only field with the right components will do.
    """
    target = FieldName.parse(name)
    candidates = [field for field in fields if _is_usual_source(name, field)]
    ways = list(_ways(name, candidates, plane))
    if not ways and target and target.stem.upper() in ("SIEQ", "SIGM", "EPEQ"):
        unusual = [field for field in fields if meaning(field) is None and _has_tensor(field)]
        ways = [way for way in _ways(name, unusual, plane) if way.formula != "same" or way.inputs]
        if len({FieldName.of(way.source).stem for way in ways}) > 1:
            return None
    return min(ways, key=_drawbacks, default=None)


def derive_from(name: str, source: Field, *, plane: bool) -> Derivation:
    """The way to make a field from this very one. It raises the cause if there is none."""

    def refusal(cause: str) -> SelectionError:
        message = say(
            "{name} cannot be computed from {source}: {cause}",
            name=name,
            source=source.name,
            cause=cause,
        )
        return SelectionError(message, "compute")

    if name.upper().endswith("_" + NORM):
        vector = vector_of(source, plane=plane)
        if not vector:
            raise refusal(say("it holds no whole vector"))
        return Derivation(_spelt(name, source), source, "norm", source.location, vector)

    target = FieldName.parse(name)
    if target is None:
        raise refusal(say("a computed field's name ends in _ELGA, _ELNO, _NOEU or _NORM"))
    own = FieldName.of(source)
    if target.place not in _ONWARD[own.place]:
        raise refusal(say("values go from Gauss points to cell nodes to nodes, and never back"))
    location = source.location if target.place == own.place else _LOCATIONS[target.place]
    name = _spelt(name, source)
    stem = target.stem.upper()

    if stem in _TENSOR_STEMS and not _holds_equivalents(source):
        kind: TensorKind = "stress" if stem == "SIEQ" else "strain"
        tensor = tensor_of(source, kind, plane=plane)
        if not tensor:
            raise refusal(say("it lacks some terms of the tensor, and they are not taken for 0"))
        return Derivation(name, source, "equivalents", location, tensor, kind)

    inputs = source.components
    if stem == "SIGM":
        inputs = tuple(each for each in inputs if each in STRESS)
        inputs = inputs or tensor_of(source, "stress", plane=plane)
        if not inputs:
            raise refusal(say("it holds no stress"))
    elif target.place == own.place:
        raise refusal(say("its values are there already"))
    if location == "nodes":
        # A direction's sign is arbitrary, so a mean of directions is none.
        inputs = tuple(each for each in inputs if not each.startswith("VECT_")) or inputs
    return Derivation(name, source, "same", location, inputs)


def usual_sources(name: str, fields: Sequence[Field]) -> list[Field]:
    """The fields that, by their names, this one would be made from."""
    return [field for field in fields if _is_usual_source(name, field)]


def _is_usual_source(name: str, field: Field) -> bool:
    if field.name.upper() == name.upper():
        return False
    if name.upper().endswith("_" + NORM):
        return name.upper() == f"{field.name}_{NORM}".upper()
    target = FieldName.parse(name)
    if target is None:
        return False
    stem = target.stem.upper()
    stems = {stem, *_TENSOR_STEMS.get(stem, ())}
    if stem == "SIGM":
        stems.add("SIEF")
    return FieldName.of(field).stem.upper() in stems


def _has_tensor(field: Field) -> bool:
    return "SIXX" in field.components or "EPXX" in field.components


def _holds_equivalents(field: Field) -> bool:
    return FieldName.of(field).stem.upper() in _TENSOR_STEMS


def _spelt(name: str, source: Field) -> str:
    """Capitals, as in Code_Aster, but for what is taken over from the source's own name."""
    for start in (source.name, FieldName.of(source).stem):
        if name.upper().startswith(start.upper() + "_"):
            return start + name[len(start) :].upper()
    return name.upper()


def _ways(name: str, sources: Sequence[Field], plane: bool) -> Iterator[Derivation]:
    for source in sources:
        try:
            yield derive_from(name, source, plane=plane)
        except SelectionError:
            continue


@dataclass(frozen=True, order=True)
class _Drawbacks:
    """Why one source is worse than another, the gravest first. Less is better throughout."""

    scrambled: bool
    other_order: bool
    missing_steps: int
    missing_components: int
    missing_entities: int
    suspect: bool
    extrapolated: bool


def _drawbacks(way: Derivation) -> _Drawbacks:
    source = way.source
    patches = source.patches(source.steps[-1])
    return _Drawbacks(
        scrambled=is_scrambled(source),
        other_order=leaves_solver_order(way) or FieldName.of(source).place == "ELEM",
        missing_steps=-len(source.steps),
        missing_components=-len(way.components()) if way.formula == "same" else -_ALL_COMPONENTS,
        missing_entities=-sum(len(patch) for patch in patches if patch.cell_type),
        suspect=any(patch.suspect for patch in patches),
        extrapolated=source.location != "cell_nodes",
    )


_ALL_COMPONENTS = 10**6


def leaves_solver_order(way: Derivation) -> bool:
    """Whether it departs from "extrapolate the tensor, take its equivalents, then average"."""
    if way.source.location == "nodes":
        return way.formula != "norm"
    is_extrapolated = way.source.location == "gauss_points" and way.location != "gauss_points"
    return is_extrapolated and _holds_equivalents(way.source)


def offers(result: Result, *, plane: bool) -> list[Derivation]:
    """Every field that can be computed in a result and is not stored there, or only scrambled.

    Only the last step of each field is looked into.
    """
    sound = [field for field in result.fields if not is_scrambled(field)]
    taken = {FieldName.parse(field.name) or field.name for field in sound}
    names = [name for field in result.fields for name in _proposed_names(field)]
    ways = []
    for name in dict.fromkeys(names):
        is_norm = name.endswith("_" + NORM)
        if name in taken or (not is_norm and FieldName.parse(name) in taken):
            continue
        way = derive(name, sound, plane=plane)
        if way is not None:
            ways.append(way)
    return ways


def is_scrambled(field: Field) -> bool:
    """Whether the solver scrambled a field on some cells, judging by its last step."""
    if field.location != "cell_nodes":
        return False
    return any(patch.scrambled for patch in field.patches(field.steps[-1]))


def _proposed_names(field: Field) -> Iterator[str]:
    own = FieldName.of(field)
    places = _ONWARD[own.place][::-1]
    if own.place == "ELEM":
        # A value per cell is often a total, such as an energy, and so has no value at a node.
        places = ("ELEM",)
    stems = [stem for stem, sources in _TENSOR_STEMS.items() if own.stem in sources]
    if meaning(field) is None and _has_tensor(field):
        stems.append("SIEQ" if "SIXX" in field.components else "EPEQ")
    stems.append(own.stem)
    if own.stem == "SIEF":
        stems.append("SIGM")
    yield from (f"{stem}_{place}" for stem in stems for place in places)
    yield f"{field.name}_{NORM}"
