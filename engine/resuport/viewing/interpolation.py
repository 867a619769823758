"""Interpolate values at the middle nodes of cells, and on a section plane.

These values are only drawn. They are never used for an extreme, a probe or a threshold.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from resuport.model.arrays import Indices, Reals, Values
from resuport.model.cells import CellType
from resuport.model.mesh import Mesh

_Array = TypeVar("_Array", bound=Values)


def from_corners(mesh: Mesh, values: _Array, starts: Indices | None = None) -> _Array | None:
    """The values, with each missing middle node set to the mean of its corners.

    This is done only in cells whose corners all have values. `values` has one value for each node
    or, if `starts` is given, for each node of each cell. Returns None if nothing changes.
    """
    quadratic = [(block, span) for block, span in mesh.spans() if block.cell_type.further]
    if not quadratic or not np.isnan(values).any():
        return None
    filled = values.copy()
    for block, span in quadratic:
        places = block.connectivity
        if starts is not None:
            places = starts[span, None] + np.arange(block.cell_type.node_count)
        _fill_middles(filled, places, block.cell_type)
    if np.array_equal(filled, values, equal_nan=True):
        return None
    return filled


def _fill_middles(values: Values, places: Indices, cell_type: CellType) -> None:
    is_valued = np.isfinite(values)[places]
    has_corners = is_valued[:, : cell_type.corner_count].all(axis=1)
    for slot, corners in enumerate(cell_type.further, cell_type.corner_count):
        rows = places[has_corners & np.isnan(values[places[:, slot]])]
        values[rows[:, slot]] = values[rows[:, list(corners)]].mean(axis=1)


@dataclass(frozen=True, eq=False)
class Interpolation:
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
