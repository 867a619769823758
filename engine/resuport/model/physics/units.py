"""The systems of units that a user can state for a source, or convert it to."""

from __future__ import annotations

from typing import NamedTuple

from resuport.model.mesh import Units

_RELATIVE_TEMPERATURE = 2
_POUND_FORCE = 4.4482216152605
_KILOGRAM_FORCE = 9.80665


class UnitSystem(NamedTuple):
    """A consistent set of units, with time in seconds.

    `code` is its number in dataset 164 of a universal file. `metres` and `newtons` are the sizes of
    its units of length and force.
    """

    length: str
    force: str
    stress: str
    code: int
    metres: float
    newtons: float

    @property
    def title(self) -> str:
        """Its main units, such as `mm, N, MPa`."""
        return f"{self.length}, {self.force}, {self.stress}"

    def as_units(self) -> Units:
        """This system as the `Units` of a mesh. The temperature factor is 1, with no offset."""
        factors = (1 / self.metres, 1 / self.newtons, 1.0, 0.0)
        return Units(self.length, self.code, self.title, factors, _RELATIVE_TEMPERATURE)


UNIT_SYSTEMS = {
    "si": UnitSystem("m", "N", "Pa", 1, 1.0, 1.0),
    "mm-n": UnitSystem("mm", "N", "MPa", 10, 1e-3, 1.0),
    "mm-mn": UnitSystem("mm", "mN", "kPa", 5, 1e-3, 1e-3),
    "mm-kgf": UnitSystem("mm", "kgf", "kgf/mm2", 8, 1e-3, _KILOGRAM_FORCE),
    "m-kgf": UnitSystem("m", "kgf", "kgf/m2", 3, 1.0, _KILOGRAM_FORCE),
    "in-lbf": UnitSystem("in", "lbf", "psi", 7, 0.0254, _POUND_FORCE),
    "ft-lbf": UnitSystem("ft", "lbf", "lbf/ft2", 2, 0.3048, _POUND_FORCE),
}
"""By the name that `Selection.units` and `Selection.convert_to` take."""
