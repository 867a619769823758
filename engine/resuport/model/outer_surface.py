"""The nodes and cells on the outer surface of a mesh."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from resuport.model.arrays import Indices, Mask
from resuport.model.cells import CellType, Corners
from resuport.model.mesh import Mesh


@dataclass(frozen=True)
class OuterSurface:
    """Masks over the nodes and the cells of a mesh."""

    nodes: Mask
    cells: Mask


@dataclass(frozen=True)
class _Side:
    """The same side of each cell of one type: a face of solids, or an edge of a plane model."""

    cell_type: CellType
    cells: slice
    connectivity: Indices
    corners: Corners

    @property
    def slots(self) -> list[int]:
        """The ranks in the cell of all the nodes on this side."""
        further = enumerate(self.cell_type.further, self.cell_type.corner_count)
        own = set(self.corners)
        return [*self.corners, *(slot for slot, parents in further if own.issuperset(parents))]


def outer_surface(mesh: Mesh) -> OuterSurface:
    """The sides that one solid alone has, with their nodes and their cells.

    In a mesh that lies in Z = 0, faces play the part of solids and the surface is the outline.
    Other shells, beams and points are on the surface unless a node of theirs is inside a solid.
    """
    dimension = 2 if mesh.is_plane else 3
    sides = list(_sides(mesh, dimension))
    nodes = np.zeros(mesh.node_count, bool)
    cells = np.zeros(mesh.cell_count, bool)
    for side, is_free in zip(sides, _free_sides(sides, mesh.node_count), strict=True):
        cells[side.cells] |= is_free
        nodes[side.connectivity[is_free][:, side.slots]] = True

    is_body = mesh.cells_of_dimension(dimension)
    nodes |= mesh.nodes_of(~is_body) & ~mesh.nodes_of(is_body)
    for block, span in mesh.spans():
        if block.cell_type.dimension != dimension:
            cells[span] = nodes[block.connectivity].all(axis=1)
    return OuterSurface(nodes, cells)


def _sides(mesh: Mesh, dimension: int) -> Iterator[_Side]:
    for block, span in mesh.spans():
        shape = block.cell_type.shape
        if shape.dimension == dimension:
            for corners in shape.faces if dimension == 3 else shape.edges:
                yield _Side(block.cell_type, span, block.connectivity, corners)


def _free_sides(sides: list[_Side], node_count: int) -> list[Mask]:
    """Sides are told apart by the sum of a fixed random 64-bit number for each corner."""
    if not sides:
        return []
    numbers = np.random.default_rng(0).integers(0, 2**64, node_count, np.uint64)
    keys = [numbers[side.connectivity[:, side.corners]].sum(axis=1) for side in sides]
    _, key_of, counts = np.unique(np.concatenate(keys), return_inverse=True, return_counts=True)
    ends = np.cumsum([len(part) for part in keys])
    return np.split(counts[key_of] == 1, ends[:-1])
