"""The cells of a result file, in text or in binary."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from resuport.errors import SourceError
from resuport.formats.calculix.reading.frd_columns import whole_numbers
from resuport.formats.calculix.reading.frd_file import ResultFile
from resuport.formats.calculix.reading.frd_rows import KEY_WIDTH, shown
from resuport.formats.calculix.tables import CELL_TYPE_BY_CODE
from resuport.messages import say
from resuport.model.arrays import Indices, no_indices
from resuport.model.topology.assembly import Cells
from resuport.records.words import BLANK, windows

_CODE_WIDTH = 5
_NODES_PER_LINE = {5: 15, 10: 10}
_MARGIN = 128
_CELLS_AT_ONCE = 4096

_HEAD_WORDS = 4
"""A binary cell starts with its label, its type, its group and its material."""

_BYTES_PER_READ = 1 << 22


class CellList(NamedTuple):
    """The cells in file order. `parts` name their nodes by label.

    `offsets` tell where each cell starts in the file, and `stated` is the count in the header.
    """

    labels: Indices
    offsets: Indices
    parts: list[Cells]
    stated: int | None


class _Lines:
    """The lines of the block of cells that are not blank."""

    def __init__(self, file: ResultFile, start: int, stop: int) -> None:
        self._file = file
        self._start = start
        self._text = np.frombuffer(file.read(start, stop) + b" " * _MARGIN, np.uint8)
        ends = np.flatnonzero(self._text == ord("\n"))
        starts = np.append(0, ends + 1)[:-1]
        is_filled = (self._text[starts + 1] == ord("-")) & (ends > starts)
        self.starts = starts[is_filled]
        self._ends = ends[is_filled]
        self.heads = np.flatnonzero(self._text[self.starts + 2] == ord("1"))

    def numbers(self, lines: Indices, column: int, width: int, count: int) -> Indices:
        """(lines, count): the whole numbers from a column on."""
        found = np.empty((len(lines), count), np.int64)
        fields = windows(self._text, f"V{width * count}")
        for first in range(0, len(lines), _CELLS_AT_ONCE):
            part = lines[first : first + _CELLS_AT_ONCE]
            text = fields[self.starts[part] + column].view(np.uint8).reshape(-1, count, width)
            numbers = whole_numbers(text)
            if numbers is None:
                rank = next(rank for rank, row in enumerate(text) if whole_numbers(row) is None)
                raise self.damaged(part[rank])
            found[first : first + len(part)] = numbers
        return found

    def check_end(self, lines: Indices, column: int) -> None:
        """Refuse the lines that have more text after a column."""
        longer = lines[self._ends[lines] - self.starts[lines] > column + 1]
        for line in longer.tolist():
            if self._text[self.starts[line] + column : self._ends[line]].max() > BLANK:
                raise self.damaged(line)

    def error(self, line: int, cause: str) -> SourceError:
        return self._file.error(self._start + int(self.starts[line]), cause)

    def damaged(self, line: int) -> SourceError:
        text = shown(self._text[self.starts[line] : self._ends[line]].tobytes())
        cause = say("a cell and its nodes are expected in fixed columns, not {text!r}", text=text)
        return self.error(line, cause)


def text_cells(file: ResultFile, start: int, stop: int, width: int, stated: int | None) -> CellList:
    """The cells between two offsets. `width` is that of a label."""
    lines = _Lines(file, start, stop)
    heads = lines.heads
    if len(lines.starts) and 0 not in heads[:1]:
        raise lines.damaged(0)
    labels = lines.numbers(heads, KEY_WIDTH, width, 1)[:, 0]
    codes = lines.numbers(heads, KEY_WIDTH + width, _CODE_WIDTH, 1)[:, 0]
    line_counts = np.diff(heads, append=len(lines.starts)) - 1
    per_line = _NODES_PER_LINE[width]
    parts = []
    for code in np.unique(codes).tolist():
        ranks = np.flatnonzero(codes == code)
        if code not in CELL_TYPE_BY_CODE:
            raise lines.error(heads[ranks[0]], _unknown_type(code))
        cell_type = CELL_TYPE_BY_CODE[code]
        firsts = range(0, cell_type.node_count, per_line)
        wrong = ranks[line_counts[ranks] != len(firsts)]
        if len(wrong):
            cause = say("this {type} cell has too few or too many nodes", type=cell_type.name)
            raise lines.error(heads[wrong[0]], cause)
        columns = []
        for line, first in enumerate(firsts, 1):
            count = min(per_line, cell_type.node_count - first)
            columns.append(lines.numbers(heads[ranks] + line, KEY_WIDTH, width, count))
            lines.check_end(heads[ranks] + line, KEY_WIDTH + width * count)
        parts.append(Cells(cell_type, ranks, np.hstack(columns)))
    return CellList(labels, start + lines.starts[heads], parts, stated)


def _unknown_type(code: int) -> str:
    return say("{code} is not a type of cell that CalculiX writes", code=code)


def binary_cells(file: ResultFile, start: int, stated: int | None) -> tuple[CellList, int]:
    """The cells from an offset on, and the offset of their end.

    They end where no type of cell follows: the header does not count the layers of a composite.
    """
    sizes = {code: _HEAD_WORDS + each.node_count for code, each in CELL_TYPE_BY_CODE.items()}
    labels = [no_indices()]
    offsets = [no_indices()]
    parts: list[Cells] = []
    count = 0
    while True:
        raw = file.read(start, start + _BYTES_PER_READ)
        words = np.frombuffer(raw, "<i4", len(raw) // 4)
        heads, end = _binary_heads(words, sizes)
        if not len(heads):
            return CellList(np.concatenate(labels), np.concatenate(offsets), parts, stated), start
        codes = words[heads + 1]
        for code in np.unique(codes).tolist():
            ranks = np.flatnonzero(codes == code)
            nodes = words[heads[ranks, None] + np.arange(_HEAD_WORDS, sizes[code])]
            parts.append(Cells(CELL_TYPE_BY_CODE[code], count + ranks, nodes))
        labels.append(words[heads])
        offsets.append(start + 4 * heads)
        count += len(heads)
        start += 4 * end


def _binary_heads(words: Indices, sizes: dict[int, int]) -> tuple[Indices, int]:
    """Where each whole cell starts among the words, and where the last one ends."""
    runs = [np.empty(0, np.int64)]
    position = 0
    while position + 1 < len(words):
        code = int(words[position + 1])
        if code not in sizes or position + sizes[code] > len(words):
            break
        size = sizes[code]
        heads = np.arange(position, min(len(words) - size + 1, position + 256 * size), size)
        others = np.flatnonzero(words[heads + 1] != code)
        runs.append(heads[: others[0]].copy() if len(others) else heads)
        position += size * len(runs[-1])
    return np.concatenate(runs), position
