"""The boxes and the sizes of cells."""

from __future__ import annotations

from functools import cache
from itertools import product

import numpy as np

from resuport.model.arrays import Indices, Reals
from resuport.model.cells import CellType
from resuport.model.finite_elements.shape_functions import shape_functions
from resuport.sampling.locating.box_tree import Singles
from resuport.sampling.locating.reference_cell import reference_cell

_CELLS_AT_ONCE = 1 << 14


def cell_boxes(cell_type: CellType, connectivity: Indices, axes: Singles) -> Singles:
    """(2, 3, cells): the low and the high corner of a box around each cell. `axes` is (3, nodes).

    A curved cell can reach beyond its nodes. So the box of its corners is widened by the most that
    the cell can differ from the straight one.
    """
    boxes = np.empty((2, 3, len(connectivity)), np.float32)
    for start in range(0, len(connectivity), _CELLS_AT_ONCE):
        rows = slice(start, start + _CELLS_AT_ONCE)
        nodes = axes.take(connectivity[rows].T, axis=1)
        corners = nodes[:, : cell_type.corner_count]
        low, high = boxes[:, :, rows]
        corners.min(axis=1, out=low)
        corners.max(axis=1, out=high)
        if cell_type.further:
            further = enumerate(cell_type.further, cell_type.corner_count)
            shifts = [nodes[:, node] - corners[:, list(of)].mean(axis=1) for node, of in further]
            bulge = _bulge_factor(cell_type) * np.abs(shifts).max(axis=0)
            low -= bulge
            high += bulge
    return boxes


def cell_sizes(cell_type: CellType, nodes: Reals) -> Reals:
    """The mean length of each cell's edges, from end to end. `nodes` is (3, nodes, cells)."""
    starts, ends = np.array(cell_type.shape.edges).T
    edges = nodes[:, starts] - nodes[:, ends]
    sizes: Reals = np.sqrt(np.einsum("aec,aec->ec", edges, edges)).mean(axis=0)
    return sizes


@cache
def _bulge_factor(cell_type: CellType) -> float:
    """The most that a point of the cell moves when the nodes after the corners move by up to 1."""
    grid = np.array(list(product(np.linspace(-1, 1, 13), repeat=cell_type.dimension))).T
    places = grid[:, reference_cell(cell_type.shape).excess(grid) < 1e-9]
    further = shape_functions(cell_type).values(places)[cell_type.corner_count :]
    # The greatest value may lie between the places of the grid.
    return 1.1 * float(np.abs(further).sum(axis=0).max())
