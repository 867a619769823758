"""Match the sides of cells: which faces are shared, and which cells lie on a face or an edge.

Each node gets a fixed random number. The key of a side or a cell is the sum of the numbers of its
corners, so it does not depend on their order. Two different sides have the same key with a
probability of about 1e-18.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from resuport.model.arrays import Indices, Mask, no_indices
from resuport.model.cells import CellType, Corners
from resuport.model.mesh import Mesh

_CELLS_AT_ONCE = 1 << 13
"""A batch of this size fits in the processor's cache."""


class CountedSides(NamedTuple):
    """The numbers of some sides, and how many cells have each."""

    sides: Indices
    counts: Indices


class Matches(NamedTuple):
    """Pairs of a side, by its number, and a cell that has the same corners as that side."""

    sides: Indices
    cells: Indices


@dataclass(frozen=True)
class _Batch:
    """Some cells of one type. `keys` and `marks` have the shape (sides of a cell, cells).

    A mark is 32 bits of the key, signed by the orientation of the side. So the marks of the two
    copies of an inner side add up to 0.
    """

    cells: Indices
    keys: Indices
    marks: NDArray[np.int32]


class Sides:
    """The faces (`dimension` 2), edges (1) or nodes (0) of the cells of a higher dimension.

    Only the `kept` cells count; None keeps all. The number of a side is `stride` times the
    position of its cell, plus its rank in that cell.
    """

    def __init__(self, mesh: Mesh, dimension: int, kept: Mask | None = None) -> None:
        self.stride = 8 if dimension == 2 else 32
        self._mesh = mesh
        self._dimension = dimension
        self._bucket_count = 1 << mesh.cell_count.bit_length()
        # Eight of these numbers add up without overflow.
        self._node_keys = np.random.default_rng(0).integers(1, 2**60, mesh.node_count)
        self._cell_keys = np.arange(mesh.cell_count)
        self._batches: list[_Batch] = []
        self._kept = np.ones(mesh.cell_count, bool) if kept is None else kept
        for block, span in mesh.spans():
            if block.cell_type.dimension >= dimension:
                for start in range(0, len(block), _CELLS_AT_ONCE):
                    nodes = block.connectivity[start : start + _CELLS_AT_ONCE]
                    self._add(block.cell_type, span.start + start, nodes)

    def _add(self, cell_type: CellType, first_cell: int, nodes: Indices) -> None:
        rows = np.flatnonzero(self._kept[first_cell : first_cell + len(nodes)])
        cells = first_cell + rows
        if len(rows) < len(nodes):
            nodes = nodes[rows]
        if self._dimension > 0:
            nodes = nodes[:, : cell_type.corner_count]
        node_keys = self._node_keys.take(nodes.T)
        self._cell_keys[cells] = node_keys[: cell_type.corner_count].sum(axis=0)
        if cell_type.dimension == self._dimension:
            return
        sides = _sides_of(cell_type, self._dimension)
        keys = np.empty((len(sides), len(cells)), np.int64)
        marks = np.empty(keys.shape, np.int32)
        for rank, side in enumerate(sides):
            corners = [node_keys[corner] for corner in side]
            keys[rank] = sum(corners[1:], corners[0])
            marks[rank] = keys[rank] >> 28 | 1
            marks[rank] *= 1 - 2 * _orientation(corners).view(np.int8)
        self._batches.append(_Batch(cells, keys, marks))

    def of(self, cells: Mask) -> Indices:
        """The numbers of all the sides of the marked cells."""
        numbers = [no_indices()]
        for batch in self._batches_of(cells):
            ranks = np.arange(len(batch.keys))
            numbers.append((self.stride * batch.cells + ranks[:, None]).ravel())
        return np.concatenate(numbers)

    def unpaired(self, cells: Mask) -> CountedSides:
        """The sides of the marked cells, except those that exactly two of them share.

        A side that four cells share may be taken for two pairs.
        """
        # Sorting every key is slow. So the marks are first added into buckets, where inner sides
        # cancel, and only the buckets that do not add up to 0 are sorted. Two outer sides cancel
        # by chance in about one mesh in a million, at a million cells.
        batches = list(self._batches_of(cells))
        totals = np.zeros(self._bucket_count, np.int32)
        for batch in batches:
            np.add.at(totals, self._buckets(batch.keys).ravel(), batch.marks.ravel())
        sides, keys = self._sorted_sides(batches, totals != 0)
        is_first = np.diff(keys, prepend=-1) != 0
        sizes = np.diff(np.flatnonzero(is_first), append=len(keys))
        counts = sizes.repeat(sizes)
        return CountedSides(sides[counts != 2], counts[counts != 2])

    def matches(self) -> Matches:
        """Each kept cell of this dimension, with every side that it lies on."""
        cells = np.flatnonzero(self._kept & self._mesh.cells_of_dimension(self._dimension))
        sides, ranks = self._with_keys(self._cell_keys[cells])
        return Matches(sides, cells[ranks])

    def shared_by_three(self) -> Indices:
        """The sides that three cells or more share, except faces that are collapsed to an edge."""
        keys = np.concatenate([no_indices(), *(each.keys.ravel() for each in self._batches)])
        keys.sort()
        sides, _ = self._with_keys(np.unique(keys[2:][keys[2:] == keys[:-2]]))
        found = [no_indices()]
        for _, corners, numbers, nodes in self._by_type(sides):
            changes = np.diff(np.sort(nodes[:, corners], axis=1), axis=1) != 0
            found.append(numbers[changes.sum(axis=1) >= self._dimension])
        return np.concatenate(found)

    def duplicates(self) -> Mask:
        """The kept cells, of this dimension or higher, that have the same corners as another."""
        keys = np.sort(self._cell_keys)
        return np.isin(self._cell_keys, keys[1:][keys[1:] == keys[:-1]])

    def first_duplicates(self, cells: Indices) -> Indices:
        """For each of these kept cells, the first of them that has the same corners."""
        _, first, ranks = np.unique(self._cell_keys[cells], return_index=True, return_inverse=True)
        return cells[first[ranks]]

    def nodes_of(self, sides: Indices) -> Mask:
        """The nodes on these sides, middle nodes included."""
        found = np.zeros(self._mesh.node_count, bool)
        for cell_type, corners, _, nodes in self._by_type(sides):
            further = enumerate(cell_type.further, cell_type.corner_count)
            middles = [slot for slot, parents in further if set(corners).issuperset(parents)]
            found[nodes[:, [*corners, *middles]]] = True
        return found

    def _by_type(self, sides: Indices) -> Iterator[tuple[CellType, Corners, Indices, Indices]]:
        """For each side of each cell type: its corners, its numbers, and its cells' nodes."""
        cells, ranks = np.divmod(sides, self.stride)
        for block, span in self._mesh.spans():
            in_block = (cells >= span.start) & (cells < span.stop)
            if in_block.any():
                for rank, corners in enumerate(_sides_of(block.cell_type, self._dimension)):
                    chosen = in_block & (ranks == rank)
                    nodes = block.connectivity[cells[chosen] - span.start]
                    yield block.cell_type, corners, sides[chosen], nodes

    def _buckets(self, keys: Indices) -> Indices:
        return keys & (self._bucket_count - 1)

    def _batches_of(self, cells: Mask) -> Iterator[_Batch]:
        for batch in self._batches:
            wanted = cells.take(batch.cells)
            if wanted.all():
                yield batch
            elif wanted.any():
                keys = batch.keys.compress(wanted, axis=1)
                yield _Batch(batch.cells[wanted], keys, batch.marks.compress(wanted, axis=1))

    def _sorted_sides(self, batches: Sequence[_Batch], buckets: Mask) -> tuple[Indices, Indices]:
        """The numbers and the keys of the sides in the marked buckets, sorted by key."""
        numbers = [no_indices()]
        found = [no_indices()]
        for batch in batches:
            places = np.flatnonzero(buckets.take(self._buckets(batch.keys)))
            ranks = places // len(batch.cells)
            cells = batch.cells.take(places - ranks * len(batch.cells))
            numbers.append(self.stride * cells + ranks)
            found.append(batch.keys.take(places))
        keys = np.concatenate(found)
        order = np.argsort(keys)
        return np.concatenate(numbers).take(order), keys.take(order)

    def _with_keys(self, wanted: Indices) -> tuple[Indices, Indices]:
        """The sides that have one of these keys, and for each the rank of that key."""
        if not len(wanted):
            return no_indices(), no_indices()
        buckets = np.zeros(self._bucket_count, bool)
        buckets[self._buckets(wanted)] = True
        sides, keys = self._sorted_sides(self._batches, buckets)
        starts = np.searchsorted(keys, wanted, "left")
        counts = np.searchsorted(keys, wanted, "right") - starts
        ranks = np.repeat(np.arange(len(wanted)), counts)
        offsets = np.arange(len(ranks)) - (np.cumsum(counts) - counts)[ranks]
        return sides[starts[ranks] + offsets], ranks


def _sides_of(cell_type: CellType, dimension: int) -> tuple[Corners, ...]:
    if dimension == 2:
        return cell_type.shape.faces
    if dimension == 1:
        return cell_type.shape.edges
    return tuple((node,) for node in range(cell_type.node_count))


def _orientation(keys: Sequence[Indices]) -> Mask:
    """The orientation of each side, as a boolean that does not depend on a face's first corner."""
    if len(keys) == 4:
        first, second, third, fourth = keys
        return (first < third) ^ (second < fourth) ^ (first + third < second + fourth)
    if len(keys) == 3:
        first, second, third = keys
        return (first < second) ^ (second < third) ^ (third < first)
    return keys[0] < keys[-1]


class OuterSurface(NamedTuple):
    """The nodes and the cells on the outer surface of a mesh."""

    nodes: Mask
    cells: Mask


def outer_surface(mesh: Mesh) -> OuterSurface:
    """The nodes and the cells of the faces that belong to only one solid.

    For a mesh in the plane Z = 0, this is the outline of its faces. Other cells (shells, beams,
    points) are on the surface unless one of their nodes is inside a solid.
    """
    dimension = 2 if mesh.is_plane else 3
    is_body = mesh.cells_of_dimension(dimension)
    sides = Sides(mesh, dimension - 1, is_body)
    unpaired = sides.unpaired(is_body)
    free = unpaired.sides[unpaired.counts == 1]
    nodes = sides.nodes_of(free)
    cells = np.zeros(mesh.cell_count, bool)
    cells[free // sides.stride] = True
    if is_body.all():
        return OuterSurface(nodes, cells)

    nodes |= mesh.nodes_of(~is_body) & ~mesh.nodes_of(is_body)
    for block, span in mesh.spans():
        if block.cell_type.dimension != dimension:
            cells[span] = nodes[block.connectivity].all(axis=1)
    return OuterSurface(nodes, cells)
