"""The type of cell that each descriptor stands for."""

from __future__ import annotations

import numpy as np

from resuport.formats.ideas.tables import BEAM_DESCRIPTORS, FACE_TENS, FACE_UNITS
from resuport.model.arrays import Reals
from resuport.model.cells import CELL_TYPES, CellType
from resuport.model.mesh import MODELLINGS

NO_DESCRIPTOR = 0
"""Some meshers write this for lines, triangles and tetrahedra alike."""

UNKNOWN_MODELLING = -1

_PLATE_TENS = 60

_PYRAMID_DESCRIPTORS = [*range(101, 120), *range(300, 320)]
"""Pyramids have no standard descriptor, so writers use that of any solid."""


def _faces(name: str) -> list[int]:
    return [tens + FACE_UNITS[name] for tens in (*FACE_TENS.values(), _PLATE_TENS)]


# The descriptors of membranes, in the seventies, do not follow the pattern of the other faces.
_DESCRIPTORS = {
    "POI1": [161, 138, 139, 142, 152],
    "SEG2": [*BEAM_DESCRIPTORS, 121, 136, 137, 141, 151, 171, NO_DESCRIPTOR],
    "SEG3": [*BEAM_DESCRIPTORS, 172],
    "TRIA3": [*_faces("TRIA3"), 74, NO_DESCRIPTOR],
    "TRIA6": [*_faces("TRIA6"), 72],
    "QUAD4": [*_faces("QUAD4"), 71],
    "QUAD8": [*_faces("QUAD8"), 75],
    "TETRA4": [111, NO_DESCRIPTOR],
    "TETRA10": [118],
    "PENTA6": [112, 101],
    "PENTA15": [113, 102],
    "HEXA8": [115, 104],
    "HEXA20": [116, 105],
    "PYRAM5": _PYRAMID_DESCRIPTORS,
    "PYRAM13": _PYRAMID_DESCRIPTORS,
}


def cell_type_of(descriptor: int, node_count: int) -> CellType | None:
    """The type of a cell, or None if Code_Aster has no equivalent."""
    for name, descriptors in _DESCRIPTORS.items():
        if descriptor in descriptors and CELL_TYPES[name].node_count == node_count:
            return CELL_TYPES[name]
    return None


def modelling_of(descriptor: int, cell_type: CellType) -> int:
    """The rank in `MODELLINGS` that a face's descriptor gives; else `UNKNOWN_MODELLING`."""
    for modelling, tens in FACE_TENS.items():
        if cell_type.dimension == 2 and descriptor // 10 * 10 == tens:
            return MODELLINGS.index(modelling)
    return UNKNOWN_MODELLING


def are_pyramids(cell_type: CellType, points: Reals) -> bool:
    """Whether cells, as (cells, nodes, 3), have the shape of pyramids in our node order.

    Pyramids have no standard descriptor or node order, so their shape is the only proof.
    """
    if cell_type.further:
        return _middles_lie_on_edges(cell_type, points)
    base = points[:, :4]
    to_next = np.roll(base, -1, axis=1) - base
    to_previous = np.roll(base, 1, axis=1) - base
    to_apex = points[:, 4:5] - base
    corner_volumes = (np.cross(to_next, to_previous) * to_apex).sum(axis=-1)
    return bool((corner_volumes > 0).all())


def _middles_lie_on_edges(cell_type: CellType, points: Reals) -> bool:
    ends = points[:, np.array(cell_type.shape.edges)]
    offsets = np.linalg.norm(points[:, cell_type.corner_count :] - ends.mean(axis=2), axis=-1)
    lengths = np.linalg.norm(ends[:, :, 0] - ends[:, :, 1], axis=-1)
    return bool((offsets <= 0.3 * lengths).all())
