"""What Code_Aster's field and component names mean."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from resuport.model.field import Field

# The first word of a field's name: its meaning, and the stem of its quantity's name.
_FIELDS = {
    "DEPL": ("displacement", "DEPL"),
    "VITE": ("velocity", "DEPL"),
    "ACCE": ("acceleration", "DEPL"),
    "FORC": ("nodal forces", "DEPL"),
    "REAC": ("reactions", "DEPL"),
    "TEMP": ("temperature", "TEMP"),
    "FLUX": ("heat flux", "FLUX"),
    "PRES": ("pressure", "PRES"),
    "SIEF": ("stress or section forces", "SIEF"),
    "SIGM": ("stress", "SIEF"),
    "EFGE": ("beam and shell forces", "SIEF"),
    "SIEQ": ("equivalent stress", "SIEF"),
    "SIPO": ("beam stress", "SIEF"),
    "SIPM": ("extreme beam stress", "SIEF"),
    "SIRO": ("stress on the skin", "SIEF"),
    "EPSI": ("strain", "EPSI"),
    "EPSG": ("Green-Lagrange strain", "EPSI"),
    "EPME": ("mechanical strain", "EPSI"),
    "EPSP": ("inelastic strain", "EPSI"),
    "EPEQ": ("equivalent strain", "EPSI"),
    "EPMQ": ("equivalent mechanical strain", "EPSI"),
    "DEGE": ("beam and shell strain", "EPSI"),
    "VARI": ("internal variables", "VARI"),
    "EPOT": ("strain energy", "ENER"),
    "ECIN": ("kinetic energy", "ENER"),
    "ENEL": ("elastic energy", "ENER"),
    "ETOT": ("total energy", "ENER"),
    "ERRE": ("error estimate", "ERRE"),
    "ERME": ("error estimate", "ERRE"),
}
MEANINGS = tuple(dict.fromkeys(words for words, _ in _FIELDS.values()))
_LEGACY_EQUIVALENTS = {"SIGM": "SIEQ", "EPSI": "EPEQ", "EPME": "EPMQ"}
_BY_COMPONENT = {
    "DX": "DEPL",
    "TEMP": "TEMP",
    "FLUX": "FLUX",
    "SIXX": "SIGM",
    "EPXX": "EPSI",
    "VMIS": "SIEQ",
}

_PLANE_VECTORS = ("D", "FLU", "U", "V", "")
"""Prefixes of X and Y that make a vector with no Z. Others, such as a shell's QX and QY, are in a local frame."""

_TENSORS = {"stress": "SIXX SIYY SIZZ SIXY SIXZ SIYZ", "strain": "EPXX EPYY EPZZ EPXY EPXZ EPYZ"}


@dataclass(frozen=True)
class Bundle:
    """Components that belong together. `slots` holds their ranks in the field, None for one that it lacks.

    A vector's slots are X Y Z; a tensor's are XX YY ZZ XY XZ YZ; a scalar has one and is named after it.
    """

    kind: Literal["scalar", "vector", "tensor"]
    name: str
    slots: tuple[int | None, ...]


def bundles(components: Sequence[str], *, plane: bool = False) -> list[Bundle]:
    """Sort components into tensors, vectors and scalars.

    A vector or tensor is formed only when whole, so that no viewer takes a norm over made-up zeros. In a `plane` model,
    the out-of-plane terms that Code_Aster does not store are truly zero.
    """
    free = {name: rank for rank, name in enumerate(components)}
    found = []

    def gather(
        kind: Literal["vector", "tensor"], name: str, members: list[str], needed: int
    ) -> None:
        if all(member in free for member in members[:needed]):
            found.append(Bundle(kind, name, tuple(free.pop(member, None) for member in members)))

    for name, members in _TENSORS.items():
        gather("tensor", name, members.split(), 4 if plane else 6)
    for first in components:
        prefix, axes = first[:-1], {"X": "XYZ", "x": "xyz"}.get(first[-1])
        if axes and not prefix.upper().endswith(("X", "Y", "Z")):
            flat = plane and (prefix.upper() in _PLANE_VECTORS or prefix[-1] in "_ ")
            gather(
                "vector",
                prefix.rstrip("_ ") or "vector",
                [prefix + axis for axis in axes],
                2 if flat else 3,
            )
    found += [Bundle("scalar", name, (rank,)) for name, rank in free.items()]
    # The principal directions of an equivalent stress are unit vectors: they come after its values.
    return sorted(found, key=lambda bundle: bundle.name.startswith("VECT_"))


def is_symbolic(name: str) -> bool:
    """Whether this is the name of a field of a Code_Aster result."""
    return _stem(name) in _FIELDS


def meaning(field: Field) -> str | None:
    """Plain words for a field whose name Code_Aster defines."""
    entry = _FIELDS.get(_stem(field.name))
    return entry[0] if entry else None


def quantity(field: Field) -> str:
    """Code_Aster's name for the field's quantity (`SIEF_R`), from its name or else its components."""
    stems = [_stem(field.name), *(_BY_COMPONENT.get(name, "") for name in field.components)]
    stem = next((_FIELDS[stem][1] for stem in stems if stem in _FIELDS), "NEUT")
    return f"{stem}_{'C' if field.is_complex else 'I' if field.dtype.kind in 'iu' else 'R'}"


def _stem(name: str) -> str:
    words = name.split("_")
    return _LEGACY_EQUIVALENTS.get(words[-1], "") if words[0] == "EQUI" else words[0]
