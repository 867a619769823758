"""Which cells are no more than a face, an edge or a node of another cell."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from resuport.model.arrays import Indices, Mask
from resuport.model.cells import Corners, Shape
from resuport.model.mesh import Mesh

Keys = NDArray[np.uint64]


class Sides:
    """Matches the kept cells of a mesh with the sides of those of a higher dimension.

    A set of corners is known by the sum of a fixed random 64-bit number for each.
    """

    def __init__(self, mesh: Mesh, kept: Mask) -> None:
        self._mesh = mesh
        self._kept = kept
        self._numbers = np.random.default_rng(0).integers(0, 2**64, mesh.node_count, np.uint64)

    def cells(self, dimension: int) -> Indices:
        """The kept cells of a dimension, ascending."""
        return np.flatnonzero(self._kept & self._mesh.cells_of_dimension(dimension))

    def owner_counts(self, dimension: int) -> Indices:
        """For each of `cells(dimension)`, how many larger cells have it as a side."""
        keys, key_of = np.unique(self._own_keys(dimension), return_inverse=True)
        counts = np.zeros(len(keys), int)
        if len(keys):
            for sides in self._side_keys(dimension):
                ranks = np.searchsorted(keys, sides).clip(max=len(keys) - 1)
                counts += np.bincount(ranks[keys[ranks] == sides], minlength=len(keys))
        return counts[key_of]

    def first_twins(self, dimension: int) -> Indices:
        """For each of `cells(dimension)`, the first cell that has the same corners."""
        keys = self._own_keys(dimension)
        _, first, key_of = np.unique(keys, return_index=True, return_inverse=True)
        return self.cells(dimension)[first[key_of]]

    def overlapping_solids(self) -> Indices:
        """The solids that repeat another, or that have a face which two others have too."""
        solids = self.cells(3)
        _, key_of, counts = np.unique(self._own_keys(3), return_inverse=True, return_counts=True)
        overlaps = counts[key_of] > 1
        keys = np.sort(np.concatenate([np.empty(0, np.uint64), *self._side_keys(2)]))
        crowded = keys[2:][keys[2:] == keys[:-2]]
        if not len(crowded):
            return solids[overlaps]
        start = 0
        for shape, numbers in self._node_numbers(range(3, 4)):
            rows = slice(start, start + numbers.shape[1])
            for corners in shape.faces:
                face = numbers[list(corners)]
                overlaps[rows] |= np.isin(face.sum(axis=0), crowded) & _has_area(face)
            start = rows.stop
        return solids[overlaps]

    def _own_keys(self, dimension: int) -> Keys:
        keys = [np.empty(0, np.uint64)]
        for shape, numbers in self._node_numbers(range(dimension, dimension + 1)):
            keys.append(numbers[: len(shape.corners)].sum(axis=0))
        return np.concatenate(keys)

    def _side_keys(self, dimension: int) -> Iterator[Keys]:
        for shape, numbers in self._node_numbers(range(dimension + 1, 4)):
            for corners in _sides_of(shape, dimension, len(numbers)):
                yield numbers[list(corners)].sum(axis=0)

    def _node_numbers(self, dimensions: range) -> Iterator[tuple[Shape, Keys]]:
        """For each type, the numbers of the nodes of its kept cells, as (nodes, cells)."""
        for block, span in self._mesh.spans():
            if block.cell_type.dimension in dimensions:
                yield block.cell_type.shape, self._numbers[block.connectivity[self._kept[span]].T]


def _has_area(face: Keys) -> Mask:
    """Any number of collapsed solids may share a face that is only an edge."""
    changes = np.diff(np.sort(face, axis=0), axis=0) != 0
    has_three_corners: Mask = changes.sum(axis=0) >= 2
    return has_three_corners


def _sides_of(shape: Shape, dimension: int, node_count: int) -> tuple[Corners, ...]:
    if dimension == 2:
        return shape.faces
    if dimension == 1:
        return shape.edges
    return tuple((node,) for node in range(node_count))
