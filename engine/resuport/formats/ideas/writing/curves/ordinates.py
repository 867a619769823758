"""The direction and the physical quantity of the values of a curve."""

from __future__ import annotations

import re
from typing import NamedTuple

from resuport.formats.ideas import definition as codes
from resuport.formats.ideas.definition import FAMILIES
from resuport.formats.ideas.writing.fields import WrittenField
from resuport.formats.ideas.writing.split import holds_orders, motion_type
from resuport.model.physics.turned_names import is_turned

_SCALAR_DIRECTION = 0

_VECTORS = (
    ("DX", "DY", "DZ", "DRX", "DRY", "DRZ"),
    ("FX", "FY", "FZ", "MX", "MY", "MZ"),
    ("X", "Y", "Z", "RX", "RY", "RZ"),
    ("VX", "VY", "VZ"),
    ("FLUX", "FLUY", "FLUZ"),
)
"""Components in the order of the directions 1 to 6."""

_OTHER_MOTIONS = (codes.REACTION, codes.VELOCITY, codes.ACCELERATION)
_NORM_OF_A_MOTION = re.compile(r"(?:DEPL|VITE|ACCE|REAC|FORC)\w*_NORM")
_EQUIVALENTS = ("VMIS", "VMIS_SG", "TRESCA", "PRIN_1", "PRIN_2", "PRIN_3", "INVA_2", "INVA_2SG")
_TYPES_OF_EQUIVALENTS = {"SI": codes.STRESS, "EP": codes.STRAIN}
"""By the start of the field's name."""


class Dimensions(NamedTuple):
    """The exponents of the units of a quantity."""

    length: int = 0
    force: int = 0
    temperature: int = 0


_SCALAR_DIMENSIONS = {
    codes.STRESS: Dimensions(length=-2, force=1),
    codes.PRESSURE: Dimensions(length=-2, force=1),
    codes.TEMPERATURE: Dimensions(temperature=1),
    codes.DISPLACEMENT: Dimensions(length=1),
    codes.VELOCITY: Dimensions(length=1),
    codes.ACCELERATION: Dimensions(length=1),
    codes.REACTION: Dimensions(force=1),
}


class Ordinate(NamedTuple):
    """A component as dataset 58 describes it. Only a scalar has to give its dimensions."""

    direction: int
    data_type: int
    dimensions: Dimensions


def ordinate_of(written: WrittenField, component: str) -> Ordinate:
    """The description of one component of a field."""
    direction = _direction(written, component)
    data_type = _data_type(written, component)
    dimensions = Dimensions()
    if direction == _SCALAR_DIRECTION:
        dimensions = _SCALAR_DIMENSIONS.get(data_type, dimensions)
    return Ordinate(direction, data_type, dimensions)


def _direction(written: WrittenField, component: str) -> int:
    # The VY and VZ of a beam are shear forces in its own axes.
    if written.field.name.startswith(("SI", "EF")):
        return _SCALAR_DIRECTION
    if is_turned(written.field.name):
        return _SCALAR_DIRECTION
    for vector in _VECTORS:
        if component in vector:
            return 1 + vector.index(component)
    return _SCALAR_DIRECTION


def _data_type(written: WrittenField, component: str) -> int:
    field = written.field
    if holds_orders(field) or written.block.selection.part == "phase":
        return codes.UNTYPED
    if component in _EQUIVALENTS:
        return _TYPES_OF_EQUIVALENTS.get(field.name[:2], codes.UNTYPED)
    if _NORM_OF_A_MOTION.fullmatch(field.name):
        return motion_type(field.name)
    for family in FAMILIES:
        if component in family.components:
            return _type_in_family(written, family.definition.result_type)
    return codes.UNTYPED


def _type_in_family(written: WrittenField, family_type: int) -> int:
    if family_type != codes.DISPLACEMENT:
        return family_type
    stored = written.stored
    if stored and stored.definition and stored.definition.result_type in _OTHER_MOTIONS:
        return stored.definition.result_type
    return motion_type(written.field.name)
