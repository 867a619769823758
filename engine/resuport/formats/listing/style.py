"""The options of one listing."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from resuport.errors import UsageError
from resuport.formats.aster import REAL_FORMAT
from resuport.messages import say
from resuport.model.arrays import Values
from resuport.records import Real
from resuport.selection.value_types import Options, OptionValue

DEFAULT_REAL = Real.parse(str(REAL_FORMAT.default))
"""The number format when none is chosen."""


@dataclass(frozen=True, kw_only=True)
class ListingStyle:
    """How the values of one selection are printed. A bound that is not set is infinite."""

    real: Real
    lower: float
    upper: float
    coordinates: bool
    maximum: bool
    minimum: bool

    @classmethod
    def of(cls, options: Options) -> ListingStyle:
        """The style that a selection's options ask for."""
        style = cls(
            real=Real.parse(str(options["real_format"])),
            lower=_bound(options["lower"], -math.inf),
            upper=_bound(options["upper"], math.inf),
            coordinates=bool(options["coordinates"]),
            maximum=bool(options["max"]),
            minimum=bool(options["min"]),
        )
        if style.lower > style.upper:
            message = say(
                "the lower bound, {lower}, is above the upper bound, {upper}",
                lower=style.lower,
                upper=style.upper,
            )
            raise UsageError(message, "lower")
        return style

    @property
    def bounded(self) -> bool:
        """Whether some values may be out of bounds."""
        return math.isfinite(self.lower) or math.isfinite(self.upper)

    @property
    def extrema_only(self) -> bool:
        """Whether a maximum or a minimum replaces the table."""
        return self.maximum or self.minimum


def _bound(value: OptionValue, default: float) -> float:
    if isinstance(value, float):
        return value
    return default


def compared_sizes(values: Values) -> Values:
    """Return the numbers that bounds and extrema compare: a real value, or a complex modulus."""
    if values.dtype.kind == "c":
        moduli: Values = np.abs(values)
        return moduli
    return values.astype(np.float64, copy=False)
