"""The colour scale: equal bands between round numbers."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from resuport.frontend.drawing import Span
from resuport.frontend.types import Reals
from resuport_gui.preview import colours
from resuport_gui.preview.colours import Colour
from resuport_gui.state.look import ColourMap, ColourRange
from resuport_gui.text.numbers import shown_power

_MOST_BANDS = 17
_TYPED_BAND_COUNTS = (10, 12, 8, 11, 9, 13, 14, 7)
_ROUND_WIDTHS = (1, 2, 2.5, 5, 10)
_CONSTANT = 1e-11
"""Values that differ by a smaller share than this differ by round-off."""
_TINY = 1e-290
_HUGE = 1e300
"""Beyond these two, differences vanish or overflow."""
_SLACK = 1e-6
"""A value that passes the end of a band by this share of its width is still in it."""
_FAR = 1e3
"""In bands. Single precision could not interpolate towards a place that is farther off."""


@dataclass(frozen=True)
class ColourScale:
    """Equal `bands` from `low` to `high`. Values beyond an end get a colour of their own."""

    low: float
    high: float
    bands: list[Colour]
    has_below: bool = False
    has_above: bool = False

    @property
    def band_width(self) -> float:
        """The difference between two ticks."""
        return (self.high - self.low) / len(self.bands)

    def table(self) -> list[Colour]:
        """The colours of the places from -1 to one more than the number of bands."""
        table = [self.bands[0], *self.bands, self.bands[-1]]
        if self.has_below:
            table[0] = colours.BELOW_RANGE
        if self.has_above:
            table[-1] = colours.ABOVE_RANGE
        return table

    def places(self, values: Reals) -> Reals:
        """Where values lie on the scale, in bands from its low end. The ends are just inside."""
        count = len(self.bands)
        with np.errstate(all="ignore"):
            shares = (values - self.low) / (self.high - self.low)
            places: Reals = np.clip(1e-4 + shares * (count - 2e-4), -_FAR, _FAR)
        return places

    def ticks(self) -> list[str]:
        """The text of each end of a band."""
        # A scale that just reaches 1e9 is for values below it, and is written as they are.
        largest = max(abs(self.low), abs(self.high)) * (1 - _SLACK)
        last_digit = min(_last_digit(self.band_width), _last_digit(self.low, self.band_width))
        values = [self.low + rank * self.band_width for rank in range(len(self.bands) + 1)]
        return [_tick_text(value, largest, last_digit) for value in values]


def colour_scale(values: Span, wanted: ColourRange, colour_map: ColourMap) -> ColourScale:
    """The scale for some values. An end that is not typed is the next round number beyond them."""
    ramp = colours.RAMPS[colour_map]
    ends = _ends(values, wanted)
    if wanted.low is None and wanted.high is None:
        width = _round_width(ends)
        first = math.floor(ends.low / width + _SLACK)
        last = math.ceil(ends.high / width - _SLACK)
        return ColourScale(first * width, last * width, ramp.bands(last - first))
    ends = _with_round_free_end(ends, wanted)
    count = min(_TYPED_BAND_COUNTS, key=lambda count: _digits((ends.high - ends.low) / count))
    has_below = values.low < ends.low
    has_above = values.high > ends.high
    return ColourScale(ends.low, ends.high, ramp.bands(count), has_below, has_above)


def _ends(values: Span, wanted: ColourRange) -> Span:
    """A constant field gets a range around its value, or round-off would get every colour."""
    low = values.low
    high = values.high
    if wanted.low is not None:
        low = wanted.low
    if wanted.high is not None:
        high = wanted.high
    low, high = np.clip([low, high], -_HUGE, _HUGE).tolist()
    if high - low > max(_CONSTANT * max(abs(low), abs(high)), _TINY):
        return Span(low, high)
    if wanted.low is not None:
        return Span(low, low + _size_of(low))
    if wanted.high is not None:
        return Span(high - _size_of(high), high)
    margin = 0.01 * _size_of(high)
    return Span(high - margin, high + 1.2 * margin)


def _size_of(value: float) -> float:
    if abs(value) < _TINY:
        return 1.0
    return abs(value)


def _with_round_free_end(ends: Span, wanted: ColourRange) -> Span:
    width = _round_width(ends)
    reach = math.ceil((ends.high - ends.low) / width - _SLACK) * width
    if wanted.low is None:
        return Span(ends.high - reach, ends.high)
    if wanted.high is None:
        return Span(ends.low, ends.low + reach)
    return ends


def _round_width(ends: Span) -> float:
    """The least round width of band that needs no more than the most bands."""
    least = (ends.high - ends.low) / (_MOST_BANDS - 1)
    power = 10.0 ** math.floor(math.log10(least))
    return next(width * power for width in _ROUND_WIDTHS if width * power >= least * (1 - _SLACK))


def _digits(value: float) -> int:
    """How many significant digits a number needs, up to four."""
    return math.floor(math.log10(value)) - _last_digit(value) + 1


def _last_digit(value: float, width: float | None = None) -> int:
    """The power of ten of a number's last digit, but no finer than a thousandth of `width`."""
    width = width or value
    first = math.floor(math.log10(width))
    for power in range(first, first - 3, -1):
        units = value / 10.0**power
        if abs(units - round(units)) < 1e-3:
            return power
    return first - 3


def _tick_text(value: float, largest: float, last_digit: int) -> str:
    """All the ticks of a scale are written alike: plain, or with the same power of ten."""
    if round(value / 10.0**last_digit) == 0:
        return "0"
    power = shown_power(largest)
    text = f"{value / 10.0**power:.{max(0, power - last_digit)}f}"
    if power:
        return f"{text}e{power}"
    return text
