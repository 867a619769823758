"""The horizontal axis of the curves of dataset 58."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from resuport.formats.ideas.writing.lines import VALUE
from resuport.model.arrays import Reals
from resuport.model.step import Step

_UNEVENNESS = 1e-3
"""Steps count as evenly spaced if they are this near to it, as a fraction of the increment."""

_SIX_DIGITS = 1e-5


class Axis(NamedTuple):
    """The horizontal axis of curves: their function type, and its data type and label."""

    function_type: int
    data_type: int
    label: str


TIME = Axis(function_type=1, data_type=17, label="INST")
FREQUENCY = Axis(function_type=12, data_type=18, label="FREQ")
MODE_FREQUENCY = Axis(function_type=0, data_type=18, label="FREQ")
LOAD_FACTOR = Axis(function_type=0, data_type=0, label="CHAR_CRIT")
ORDER = Axis(function_type=0, data_type=0, label="NUME_ORDRE")


def axis_of(steps: Sequence[Step]) -> Axis:
    """The axis for the access variable that all the steps have; else for their order number."""
    if any(step.value is None or not np.isfinite(step.value) for step in steps):
        return ORDER
    if all(step.time is not None for step in steps):
        return TIME
    if all(step.frequency is not None for step in steps):
        if any(step.mode is not None for step in steps):
            return MODE_FREQUENCY
        return FREQUENCY
    if all(step.load_factor is not None for step in steps):
        return LOAD_FACTOR
    return ORDER


def abscissas_of(steps: Sequence[Step], axis: Axis) -> Reals:
    """The abscissa of each step."""
    if axis == ORDER:
        return np.array([step.order for step in steps], float)
    return np.array([step.value for step in steps], float)


@dataclass(frozen=True, eq=False)
class Spacing:
    """The abscissas of a curve: written one by one, or as a start and a non-zero `increment`."""

    abscissas: Reals
    start: float = 0.0
    increment: float = 0.0

    @classmethod
    def of(cls, abscissas: Reals) -> Spacing:
        """Use a start and an increment if they give the abscissas to six digits; else list them."""
        if len(abscissas) < 2 or abscissas[-1] <= abscissas[0]:
            return cls(abscissas)
        increment = (abscissas[-1] - abscissas[0]) / (len(abscissas) - 1)
        exact = abscissas[0] + increment * np.arange(len(abscissas))
        if np.abs(exact - abscissas).max() > _UNEVENNESS * increment:
            return cls(abscissas)
        even = cls(abscissas, _rounded(abscissas[0]), _rounded(increment))
        tolerance = _SIX_DIGITS * np.maximum(np.abs(abscissas), max(abs(abscissas[0]), increment))
        if (np.abs(even.as_read() - abscissas) > tolerance).any():
            return cls(abscissas)
        return even

    @property
    def is_even(self) -> bool:
        """Whether only the start and the increment are written."""
        return self.increment != 0

    def as_read(self) -> Reals:
        """The abscissas that a reader of the file gets."""
        if self.is_even:
            return self.start + self.increment * np.arange(len(self.abscissas))
        return np.array([_rounded(abscissa) for abscissa in self.abscissas.tolist()])


def _rounded(value: float) -> float:
    return float(VALUE.text(value))
