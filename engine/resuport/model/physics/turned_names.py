"""The names of fields and components that are given in other axes than the global ones."""

from __future__ import annotations

from typing import Literal, TypeAlias

from resuport.model.components import HEAT_FLUX, STRAIN, STRESS
from resuport.model.field import Field

AxesKind: TypeAlias = Literal["cylindrical", "rotated"]

AXES_SUFFIXES: dict[AxesKind, str] = {"cylindrical": "_CYL", "rotated": "_ROT"}
"""The ending of the name of a turned field."""

_CYLINDRICAL_LETTERS = str.maketrans("XYxy", "RTrt")

_VECTORS = [prefix + axis for prefix in ("D", "DR", "F", "M") for axis in "XYZ"]


def is_turned(field_name: str) -> bool:
    """Whether a field's name says that its components are not in the global axes."""
    endings = {f"_{word}" for word in field_name.split("_")[1:]}
    return not endings.isdisjoint(AXES_SUFFIXES.values())


def has_other_axes(field: Field) -> bool:
    """Whether a field's name or its source says that its components are not in the global axes."""
    return is_turned(field.name) or field.stated_axes == "local"


def cylindrical_component(name: str, letters: int) -> str:
    """The name with R and T for X and Y in its last letters: one for a vector, two for a tensor."""
    return name[:-letters] + name[-letters:].translate(_CYLINDRICAL_LETTERS)


_GLOBAL_COMPONENTS = {
    **{cylindrical_component(name, 1): name for name in (*_VECTORS, *HEAT_FLUX)},
    **{cylindrical_component(name, 2): name for name in (*STRESS, *STRAIN)},
}
# MT is the torque of a beam.
del _GLOBAL_COMPONENTS["MT"]


def global_component(name: str) -> str:
    """The global component in the same place as a cylindrical one: `SIXX` for `SIRR`.

    Any other name is returned as it is.
    """
    return _GLOBAL_COMPONENTS.get(name, name)
