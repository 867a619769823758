"""The colours of values and of groups, shared by the view and its legend."""

from __future__ import annotations

import colorsys
from dataclasses import dataclass

import numpy as np

from resuport_gui.state.look import ColourMap
from resuport_gui.text.language import translatable

Colour = tuple[float, float, float]

NEUTRAL: Colour = (0.70, 0.72, 0.75)
LIT: Colour = (1.0, 0.15, 0.75)
DOTS: Colour = (0.95, 0.45, 0.05)
ARROWS: Colour = (0.88, 0.1, 0.62)
BELOW_RANGE: Colour = (0.22, 0.22, 0.25)
ABOVE_RANGE: Colour = (1.0, 0.55, 0.95)

_GOLDEN_ANGLE = 0.381966
_GROUP_SATURATIONS = (0.55, 0.42, 0.68)
_GROUP_BRIGHTNESSES = (0.88, 0.95, 0.78)


@dataclass(frozen=True)
class Ramp:
    """A colour map: its title, and evenly spaced colours from low to high, in hexadecimal."""

    title: str
    codes: str

    def bands(self, count: int) -> list[Colour]:
        """So many colours, from one end to the other. Bands are easier to read than a gradient."""
        stops = np.array([list(bytes.fromhex(code)) for code in self.codes.split()]) / 255
        places = np.linspace(0, len(stops) - 1, count)
        if count == 1:
            places += (len(stops) - 1) / 2
        reds, greens, blues = (np.interp(places, range(len(stops)), each) for each in stops.T)
        return list(zip(reds.tolist(), greens.tolist(), blues.tolist(), strict=True))


RAMPS: dict[ColourMap, Ramp] = {
    "rainbow": Ramp(
        translatable("Rainbow"),
        "3b3fb0 3f6fe0 389cf0 22c4d8 2fdca8 72e668 b4e640 ecd836 fcab2e f5751e dc4212 ac1a0a",
    ),
    "viridis": Ramp(
        translatable("Viridis (colour-blind safe)"),
        "440154 472d7b 3b528b 2c728e 21918c 28ae80 5ec962 addc30 fde725",
    ),
    "blue-red": Ramp(
        translatable("Blue to red (colour-blind safe)"),
        "1f4fa8 4f8fd0 a5cdea f7f0c8 f5b183 dc6444 a81626",
    ),
}


def group_colour(rank: int) -> Colour:
    """The colour of the cell group of this rank. Successive ones lie far apart in hue."""
    hue = (0.58 + _GOLDEN_ANGLE * rank) % 1
    return colorsys.hsv_to_rgb(hue, _GROUP_SATURATIONS[rank % 3], _GROUP_BRIGHTNESSES[rank % 3])
