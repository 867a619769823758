"""The layout of a record: constant text, and columns of values."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol, TypeAlias

import numpy as np

from resuport.model.arrays import Names, Values
from resuport.records.words import BLANK, Bytes, store


class FieldFormat(Protocol):
    """Formats values on a fixed number of columns."""

    @property
    def width(self) -> int:
        """The number of columns."""

    def render(self, values: Values, fields: Bytes) -> None:
        """Write `values` (fields, rows) into `fields` (fields, rows, width), which holds blanks."""


@dataclass(frozen=True)
class TextColumn:
    """Left-aligned names, padded with blanks."""

    width: int

    @classmethod
    def holding(cls, names: Names, least: int) -> TextColumn:
        """A format that is wide enough for all the names, and at least `least` columns."""
        if names.itemsize <= least:
            return cls(least)
        return cls(int(np.strings.str_len(names).max(initial=least)))

    def render(self, values: Names, fields: Bytes) -> None:
        """Write the names into their fields."""
        text = values.astype(f"S{self.width}", order="C")[..., None].view(np.uint8)
        # Control characters become blanks too, so that no name can start a line.
        np.maximum(text.ravel(), np.full(text.size, BLANK, np.uint8), out=text.ravel())
        word = f"V{self.width}"
        if self.width == 8:
            word = "u8"
        store(fields, 0, text.view(word)[..., 0])


@dataclass(frozen=True)
class Column:
    """The values that vary from record to record: (rows), (rows, fields) or (rows, lines, fields).

    A line is `indent`, then `gap` and a value for each field, then `end`.
    """

    values: Values
    format: FieldFormat
    gap: bytes = b""
    indent: bytes = b""
    end: bytes = b""

    @property
    def grid(self) -> Values:
        """The values as (rows, lines, fields)."""
        if self.values.ndim == 1:
            return self.values[:, None, None]
        if self.values.ndim == 2:
            return self.values[:, None]
        return self.values

    @property
    def blank(self) -> bytes:
        """The text of one row, with blanks in place of its values."""
        _, line_count, field_count = self.grid.shape
        field = self.gap + b" " * self.format.width
        line = self.indent + field * int(field_count) + self.end
        return line * int(line_count)

    def render(self, part: slice, text: Bytes) -> None:
        """Write some of the rows into `text`, which holds one `blank` for each."""
        values = self.grid[part]
        if not values.size:
            return
        row_count, line_count, field_count = values.shape
        pitch = len(self.gap) + self.format.width
        start = len(self.indent)
        lines = text.reshape(row_count, line_count, -1)[..., start : start + field_count * pitch]
        fields = lines.reshape(row_count, line_count, field_count, pitch)[..., len(self.gap) :]
        # Python loops over the shorter axis, and numpy over the longer.
        if line_count > row_count:
            for row in range(row_count):
                self.format.render(values[row].T, fields[row].transpose(1, 0, 2))
            return
        for line in range(line_count):
            self.format.render(values[:, line].T, fields[:, line].transpose(1, 0, 2))


Layout: TypeAlias = Sequence[bytes | Column]


def wrapped(column: Column, per_line: int, continuation: bytes = b"") -> list[bytes | Column]:
    """Split a (rows, fields) column into lines of `per_line` values, each with a line end."""
    parts: list[bytes | Column] = []
    indent = column.indent
    for start in range(0, column.values.shape[1], per_line):
        values = column.values[:, start : start + per_line]
        parts.append(replace(column, values=values, indent=indent, end=b"\n"))
        indent = continuation
    return parts


def blank_of(part: bytes | Column) -> bytes:
    """The text of one part of a layout, before any value is written."""
    if isinstance(part, bytes):
        return part
    return part.blank


def row_width(layout: Layout) -> int:
    """The number of bytes in one record."""
    return sum(len(blank_of(part)) for part in layout)


def row_count(layout: Layout) -> int:
    """The number of records, on which all the columns must agree."""
    (count,) = {len(part.values) for part in layout if isinstance(part, Column)}
    return count
