"""The options of one listing."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from resuport.errors import UsageError
from resuport.model.arrays import Values
from resuport.planning.declaration import Options
from resuport.records import Real


@dataclass(frozen=True)
class Style:
    real: Real
    lower: float
    upper: float
    coordinates: bool
    maximum: bool
    minimum: bool

    @classmethod
    def of(cls, options: Options) -> Style:
        lower, upper = options["lower"], options["upper"]
        style = cls(
            Real.parse(str(options["real_format"])),
            lower if isinstance(lower, float) else -math.inf,
            upper if isinstance(upper, float) else math.inf,
            *(bool(options[name]) for name in ("coordinates", "max", "min")),
        )
        if style.lower > style.upper:
            raise UsageError(
                f"the lower bound, {lower}, is above the upper bound, {upper}", "lower"
            )
        return style

    @property
    def bounded(self) -> bool:
        return math.isfinite(self.lower) or math.isfinite(self.upper)


def judged(values: Values) -> Values:
    """Real values count with their sign, complex ones by their modulus."""
    return np.abs(values) if values.dtype.kind == "c" else values.astype(np.float64, copy=False)
