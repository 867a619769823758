"""What Code_Aster's field and component names mean."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from resuport.messages import say
from resuport.model.components import STRAIN, STRESS
from resuport.model.field import Field, Location

PLACES: dict[Location, str] = {
    "gauss_points": say("Gauss points"),
    "cell_nodes": say("cell nodes"),
    "cells": say("cells"),
    "nodes": say("nodes"),
}


class _FieldKind(NamedTuple):
    """A kind of field: plain words for it, and the stem of its quantity's name."""

    meaning: str
    quantity: str


_KINDS = {
    "DEPL": _FieldKind(say("displacement"), "DEPL"),
    "VITE": _FieldKind(say("velocity"), "DEPL"),
    "ACCE": _FieldKind(say("acceleration"), "DEPL"),
    "FORC": _FieldKind(say("nodal forces"), "DEPL"),
    "REAC": _FieldKind(say("reactions"), "DEPL"),
    "TEMP": _FieldKind(say("temperature"), "TEMP"),
    "FLUX": _FieldKind(say("heat flux"), "FLUX"),
    "PRES": _FieldKind(say("pressure"), "PRES"),
    "SIEF": _FieldKind(say("stress or section forces"), "SIEF"),
    "SIGM": _FieldKind(say("stress"), "SIEF"),
    "EFGE": _FieldKind(say("beam and shell forces"), "SIEF"),
    "SIEQ": _FieldKind(say("equivalent stress"), "SIEF"),
    "SIPO": _FieldKind(say("beam stress"), "SIEF"),
    "SIPM": _FieldKind(say("extreme beam stress"), "SIEF"),
    "SIRO": _FieldKind(say("stress on the skin"), "SIEF"),
    "EPSI": _FieldKind(say("strain"), "EPSI"),
    "EPSG": _FieldKind(say("Green-Lagrange strain"), "EPSI"),
    "EPME": _FieldKind(say("mechanical strain"), "EPSI"),
    "EPSP": _FieldKind(say("inelastic strain"), "EPSI"),
    "EPEQ": _FieldKind(say("equivalent strain"), "EPSI"),
    "EPGQ": _FieldKind(say("equivalent Green-Lagrange strain"), "EPSI"),
    "EPMQ": _FieldKind(say("equivalent mechanical strain"), "EPSI"),
    "DEGE": _FieldKind(say("beam and shell strain"), "EPSI"),
    "VARI": _FieldKind(say("internal variables"), "VARI"),
    "EPOT": _FieldKind(say("strain energy"), "ENER"),
    "ECIN": _FieldKind(say("kinetic energy"), "ENER"),
    "ENEL": _FieldKind(say("elastic energy"), "ENER"),
    "ETOT": _FieldKind(say("total energy"), "ENER"),
    "ERRE": _FieldKind(say("error estimate"), "ERRE"),
    "ERME": _FieldKind(say("error estimate"), "ERRE"),
}
"""By the first word of a field's name."""

_LEGACY_EQUIVALENTS = {"SIGM": "SIEQ", "EPSI": "EPEQ", "EPME": "EPMQ"}
_STEM_BY_COMPONENT = {
    "DX": "DEPL",
    "TEMP": "TEMP",
    "FLUX": "FLUX",
    "SIXX": "SIGM",
    "EPXX": "EPSI",
    "VMIS": "SIEQ",
}

_PLANE_VECTORS = ("D", "FLU", "U", "V", "")
"""Prefixes whose X and Y make a whole vector in a plane model. A shell's QX and QY do not."""

_TENSORS = {"stress": STRESS, "strain": STRAIN}
_AXES = {"X": "XYZ", "x": "xyz"}


@dataclass(frozen=True)
class Bundle:
    """The components of a field that form one scalar, vector or tensor.

    `slots` holds their ranks in the field, with None for a missing one. A vector's slots are X Y Z.
    A tensor's are XX YY ZZ XY XZ YZ. A scalar has one slot, and the name of its component.
    """

    kind: Literal["scalar", "vector", "tensor"]
    name: str
    slots: tuple[int | None, ...]


def bundles(components: Sequence[str], *, plane: bool = False) -> list[Bundle]:
    """Sort components into tensors, vectors and scalars.

    A vector or a tensor is formed only if it has all its components, so that no viewer computes a
    norm with false zeros. In a `plane` model, the terms that Code_Aster does not store are truly 0.
    """
    free = {name: rank for rank, name in enumerate(components)}
    found = []

    def gather(
        kind: Literal["vector", "tensor"], name: str, members: Sequence[str], needed: int
    ) -> None:
        if all(member in free for member in members[:needed]):
            slots = tuple(free.pop(member, None) for member in members)
            found.append(Bundle(kind, name, slots))

    for name, members in _TENSORS.items():
        gather("tensor", name, members, 4 if plane else 6)
    for first in components:
        prefix = first[:-1]
        axes = _AXES.get(first[-1])
        if axes and not prefix.upper().endswith(("X", "Y", "Z")):
            is_flat = plane and (prefix.upper() in _PLANE_VECTORS or prefix[-1] in "_ ")
            name = prefix.rstrip("_ ") or "vector"
            gather("vector", name, [prefix + axis for axis in axes], 2 if is_flat else 3)
    found += [Bundle("scalar", name, (rank,)) for name, rank in free.items()]
    # Put the principal directions of an equivalent stress after its values.
    return sorted(found, key=lambda bundle: bundle.name.startswith("VECT_"))


def is_symbolic(name: str) -> bool:
    """Whether this is the name of a field of a Code_Aster result."""
    return stem_of(name) in _KINDS


def meaning(field: Field) -> str | None:
    """A translatable description of a field. None if Code_Aster does not define its name."""
    kind = _KINDS.get(stem_of(field.name))
    if kind is None:
        return None
    return kind.meaning


def quantity(field: Field) -> str:
    """Code_Aster's name for the field's quantity (`SIEF_R`), from its name or its components."""
    stems = [stem_of(field.name)]
    stems += [_STEM_BY_COMPONENT.get(name, "") for name in field.components]
    name = next((_KINDS[stem].quantity for stem in stems if stem in _KINDS), "NEUT")
    number_type = {"c": "C", "i": "I", "u": "I"}.get(field.dtype.kind, "R")
    return f"{name}_{number_type}"


def stem_of(name: str) -> str:
    """The word of a field's name that gives its kind, such as `SIEQ`. Old names are converted."""
    words = name.split("_")
    if words[0] == "EQUI":
        return _LEGACY_EQUIVALENTS.get(words[-1], "")
    return words[0]
