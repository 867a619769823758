"""Interpolate values on a section plane.

These values are only drawn. They are never used for an extreme, a probe or a threshold.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from resuport.model.arrays import Indices, Reals, Values

_Array = TypeVar("_Array", bound=Values)


@dataclass(frozen=True, eq=False)
class SegmentPoints:
    """Points on segments. `shares` gives each point's position, from 0 (near end) to 1 (far end).

    A point listed in `centres` is different: it is the mean of the points after it, up to the next
    centre.
    """

    shares: Reals
    centres: Indices

    def of(self, near: _Array, far: _Array) -> _Array:
        """The values at the points, given the values at both ends of each segment."""
        blended = near.copy()
        between = np.flatnonzero(self.shares)
        with np.errstate(all="ignore"):
            blended[between] += ((far[between] - near[between]).T * self.shares[between]).T
            if len(self.centres):
                blended[self.centres] = 0
                counts = np.diff(self.centres, append=len(blended)) - 1
                blended[self.centres] = (np.add.reduceat(blended, self.centres).T / counts).T
        return blended
