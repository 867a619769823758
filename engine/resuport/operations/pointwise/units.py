"""The units of a field's components, from a system that the user states. No value changes."""

from __future__ import annotations

from dataclasses import replace

from resuport.model import components as names
from resuport.model.field import Field
from resuport.model.physics.quantities import stem_of
from resuport.model.physics.units import UnitSystem

_TRANSLATIONS = ("DX", "DY", "DZ")
_ROTATIONS = ("DRX", "DRY", "DRZ")
_STRESSES = (*names.STRESS, *names.BEAM_STRESSES, "VMIS", "TRESCA", "VMIS_SG", "TRSIG")
_PRINCIPAL_VALUES = ("PRIN_1", "PRIN_2", "PRIN_3")


def with_units(field: Field, system: UnitSystem) -> Field:
    """The field with a unit for each component whose meaning is certain and that has none."""
    known = _units_by_component(stem_of(field.name), system)
    stored = field.units or ("",) * len(field.components)
    pairs = zip(field.components, stored, strict=True)
    units = tuple(unit or known.get(name, "") for name, unit in pairs)
    if not any(units):
        return field
    return replace(field, units=units)


def _units_by_component(stem: str, system: UnitSystem) -> dict[str, str]:
    length = system.length
    moment = f"{system.force}.{length}"
    motions = {
        "DEPL": (length, "rad"),
        "VITE": (f"{length}/s", "rad/s"),
        "ACCE": (f"{length}/s2", "rad/s2"),
        "FORC": (system.force, moment),
        "REAC": (system.force, moment),
    }
    if stem in motions:
        along, around = motions[stem]
        return dict.fromkeys(_TRANSLATIONS, along) | dict.fromkeys(_ROTATIONS, around)

    units = dict.fromkeys(_STRESSES, system.stress)
    if stem == "SIEQ":
        units |= dict.fromkeys(_PRINCIPAL_VALUES, system.stress)
    if stem in ("SIEF", "EFGE"):
        units |= dict.fromkeys(("N", "VY", "VZ"), system.force)
        units |= dict.fromkeys(("MT", "MFY", "MFZ"), moment)
        units |= dict.fromkeys(("NXX", "NYY", "NXY", "QX", "QY"), f"{system.force}/{length}")
        units |= dict.fromkeys(("MXX", "MYY", "MXY"), f"{moment}/{length}")
    return units
