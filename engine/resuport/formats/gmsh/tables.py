"""Gmsh's cell types, node order, numbers and names."""

from __future__ import annotations

from resuport.model.arrays import Indices
from resuport.model.cells import CellType
from resuport.model.naming import one_line
from resuport.records import Integer, Real

REAL = Real.parse("1PE24.16", keep_letter=True)
NAME_WIDTH = 120

TYPE_NUMBERS = {
    "POI1": 15,
    "SEG2": 1,
    "SEG3": 8,
    "SEG4": 26,
    "TRIA3": 2,
    "TRIA6": 9,
    "QUAD4": 3,
    "QUAD8": 16,
    "QUAD9": 10,
    "TETRA4": 4,
    "TETRA10": 11,
    "PYRAM5": 7,
    "PYRAM13": 19,
    "PENTA6": 6,
    "PENTA15": 18,
    "PENTA18": 13,
    "HEXA8": 5,
    "HEXA20": 17,
    "HEXA27": 12,
}

# Gmsh node k is Aster node list[k], from 1.
_ASTER_TO_GMSH = {
    "TETRA": "1 2 3 4 5 6 7 8 10 9",
    "PYRAM": "1 2 3 4 5 6 9 10 7 11 8 12 13",
    "PENTA": "1 2 3 4 5 6 7 9 10 8 11 12 13 15 14 16 18 17",
    "HEXA": "1 2 3 4 5 6 7 8 9 12 13 10 14 11 15 16 17 20 18 19 21 22 25 23 24 26 27",
}


def aster_to_gmsh(cell_type: CellType) -> Indices:
    """The Aster rank of each of a cell's nodes in Gmsh's order."""
    return cell_type.node_order(_ASTER_TO_GMSH.get(cell_type.shape.name))


def quotable(name: str) -> str:
    """Return a name on one line and without double quotes."""
    return one_line(name).replace('"', "'")


def tag_format(tags: Indices) -> Integer:
    """The narrowest format that holds all the tags."""
    return Integer(len(str(tags.max(initial=1))))
