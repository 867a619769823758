"""One patch for many small profiles.

In a mixed model printed with CARA_ELEM, Code_Aster gives each solid cell a profile of its own.
Every operation costs something for each patch, so these profiles are read as one patch.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from resuport.formats.med.hdf5.datasets import StoredArray
from resuport.formats.med.reading.fields.layouts import LayoutPart
from resuport.model.arrays import Values
from resuport.model.field import Patch
from resuport.model.notice import Notice

_MOST_SEPARATE_PARTS = 32


class PartGroup:
    """The parts of a layout that make one patch. `ranks` are their ranks in the layout."""

    def __init__(self, parts: Sequence[LayoutPart], ranks: list[int]) -> None:
        self._parts = parts
        self._first = ranks[0]
        self._is_single = len(ranks) == 1
        if self._is_single:
            return
        entities = [parts[rank].support.entities for rank in ranks]
        sizes = [len(each) for each in entities]
        order = np.argsort(np.concatenate(entities))
        self._entities = np.concatenate(entities)[order]
        self._rank_of_row = np.repeat(ranks, sizes)[order]
        self._row_in_part = np.concatenate([np.arange(size) for size in sizes])[order]

    def patch(self, arrays: Sequence[StoredArray], notices: tuple[Notice, ...]) -> Patch:
        """The patch of a step that has these parts. `arrays` are those of its whole layout."""
        first = self._parts[self._first].patch(arrays[self._first], notices)
        if self._is_single:
            return first
        return replace(first, entities=self._entities, read=partial(self._read, arrays))

    def _read(self, arrays: Sequence[StoredArray], rows: slice) -> Values:
        ranks = self._rank_of_row[rows]
        own_rows = self._row_in_part[rows].tolist()
        breaks = np.flatnonzero(np.diff(ranks)) + 1
        pieces = []
        for start, stop in pairwise([0, *breaks.tolist(), len(ranks)]):
            patch = self._parts[ranks[start]].patch(arrays[ranks[start]], ())
            pieces.append(patch.read(slice(own_rows[start], own_rows[stop - 1] + 1)))
        return np.concatenate(pieces)


def part_groups(parts: Sequence[LayoutPart], ranks: Sequence[int]) -> list[PartGroup]:
    """A group for each part of these ranks, or one for many parts that are alike."""
    alike: dict[object, list[int]] = {}
    for rank in ranks:
        alike.setdefault(_likeness(parts[rank]), []).append(rank)
    groups: list[list[int]] = []
    for own in alike.values():
        groups += [own] if len(own) > _MOST_SEPARATE_PARTS else [[rank] for rank in own]
    return [PartGroup(parts, own) for own in sorted(groups)]


def _likeness(part: LayoutPart) -> object:
    """A key that is equal for parts that can make one patch."""
    if part.place.location == "cell_nodes" and part.node_order is None:
        # On lines and faces, scrambling is judged for each profile.
        return part
    return (part.place, part.cell_type, part.points, part.sub_points, part.rule)
