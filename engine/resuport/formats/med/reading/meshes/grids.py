"""Convert structured grids to nodes and cells. The first index changes fastest."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from resuport.formats.med.hdf5 import datasets
from resuport.formats.med.hdf5.container import Node
from resuport.limits import MAX_ENTITIES
from resuport.messages import say
from resuport.model.arrays import Indices, Reals
from resuport.model.cells import CELL_TYPES, CellType

_TYPE_BY_DIMENSION = {0: "POI1", 1: "SEG2", 2: "QUAD4", 3: "HEXA8"}


class Grid(NamedTuple):
    """The number of nodes along each index, and their coordinates along each axis.

    `ticks` is empty for a curvilinear grid, which stores every node.
    """

    counts: tuple[int, ...]
    ticks: tuple[Node, ...]

    @classmethod
    def read(cls, nodes: Node, dimension: int) -> Grid:
        """The grid that a mesh's group of nodes describes."""
        axes = tuple(nodes.need(f"IN{axis}") for axis in range(1, min(dimension, 3) + 1))
        if nodes.get("COO"):
            grid = cls(counts=tuple(map(_stated_count, axes)), ticks=())
        else:
            grid = cls(counts=tuple(map(datasets.size_of, axes)), ticks=axes)
        if not 1 <= dimension <= 3 or min(grid.counts) < 1 or grid.node_count > MAX_ENTITIES:
            cause = say(
                "a grid of {counts} nodes is not valid; the limit is {limit:,} nodes",
                counts=str(grid.counts),
                limit=MAX_ENTITIES,
            )
            raise nodes.error(cause)
        return grid

    @property
    def node_count(self) -> int:
        """The number of nodes in all."""
        return math.prod(self.counts)

    @property
    def _long_axes(self) -> list[int]:
        return [count for count in self.counts if count > 1]

    @property
    def cell_type(self) -> CellType:
        """The type of every cell."""
        return CELL_TYPES[_TYPE_BY_DIMENSION[len(self._long_axes)]]

    @property
    def cell_count(self) -> int:
        """The number of cells in all."""
        return math.prod(count - 1 for count in self._long_axes)

    def coordinates(self) -> Reals:
        """The coordinates as (axes, nodes)."""
        ticks = [datasets.numbers(axis).values() for axis in reversed(self.ticks)]
        spread = np.meshgrid(*ticks, indexing="ij")
        return np.array([axis.ravel() for axis in reversed(spread)], np.float64)

    def connectivity(self) -> Indices:
        """The nodes of each cell, as (cells, nodes)."""
        nodes = np.arange(self.node_count, dtype=np.int32).reshape(self._long_axes[::-1])
        sides = {-1: slice(None, -1), 1: slice(1, None)}
        columns = []
        for corner in self.cell_type.shape.corners:
            window = tuple(sides[end] for end in reversed(corner))
            columns.append(nodes[window].ravel())
        return np.array(columns).T


def _stated_count(axis: Node) -> int:
    """The number of nodes along an axis of a curvilinear grid, which is all that it stores."""
    datasets.expect_size(axis, 1, say("its size"))
    return int(datasets.integers(axis).values()[0])
