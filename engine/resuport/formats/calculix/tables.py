"""The elements of CalculiX: their names, the order of their nodes, and their faces."""

from __future__ import annotations

import re
from typing import NamedTuple

from resuport.model.arrays import Indices
from resuport.model.cells import CELL_TYPES, CellType, Corners
from resuport.model.mesh import Modelling

LARGEST_LABEL = 2**31 - 1

_RESULT_TYPES = "HEXA8 PENTA6 TETRA4 HEXA20 PENTA15 TETRA10 TRIA3 TRIA6 QUAD4 QUAD8 SEG2 SEG3"

CELL_TYPE_BY_CODE = {code: CELL_TYPES[name] for code, name in enumerate(_RESULT_TYPES.split(), 1)}
"""The cells of a `.frd` file. They all have Code_Aster's node order."""


class ElementType(NamedTuple):
    """A type of element in a deck."""

    cell_type: CellType
    modelling: Modelling


_FACES = {"3": "TRIA3", "4": "QUAD4", "6": "TRIA6", "8": "QUAD8"}
_SOLIDS = {"4": "TETRA4", "6": "PENTA6", "8": "HEXA8"}
_QUADRATIC_SOLIDS = {"10": "TETRA10", "15": "PENTA15", "20": "HEXA20"}

_FAMILIES: dict[str, tuple[Modelling, dict[str, str]]] = {
    "C3D": ("3d", _SOLIDS | _QUADRATIC_SOLIDS),
    "S": ("shell", _FACES),
    "CPS": ("plane-stress", _FACES),
    "CPE": ("plane-strain", _FACES),
    "CAX": ("axisymmetric", _FACES),
    "B3": ("beam", {"1": "SEG2", "2": "SEG3"}),
    "SPRING": ("discrete", {"A": "SEG2"}),
    "MASS": ("discrete", {"": "POI1"}),
}

WRITTEN_TYPES = {
    family + ending: ElementType(CELL_TYPES[cell], modelling)
    for family, (modelling, cells) in _FAMILIES.items()
    for ending, cell in cells.items()
}
"""One name for each kind of element on each type of cell."""

_READ_AS = {
    **{f"F3D{ending}": f"C3D{ending}" for ending in _SOLIDS},
    **{f"M3D{ending}": f"S{ending}" for ending in _FACES},
    **{f"DC2D{ending}": f"CPS{ending}" for ending in _FACES},
    **dict.fromkeys(("B21", "T2D2", "T3D2", "U1"), "B31"),
    **dict.fromkeys(("B22", "T3D3", "D"), "B32"),
    **dict.fromkeys(("SPRING2", "DASHPOTA", "GAPUNI"), "SPRINGA"),
    **dict.fromkeys(("SPRING1", "DCOUP3D"), "MASS"),
    "US3": "S3",
    "US45": "S4",
}

_VARIANT = re.compile(r"(?:D(?=C3D|CAX|S\d))?(.*\d)[RITHM]*")
"""A D before the name marks heat transfer. Letters after it give the integration or the like."""

_DECK_ORDERS = {
    "SEG3": "1 3 2",
    "PENTA15": "1 2 3 4 5 6 7 8 9 13 14 15 10 11 12",
    "HEXA20": "1 2 3 4 5 6 7 8 9 10 11 12 17 18 19 20 13 14 15 16",
}

_SIDES = {
    "TRIA": "12 23 31",
    "QUAD": "12 23 34 41",
    "TETRA": "123 142 243 341",
    "PENTA": "123 456 1254 2365 3146",
    "HEXA": "1234 5876 1562 2673 3784 4851",
}


def element_type(name: str) -> ElementType | None:
    """The type that a deck calls so, or None if it is not known."""
    variant = _VARIANT.fullmatch(name)
    if variant:
        name = variant[1]
    return WRITTEN_TYPES.get(_READ_AS.get(name, name))


def deck_order(cell_type: CellType) -> Indices:
    """For each node of an element in a deck, its rank in Code_Aster's order."""
    return cell_type.node_order(_DECK_ORDERS.get(cell_type.name))


def sides_of(cell_type: CellType) -> list[Corners]:
    """The corners of S1, S2 and so on: the faces of a solid, or the edges of a plane element."""
    words = _SIDES.get(cell_type.shape.name, "").split()
    return [tuple(int(digit) - 1 for digit in word) for word in words]
