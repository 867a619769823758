"""MED's names, codes and node orders."""

from __future__ import annotations

import numpy as np

from resuport.model.arrays import Indices
from resuport.model.cells import CELL_TYPES, CellType

NO_PROFILE = "MED_NO_PROFILE_INTERNAL"
SUB_POINT_MARK = "ASTER_SP"

_KEYS = "PO1 SE2 SE3 SE4 TR3 QU4 TR6 TR7 QU8 QU9 TE4 PY5 PE6 HE8 T10 P13 P15 P18 H20 H27"
MED_TO_TYPE: dict[str, CellType] = dict(zip(_KEYS.split(), CELL_TYPES.values(), strict=True))
TYPE_TO_MED = {cell_type: key for key, cell_type in MED_TO_TYPE.items()}

FOREIGN_TYPES = {"POG": "polygon", "PO2": "polygon", "POE": "polyhedron", "O12": "hexagonal prism"}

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

NO_VALUE = 999.999
"""Code_Aster's PDT for a step with no time, frequency or load factor."""


def med_to_aster(cell_type: CellType) -> Indices:
    return cell_type.node_order(_MED_TO_ASTER.get(cell_type.shape.name), first=0)


def aster_to_med(cell_type: CellType) -> Indices:
    return np.argsort(med_to_aster(cell_type))


def geometry_code(cell_type: CellType) -> int:
    return 100 * cell_type.dimension + cell_type.node_count
