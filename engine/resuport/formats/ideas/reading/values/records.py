"""Parses the records of a result dataset: in full, or only their labels."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from resuport.formats.ideas.reading.headers import Header
from resuport.formats.ideas.reading.index import Index
from resuport.formats.ideas.reading.naming.identity import ResultDataset
from resuport.formats.ideas.reading.numbers import numbers_in
from resuport.limits import MAX_POINTS
from resuport.messages import say
from resuport.model.arrays import Indices, Mask, Values
from resuport.model.field import Location
from resuport.model.topology.assembly import PositionIndex
from resuport.records.scanning import Numbers, ScanError
from resuport.records.words import BLANK, Bytes, is_digit, windows

_SAME_AT_ALL_POINTS = 2
"""The expansion code of a record whose one set of values stands for all its points."""

_CODE_LIMIT = 10**6
_INTEGER_COLUMNS = 10
_REAL_COLUMNS = 13
_VALUES_PER_LINE = 6
_INTEGERS_USED: dict[Location, int] = {"nodes": 1, "cells": 2, "cell_nodes": 4, "gauss_points": 4}
_SCAN_BYTES = 1 << 20


@dataclass(frozen=True)
class Rows:
    """The records that have one shape, with the line number of each.

    `values` is (records, points, layers, components), in the file's node order. It has no component
    if only the labels were read, and only the first components for short lines.
    """

    labels: Indices
    lines: Indices
    values: Values

    def some(self, chosen: Indices | Mask) -> Rows:
        """Some of the records."""
        return Rows(self.labels[chosen], self.lines[chosen], self.values[chosen])


class _Shapes(NamedTuple):
    """For each line, the shape of a record that would start there, and whether one can."""

    points: Indices
    stored_points: Indices
    per_point: Indices
    is_valid: Mask

    def codes(self, heads: Indices) -> Indices:
        """One number for each shape of record."""
        is_expanded = self.stored_points[heads] == 1
        codes: Indices = (self.points[heads] * 2 + is_expanded) * _CODE_LIMIT
        return codes + self.per_point[heads]


def _shapes(numbers: Numbers, header: Header) -> _Shapes:
    points: Indices = np.ones(len(numbers.lines), np.int64)
    stored_points = points
    if header.location == "nodes":
        per_point = points * header.width
        # Some writers put the count of values after the label, as in dataset 56.
        number_count = header.width * (1 + header.is_complex)
        has_count = np.isin(numbers.field(1), (header.width, number_count))
        is_valid = (numbers.counts == 1) | ((numbers.counts == 2) & has_count)
    elif header.location == "cells":
        per_point = numbers.field(1, header.width)
        is_valid = numbers.counts <= 2
    else:
        points = numbers.field(2)
        stored_points = np.where(numbers.field(1) == _SAME_AT_ALL_POINTS, 1, points)
        per_point = numbers.field(3, header.width)
        is_valid = numbers.counts >= 3
    is_valid &= (points > 0) & (per_point > 0) & (per_point % header.width == 0)
    is_valid &= points * (per_point // header.width) <= MAX_POINTS
    return _Shapes(points, stored_points, per_point, is_valid)


def read_rows(index: Index, dataset: ResultDataset) -> list[Rows]:
    """All the records of a dataset, with their values."""
    header = dataset.header
    parts = 1 + header.is_complex
    fault = say("the record of a node or cell has too few or too many numbers here or just before")
    with index.within(header.data):
        numbers = numbers_in(index.body(header.data))
        if header.location == "nodes" and _has_short_lines(index, dataset, numbers):
            return _rows_by_length(numbers)
        if header.location == "nodes":
            numbers = _in_standard_records(numbers, header.width * parts)
        shapes = _shapes(numbers, header)
        lengths = numbers.counts + shapes.stored_points * shapes.per_point * parts
        heads = numbers.records(np.where(shapes.is_valid, lengths, 0), fault)
        codes = shapes.codes(heads)
        return [
            _rows_of_one_shape(numbers, shapes, heads[codes == code], dataset)
            for code in np.unique(codes).tolist()
        ]


def _has_short_lines(index: Index, dataset: ResultDataset, numbers: Numbers) -> bool:
    """Whether each node has one line of values, and some of these lack the last components.

    A line with a blank column does not count, nor does the last line of a file that is cut short.
    """
    header = dataset.header
    counts = numbers.counts
    if header.is_complex or len(dataset.components) != header.width or len(counts) % 2:
        return False
    sizes = counts[1::2]
    if (counts[::2] != 1).any() or (sizes > header.width).any() or (sizes == header.width).all():
        return False
    if index.is_unclosed(header.data):
        return False
    lines = index.body(header.data).split(b"\n")
    for (first, second), size in zip(numbers.lines.reshape(-1, 2), sizes, strict=True):
        is_packed = size == header.width or len(lines[second].rstrip()) <= size * _REAL_COLUMNS
        if b"." in lines[first] or lines[second].count(b".") != size or not is_packed:
            return False
    return PositionIndex(numbers.integers(numbers.firsts[:-1:2])).repeat() is None


def _rows_by_length(numbers: Numbers) -> list[Rows]:
    """Group records of one label and one line of values by their count of values."""
    sizes = numbers.counts[1::2]
    rows = []
    for size in np.unique(sizes).tolist():
        heads = 2 * np.flatnonzero(sizes == size)
        values = sliding_window_view(numbers.values, size)[numbers.firsts[heads + 1]]
        labels = numbers.integers(numbers.firsts[heads])
        rows.append(Rows(labels, numbers.lines[heads], values[:, None, None]))
    return rows


def _in_standard_records(numbers: Numbers, size: int) -> Numbers:
    """Repair records whose values are on the line of the label, or are padded with zeros."""
    counts = numbers.counts
    if len(counts) and (counts == 1 + size).all():
        return Numbers.of_table(numbers.values.reshape(-1, 1 + size), numbers.lines.repeat(2), 1)
    if size >= _VALUES_PER_LINE or not len(counts) or len(counts) % 2:
        return numbers
    if (counts.reshape(-1, 2) == (1, _VALUES_PER_LINE)).all():
        table = numbers.values.reshape(-1, 1 + _VALUES_PER_LINE)
        if not table[:, 1 + size :].any():
            return Numbers.of_table(table[:, : 1 + size], numbers.lines, 1)
    return numbers


def _rows_of_one_shape(
    numbers: Numbers, shapes: _Shapes, heads: Indices, dataset: ResultDataset
) -> Rows:
    header = dataset.header
    stored_points = int(shapes.stored_points[heads[0]])
    per_point = int(shapes.per_point[heads[0]])
    size = stored_points * per_point * (1 + header.is_complex)
    values = sliding_window_view(numbers.values, size)[numbers.firsts[heads + 1]]
    if header.is_complex:
        values = values.view(np.complex128)
    values = values.reshape(len(heads), stored_points, -1, header.width)
    named = len(dataset.components)
    has_unnamed = values[..., named:].any(axis=(1, 2, 3))
    if has_unnamed.any():
        cause = say(
            "there are more values than the components named: {names}",
            names=" ".join(dataset.components),
        )
        raise ScanError(int(numbers.lines[heads[np.argmax(has_unnamed)]]), cause)
    shape = (len(heads), int(shapes.points[heads[0]]), values.shape[2], named)
    labels = numbers.integers(numbers.firsts[heads])
    return Rows(labels, numbers.lines[heads], np.broadcast_to(values[..., :named], shape))


class LabelLines(NamedTuple):
    """The text of the first line of each record, and the numbers of these lines."""

    text: bytes
    lines: Indices


def label_lines(index: Index, header: Header) -> LabelLines | None:
    """Find the first line of each record by its columns, without parsing the values.

    None if the dataset is not in the standard columns, or has too few values.
    """
    width = _INTEGER_COLUMNS * _INTEGERS_USED[header.location] + 1
    body = index.body(header.data)
    text = np.frombuffer(body + b"\n".ljust(width + 1), np.uint8)
    ends = _line_ends(text)
    starts = np.append(0, ends[:-1] + 1)
    lengths = ends - starts
    if lengths.min() < _INTEGER_COLUMNS:
        return None
    first_columns = windows(text, "u8")[starts]
    has_values = (first_columns.view(np.uint8) == ord(".")).view(np.uint64) != 0
    heads = np.flatnonzero(~has_values)
    if has_values[0] or not has_values[-1] or not has_values[heads + 1].all():
        return None
    if header.location == "nodes" and body.count(b".") < len(heads) * header.width:
        return None
    table = windows(text, f"V{width}")[starts[heads]].view(np.uint8).reshape(-1, width)
    table[np.arange(width) >= lengths[heads, None]] = BLANK
    if not is_digit(table[:, _INTEGER_COLUMNS - 1]).all() or (table[:, -1] > BLANK).any():
        return None
    table[:, -1] = ord("\n")
    return LabelLines(table.tobytes(), heads)


def _line_ends(text: Bytes) -> Indices:
    parts = []
    for start in range(0, len(text), _SCAN_BYTES):
        parts.append(start + np.flatnonzero(text[start : start + _SCAN_BYTES] == ord("\n")))
    return np.concatenate(parts)


def rows_without_values(found: LabelLines, header: Header) -> list[Rows] | None:
    """The records without their values. None if the values must be parsed to understand them."""
    try:
        numbers = Numbers.of(found.text)
        labels = numbers.integers(numbers.firsts[:-1])
    except ScanError:
        return None
    shapes = _shapes(numbers, header)
    if len(labels) != len(found.lines) or not shapes.is_valid.all():
        return None
    if PositionIndex(labels).repeat() is not None:
        return None
    codes = shapes.codes(np.arange(len(labels)))
    rows = []
    for code in np.unique(codes).tolist():
        chosen = np.flatnonzero(codes == code)
        points = int(shapes.points[chosen[0]])
        layers = int(shapes.per_point[chosen[0]]) // header.width
        no_values = np.empty((len(chosen), points, layers, 0))
        rows.append(Rows(labels[chosen], found.lines[chosen], no_values))
    return rows
