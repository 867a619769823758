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


class _Kind(NamedTuple):
    """A kind of field: plain words for it, and the stem of its quantity's name."""

    meaning: str
    quantity: str


_KINDS = {
    "DEPL": _Kind(say("displacement"), "DEPL"),
    "VITE": _Kind(say("velocity"), "DEPL"),
    "ACCE": _Kind(say("acceleration"), "DEPL"),
    "FORC": _Kind(say("nodal forces"), "DEPL"),
    "REAC": _Kind(say("reactions"), "DEPL"),
    "TEMP": _Kind(say("temperature"), "TEMP"),
    "FLUX": _Kind(say("heat flux"), "FLUX"),
    "PRES": _Kind(say("pressure"), "PRES"),
    "SIEF": _Kind(say("stress or section forces"), "SIEF"),
    "SIGM": _Kind(say("stress"), "SIEF"),
    "EFGE": _Kind(say("beam and shell forces"), "SIEF"),
    "SIEQ": _Kind(say("equivalent stress"), "SIEF"),
    "SIPO": _Kind(say("beam stress"), "SIEF"),
    "SIPM": _Kind(say("extreme beam stress"), "SIEF"),
    "SIRO": _Kind(say("stress on the skin"), "SIEF"),
    "EPSI": _Kind(say("strain"), "EPSI"),
    "EPSG": _Kind(say("Green-Lagrange strain"), "EPSI"),
    "EPME": _Kind(say("mechanical strain"), "EPSI"),
    "EPSP": _Kind(say("inelastic strain"), "EPSI"),
    "EPEQ": _Kind(say("equivalent strain"), "EPSI"),
    "EPGQ": _Kind(say("equivalent Green-Lagrange strain"), "EPSI"),
    "EPMQ": _Kind(say("equivalent mechanical strain"), "EPSI"),
    "DEGE": _Kind(say("beam and shell strain"), "EPSI"),
    "VARI": _Kind(say("internal variables"), "VARI"),
    "EPOT": _Kind(say("strain energy"), "ENER"),
    "ECIN": _Kind(say("kinetic energy"), "ENER"),
    "ENEL": _Kind(say("elastic energy"), "ENER"),
    "ETOT": _Kind(say("total energy"), "ENER"),
    "ERRE": _Kind(say("error estimate"), "ERRE"),
    "ERME": _Kind(say("error estimate"), "ERRE"),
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
"""Prefixes of X and Y that make a vector with no Z. A shell's QX and QY, in local axes, do not."""

_TENSORS = {"stress": STRESS, "strain": STRAIN}
_AXES = {"X": "XYZ", "x": "xyz"}


@dataclass(frozen=True)
class Bundle:
    """Components that belong together.

    `slots` holds their ranks in the field, None for one that it lacks. A vector's slots are X Y Z;
    a tensor's are XX YY ZZ XY XZ YZ; a scalar has one and is named after it.
    """

    kind: Literal["scalar", "vector", "tensor"]
    name: str
    slots: tuple[int | None, ...]


def bundles(components: Sequence[str], *, plane: bool = False) -> list[Bundle]:
    """Sort components into tensors, vectors and scalars.

    A vector or tensor is formed only when whole, so that no viewer takes a norm over made-up zeros.
    In a `plane` model, the out-of-plane terms that Code_Aster does not store are truly zero.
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
    # The principal directions of an equivalent stress are unit vectors: they come after its values.
    return sorted(found, key=lambda bundle: bundle.name.startswith("VECT_"))


def is_symbolic(name: str) -> bool:
    """Whether this is the name of a field of a Code_Aster result."""
    return stem_of(name) in _KINDS


def meaning(field: Field) -> str | None:
    """Plain words, as a message, for a field whose name Code_Aster defines."""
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
    """The word of a field's name that tells its kind, in today's spelling: `SIEQ`."""
    words = name.split("_")
    if words[0] == "EQUI":
        return _LEGACY_EQUIVALENTS.get(words[-1], "")
    return words[0]
