"""Format numbers in engineering notation, for the view and the curves."""

from __future__ import annotations

import math

_TINY = 1e-290


def shown_power(value: float) -> int:
    """The power of ten to show a number with: 0, or a multiple of three."""
    if 1e-2 <= abs(value) < 1e6 or not _TINY < abs(value) < math.inf:
        return 0
    return 3 * math.floor(math.log10(abs(value)) / 3)


def measure_text(value: float) -> str:
    """A number with six digits, for a small table. NaN is a dash."""
    if math.isnan(value):
        return "–"
    return number_text(value, shown_power(value))


def number_text(value: float, power: int, digits: int = 6) -> str:
    """A number with this power of ten, such as `193.252e6`. It is never `-0`."""
    if power and value:
        return f"{value / 10.0**power:.{digits}g}e{power}"
    return f"{value + 0.0:.{digits}g}"
