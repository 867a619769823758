"""Solids whose nodes are listed in mirror order, which gives them a negative volume.

Code_Aster accepts such cells. Most other programs refuse them, or integrate them with a minus sign.
"""

from __future__ import annotations

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from resuport.messages import say_count
from resuport.model.arrays import Indices, Mask, Reals
from resuport.model.cells import CellType
from resuport.model.mesh import CellBlock, Mesh
from resuport.model.notice import Notice

_MIRRORED_CORNERS = {
    "TETRA": (0, 2, 1, 3),
    "PYRAM": (0, 3, 2, 1, 4),
    "PENTA": (0, 2, 1, 3, 5, 4),
    "HEXA": (0, 3, 2, 1, 4, 7, 6, 5),
}

_FLAT = 1e-12
"""A solid is flat, like a joint, if its volume is at most this fraction of its size cubed."""

_CELLS_AT_ONCE = 20_000

# The wizard plans again at each click, on the same mesh.
_KNOWN: WeakKeyDictionary[Mesh, Indices] = WeakKeyDictionary()


def volume_signs(mesh: Mesh) -> Indices:
    """For each cell, -1 if it is a solid that is inside out, 0 if it is a flat one, and else 1."""
    if mesh not in _KNOWN:
        signs = np.ones(mesh.cell_count, np.int8)
        for block, span in mesh.spans():
            if block.cell_type.dimension == 3:
                signs[span] = _signs_in(block, mesh.coordinates)
        _KNOWN[mesh] = signs
    return _KNOWN[mesh]


def _signs_in(block: CellBlock, coordinates: Reals) -> Indices:
    """The sign of each volume, from the linear map that best fits the cell's corners."""
    reference = np.array(block.cell_type.shape.corners, float)
    gradients = np.linalg.pinv(reference - reference.mean(axis=0))
    signs = np.ones(len(block), np.int8)
    for start in range(0, len(block), _CELLS_AT_ONCE):
        rows = slice(start, start + _CELLS_AT_ONCE)
        corners = coordinates.T[:, block.connectivity[rows, : len(reference)].T]
        with np.errstate(all="ignore"):
            jacobians = gradients @ (corners - corners[:, :1])
            along_x, along_y, along_z = jacobians
            volumes = (np.cross(along_x, along_y, axis=0) * along_z).sum(axis=0)
            least = _FLAT * np.abs(jacobians).max(axis=(0, 1)) ** 3
        signs[rows][volumes <= least] = 0
        signs[rows][volumes < -least] = -1
    return signs


def mirrored_order(cell_type: CellType) -> Indices:
    """The order of nodes that turns a solid over. Each further node stays between its corners."""
    corners = _MIRRORED_CORNERS[cell_type.shape.name]
    further = [set(parents) for parents in cell_type.further]
    order = list(corners)
    for parents in cell_type.further:
        mirrored = {corners[parent] for parent in parents}
        order.append(cell_type.corner_count + further.index(mirrored))
    return np.array(order)


def with_turned(mesh: Mesh, cells: Mask) -> Mesh:
    """The mesh with the marked solids turned over."""
    blocks = []
    for block, span in mesh.spans():
        rows = np.flatnonzero(cells[span])
        if len(rows):
            connectivity = block.connectivity.copy(order="F")
            connectivity[rows] = connectivity[rows][:, mirrored_order(block.cell_type)]
            block = CellBlock(block.cell_type, connectivity)
        blocks.append(block)
    return replace(mesh, blocks=tuple(blocks))


def turned_notice(cells: Indices) -> Notice:
    """The notice for the solids that were turned over, by their positions in the source."""
    message = say_count(
        len(cells),
        "{count:,} solid is inside out in the source. Its nodes are written in mirror order, "
        "so that its volume is positive.",
        "{count:,} solids are inside out in the source. Their nodes are written in mirror order, "
        "so that their volumes are positive.",
    )
    return Notice("turned-cells", len(cells), message, loss=False, cells=cells)


def flat_notices(cells: Indices, title: str) -> list[Notice]:
    """The warning that a solver will stop at these solids, if there are any."""
    if not len(cells):
        return []
    message = say_count(
        len(cells),
        "{count:,} solid has no volume, as joint elements have none. {format} refuses such a "
        "cell: cut the mesh to the others.",
        "{count:,} solids have no volume, as joint elements have none. {format} refuses such "
        "cells: cut the mesh to the others.",
        format=title,
    )
    return [Notice("flat-cells", len(cells), message, loss=False, cells=cells)]
