"""The twenty cell types, in Aster node order.

Corners come first, then the middle nodes of the edges, of the faces and of the cell. In a solid,
the right-hand normal of the first three corners points into the cell. The first nodes of a type are
those of each smaller type of the same shape.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from resuport.model.arrays import Indices, Reals

Corners = tuple[int, ...]


def _corner_lists(text: str) -> tuple[Corners, ...]:
    """Parse lists of corners that are numbered from 1: `"12 23"` gives `((0, 1), (1, 2))`."""
    return tuple(tuple(int(digit) - 1 for digit in word) for word in text.split())


@dataclass(frozen=True)
class Shape:
    """The geometry that several cell types share, such as the hexahedron.

    `corners` are reference coordinates. `edges` are in the order of their middle nodes. The corners
    of each face turn anticlockwise, seen from outside.
    """

    name: str
    dimension: int
    corners: tuple[tuple[int, ...], ...]
    edges: tuple[Corners, ...]
    faces: tuple[Corners, ...]


_SQUARE = ((-1, -1), (1, -1), (1, 1), (-1, 1))
_POINT = Shape("POI", 0, ((),), (), ())
_SEG = Shape("SEG", 1, ((-1,), (1,)), _corner_lists("12"), ())
_TRIA = Shape("TRIA", 2, ((0, 0), (1, 0), (0, 1)), _corner_lists("12 23 31"), _corner_lists("123"))
_QUAD = Shape("QUAD", 2, _SQUARE, _corner_lists("12 23 34 41"), _corner_lists("1234"))
_TETRA = Shape(
    "TETRA",
    3,
    ((0, 1, 0), (0, 0, 1), (0, 0, 0), (1, 0, 0)),
    _corner_lists("12 23 31 14 24 34"),
    _corner_lists("132 124 234 314"),
)
_PYRAM = Shape(
    "PYRAM",
    3,
    ((1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0), (0, 0, 1)),
    _corner_lists("12 23 34 41 15 25 35 45"),
    _corner_lists("1432 125 235 345 415"),
)
_PENTA = Shape(
    "PENTA",
    3,
    tuple((x, y, z) for x in (-1, 1) for y, z in ((1, 0), (0, 1), (0, 0))),
    _corner_lists("12 23 31 14 25 36 45 56 64"),
    _corner_lists("132 1254 2365 3146 456"),
)
_HEXA = Shape(
    "HEXA",
    3,
    tuple((x, y, z) for z in (-1, 1) for x, y in _SQUARE),
    _corner_lists("12 23 34 41 15 26 37 48 56 67 78 85"),
    _corner_lists("1432 1265 2376 3487 4158 5678"),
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
        """Parse a format's node order, numbered from `first`, into ranks from 0.

        With no list, the order is Code_Aster's. Only the first `node_count` numbers are used, so
        one list can serve all the types of a shape.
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
        CellType(_SEG, _corner_lists("112 122")),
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
        CellType(_HEXA, _HEXA.edges + _HEXA.faces + _corner_lists("12345678")),
    )
}
"""The types by name, in Code_Aster's order for a MED mesh: by dimension, then by node count."""


ALTERNATING_ORDERS = {
    "SEG3": "1 3 2",
    "TRIA6": "1 4 2 5 3 6",
    "QUAD8": "1 5 2 6 3 7 4 8",
    "TETRA10": "1 5 2 6 3 7 8 9 10 4",
    "PYRAM13": "1 6 2 7 3 8 4 9 10 11 12 13 5",
    "PENTA15": "1 7 2 8 3 9 10 11 12 4 13 5 14 6 15",
    "HEXA20": "1 9 2 10 3 11 4 12 13 14 15 16 5 17 6 18 7 19 8 20",
}
"""The node order of I-DEAS and Cast3M: corners and middles alternate round each end of a cell.

Node k of such a file is Aster node list[k], from 1.
"""
