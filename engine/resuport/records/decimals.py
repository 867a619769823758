"""The correctly rounded decimal digits of doubles, a whole array at a time.

The binary exponent of a double leaves two possible decimal exponents, and one comparison picks the
right one. The digits are then the value times a power of ten, rounded to an integer. Where rounding
errors could change that integer, and for extreme or non-finite values, the result is marked as not
sure. The caller then formats that value with Python.
"""

from __future__ import annotations

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from resuport.model.arrays import Mask, Reals

MOST_DIGITS = 17
DECADES = range(-99, 99)
"""The decimal exponents that print with two digits, with or without a digit before the point."""

_PLAIN_PRODUCT_DIGITS = 9
_SURE = 0.5 - 1e-5
_UPPER_26_BITS = np.int64(-(1 << 27))


class DecimalTables(NamedTuple):
    """Constants for formatting doubles, looked up by their biased binary exponent.

    `bounds` is indexed by that exponent, and gives the value where the next decade starts. The
    other tables are indexed by slot: twice the exponent, plus 1 for a value at or above the bound.
    """

    bounds: Reals
    decades: NDArray[np.int64]
    scales: Reals
    upper_scales: Reals
    lower_scales: Reals


class _Power(NamedTuple):
    """A power of ten: rounded to a double, and split into its upper 26 bits and the rest."""

    rounded: float
    upper: float
    lower: float


@cache
def tables(digits: int) -> DecimalTables:
    """The tables for printing this many significant digits."""
    edges = range(DECADES.start, DECADES.stop + 1)
    starts = np.array([_first_of_decade(decade, digits) for decade in edges])
    powers_of_two = (np.arange(2048, dtype=np.int64) << 52).view(np.float64)
    ranks = np.searchsorted(starts, powers_of_two, side="right")
    bounds = np.append(starts, np.nan)[ranks]
    slot_ranks = np.minimum(np.stack([ranks, ranks + 1], axis=1).ravel(), len(starts))
    # The first and last ranks lie outside DECADES. A scale of NaN makes every result doubtful.
    outside = _Power(np.nan, np.nan, np.nan)
    inside = [_power_of_ten(digits - 1 - decade) for decade in DECADES]
    powers = np.array([outside, *inside, outside])[slot_ranks]
    decades = slot_ranks + (DECADES.start - 1)
    # Slot 0 is zero itself, and slot 1 the subnormal numbers.
    bounds[0] = math.ulp(0.0)
    decades[0] = 0
    powers[0] = 0.0
    powers[1] = np.nan
    return DecimalTables(bounds, decades, *np.ascontiguousarray(powers.T))


def _first_of_decade(decade: int, digits: int) -> float:
    """The smallest double that prints with this exponent."""
    near = float(f"{'9' * digits}5e{decade - digits - 1}")
    _, _, exponent = f"{near:.{digits - 1}e}".partition("e")
    if int(exponent) == decade:
        return near
    return math.nextafter(near, math.inf)


def _power_of_ten(exponent: int) -> _Power:
    top = 10 ** max(exponent, 0)
    bottom = 10 ** max(-exponent, 0)
    mantissa, shift = math.frexp(top / bottom)
    upper = math.ldexp(math.floor(mantissa * 2**26), shift - 26)
    numerator, denominator = upper.as_integer_ratio()
    lower = (top * denominator - numerator * bottom) / (bottom * denominator)
    return _Power(top / bottom, upper, lower)


def significands(sizes: Reals, digits: int) -> tuple[NDArray[np.int64], NDArray[np.int64], Mask]:
    """For non-negative doubles: their first digits as integers, their slots, and which are sure."""
    table = tables(digits)
    slots = sizes.view(np.int64) >> 52
    above = sizes >= table.bounds.take(slots)
    slots += slots
    slots += above
    if digits <= _PLAIN_PRODUCT_DIGITS:
        scaled = table.scales.take(slots)
        scaled *= sizes
        numbers, sure = _nearest(scaled)
    else:
        numbers, sure = _nearest_product(
            sizes, table.upper_scales.take(slots), table.lower_scales.take(slots)
        )
    return numbers, slots, sure


def fixed_point(sizes: Reals, decimals: int) -> tuple[NDArray[np.int64], Mask]:
    """For non-negative doubles: their values in units of the last decimal, and which are sure."""
    scale = _power_of_ten(decimals)
    numbers, sure = _nearest_product(sizes, np.float64(scale.upper), np.float64(scale.lower))
    return numbers, sure & (sizes * scale.rounded < 10.0**MOST_DIGITS)


def _nearest(scaled: Reals) -> tuple[NDArray[np.int64], Mask]:
    whole = np.rint(scaled)
    scaled -= whole
    return whole.astype(np.int64), np.abs(scaled, out=scaled) < _SURE


def _nearest_product(
    sizes: Reals, upper: Reals | np.float64, lower: Reals | np.float64
) -> tuple[NDArray[np.int64], Mask]:
    """The integers nearest to `sizes * (upper + lower)`, and which are sure.

    Each half of a double times a number of 26 bits is exact. The error of the remaining term is
    under 1e-6 of the last digit.
    """
    main = (sizes.view(np.int64) & _UPPER_26_BITS).view(np.float64)
    rest = sizes - main
    rest *= upper
    rest += sizes * lower
    main *= upper
    whole = np.rint(main)
    main -= whole
    rest += main
    numbers, sure = _nearest(rest)
    numbers += whole.astype(np.int64)
    return numbers, sure


def nearest_quotient(whole: NDArray[np.int64], divisor: Reals) -> tuple[Reals, Mask]:
    """Divide large integers by exact doubles. Return the rounded quotients, and which are sure."""
    rounded = whole.astype(np.float64)
    quotient = rounded / divisor
    product = quotient * divisor
    remainder = (rounded - product) + (whole - rounded.astype(np.int64))
    remainder -= _product_error(quotient, divisor, product)
    correction = remainder / divisor
    below = quotient + correction * (1 - 1e-6)
    above = quotient + correction * (1 + 1e-6)
    return below, below == above


def _product_error(left: Reals, right: Reals, product: Reals) -> Reals:
    """The exact rounding error of `product`, by Dekker's method."""
    left_upper, left_lower = _halves(left)
    right_upper, right_lower = _halves(right)
    error = left_upper * right_upper - product
    error += left_upper * right_lower
    error += left_lower * right_upper
    error += left_lower * right_lower
    return error


def _halves(values: Reals) -> tuple[Reals, Reals]:
    spread = values * (2.0**27 + 1)
    upper = spread - (spread - values)
    return upper, values - upper
