"""Turns records into text, in chunks that fit the processor's cache."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from resuport.model.arrays import Indices, Values
from resuport.records.layout import Column, FieldFormat, Layout, blank_of, row_count, row_width
from resuport.records.words import Bytes, windows

Chunk: TypeAlias = bytes | Bytes
"""Text ready to write. An array is contiguous, and the receiver may keep it."""

LayoutOfKind: TypeAlias = Callable[[int, Indices], Layout]

_CHUNK_BYTES = 1 << 19
_LARGEST_CHUNK_BYTES = 1 << 24
_WORTHWHILE_ROWS = 2048
_MIXED_ROWS = 1 << 14
_SAMPLE_ROWS = 64


@dataclass(frozen=True)
class Records:
    """Text that is formatted only when iterated. `size` gives its length without formatting it."""

    size: Callable[[], int]
    chunks: Callable[[], Iterator[Chunk]]

    def __iter__(self) -> Iterator[Chunk]:
        return self.chunks()


def rows(layout: Layout) -> Records:
    """One record for each row of the layout's columns."""
    return Records(lambda: row_count(layout) * row_width(layout), lambda: _render(layout))


def _render(layout: Layout) -> Iterator[Bytes]:
    blanks = [blank_of(part) for part in layout]
    template = np.frombuffer(b"".join(blanks), np.uint8)
    count = row_count(layout)
    # Long records still get enough rows for each numpy call to be worth making.
    least_rows = min(_WORTHWHILE_ROWS, _LARGEST_CHUNK_BYTES // len(template))
    rows_per_chunk = max(_CHUNK_BYTES // len(template), least_rows, 1)
    for first in range(0, count, rows_per_chunk):
        part = slice(first, min(first + rows_per_chunk, count))
        text = np.empty((part.stop - first, len(template)), np.uint8)
        text[:] = template
        start = 0
        for item, blank in zip(layout, blanks, strict=True):
            if isinstance(item, Column):
                item.render(part, text[:, start : start + len(blank)])
            start += len(blank)
        yield text


class RecordTemplate:
    """Records that are written many times, with other values in their last columns.

    `start` is formatted once and kept in memory. `columns` only give the shape of the rest.
    """

    def __init__(self, start: Layout, columns: Sequence[Column]) -> None:
        blanks = [column.blank for column in columns]
        self._text = np.concatenate(list(_render([*start, *blanks])))
        self._places: list[slice] = []
        offset = row_width(start)
        for blank in blanks:
            self._places.append(slice(offset, offset + len(blank)))
            offset += len(blank)

    @property
    def size(self) -> int:
        """The number of bytes in one copy of the records."""
        return self._text.size

    def filled(self, columns: Sequence[Column]) -> Bytes:
        """Fill copies of the records with the values of `columns`. Return (copies, bytes)."""
        copy_count = row_count(columns) // len(self._text)
        text = np.tile(self._text, (copy_count, 1))
        for column, place in zip(columns, self._places, strict=True):
            column.render(slice(None), text[:, place])
        return text.reshape(copy_count, self.size)


def flow(
    arrays: Iterable[Values], format: FieldFormat, per_line: int, gap: bytes = b""
) -> Iterator[Records]:
    """All the values of `arrays` as one list, `per_line` to a line. An empty list takes no line."""
    left_over: Values = np.empty(0)
    for array in arrays:
        values = array.ravel()
        if len(left_over):
            values = np.concatenate([left_over, values])
        whole = len(values) - len(values) % per_line
        yield rows([Column(values[:whole].reshape(-1, per_line), format, gap, end=b"\n")])
        left_over = values[whole:]
    if len(left_over):
        yield rows([Column(left_over[None], format, gap, end=b"\n")])


def mixed(kinds: Indices, layout_of: LayoutOfKind) -> Records:
    """Records that have several layouts, in any order.

    `kinds` has a small number for each record. `layout_of(kind, ranks)` lays out those of one kind.
    """

    def size() -> int:
        total = 0
        for kind, count in enumerate(np.bincount(kinds).tolist()):
            if count:
                first = np.array([np.argmax(kinds == kind)])
                total += count * row_width(layout_of(kind, first))
        return total

    return Records(size, lambda: _render_mixed(kinds, layout_of))


def _render_mixed(kinds: Indices, layout_of: LayoutOfKind) -> Iterator[Bytes]:
    for first in range(0, len(kinds), _MIXED_ROWS):
        part = kinds[first : first + _MIXED_ROWS]
        if part.min() == part.max():
            yield from _render(layout_of(int(part[0]), np.arange(first, first + len(part))))
        else:
            yield _interleaved(part, first, layout_of)


def _interleaved(kinds: Indices, first: int, layout_of: LayoutOfKind) -> Bytes:
    """The text of the records from rank `first` on, formatted one kind at a time."""
    ranks = {kind: np.flatnonzero(kinds == kind) for kind in np.unique(kinds).tolist()}
    layouts = {kind: layout_of(kind, first + chosen) for kind, chosen in ranks.items()}
    widths = np.empty(len(kinds), np.int64)
    for kind, chosen in ranks.items():
        widths[chosen] = row_width(layouts[kind])
    starts = np.cumsum(widths) - widths
    text = np.empty(widths.sum(), np.uint8)
    for kind, chosen in ranks.items():
        record = f"V{widths[chosen[0]]}"
        places = windows(text, record)
        done = 0
        for chunk in _render(layouts[kind]):
            places[starts[chosen[done : done + len(chunk)]]] = chunk.view(record)[:, 0]
            done += len(chunk)
    return text


def unpadded(layout: Layout, filler: bytes = b"\0", table: bytes | None = None) -> Records:
    """Records with the bytes of `filler` removed, and the rest translated by `table`.

    Their lengths vary, so the size is an estimate from a sample of the rows.
    """

    def chunks(layout: Layout) -> Iterator[bytes]:
        for chunk in _render(layout):
            yield chunk.tobytes().translate(table, filler)

    def size() -> int:
        count = row_count(layout)
        sample = _thinned(layout, max(1, count // _SAMPLE_ROWS))
        sample_size = sum(len(chunk) for chunk in chunks(sample))
        return sample_size * count // max(1, row_count(sample))

    return Records(size, lambda: chunks(layout))


def _thinned(layout: Layout, every: int) -> Layout:
    parts = list(layout)
    for rank, part in enumerate(layout):
        if isinstance(part, Column):
            parts[rank] = replace(part, values=part.values[::every])
    return parts
