"""Records made of constant text and columns, rendered in chunks that stay in the processor's cache."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, TypeAlias

import numpy as np

from resuport.model.arrays import Indices, Names, Values
from resuport.records.words import BLANK, Bytes, store

Chunk: TypeAlias = bytes | Bytes
"""Text ready to write. An array is contiguous, and belongs to whoever receives it."""

_CHUNK_BYTES = 1 << 19
_MIXED_ROWS = 1 << 14


class FieldFormat(Protocol):
    @property
    def width(self) -> int: ...

    def render(self, values: Values, fields: Bytes) -> None:
        """Write `values` (fields, rows) into `fields` (fields, rows, width), which holds blanks."""


@dataclass(frozen=True)
class Text:
    """Left-aligned names, padded with blanks."""

    width: int

    @classmethod
    def holding(cls, names: Names, least: int) -> Text:
        """At least `least` columns, and more only if a name needs them."""
        return cls(
            least if names.itemsize <= least else int(np.strings.str_len(names).max(initial=least))
        )

    def render(self, values: Names, fields: Bytes) -> None:
        text = values.astype(f"S{self.width}", order="C")[..., None].view(np.uint8)
        # Control characters become blanks too, so that no name can start a line.
        np.maximum(text.ravel(), np.full(text.size, BLANK, np.uint8), out=text.ravel())
        store(fields, 0, text.view("u8" if self.width == 8 else f"V{self.width}")[..., 0])


@dataclass(frozen=True)
class Column:
    """`values` is (rows), (rows, fields) or (rows, lines, fields).

    Each line is `indent`, then every field behind its `gap`, then `end`.
    """

    values: Values
    format: FieldFormat
    gap: bytes = b""
    indent: bytes = b""
    end: bytes = b""

    @property
    def grid(self) -> Values:
        return self.values[(slice(None), *(None,) * (3 - self.values.ndim))]

    @property
    def blank(self) -> bytes:
        _, lines, count = self.grid.shape
        return (self.indent + (self.gap + b" " * self.format.width) * int(count) + self.end) * int(
            lines
        )

    def render(self, part: slice, text: Bytes) -> None:
        values = self.grid[part]
        size, lines, count = values.shape
        pitch = len(self.gap) + self.format.width
        start = len(self.indent)
        fields = text.reshape(size, lines, -1)[..., start : start + count * pitch].reshape(
            size, lines, count, pitch
        )
        for line in range(lines if count else 0):
            self.format.render(
                values[:, line].T, fields[:, line, :, len(self.gap) :].transpose(1, 0, 2)
            )


Layout: TypeAlias = Sequence[bytes | Column]


def wrapped(column: Column, per_line: int, continuation: bytes = b"") -> list[bytes | Column]:
    """A (rows, fields) column cut into lines, the last one ended too."""
    parts: list[bytes | Column] = []
    for start in range(0, column.values.shape[1], per_line):
        indent = continuation if start else column.indent
        parts.append(
            replace(
                column, values=column.values[:, start : start + per_line], indent=indent, end=b"\n"
            )
        )
    return parts


def _row_width(layout: Layout) -> int:
    return sum(len(part if isinstance(part, bytes) else part.blank) for part in layout)


@dataclass(frozen=True)
class Records:
    """Text that is rendered only when iterated, and that knows its size beforehand."""

    size: Callable[[], int]
    chunks: Callable[[], Iterator[Chunk]]

    def __iter__(self) -> Iterator[Chunk]:
        return self.chunks()


def rows(layout: Layout) -> Records:
    """One record for each row of the layout's columns."""
    return Records(lambda: _count(layout) * _row_width(layout), lambda: _render(layout))


def _count(layout: Layout) -> int:
    (count,) = {len(part.values) for part in layout if isinstance(part, Column)}
    return count


def _render(layout: Layout) -> Iterator[Bytes]:
    blanks = [part if isinstance(part, bytes) else part.blank for part in layout]
    template = np.frombuffer(b"".join(blanks), np.uint8)
    count = _count(layout)
    # Long records still get enough rows for each numpy call to be worth making.
    step = max(_CHUNK_BYTES // len(template), min(2048, 32 * _CHUNK_BYTES // len(template)), 1)
    for first in range(0, count, step):
        part = slice(first, min(first + step, count))
        text = np.empty((part.stop - first, len(template)), np.uint8)
        text[:] = template
        start = 0
        for item, blank in zip(layout, blanks, strict=True):
            if isinstance(item, Column) and blank:
                item.render(part, text[:, start : start + len(blank)])
            start += len(blank)
        yield text


def flow(
    arrays: Iterable[Values], format: FieldFormat, per_line: int, gap: bytes = b""
) -> Iterator[Records]:
    """All the values of `arrays` as one list, `per_line` to a line. An empty list takes no line."""
    left: Values | None = None
    for array in arrays:
        flat = (
            array.ravel()
            if left is None or not len(left)
            else np.concatenate([left, array.ravel()])
        )
        whole = len(flat) - len(flat) % per_line
        yield rows([Column(flat[:whole].reshape(-1, per_line), format, gap, end=b"\n")])
        left = flat[whole:]
    if left is not None and len(left):
        yield rows([Column(left[None], format, gap, end=b"\n")])


def mixed(kinds: Indices, layout_of: Callable[[int, Indices], Layout]) -> Records:
    """Records of several layouts in any succession. `layout_of(kind, ranks)` lays out the records of those ranks."""

    def size() -> int:
        counts = enumerate(np.bincount(kinds).tolist())
        return sum(
            n * _row_width(layout_of(kind, np.array([np.argmax(kinds == kind)])))
            for kind, n in counts
            if n
        )

    return Records(size, lambda: _render_mixed(kinds, layout_of))


def _render_mixed(kinds: Indices, layout_of: Callable[[int, Indices], Layout]) -> Iterator[Bytes]:
    for first in range(0, len(kinds), _MIXED_ROWS):
        part = kinds[first : first + _MIXED_ROWS]
        if part.min() == part.max():
            yield from _render(layout_of(int(part[0]), np.arange(first, first + len(part))))
            continue
        ranks = {kind: np.flatnonzero(part == kind) for kind in np.unique(part).tolist()}
        layouts = {kind: layout_of(kind, first + chosen) for kind, chosen in ranks.items()}
        widths = np.empty(len(part), np.int64)
        for kind, chosen in ranks.items():
            widths[chosen] = _row_width(layouts[kind])
        starts = np.cumsum(widths) - widths
        text = np.empty(widths.sum(), np.uint8)
        for kind, chosen in ranks.items():
            width, done = int(widths[chosen[0]]), 0
            # A record-sized item starts at every byte, so one assignment places records at any offsets.
            slots: Values = np.ndarray((len(text) - width + 1,), f"V{width}", text, strides=(1,))
            for chunk in _render(layouts[kind]):
                slots[starts[chosen[done : done + len(chunk)]]] = chunk.view(f"V{width}")[:, 0]
                done += len(chunk)
        yield text


def squeezed(layout: Layout, filler: bytes = b"\0", table: bytes | None = None) -> Records:
    """Records of varying length: without the bytes of `filler`, and translated by `table`."""

    def chunks(layout: Layout) -> Iterator[bytes]:
        return (chunk.tobytes().translate(table, filler) for chunk in _render(layout))

    def size() -> int:
        count = _count(layout)
        every = max(1, count // 64)
        sample = [
            part if isinstance(part, bytes) else replace(part, values=part.values[::every])
            for part in layout
        ]
        return sum(map(len, chunks(sample))) * count // max(1, _count(sample))

    return Records(size, lambda: chunks(layout))
