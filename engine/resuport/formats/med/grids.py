"""Structured grids, spelt out as nodes and cells. The first index runs fastest."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from resuport.formats.med.container import Node
from resuport.limits import MAX_ENTITIES
from resuport.model.arrays import Indices, Reals
from resuport.model.cells import CELL_TYPES, CellType


@dataclass(frozen=True)
class Grid:
    """`ticks` is empty for a curvilinear grid, which stores every node."""

    counts: tuple[int, ...]
    ticks: tuple[Node, ...]

    @classmethod
    def read(cls, nodes: Node, dimension: int) -> Grid:
        names = [f"IN{axis}" for axis in range(1, min(dimension, 3) + 1)]
        ticks = tuple(nodes.need(name) for name in names)
        if nodes.get("COO"):
            # Here each array holds one number: how many nodes lie along that index.
            grid = cls(tuple(int(axis.expect(1, "its size").array("iu")[0]) for axis in ticks), ())
        else:
            grid = cls(tuple(axis.size for axis in ticks), ticks)
        if not 1 <= dimension <= 3 or min(grid.counts) < 1 or grid.node_count > MAX_ENTITIES:
            raise nodes.error(
                f"a grid of {grid.counts} nodes is not valid; the limit is {MAX_ENTITIES:,} nodes"
            )
        return grid

    @property
    def node_count(self) -> int:
        return math.prod(self.counts)

    @property
    def _long_axes(self) -> list[int]:
        return [count for count in self.counts if count > 1]

    @property
    def cell_type(self) -> CellType:
        return CELL_TYPES[("POI1", "SEG2", "QUAD4", "HEXA8")[len(self._long_axes)]]

    @property
    def cell_count(self) -> int:
        return math.prod(count - 1 for count in self._long_axes)

    def coordinates(self) -> Reals:
        """(axes, nodes)."""
        spread = np.meshgrid(*(axis.array() for axis in reversed(self.ticks)), indexing="ij")
        return np.array([axis.ravel() for axis in reversed(spread)], np.float64)

    def connectivity(self) -> Indices:
        nodes = np.arange(self.node_count, dtype=np.int32).reshape(self._long_axes[::-1])
        sides = {-1: slice(None, -1), 1: slice(1, None)}
        corners = [
            nodes[tuple(sides[end] for end in reversed(corner))]
            for corner in self.cell_type.shape.corners
        ]
        return np.array([corner.ravel() for corner in corners]).T
