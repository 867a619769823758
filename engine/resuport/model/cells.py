"""The twenty cell types, in Aster node order.

Corners come first, then the middles of edges, faces and the cell. In a solid, the right-hand normal
of the first three corners points into the cell. A type's first nodes make each smaller type of its
shape.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from resuport.model.arrays import Indices, Reals

Corners = tuple[int, ...]


def _sets(text: str) -> tuple[Corners, ...]:
    """`"12 23"` gives `((0, 1), (1, 2))`."""
    return tuple(tuple(int(digit) - 1 for digit in word) for word in text.split())


@dataclass(frozen=True)
class Shape:
    """The form that several types of cell share.

    It has its reference corners, its edges in the order of their middle nodes, and its faces,
    turning anticlockwise from outside.
    """

    name: str
    dimension: int
    corners: tuple[tuple[int, ...], ...]
    edges: tuple[Corners, ...]
    faces: tuple[Corners, ...]


_SQUARE = ((-1, -1), (1, -1), (1, 1), (-1, 1))
_POINT = Shape("POI", 0, ((),), (), ())
_SEG = Shape("SEG", 1, ((-1,), (1,)), _sets("12"), ())
_TRIA = Shape("TRIA", 2, ((0, 0), (1, 0), (0, 1)), _sets("12 23 31"), _sets("123"))
_QUAD = Shape("QUAD", 2, _SQUARE, _sets("12 23 34 41"), _sets("1234"))
_TETRA = Shape(
    "TETRA",
    3,
    ((0, 1, 0), (0, 0, 1), (0, 0, 0), (1, 0, 0)),
    _sets("12 23 31 14 24 34"),
    _sets("132 124 234 314"),
)
_PYRAM = Shape(
    "PYRAM",
    3,
    ((1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0), (0, 0, 1)),
    _sets("12 23 34 41 15 25 35 45"),
    _sets("1432 125 235 345 415"),
)
_PENTA = Shape(
    "PENTA",
    3,
    tuple((x, y, z) for x in (-1, 1) for y, z in ((1, 0), (0, 1), (0, 0))),
    _sets("12 23 31 14 25 36 45 56 64"),
    _sets("132 1254 2365 3146 456"),
)
_HEXA = Shape(
    "HEXA",
    3,
    tuple((x, y, z) for z in (-1, 1) for x, y in _SQUARE),
    _sets("12 23 34 41 15 26 37 48 56 67 78 85"),
    _sets("1432 1265 2376 3487 4158 5678"),
)


@dataclass(frozen=True, eq=False, repr=False)
class CellType:
    """A shape with its nodes.

    `further` gives, for each node after the corners, the corners whose centroid it is.
    """

    shape: Shape
    further: tuple[Corners, ...] = ()

    @property
    def name(self) -> str:
        """Code_Aster's name, such as `HEXA20`."""
        return f"{self.shape.name}{self.node_count}"

    @property
    def dimension(self) -> int:
        """0 for a point, up to 3 for a solid."""
        return self.shape.dimension

    @property
    def corner_count(self) -> int:
        """The number of corners."""
        return len(self.shape.corners)

    @property
    def node_count(self) -> int:
        """The number of nodes, corners included."""
        return self.corner_count + len(self.further)

    def reference_nodes(self) -> Reals:
        """Every node of the reference cell, as (nodes, dimension)."""
        corners = np.array(self.shape.corners, float)
        return np.vstack(
            [corners, *(corners[list(parents)].mean(axis=0) for parents in self.further)]
        )

    def node_order(self, listed: str | None, first: int = 1) -> Indices:
        """Ranks from a format's list of nodes, numbered from `first`.

        With no list, the order is ours. A type uses as much of the list as it has nodes, so one
        list can serve a whole shape.
        """
        if not listed:
            return np.arange(self.node_count)
        ranks: Indices = np.array(listed.split()[: self.node_count], int) - first
        return ranks

    def __repr__(self) -> str:
        return self.name


CELL_TYPES: dict[str, CellType] = {
    cell_type.name: cell_type
    for cell_type in (
        CellType(_POINT),
        CellType(_SEG),
        CellType(_SEG, _SEG.edges),
        CellType(_SEG, _sets("112 122")),
        CellType(_TRIA),
        CellType(_QUAD),
        CellType(_TRIA, _TRIA.edges),
        CellType(_TRIA, _TRIA.edges + _TRIA.faces),
        CellType(_QUAD, _QUAD.edges),
        CellType(_QUAD, _QUAD.edges + _QUAD.faces),
        CellType(_TETRA),
        CellType(_PYRAM),
        CellType(_PENTA),
        CellType(_HEXA),
        CellType(_TETRA, _TETRA.edges),
        CellType(_PYRAM, _PYRAM.edges),
        CellType(_PENTA, _PENTA.edges),
        CellType(_PENTA, _PENTA.edges + _PENTA.faces[1:4]),
        CellType(_HEXA, _HEXA.edges),
        CellType(_HEXA, _HEXA.edges + _HEXA.faces + _sets("12345678")),
    )
}
"""By name, as Code_Aster numbers the cells of a MED mesh: by dimension, then by node count."""
