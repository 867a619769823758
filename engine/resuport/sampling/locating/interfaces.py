"""Points that lie in several cells which are not joined there, as between parts in contact.

Cells that are joined at a point give any nodal field the same value there. So the cells that hold a
point are compared on a field that has an arbitrary value at each node.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from resuport.model.arrays import Indices, Reals, no_indices
from resuport.model.cells import CellType
from resuport.model.finite_elements.shape_functions import shape_functions

_SAME_VALUE = 1e-5


class Probes(NamedTuple):
    """Points in cells of one dimension, each with the value of the arbitrary field there."""

    dimension: int
    points: Indices
    values: Reals


def probes(cell_type: CellType, points: Indices, nodes: Indices, places: Reals) -> Probes:
    """The arbitrary field at some places. `nodes` is (nodes, points): those of each one's cell."""
    mixed = nodes.astype(np.uint32) * np.uint32(0x9E3779B1)
    mixed ^= mixed >> 15
    mixed *= np.uint32(0x85EBCA77)
    values = np.einsum("nc,nc->c", shape_functions(cell_type).values(places), mixed / 2**32)
    return Probes(cell_type.dimension, points, values)


def interface_points(parts: Sequence[Probes]) -> Indices:
    """The points whose cells disagree. `parts` go from the highest dimension to the lowest.

    Only a point's cells of the highest dimension count, so a bar in concrete makes no interface.
    """
    if not parts:
        return no_indices()
    points = np.concatenate([part.points for part in parts])
    values = np.concatenate([part.values for part in parts])
    dimensions = np.concatenate([np.full(len(part.points), part.dimension) for part in parts])
    _, firsts, ranks = np.unique(points, return_index=True, return_inverse=True)
    first = firsts[ranks]
    differs = (dimensions == dimensions[first]) & (np.abs(values - values[first]) > _SAME_VALUE)
    disputed: Indices = points[differs]
    return disputed
