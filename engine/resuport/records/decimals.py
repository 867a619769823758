"""The correctly rounded decimal digits of doubles, a whole array at a time.

A double's binary exponent fixes its decade to within one, and one comparison settles which. The digits are then the
nearest integer to the value times a power of ten. Where rounding errors could change that integer, and for extreme or
non-finite values, the answer is marked as doubtful and the caller asks Python instead.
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
"""Those whose exponent has two digits, with or without a digit before the point."""

_PLAIN_PRODUCT_DIGITS = 9
_SURE = 0.5 - 1e-5
_UPPER_26_BITS = np.int64(-(1 << 27))


class Tables(NamedTuple):
    """`bounds` goes by biased exponent. The others go by slot: twice that exponent, plus 1 at or above the bound."""

    bounds: Reals
    decades: NDArray[np.int64]
    scales: Reals
    upper_scales: Reals
    lower_scales: Reals


@cache
def tables(digits: int) -> Tables:
    starts = np.array(
        [_first_of_decade(decade, digits) for decade in range(DECADES.start, DECADES.stop + 1)]
    )
    floors = (np.arange(2048, dtype=np.int64) << 52).view(np.float64)
    ranks = np.searchsorted(starts, floors, side="right")
    bounds = np.append(starts, np.nan)[ranks]
    # Rank 0 and the last rank lie outside DECADES; their scale is NaN, which makes every result doubtful.
    slots = np.minimum(np.stack([ranks, ranks + 1], axis=1).ravel(), len(starts))
    outside = [(np.nan, np.nan, np.nan)]
    powers = np.array(
        outside + [_split_power(digits - 1 - decade) for decade in DECADES] + outside
    )[slots]
    decades = slots + (DECADES.start - 1)
    bounds[0], powers[0], powers[1], decades[0] = math.ulp(0.0), 0.0, np.nan, 0
    return Tables(bounds, decades, *np.ascontiguousarray(powers.T))


def _first_of_decade(decade: int, digits: int) -> float:
    """The smallest double that prints with this exponent."""
    near = float(f"{'9' * digits}5e{decade - digits - 1}")
    return (
        near
        if int(f"{near:.{digits - 1}e}".partition("e")[2]) == decade
        else math.nextafter(near, math.inf)
    )


def _split_power(exponent: int) -> tuple[float, float, float]:
    """A power of ten: rounded; its upper 26 bits; what those leave."""
    top, bottom = (10**exponent, 1) if exponent >= 0 else (1, 10**-exponent)
    mantissa, shift = math.frexp(top / bottom)
    upper = math.ldexp(math.floor(mantissa * 2**26), shift - 26)
    numerator, denominator = upper.as_integer_ratio()
    return top / bottom, upper, (top * denominator - numerator * bottom) / (bottom * denominator)


def significands(sizes: Reals, digits: int) -> tuple[NDArray[np.int64], NDArray[np.int64], Mask]:
    """For doubles with no sign bit: their first `digits` digits as integers, their slots, and which are sure."""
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
    """Doubles with no sign bit, in units of the last decimal, and which of those are sure."""
    scale, upper, lower = _split_power(decimals)
    numbers, sure = _nearest_product(sizes, np.float64(upper), np.float64(lower))
    return numbers, sure & (sizes * scale < 10.0**MOST_DIGITS)


def _nearest(scaled: Reals) -> tuple[NDArray[np.int64], Mask]:
    whole = np.rint(scaled)
    scaled -= whole
    return whole.astype(np.int64), np.abs(scaled, out=scaled) < _SURE


def _nearest_product(
    sizes: Reals, upper: Reals | np.float64, lower: Reals | np.float64
) -> tuple[NDArray[np.int64], Mask]:
    """Both halves of a double times 26 bits are exact; the small remainder errs by under 1e-6 of the last digit."""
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
    """The doubles nearest to integers too long for a double over exact divisors, and which of them are sure."""

    def halves(values: Reals) -> tuple[Reals, Reals]:
        spread = values * (2.0**27 + 1)
        upper = spread - (spread - values)
        return upper, values - upper

    rounded = whole.astype(np.float64)
    quotient = rounded / divisor
    (a, b), (c, d), product = halves(quotient), halves(divisor), quotient * divisor
    # Dekker's product: the last term is exactly what rounding took from `product`.
    remainder = (
        (rounded - product)
        + (whole - rounded.astype(np.int64))
        - (((a * c - product) + a * d + b * c) + b * d)
    )
    below, above = (quotient + remainder / divisor * factor for factor in (1 - 1e-6, 1 + 1e-6))
    return below, below == above
