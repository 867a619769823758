"""Build the blocks of a mesh from a text file, which lists cells in any order."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from resuport.model.arrays import Indices, no_indices
from resuport.model.cells import CELL_TYPES, CellType
from resuport.model.mesh import CellBlock


class PositionIndex:
    """An index that finds the position of a label or a name."""

    def __init__(self, keys: NDArray[Any]) -> None:
        self._order = np.argsort(keys, kind="stable").astype(np.int32)
        self._sorted = keys[self._order]
        self._table: Indices | None = None
        are_labels = keys.dtype.kind == "i" and len(keys) > 0
        if are_labels and self._sorted[0] >= 0 and self._sorted[-1] < 8 * len(keys):
            # Labels with few gaps use a lookup table. A -1 at each end answers for other labels.
            self._table = np.full(self._sorted[-1] + 3, -1, np.int32)
            self._table[keys + 1] = np.arange(len(keys))

    def repeat(self) -> int | None:
        """The position of the first key that repeats an earlier one. None if all are distinct."""
        repeats = self._order[1:][self._sorted[1:] == self._sorted[:-1]]
        return int(repeats.min()) if len(repeats) else None

    def find(self, keys: NDArray[Any]) -> Indices:
        """The position of each key, or -1 if it is not there."""
        if self._table is not None:
            found: Indices = self._table.take(keys + 1, mode="clip")
            return found
        if not len(self._sorted):
            return np.full(keys.shape, -1, np.int32)
        ranks = np.minimum(np.searchsorted(self._sorted, keys), len(self._sorted) - 1)
        return np.where(self._sorted[ranks] == keys, self._order[ranks], -1)


class Cells(NamedTuple):
    """Some cells of one type, with the rank of each in its file."""

    cell_type: CellType
    ranks: Indices
    connectivity: Indices


def sorted_into_blocks(
    parts: Sequence[Cells],
) -> tuple[tuple[CellBlock, ...], Indices, Indices | None]:
    """Sort cells into one block for each type.

    Returns the blocks, the rank in the file of each sorted cell, and the mesh's `cell_order`.
    """
    blocks = []
    ranks = [no_indices()]
    for cell_type in CELL_TYPES.values():
        members = [part for part in parts if part.cell_type is cell_type and len(part.ranks)]
        if members:
            own = np.concatenate([part.ranks for part in members])
            order = np.argsort(own, kind="stable")
            blocks.append(
                CellBlock(cell_type, np.concatenate([part.connectivity for part in members])[order])
            )
            ranks.append(own[order])
    joined = np.concatenate(ranks)
    if (np.diff(joined) > 0).all():
        return tuple(blocks), joined, None
    return tuple(blocks), joined, np.argsort(joined, kind="stable")


def first_of_each(members: Indices) -> Indices:
    """The members without repeats, in the order of their first appearance."""
    if (np.diff(members) > 0).all():
        return members
    firsts: Indices = members[np.sort(np.unique(members, return_index=True)[1])]
    return firsts
