"""The numbers in the header of a result dataset that give its load case, step, time or mode.

Datasets 55, 56 and 57 hold only those of their type of analysis. Dataset 2414 has a slot for each.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

# Analysis types.
UNKNOWN = 0
STATIC = 1
NORMAL_MODE = 2
COMPLEX_MODE = 3
CONJUGATE_MODES = -3
TRANSIENT = 4
FREQUENCY_RESPONSE = 5
BUCKLING = 6
SECOND_ORDER_MODE = 7
NONLINEAR_STATIC = 9

COMPLEX_MODES = (COMPLEX_MODE, CONJUGATE_MODES, SECOND_ORDER_MODE)

COMPLEX_MODE_REALS = (
    "EIGENVALUE_R",
    "EIGENVALUE_I",
    "MODAL_A_R",
    "MODAL_A_I",
    "MODAL_B_R",
    "MODAL_B_I",
)


class Slots(NamedTuple):
    """The names of the numbers of a header, in file order."""

    integers: tuple[str, ...]
    reals: tuple[str, ...]


SLOTS_OF_2414 = Slots(
    integers=(
        "DESIGN_SET",
        "ITERATION",
        "SOLUTION_SET",
        "BOUNDARY_SET",
        "LOAD_CASE",
        "MODE",
        "TIME_STEP",
        "FREQUENCY_STEP",
        "CREATION_OPTION",
        "NUMBER_RETAINED",
    ),
    reals=(
        "TIME",
        "FREQUENCY",
        "EIGENVALUE",
        "MODAL_MASS",
        "DAMPING",
        "HYST_DAMPING",
        *COMPLEX_MODE_REALS,
    ),
)

_STATIC_SLOTS = Slots(("LOAD_CASE",), ("TIME",))
_TRANSIENT_SLOTS = Slots(("LOAD_CASE", "TIME_STEP"), ("TIME",))
_SLOTS_OF_55 = {
    NORMAL_MODE: Slots(
        ("LOAD_CASE", "MODE"), ("FREQUENCY", "MODAL_MASS", "DAMPING", "HYST_DAMPING")
    ),
    **dict.fromkeys(COMPLEX_MODES, Slots(("LOAD_CASE", "MODE"), COMPLEX_MODE_REALS)),
    TRANSIENT: _TRANSIENT_SLOTS,
    NONLINEAR_STATIC: _TRANSIENT_SLOTS,
    FREQUENCY_RESPONSE: Slots(("LOAD_CASE", "FREQUENCY_STEP"), ("FREQUENCY",)),
    BUCKLING: Slots(("MODE",), ("EIGENVALUE",)),
}


def slots_of_55(code: int) -> Slots:
    """The numbers that datasets 55, 56 and 57 hold for a type of analysis."""
    return _SLOTS_OF_55.get(code, _STATIC_SLOTS)


@dataclass(frozen=True)
class AnalysisRecord:
    """A type of analysis, with its numbers by the name of their slot. A missing number is 0."""

    code: int
    integers: Mapping[str, int]
    reals: Mapping[str, float]
