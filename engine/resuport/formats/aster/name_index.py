"""Lookup of the nodes and cells of a `.mail` file by name. Errors give the line."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from resuport.formats.aster.blocks import MailBlock
from resuport.messages import say
from resuport.model.arrays import Indices, Names, no_indices
from resuport.model.topology.assembly import PositionIndex
from resuport.records.scanning import ScanError

Entity: TypeAlias = Literal["node", "cell"]

_ROWS_AT_ONCE = 1 << 15


@dataclass(frozen=True)
class NamesWithLines:
    """Names as a file gives them, and the line of each: two arrays of one shape."""

    names: Names
    lines: Indices

    @classmethod
    def taken_from(cls, blocks: Iterable[MailBlock]) -> NamesWithLines:
        """Move the names out of some blocks. The blocks are emptied to save memory."""
        names: list[Names] = [np.empty(0, "S1")]
        lines = [no_indices()]
        for block in blocks:
            names += block.names
            lines += block.lines
            block.names.clear()
            block.lines.clear()
        all_names = np.concatenate(names)
        names.clear()
        return cls(all_names, np.concatenate(lines))

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, index: slice | tuple[slice, slice | int]) -> NamesWithLines:
        return NamesWithLines(self.names[index], self.lines[index])

    def as_records(self, width: int) -> NamesWithLines:
        """The same names, `width` to a row."""
        return NamesWithLines(self.names.reshape(-1, width), self.lines.reshape(-1, width))


class NameIndex:
    """The position of each node, or of each cell, by its name."""

    def __init__(self, defined: NamesWithLines, entity: Entity) -> None:
        self.entity = entity
        self._names = defined.names
        repeat = self._index_for(self._names).repeat()
        if repeat is not None:
            name = self._names[repeat].decode()
            causes = {
                "node": say("node {name} is defined twice", name=name),
                "cell": say("cell {name} is defined twice", name=name),
            }
            raise ScanError(int(defined.lines[repeat]), causes[entity])

    def positions(self, used: NamesWithLines) -> Indices:
        """Return the position of the node or cell with each name."""
        found = np.empty(used.names.shape, np.int32)
        for start in range(0, len(used), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            found[rows] = self._find(used.names[rows])
        if found.min(initial=0) < 0:
            first = found.argmin()
            name = used.names.flat[first].decode()
            causes = {
                "node": say("node {name} is used but never defined", name=name),
                "cell": say("cell {name} is used but never defined", name=name),
            }
            raise ScanError(int(used.lines.flat[first]), causes[self.entity])
        return found

    def _find(self, names: Names) -> Indices:
        if self._fit_numbers(names):
            return self._by_number.find(_as_numbers(names))
        return self._by_text.find(names)

    def _index_for(self, names: Names) -> PositionIndex:
        if self._fit_numbers(names):
            return self._by_number
        return self._by_text

    def _fit_numbers(self, names: Names) -> bool:
        return max(names.itemsize, self._names.itemsize) <= 8

    @cached_property
    def _by_number(self) -> PositionIndex:
        return PositionIndex(_as_numbers(self._names))

    @cached_property
    def _by_text(self) -> PositionIndex:
        return PositionIndex(self._names)


def _as_numbers(names: Names) -> Indices:
    """Return names of up to eight bytes as 64-bit integers, which compare much faster."""
    return names.astype("S8").view(">u8").astype(np.uint64)
