"""The faces of a mesh's solids, and which of them have no other side.

Every node gets a random key, and a face is known by the sum of its corners' keys, whatever their
order. Sorting all those sums would take longer than the rest of a first picture. So each face adds
a mark to one of many buckets, with a sign that tells which way round it turns. The two sides of a
face cancel, and only the faces of the few buckets that do not come to zero are sorted.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import default_rng
from numpy.typing import NDArray

from resuport import Mesh
from resuport.frontend import CellType, Indices, Mask, no_indices

_AT_ONCE = 1 << 13
"""Small enough for the cache. Large temporary arrays cost more in page faults than in work."""


@dataclass(frozen=True)
class Matches:
    """The numbers of some faces, and for each the row that was asked for."""

    faces: Indices
    rows: Indices


@dataclass(frozen=True)
class _Batch:
    """The `codes` and `marks` of the faces of some `cells`, as (faces of a cell, cells).

    A code is a face's sum, whose low bits give way to its number: sorting plain numbers is far
    quicker than argsort. In a million cells a few sums collide; those faces count as unpaired.
    """

    cells: slice
    codes: Indices
    marks: NDArray[np.int32]


class SolidFaces:
    """All the faces of the solids. The number of a face is 8 times its cell, plus its rank."""

    def __init__(self, mesh: Mesh) -> None:
        cell_bits = mesh.cell_count.bit_length()
        self._number_width = cell_bits + 3
        self._number_bits = (1 << self._number_width) - 1
        self._bucket_count = 1 << cell_bits
        self._keys = default_rng(0).integers(-(2**63), 2**63, mesh.node_count)
        self._cell_sums = np.arange(mesh.cell_count)
        self._batches = []
        for block, span in mesh.spans():
            if block.cell_type.dimension != 3:
                continue
            for start in range(0, len(block), _AT_ONCE):
                rows = block.connectivity[start : start + _AT_ONCE]
                self._batches.append(self._batch(block.cell_type, rows, span.start + start))

    def _batch(self, cell_type: CellType, rows: Indices, first_cell: int) -> _Batch:
        cells = slice(first_cell, first_cell + len(rows))
        corners = self._keys.take(rows[:, : cell_type.corner_count].T)
        self._cell_sums[cells] = corners.sum(axis=0)
        numbers = 8 * np.arange(cells.start, cells.stop)
        codes = np.empty((len(cell_type.shape.faces), len(rows)), np.int64)
        marks = np.empty(codes.shape, np.int32)
        for rank, face in enumerate(cell_type.shape.faces):
            keys = [corners[corner] for corner in face]
            sums = sum(keys[1:], keys[0]) & ~self._number_bits
            codes[rank] = sums | (numbers + rank)
            marks[rank] = sums >> 32 | 1
            marks[rank] *= 1 - 2 * _turns(keys).view(np.int8)
        return _Batch(cells, codes, marks)

    def _buckets(self, codes: Indices) -> Indices:
        return codes >> self._number_width & (self._bucket_count - 1)

    def _batches_of(self, cells: Mask) -> Iterator[_Batch]:
        for batch in self._batches:
            wanted = cells[batch.cells]
            if wanted.all():
                yield batch
            elif wanted.any():
                codes = batch.codes.compress(wanted, axis=1)
                yield _Batch(batch.cells, codes, batch.marks.compress(wanted, axis=1))

    def _sorted_codes(self, batches: Sequence[_Batch], buckets: Mask) -> Indices:
        """Those that fall in the marked buckets."""
        found = [batch.codes[buckets.take(self._buckets(batch.codes))] for batch in batches]
        return np.sort(np.concatenate([no_indices(), *found]))

    def twins(self) -> Mask:
        """The solids that have the same corners as another."""
        buckets = self._cell_sums & self._number_bits
        counts = np.zeros(self._number_bits + 1, np.uint8)
        np.add.at(counts, buckets, np.uint8(1))
        ordered = np.sort(self._cell_sums[counts.take(buckets) != 1])
        return np.isin(self._cell_sums, ordered[1:][ordered[1:] == ordered[:-1]])

    def of(self, cells: Mask) -> Indices:
        """The numbers of all the faces of the marked cells."""
        codes = [batch.codes.ravel() for batch in self._batches_of(cells)]
        return np.concatenate([no_indices(), *codes]) & self._number_bits

    def unpaired(self, cells: Mask) -> Indices:
        """The numbers of the faces of the marked cells, but those that just two of them share."""
        batches = list(self._batches_of(cells))
        totals = np.zeros(self._bucket_count, np.int32)
        for batch in batches:
            np.add.at(totals, self._buckets(batch.codes).ravel(), batch.marks.ravel())
        codes = self._sorted_codes(batches, totals != 0)
        sums = codes & ~self._number_bits
        # Item k tells whether faces k - 1 and k are the two sides of one face.
        paired = np.zeros(len(codes) + 1, bool)
        paired[1:-1] = sums[1:] == sums[:-1]
        crowded = np.flatnonzero(paired[1:] & paired[:-1])
        paired[crowded] = False
        paired[crowded + 1] = False
        return codes[~(paired[1:] | paired[:-1])] & self._number_bits

    def on(self, corners: Indices) -> Matches:
        """The faces that have the nodes of a row of `corners`: at most two for each row."""
        sums = self._keys[corners].sum(axis=1) & ~self._number_bits
        buckets = np.zeros(self._bucket_count, bool)
        buckets[self._buckets(sums)] = True
        codes = self._sorted_codes(self._batches, buckets)
        if not len(codes):
            return Matches(no_indices(), no_indices())
        starts = np.searchsorted(codes, sums)
        sides = codes.take([starts, starts + 1], mode="clip")
        is_match = sides & ~self._number_bits == sums
        return Matches(sides[is_match] & self._number_bits, np.nonzero(is_match)[1])


def _turns(keys: Sequence[Indices]) -> Mask:
    """A truth that changes when the corners of a face are reversed, but not when they rotate."""
    if len(keys) == 3:
        first, second, third = keys
        return (first < second) ^ (second < third) ^ (third < first)
    first, second, third, fourth = keys
    return (first < third) ^ (second < fourth) ^ (first + third < second + fourth)
