"""The colours of values and of groups, shared by the view and its legend."""

from __future__ import annotations

import colorsys

Colour = tuple[float, float, float]

NEUTRAL: Colour = (0.70, 0.72, 0.75)
LIT: Colour = (1.0, 0.15, 0.75)
DOTS: Colour = (0.95, 0.45, 0.05)

BANDS: tuple[Colour, ...] = tuple(
    (int(code[:2], 16) / 255, int(code[2:4], 16) / 255, int(code[4:], 16) / 255)
    for code in (
        *("3b3fb0", "3f6fe0", "389cf0", "22c4d8", "2fdca8", "72e668"),
        *("b4e640", "ecd836", "fcab2e", "f5751e", "dc4212", "ac1a0a"),
    )
)
"""From low to high. Engineers read a value off a band more surely than off a gradient."""


def group_colour(rank: int) -> Colour:
    """Successive groups lie a golden angle apart in hue."""
    return colorsys.hsv_to_rgb(
        (0.58 + 0.381966 * rank) % 1, (0.55, 0.42, 0.68)[rank % 3], (0.88, 0.95, 0.78)[rank % 3]
    )


def bar_range(low: float, high: float) -> tuple[float, float]:
    """A constant field gets a range around its value, so that round-off does not paint it in every colour."""
    if high - low > 1e-12 * max(abs(low), abs(high)):
        return low, high
    margin = 0.01 * abs(high) or 1.0
    return high - margin, high + 1.2 * margin
