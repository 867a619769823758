"""The system of units that a selection converts from, and the one that it converts to."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.mesh import Units
from resuport.model.physics.unit_names import NamedUnit, metres_in, read_unit
from resuport.model.physics.units import UNIT_SYSTEMS, UnitSystem
from resuport.model.result import Result
from resuport.planning.resolve.restriction import CutMesh
from resuport.remedy import Remedy

_SAME_SIZE = 1e-4
"""Files round the factors of dataset 164, to as few as five digits."""


@dataclass(frozen=True)
class Conversion:
    """A change of units.

    - `metres` and `newtons` are the sizes of the source's units. `newtons` is None if the source
      states only a length.
    - `source` is the source's own statement, or the user's if `is_stated`.
    """

    source: Units
    metres: Fraction
    newtons: Fraction | None
    target: UnitSystem
    is_stated: bool

    @property
    def length_factor(self) -> float:
        """What coordinates are multiplied by."""
        return float(self.metres / _exact(self.target.metres))

    @property
    def changes_nothing(self) -> bool:
        """Whether the source is already in the target system."""
        return self.factor(1, 0) == 1 and self.factor(0, 1) == 1

    def source_size(self, length: int, force: int) -> Fraction | None:
        """The SI size of the source's unit with these powers; None if it needs an unknown force."""
        if not force:
            return self.metres**length
        if self.newtons is None:
            return None
        return self.metres**length * self.newtons**force

    def factor(self, length: int, force: int) -> float | None:
        """What a value with these powers is multiplied by; None if it needs an unknown force."""
        size = self.source_size(length, force)
        if size is None:
            return None
        return self.factor_from(NamedUnit(size, length, force))

    def factor_from(self, unit: NamedUnit) -> float:
        """What a value in this unit is multiplied by."""
        return float(unit.size / _size_in(self.target, unit))

    @property
    def written_units(self) -> Units:
        """The target system. Temperatures are not converted, so it keeps the source's scale."""
        units = self.target.as_units()
        if len(self.source.factors) < 3:
            return units
        return replace(
            units,
            factors=units.factors[:2] + self.source.factors[2:],
            temperature_mode=self.source.temperature_mode,
        )

    @property
    def remedy(self) -> Remedy | None:
        """Stating the usual system with the source's unit of length, if there is one."""
        return _usual_system_remedy(self.metres)


def conversion_of(cut: CutMesh, results: Sequence[Result], target_name: str) -> Conversion:
    """The conversion of a mesh and its results. It is an error if their units are not known."""
    target = UNIT_SYSTEMS[target_name]
    units = cut.labelled.units
    if cut.stated_units is not None and units is not None:
        stated = UNIT_SYSTEMS[cut.stated_units]
        return Conversion(units, _exact(stated.metres), _exact(stated.newtons), target, True)
    if units is None:
        raise _unknown_units(say("the source states no units"))
    if units.factors:
        return Conversion(units, *_sizes_from_factors(units), target, False)
    metres = metres_in(units.length)
    if metres is None:
        raise _unknown_units(
            say("the source's unit of length, {name!r}, is not known", name=units.length)
        )
    system = _system_of_fields(metres, results)
    if system is None:
        return Conversion(units, metres, None, target, False)
    units = replace(units, description=system.title)
    return Conversion(units, metres, _exact(system.newtons), target, False)


def _unknown_units(cause: str) -> SelectionError:
    message = say(
        "the units cannot be converted (--convert-to): {cause}; say which units it is in (--units)",
        cause=cause,
    )
    return SelectionError(message, "convert_to")


def _sizes_from_factors(units: Units) -> tuple[Fraction, Fraction]:
    """The sizes of the units of length and force. The factors must agree with the system's code."""
    if not all(1e-30 < factor < 1e30 for factor in units.factors[:2]):
        raise _unknown_units(say("the factors in the source's dataset 164 are not valid"))
    systems = UNIT_SYSTEMS.values()
    metres = _nearest(1 / units.factors[0], [each.metres for each in systems])
    newtons = _nearest(1 / units.factors[1], [each.newtons for each in systems])
    coded = [each for each in systems if each.code == units.code]
    has_other_force = any(_exact(each.newtons) != newtons for each in coded)
    if has_other_force or metres_in(units.length) not in (None, metres):
        raise _unknown_units(say("the code and the factors in the source's dataset 164 disagree"))
    return metres, newtons


def _nearest(size: float, usual: Sequence[float]) -> Fraction:
    """The usual size that a rounded one stands for; else the size itself."""
    close = (each for each in usual if math.isclose(each, size, rel_tol=_SAME_SIZE))
    return _exact(next(close, size))


def _system_of_fields(metres: Fraction, results: Sequence[Result]) -> UnitSystem | None:
    """The one system with this length that fits every unit of force or stress of the fields."""
    names = {name for result in results for field in result.fields for name in field.units}
    units = [unit for unit in map(read_unit, names) if unit is not None and unit.force]
    for system in _systems_with(metres):
        if units and all(unit.size == _size_in(system, unit) for unit in units):
            return system
    return None


def _systems_with(metres: Fraction) -> list[UnitSystem]:
    return [system for system in UNIT_SYSTEMS.values() if _exact(system.metres) == metres]


def _usual_system_remedy(metres: Fraction) -> Remedy | None:
    for name, system in UNIT_SYSTEMS.items():
        if system in _systems_with(metres):
            return Remedy(label=say("The source is in {units}", units=system.title), units=name)
    return None


def _size_in(system: UnitSystem, unit: NamedUnit) -> Fraction:
    """The SI size of the system's unit of the same dimension."""
    return _exact(system.metres) ** unit.length * _exact(system.newtons) ** unit.force


def _exact(size: float) -> Fraction:
    """A size as the decimal number that it was typed as, so that MPa to Pa is exactly 1e6."""
    return Fraction(repr(size))
