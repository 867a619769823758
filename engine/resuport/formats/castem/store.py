"""Objects other than meshes, numbered as they are added and written a pile at a time."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Any, TypeAlias

import numpy as np

from resuport.formats.castem.dialect import Dialect
from resuport.formats.output import Piece
from resuport.model.naming import ascii_line
from resuport.records import Integer, flow

Reference: TypeAlias = tuple[int, int]
"""A pile number, and a rank among all the file's objects of that pile."""

NODAL_FIELDS, TABLES, REALS, INTEGERS, WORDS, CELL_FIELDS = 2, 10, 25, 26, 27, 39


class Store:
    """At level 3 a pile may recur, and is closed after each addition. Today each occurs once, at the end."""

    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self._counts: Counter[int] = Counter()
        self._open: dict[int, list[tuple[Any, str | None]]] = defaultdict(list)
        self._closed: list[Iterable[Piece]] = []

    def add(self, pile: int, items: list[Any], name: str | None = None) -> list[Reference]:
        """`name` is that of the last item. A field is its pieces of text; a table is its (key, value) references."""
        first = self._counts[pile] + 1
        self._counts[pile] += len(items)
        self._open[pile] += [
            (item, name if rank == len(items) else None) for rank, item in enumerate(items, 1)
        ]
        if not self._dialect.modern:
            self._close(pile)
        return [(pile, first + rank) for rank in range(len(items))]

    def next_table(self) -> Reference:
        return TABLES, self._counts[TABLES] + 1

    def value(self, value: int | float | str) -> Reference:
        if isinstance(value, str):
            return self.add(WORDS, [f"{ascii_line(value):16}"])[0]
        return self.add(INTEGERS if isinstance(value, int) else REALS, [value])[0]

    def piles(self) -> Iterator[Piece]:
        for pile in sorted(self._open):
            self._close(pile)
        for pieces in self._closed:
            yield from pieces

    def _close(self, pile: int) -> None:
        entries = self._open.pop(pile)
        named = [
            (name, rank)
            for rank, (_, name) in enumerate(entries, self._counts[pile] - len(entries) + 1)
            if name
        ]
        self._closed += [
            [self._dialect.pile(pile, named, len(entries))],
            self._body(pile, [item for item, _ in entries]),
        ]

    def _body(self, pile: int, items: list[Any]) -> Iterator[Piece]:
        dialect = self._dialect
        if pile == WORDS:
            text = "".join(items)
            step = 71 if dialect.modern or len(text) > 72 else 72
            yield dialect.line(len(text), len(items))
            yield "".join(
                text[start : start + step].rjust(72) + "\n" for start in range(0, len(text), step)
            ).encode()
            ends = np.array(list(accumulate(map(len, items))))
            yield from flow([ends], Integer(dialect.width), 10 if dialect.modern else 12)
        elif pile in (INTEGERS, REALS):
            yield dialect.line(len(items))
            yield from (
                flow([np.array(items)], Integer(11), 7)
                if pile == INTEGERS
                else dialect.reals([np.array(items)])
            )
        elif pile == TABLES:
            for table in items:
                yield dialect.line(4 * len(table))
                yield from dialect.integers([np.array(table)])
        else:
            for pieces in items:
                yield from pieces
