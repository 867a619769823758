"""The colours of groups, and the colour scale of values: equal bands between round numbers."""

from __future__ import annotations

import colorsys
import math
from dataclasses import dataclass

import numpy as np

from resuport.frontend import Reals
from resuport.frontend.drawing import Interval
from resuport_gui.state.view_settings import ColourMap, ColourRange
from resuport_gui.text.language import translatable
from resuport_gui.text.numbers import shown_power

Colour = tuple[float, float, float]

NEUTRAL: Colour = (0.70, 0.72, 0.75)
HIGHLIGHT: Colour = (1.0, 0.15, 0.75)
DOTS: Colour = (0.95, 0.45, 0.05)
ARROWS: Colour = (0.88, 0.1, 0.62)
BELOW_RANGE: Colour = (0.22, 0.22, 0.25)
ABOVE_RANGE: Colour = (1.0, 0.55, 0.95)

_GOLDEN_ANGLE = 0.381966
_GROUP_SATURATIONS = (0.55, 0.42, 0.68)
_GROUP_BRIGHTNESSES = (0.88, 0.95, 0.78)


@dataclass(frozen=True)
class Gradient:
    """A colour map: its title, and evenly spaced colours from low to high, in hexadecimal."""

    title: str
    codes: str

    def bands(self, count: int) -> list[Colour]:
        """`count` evenly spaced colours, from the low end to the high end."""
        stops = np.array([list(bytes.fromhex(code)) for code in self.codes.split()]) / 255
        places = np.linspace(0, len(stops) - 1, count)
        if count == 1:
            places += (len(stops) - 1) / 2
        reds, greens, blues = (np.interp(places, range(len(stops)), each) for each in stops.T)
        return list(zip(reds.tolist(), greens.tolist(), blues.tolist(), strict=True))


GRADIENTS: dict[ColourMap, Gradient] = {
    "rainbow": Gradient(
        translatable("Rainbow"),
        "3b3fb0 3f6fe0 389cf0 22c4d8 2fdca8 72e668 b4e640 ecd836 fcab2e f5751e dc4212 ac1a0a",
    ),
    "viridis": Gradient(
        translatable("Viridis (colour-blind safe)"),
        "440154 472d7b 3b528b 2c728e 21918c 28ae80 5ec962 addc30 fde725",
    ),
    "blue-red": Gradient(
        translatable("Blue to red (colour-blind safe)"),
        "1f4fa8 4f8fd0 a5cdea f7f0c8 f5b183 dc6444 a81626",
    ),
}


def group_colour(rank: int) -> Colour:
    """The colour of the cell group of this rank. Consecutive groups get very different hues."""
    hue = (0.58 + _GOLDEN_ANGLE * rank) % 1
    return colorsys.hsv_to_rgb(hue, _GROUP_SATURATIONS[rank % 3], _GROUP_BRIGHTNESSES[rank % 3])


_MOST_BANDS = 17
_TYPED_BAND_COUNTS = (10, 12, 8, 11, 9, 13, 14, 7)
_ROUND_WIDTHS = (1, 2, 2.5, 5, 10)
_CONSTANT = 1e-11
"""A field whose relative variation is smaller than this is treated as constant."""
_TINY = 1e-290
_HUGE = 1e300
"""Below `_TINY` and above `_HUGE`, the difference of two values underflows or overflows."""
_SLACK = 1e-6
"""The tolerance at the end of a band, as a share of its width."""
_FAR = 1e3
"""The largest place on the scale, in bands. Single precision cannot interpolate further."""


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
        """The colours of the bands, between those for values below and above the scale."""
        table = [self.bands[0], *self.bands, self.bands[-1]]
        if self.has_below:
            table[0] = BELOW_RANGE
        if self.has_above:
            table[-1] = ABOVE_RANGE
        return table

    def places(self, values: Reals) -> Reals:
        """The place of each value on the scale, in bands from the low end.

        The two limits are moved slightly inwards, so that they get the colour of a band.
        """
        count = len(self.bands)
        with np.errstate(all="ignore"):
            shares = (values - self.low) / (self.high - self.low)
            places: Reals = np.clip(1e-4 + shares * (count - 2e-4), -_FAR, _FAR)
        return places

    def ticks(self) -> list[str]:
        """The text of each limit between bands."""
        # A scale that ends at exactly 1e9 holds smaller values, so it uses their power of ten.
        largest = max(abs(self.low), abs(self.high)) * (1 - _SLACK)
        last_digit = min(_last_digit(self.band_width), _last_digit(self.low, self.band_width))
        values = [self.low + rank * self.band_width for rank in range(len(self.bands) + 1)]
        return [_tick_text(value, largest, last_digit) for value in values]


def colour_scale(values: Interval, wanted: ColourRange, colour_map: ColourMap) -> ColourScale:
    """The colour scale for some values. A limit that is not typed is rounded outwards."""
    gradient = GRADIENTS[colour_map]
    ends = _ends(values, wanted)
    if wanted.low is None and wanted.high is None:
        width = _round_width(ends)
        first = math.floor(ends.low / width + _SLACK)
        last = math.ceil(ends.high / width - _SLACK)
        return ColourScale(first * width, last * width, gradient.bands(last - first))
    ends = _with_round_free_end(ends, wanted)
    count = min(_TYPED_BAND_COUNTS, key=lambda count: _digits((ends.high - ends.low) / count))
    has_below = values.low < ends.low
    has_above = values.high > ends.high
    return ColourScale(ends.low, ends.high, gradient.bands(count), has_below, has_above)


def _ends(values: Interval, wanted: ColourRange) -> Interval:
    """The limits of the scale. A constant field gets a margin, so that round-off does not show."""
    low = values.low
    high = values.high
    if wanted.low is not None:
        low = wanted.low
    if wanted.high is not None:
        high = wanted.high
    low, high = np.clip([low, high], -_HUGE, _HUGE).tolist()
    if high - low > max(_CONSTANT * max(abs(low), abs(high)), _TINY):
        return Interval(low, high)
    if wanted.low is not None:
        return Interval(low, low + _size_of(low))
    if wanted.high is not None:
        return Interval(high - _size_of(high), high)
    margin = 0.01 * _size_of(high)
    return Interval(high - margin, high + 1.2 * margin)


def _size_of(value: float) -> float:
    if abs(value) < _TINY:
        return 1.0
    return abs(value)


def _with_round_free_end(ends: Interval, wanted: ColourRange) -> Interval:
    width = _round_width(ends)
    reach = math.ceil((ends.high - ends.low) / width - _SLACK) * width
    if wanted.low is None:
        return Interval(ends.high - reach, ends.high)
    if wanted.high is None:
        return Interval(ends.low, ends.low + reach)
    return ends


def _round_width(ends: Interval) -> float:
    """The smallest round width of band that gives at most `_MOST_BANDS` bands."""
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
    """The text of a tick. All the ticks of a scale use the same power of ten."""
    if round(value / 10.0**last_digit) == 0:
        return "0"
    power = shown_power(largest)
    text = f"{value / 10.0**power:.{max(0, power - last_digit)}f}"
    if power:
        return f"{text}e{power}"
    return text
