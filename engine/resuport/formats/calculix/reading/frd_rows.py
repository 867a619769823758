"""Tables with a row for each node: its label, then its coordinates or its values."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from resuport.formats.calculix.reading.frd_columns import REAL_WIDTH, reals, whole_numbers
from resuport.formats.calculix.reading.frd_file import ResultFile
from resuport.messages import say
from resuport.model.arrays import Indices, Reals
from resuport.records.words import BLANK, Bytes

KEY_WIDTH = 3
VALUES_PER_LINE = 6

_VALUES_AT_ONCE = 1 << 15

_NUMBER = re.compile(
    rb"\s*([-+]?\d*\.\d+E[-+]\d{2,3}?(?=\d\.|\D|$)|[-+]?(?:NAN(?:\(IND\))?|INF|1\.#\w+[-+]\d{3}))",
    re.IGNORECASE,
)
"""Older Windows builds print three digits of exponent, so that a negative number takes 13 columns
and a positive one touches the number before it."""


@dataclass(frozen=True, slots=True)
class FrdTable:
    """Where the rows of a table lie in the file.

    - `width` is the number of values in a row.
    - `row_bytes` is the size of each row, or 0 if they differ.
    - `binary_type` is numpy's name for a binary value, and empty for text.
    """

    start: int
    stop: int
    count: int
    width: int
    row_bytes: int
    label_width: int
    binary_type: str = ""


class FrdRows(NamedTuple):
    """The labels of some rows, and their values as (rows, width)."""

    labels: Indices
    values: Reals


def read_table(file: ResultFile, table: FrdTable) -> FrdRows:
    """All the rows of a table, however they are spelt."""
    return read_regular(file, table, slice(0, table.count)) or _read_by_line(file, table)


def read_regular(file: ResultFile, table: FrdTable, rows: slice) -> FrdRows | None:
    """Some rows, if they lie in the usual columns and have the usual spelling."""
    if not table.row_bytes:
        return None
    count = rows.stop - rows.start
    start = table.start + rows.start * table.row_bytes
    raw = file.read(start, start + count * table.row_bytes)
    if table.binary_type:
        stored = np.frombuffer(raw, [("label", "<i4"), ("values", table.binary_type, table.width)])
        with np.errstate(invalid="ignore"):
            values = stored["values"].astype(np.float64)
        return FrdRows(stored["label"].astype(np.int64), values.reshape(count, table.width))

    text = np.frombuffer(raw, np.uint8).reshape(count, table.row_bytes)
    lines = _line_spans(raw[: table.row_bytes])
    found = FrdRows(np.empty(count, np.int64), np.empty((count, table.width)))
    rows_at_once = max(1, _VALUES_AT_ONCE // min(table.width, VALUES_PER_LINE))
    for first in range(0, count, rows_at_once):
        part = slice(first, first + rows_at_once)
        if not _fill(FrdRows(found.labels[part], found.values[part]), text[part], lines, table):
            return None
    return found


def _line_spans(row: bytes) -> list[slice]:
    return [slice(*line.span()) for line in re.finditer(rb".*\n", row)]


def _fill(found: FrdRows, text: Bytes, lines: list[slice], table: FrdTable) -> bool:
    """Read the rows of `text` into `found`. False if any of them is unusual."""
    firsts = range(0, table.width, VALUES_PER_LINE)
    if len(lines) != len(firsts):
        return False
    start = KEY_WIDTH + table.label_width
    for span, first in zip(lines, firsts, strict=True):
        line = text[:, span]
        count = min(VALUES_PER_LINE, table.width - first)
        stop = start + count * REAL_WIDTH
        if line.shape[1] <= stop or line[:, stop:].max() > BLANK:
            return False
        key = int.from_bytes(b"-2" if first else b"-1", "little")
        values = reals(line[:, start:stop].reshape(len(line), count, REAL_WIDTH))
        if values is None or (line[:, 1:KEY_WIDTH].view("<u2") != key).any():
            return False
        found.values[:, first : first + count] = values
    labels = whole_numbers(text[:, KEY_WIDTH:start])
    if labels is None:
        return False
    found.labels[:] = labels
    return True


def _read_by_line(file: ResultFile, table: FrdTable) -> FrdRows:
    """The slow way, which takes any spelling and finds the line of a fault."""
    found = FrdRows(np.empty(table.count, np.int64), np.empty((table.count, table.width)))
    start = KEY_WIDTH + table.label_width
    row = 0
    numbers: list[float] = []
    offset = table.start
    for line in file.read(table.start, table.stop).splitlines(keepends=True):
        if line.strip():
            try:
                if not line.startswith(b" -2" if numbers else b" -1") or row == table.count:
                    raise ValueError
                if not numbers:
                    found.labels[row] = _label(line[KEY_WIDTH:start])
                expected = min(VALUES_PER_LINE, table.width - len(numbers))
                numbers += _numbers(line[start:].rstrip(), expected)
            except ValueError:
                raise file.error(offset, _damaged(line)) from None
            if len(numbers) == table.width:
                found.values[row] = numbers
                row += 1
                numbers = []
        offset += len(line)
    if row < table.count:
        raise file.error(table.stop, say("the block ends before its last value"))
    return found


def _label(text: bytes) -> int:
    if not text.lstrip().isdigit():
        raise ValueError
    return int(text)


def _numbers(text: bytes, count: int) -> list[float]:
    if len(text) == count * REAL_WIDTH and b"_" not in text:
        starts = range(0, len(text), REAL_WIDTH)
        try:
            return [float(text[start : start + REAL_WIDTH]) for start in starts]
        except ValueError:
            pass
    words = _NUMBER.findall(text)
    if len(words) != count or _NUMBER.sub(b"", text):
        raise ValueError
    return [np.nan if b"#" in word or b"(" in word else float(word) for word in words]


def _damaged(line: bytes) -> str:
    return say(
        "a node and its values are expected in fixed columns, not {text!r}",
        text=shown(line),
    )


def shown(line: bytes) -> str:
    """The start of a line, for a message."""
    return line[:90].decode("ascii", "replace").strip()
