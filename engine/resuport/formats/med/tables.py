"""The names, codes and node orders of MED, which reading and writing share."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from resuport.model.arrays import Indices
from resuport.model.cells import CELL_TYPES, CellType

NO_PROFILE = "MED_NO_PROFILE_INTERNAL"
SUB_POINT_MARK = "ASTER_SP"
FILE_COMMENT = "descripteur de fichier"

GROUP_WIDTH = 80
"""The bytes of a group's name."""

_TYPE_NAMES = {
    "PO1": "POI1",
    "SE2": "SEG2",
    "SE3": "SEG3",
    "SE4": "SEG4",
    "TR3": "TRIA3",
    "QU4": "QUAD4",
    "TR6": "TRIA6",
    "TR7": "TRIA7",
    "QU8": "QUAD8",
    "QU9": "QUAD9",
    "TE4": "TETRA4",
    "PY5": "PYRAM5",
    "PE6": "PENTA6",
    "HE8": "HEXA8",
    "T10": "TETRA10",
    "P13": "PYRAM13",
    "P15": "PENTA15",
    "P18": "PENTA18",
    "H20": "HEXA20",
    "H27": "HEXA27",
}
MED_TO_TYPE: dict[str, CellType] = {key: CELL_TYPES[name] for key, name in _TYPE_NAMES.items()}
"""The type of cell under each of MED's keys, in the order of their geometry codes."""

TYPE_TO_MED = {cell_type: key for key, cell_type in MED_TO_TYPE.items()}

# Aster node j is MED node list[j].
_MED_TO_ASTER = {
    "TETRA": "0 2 1 3 6 5 4 7 9 8",
    "PYRAM": "0 3 2 1 4 8 7 6 5 9 12 11 10",
    "PENTA": "0 2 1 3 5 4 8 7 6 12 14 13 11 10 9 17 16 15",
    "HEXA": "0 3 2 1 4 7 6 5 11 10 9 8 16 19 18 17 15 14 13 12 20 24 23 22 21 25 26",
}

STEP_PARAMETERS = {
    "INST": "time",
    "FREQ": "frequency",
    "CHAR_CRIT": "load_factor",
    "NUME_MODE": "mode",
    "ANGL": "angle",
    "MASS_GENE": "modal_mass",
    "AMOR_REDUIT": "damping",
}
"""Scalars under NUM_DATA that stand for an attribute of a step."""


class StepKey(NamedTuple):
    """The two numbers that identify a step: NDT and NOR."""

    order: int
    iteration: int


NO_STEP = StepKey(-1, -1)
"""The key of a field or a mesh that belongs to no step."""


def step_name(order: int, iteration: int) -> str:
    """The name of a step's group."""
    return f"{order:020d}{iteration:020d}"


def med_to_aster(cell_type: CellType) -> Indices:
    """For each node in Code_Aster's order, its rank in MED's."""
    return cell_type.node_order(_MED_TO_ASTER.get(cell_type.shape.name), first=0)


def aster_to_med(cell_type: CellType) -> Indices:
    """For each node in MED's order, its rank in Code_Aster's."""
    return np.argsort(med_to_aster(cell_type))


def geometry_code(cell_type: CellType) -> int:
    """MED's number for a type of cell."""
    return 100 * cell_type.dimension + cell_type.node_count
