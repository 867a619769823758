"""Reads the name of a unit, such as `MPa` or `N.mm/mm`, that a file gives to a component."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple


class NamedUnit(NamedTuple):
    """A unit: its size in SI units, and its powers of length, force, time and angle."""

    size: Fraction
    length: int = 0
    force: int = 0
    time: int = 0
    angle: int = 0


_INCH = Fraction("0.0254")
_POUND_FORCE = Fraction("4.4482216152605")

_LENGTHS = {"m": "1", "km": "1e3", "cm": "1e-2", "mm": "1e-3", "um": "1e-6", "µm": "1e-6"}
_FORCES = {"N": "1", "mN": "1e-3", "daN": "10", "kN": "1e3", "MN": "1e6", "kgf": "9.80665"}
_STRESSES = {"Pa": "1", "kPa": "1e3", "MPa": "1e6", "GPa": "1e9", "bar": "1e5"}

_SYMBOLS = {
    **{name: NamedUnit(Fraction(size), length=1) for name, size in _LENGTHS.items()},
    **{name: NamedUnit(Fraction(size), force=1) for name, size in _FORCES.items()},
    **{name: NamedUnit(Fraction(size), length=-2, force=1) for name, size in _STRESSES.items()},
    "in": NamedUnit(_INCH, length=1),
    "ft": NamedUnit(12 * _INCH, length=1),
    "lbf": NamedUnit(_POUND_FORCE, force=1),
    "psi": NamedUnit(_POUND_FORCE / _INCH**2, length=-2, force=1),
    "ksi": NamedUnit(1000 * _POUND_FORCE / _INCH**2, length=-2, force=1),
    "J": NamedUnit(Fraction(1), length=1, force=1),
    "W": NamedUnit(Fraction(1), length=1, force=1, time=-1),
    "kg": NamedUnit(Fraction(1), length=-1, force=1, time=2),
    "s": NamedUnit(Fraction(1), time=1),
    "1": NamedUnit(Fraction(1)),
    # Angles are never converted, so their size does not matter.
    "rad": NamedUnit(Fraction(1), angle=1),
    "deg": NamedUnit(Fraction(1), angle=1),
}

_FACTOR = re.compile(r"(?P<symbol>1|[A-Za-zµ]+)\^?(?P<power>-?[1-9])?")


def read_unit(text: str) -> NamedUnit | None:
    """The unit of this name; None if it is not understood. Case matters: `mN` is not `MN`."""
    size = Fraction(1)
    powers = [0, 0, 0, 0]
    for rank, part in enumerate(text.split("/")):
        for word in re.split(r"[.*· ]+", part.strip(" ()")):
            match = _FACTOR.fullmatch(word)
            if match is None or match["symbol"] not in _SYMBOLS:
                return None
            power = int(match["power"] or 1)
            if rank > 0:
                power = -power
            own_size, *own_powers = _SYMBOLS[match["symbol"]]
            size *= own_size**power
            powers = [sum_ + int(own) * power for sum_, own in zip(powers, own_powers, strict=True)]
    return NamedUnit(size, *powers)


def metres_in(length: str) -> Fraction | None:
    """The size of a unit of length, named in any case; None if it is not understood."""
    unit = read_unit(length.lower())
    if unit is None or unit[1:] != (1, 0, 0, 0):
        return None
    return unit.size
