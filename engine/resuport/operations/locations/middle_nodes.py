"""Values for the middle nodes that have none, from the corners of their cells."""

from __future__ import annotations

from typing import TypeVar

import numpy as np

from resuport.model.arrays import Indices, Values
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
