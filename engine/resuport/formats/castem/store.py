"""Objects other than meshes, numbered as they are added and written a pile at a time."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from resuport.formats.castem.dialect import CastemDialect, reals
from resuport.formats.writing.output import Piece
from resuport.model.naming import ascii_line
from resuport.model.step import Parameter
from resuport.records import Integer, flow

NODAL_FIELDS = 2
TABLES = 10
REALS = 25
INTEGERS = 26
WORDS = 27
CELL_FIELDS = 39

_TEXT_COLUMNS = 72


class ObjectReference(NamedTuple):
    """A pile number, and a rank among all the file's objects of that pile."""

    pile: int
    rank: int


class TableEntry(NamedTuple):
    """One entry of a table."""

    key: ObjectReference
    value: ObjectReference


@dataclass
class _Pile:
    items: list[Any] = field(default_factory=list)
    named: dict[str, int] = field(default_factory=dict)


class ObjectStore:
    """The piles of words, numbers, tables and fields.

    At level 3, each addition is written as a pile of its own. In the modern dialect, each pile is
    written once.
    """

    def __init__(self, dialect: CastemDialect) -> None:
        self._dialect = dialect
        self._counts: Counter[int] = Counter()
        self._open: dict[int, _Pile] = defaultdict(_Pile)
        self._closed: list[Iterable[Piece]] = []

    def add(
        self, pile: int, items: Sequence[object], name: str | None = None
    ) -> list[ObjectReference]:
        """Add objects to a pile. `name` is that of the last.

        A field is given as its pieces of text, and a table as a list of entries.
        """
        first = self._counts[pile] + 1
        self._counts[pile] += len(items)
        self._open[pile].items += items
        if name:
            self._open[pile].named[name] = self._counts[pile]
        if not self._dialect.modern:
            self._close(pile)
        return [ObjectReference(pile, first + rank) for rank in range(len(items))]

    def add_value(self, value: Parameter) -> ObjectReference:
        """Add a number or a text to the pile of its type."""
        if isinstance(value, str):
            return self.add(WORDS, [ascii_line(value).ljust(16)])[0]
        if isinstance(value, int):
            return self.add(INTEGERS, [value])[0]
        return self.add(REALS, [value])[0]

    def next_table(self) -> ObjectReference:
        """The reference that the next table will have."""
        return ObjectReference(TABLES, self._counts[TABLES] + 1)

    def piles(self) -> Iterator[Piece]:
        """The text of all the piles."""
        for pile in sorted(self._open):
            self._close(pile)
        for pieces in self._closed:
            yield from pieces

    def _close(self, number: int) -> None:
        pile = self._open.pop(number)
        self._closed.append([self._dialect.pile(number, pile.named, len(pile.items))])
        if number == WORDS:
            self._closed.append(self._words(pile.items))
        elif number == INTEGERS:
            self._closed.append([self._dialect.line(len(pile.items))])
            self._closed.append(flow([np.array(pile.items)], Integer(11), 7))
        elif number == REALS:
            self._closed.append([self._dialect.line(len(pile.items))])
            self._closed.append(reals([np.array(pile.items)], self._dialect.real))
        elif number == TABLES:
            self._closed.append(self._tables(pile.items))
        else:
            self._closed += pile.items

    def _words(self, items: list[str]) -> Iterator[Piece]:
        dialect = self._dialect
        text = "".join(items)
        per_line = _TEXT_COLUMNS
        if dialect.modern or len(text) > _TEXT_COLUMNS:
            per_line -= 1
        yield dialect.line(len(text), len(items))
        for start in range(0, len(text), per_line):
            yield text[start : start + per_line].rjust(_TEXT_COLUMNS).encode() + b"\n"
        ends = np.array(list(accumulate(map(len, items))))
        yield from flow([ends], Integer(dialect.width), dialect.offsets_per_line)

    def _tables(self, tables: list[list[TableEntry]]) -> Iterator[Piece]:
        for table in tables:
            numbers: list[int] = []
            for entry in table:
                numbers += [*entry.key, *entry.value]
            yield self._dialect.line(len(numbers)) + self._dialect.line(*numbers)
