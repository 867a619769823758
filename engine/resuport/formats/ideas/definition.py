"""The codes that say what a result dataset holds: its model, its shape and its quantity."""

from __future__ import annotations

from typing import NamedTuple

# Model types.
STRUCTURAL = 1
THERMAL = 2

# Data characteristics.
UNKNOWN_CHARACTERISTIC = 0
SCALAR = 1
VECTOR = 2
SIX_VECTOR = 3
TENSOR = 4
FULL_TENSOR = 5
RESULTANTS = 6

WIDTHS = {SCALAR: 1, VECTOR: 3, SIX_VECTOR: 6, TENSOR: 6, FULL_TENSOR: 9, RESULTANTS: 8}
"""The number of values of each data characteristic."""

# Number types.
REAL = 2
COMPLEX = 5

# Result types.
UNTYPED = 0
STRESS = 2
STRAIN = 3
TEMPERATURE = 5
HEAT_FLUX = 6
DISPLACEMENT = 8
REACTION = 9
VELOCITY = 11
ACCELERATION = 12
PRESSURE = 15

LAST_TYPE_OF_55 = 18
"""Higher result types exist in dataset 2414 only."""

UNKNOWN_TYPE_OF_2414 = 93
"""Dataset 2414 has no type 0. It has this one, to which a data characteristic may be added."""

UNKNOWN_TYPES = frozenset({UNTYPED, 1, *range(93, 100)})
"""The result types that do not name a quantity."""


def number_type(is_complex: bool) -> int:
    """The code for real or for complex values."""
    if is_complex:
        return COMPLEX
    return REAL


class Definition(NamedTuple):
    """The codes that define a dataset's values."""

    model: int
    characteristic: int
    result_type: int


class Family(NamedTuple):
    """Components that make a typed dataset, in written order."""

    components: tuple[str, ...]
    definition: Definition


def _families(names: str, definition: Definition, *suffixes: str) -> list[Family]:
    """The family of these component names, and one more for each suffix."""
    families = []
    for suffix in ("", *suffixes):
        components = tuple(name + suffix for name in names.split())
        families.append(Family(components, definition))
    return families


_FLUX = Definition(THERMAL, VECTOR, HEAT_FLUX)
_PRESSURE = Definition(STRUCTURAL, SCALAR, PRESSURE)

FAMILIES = (
    *_families("DX DY DZ DRX DRY DRZ", Definition(STRUCTURAL, SIX_VECTOR, DISPLACEMENT)),
    *_families("FLUX FLUY FLUZ", _FLUX, "I", "S"),
    *_families("FH11X FH11Y FH11Z", _FLUX),
    *_families("FH12X FH12Y FH12Z", _FLUX),
    *_families("FH21X FH21Y FH21Z", _FLUX),
    *_families("FH22X FH22Y FH22Z", _FLUX),
    *_families("FHTX FHTY FHTZ", _FLUX),
    *_families("TEMP", Definition(THERMAL, SCALAR, TEMPERATURE), "_I", "_S"),
    *_families("PRES", _PRESSURE),
    *_families("PRE1", _PRESSURE),
    *_families("PRE2", _PRESSURE),
    *_families("SIP", Definition(STRUCTURAL, SCALAR, UNTYPED)),
    *_families("SIXX SIXY SIYY SIXZ SIYZ SIZZ", Definition(STRUCTURAL, TENSOR, STRESS), "_S", "_I"),
    *_families("EPXX EPXY EPYY EPXZ EPYZ EPZZ", Definition(STRUCTURAL, TENSOR, STRAIN), "_S", "_I"),
)
"""In the order in which a field's datasets are written."""
