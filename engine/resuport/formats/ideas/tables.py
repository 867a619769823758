"""I-DEAS's codes for cells, and their node order."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from resuport.model.arrays import Indices
from resuport.model.cells import ALTERNATING_ORDERS, CellType
from resuport.model.mesh import Modelling

NODE = 7
"""The code of a group member that is a node."""

CELL = 8
"""The code of a group member that is a cell."""

BEAM_DESCRIPTORS = frozenset({11, 21, 22, 23, 24, 31, 32})
"""The descriptors whose cells have an extra record before their nodes."""


class Codes(NamedTuple):
    """What Code_Aster writes for a type of cell when no model is given."""

    graphic: int
    descriptor: int
    property: int


# By the type in the source: a degraded cell keeps its own property number.
CODES = {
    "POI1": Codes(30, 161, 1),
    "SEG2": Codes(1, 21, 2),
    "SEG3": Codes(35, 24, 4),
    "SEG4": Codes(1, 21, 2),
    "TRIA3": Codes(2, 74, 7),
    "TRIA6": Codes(3, 72, 9),
    "TRIA7": Codes(3, 72, 11),
    "QUAD4": Codes(5, 71, 12),
    "QUAD8": Codes(6, 75, 14),
    "QUAD9": Codes(6, 75, 16),
    "TETRA4": Codes(14, 111, 18),
    "TETRA10": Codes(15, 118, 19),
    "PENTA6": Codes(16, 112, 20),
    "PENTA15": Codes(17, 113, 21),
    "PENTA18": Codes(17, 113, 22),
    "HEXA8": Codes(19, 115, 24),
    "HEXA20": Codes(20, 116, 25),
    "HEXA27": Codes(20, 116, 26),
}

FACE_TENS: dict[Modelling, int] = {
    "plane-stress": 40,
    "plane-strain": 50,
    "axisymmetric": 80,
    "shell": 90,
}
FACE_UNITS = {"TRIA3": 1, "TRIA6": 2, "QUAD4": 4, "QUAD8": 5}
"""The descriptor of a face is the sum of its entries in `FACE_TENS` and `FACE_UNITS`."""


def aster_to_ideas(cell_type: CellType) -> Indices:
    """The rank in Aster order of each written node."""
    return cell_type.node_order(ALTERNATING_ORDERS.get(cell_type.name))


def ideas_to_aster(cell_type: CellType) -> Indices:
    """The rank in the file of each node, taken in Aster order."""
    return np.argsort(aster_to_ideas(cell_type))
