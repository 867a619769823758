"""Reads the header of a result dataset."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from resuport.decoding import decode_name
from resuport.formats.ideas.analysis import (
    BUCKLING,
    SLOTS_OF_2414,
    AnalysisRecord,
    Slots,
    slots_of_55,
)
from resuport.formats.ideas.definition import WIDTHS, Definition
from resuport.formats.ideas.reading.index import Dataset, Index
from resuport.formats.ideas.reading.numbers import integers_on, reals_on, with_blanks_as_zeros
from resuport.limits import MAX_COMPONENTS
from resuport.messages import say
from resuport.model.field import Location
from resuport.records.scanning import ScanError

_Number = TypeVar("_Number", int, float)

RESULT_DATASETS = (55, 56, 57, 2414)

_LOCATIONS_OF_55: dict[int, Location] = {55: "nodes", 56: "cells", 57: "cell_nodes"}
_LOCATIONS_OF_2414: dict[int, Location] = {
    1: "nodes",
    2: "cells",
    3: "cell_nodes",
    5: "gauss_points",
}
_COMPLEX_NUMBER_TYPES = (5, 6)
_INTEGERS_PER_LINE = 8
_REALS_PER_LINE = 6
_INTEGER_COLUMNS = 10
_REAL_COLUMNS = 13
_HEADER_BYTES = 1 << 13
_MOST_HEADER_LINES = 24

_UNSET = 1e300
"""A number this large is missing: Code_Aster writes the largest double for it."""


class IdLines(NamedTuple):
    """The five lines of free text in a header; blank where the file says NONE."""

    first: str
    second: str
    third: str
    fourth: str
    fifth: str


@dataclass(frozen=True, eq=False)
class Header:
    """The header of a result dataset.

    - `data` is the rest of the dataset, with `width` values per point.
    - `name` is that of a dataset 2414, and blank for the others.
    - With `omits_zeros`, a node that has no record is 0.
    """

    data: Dataset
    location: Location
    name: str
    id_lines: IdLines
    definition: Definition
    width: int
    is_complex: bool
    record: AnalysisRecord
    omits_zeros: bool = False

    @property
    def is_empty(self) -> bool:
        """Whether the dataset has no record after its header."""
        return self.data.stop == self.data.start


class _Lines:
    """Reads the first lines of a dataset one by one. `count` says how many were read."""

    def __init__(self, head: bytes) -> None:
        self._lines = head.split(b"\n", _MOST_HEADER_LINES)[:_MOST_HEADER_LINES]
        self.count = 0

    @property
    def size(self) -> int:
        return sum(len(line) + 1 for line in self._lines[: self.count])

    def has_point(self, lines_on: int) -> bool:
        at = self.count + lines_on
        return b"." in b"".join(self._lines[at : at + 1])

    def text(self) -> str:
        if self.count == len(self._lines):
            raise ScanError(self.count, say("the header is incomplete"))
        line = decode_name(self._lines[self.count]).rstrip()
        self.count += 1
        if line.strip().upper() == "NONE":
            return ""
        return line

    def integers(self, count: int = 0) -> list[int]:
        """The next line's numbers. Blank and missing ones are 0, as Fortran reads them."""
        values = integers_on(with_blanks_as_zeros(self.text(), _INTEGER_COLUMNS), self.count - 1)
        return values + [0] * (count - len(values))

    def reals(self, count: int = 0) -> list[float]:
        values = reals_on(with_blanks_as_zeros(self.text(), _REAL_COLUMNS), self.count - 1)
        return values + [0.0] * (count - len(values))


def read_header(index: Index, dataset: Dataset) -> Header | None:
    """The header of a result dataset; None if its values are on neither nodes nor cells."""
    lines = _Lines(index.body(dataset, _HEADER_BYTES))
    with index.within(dataset):
        name = ""
        location = _LOCATIONS_OF_55.get(dataset.number)
        if dataset.number == 2414:
            lines.text()  # The dataset's label, which only counts datasets.
            name = lines.text()
            location = _LOCATIONS_OF_2414.get(lines.integers(1)[0])
        if location is None:
            return None
        id_lines = IdLines(*(lines.text() for _ in IdLines._fields))
        model, code, characteristic, result_type, number_type, width, *_ = lines.integers(6)
        width = width or WIDTHS.get(characteristic, 0)
        _check_width(width, lines.count - 1)
        read_record = _record_of_2414 if dataset.number == 2414 else _record_of_55
        record = read_record(lines, code)
    return Header(
        data=replace(dataset, start=min(dataset.stop, dataset.start + lines.size)),
        location=location,
        name=name,
        id_lines=id_lines,
        definition=Definition(model, characteristic, result_type),
        width=width,
        is_complex=number_type in _COMPLEX_NUMBER_TYPES,
        record=record,
    )


def _check_width(width: int, line_number: int) -> None:
    if not 0 < width <= MAX_COMPONENTS:
        cause = say(
            "{width:,} values are declared per point; the limits are 1 and {most:,}",
            width=width,
            most=MAX_COMPONENTS,
        )
        raise ScanError(line_number, cause)


def _record_of_2414(lines: _Lines, code: int) -> AnalysisRecord:
    integers = lines.integers(_INTEGERS_PER_LINE)[:_INTEGERS_PER_LINE]
    integers += lines.integers()
    reals = lines.reals(_REALS_PER_LINE)[:_REALS_PER_LINE]
    reals += lines.reals()
    return _analysis_record(code, SLOTS_OF_2414, integers, reals)


def _record_of_55(lines: _Lines, code: int) -> AnalysisRecord:
    integer_count, real_count, *integers = lines.integers(3)
    for _ in range(1, math.ceil((2 + integer_count) / _INTEGERS_PER_LINE)):
        integers += lines.integers()
    real_lines = max(1, math.ceil(real_count / _REALS_PER_LINE))
    # Some writers omit the line of reals when it is empty.
    if real_count == 0 and not lines.has_point(0) and lines.has_point(1):
        real_lines = 0
    reals: list[float] = []
    for _ in range(real_lines):
        reals += lines.reals()

    slots = slots_of_55(code)
    if code == BUCKLING and integer_count > 1:
        slots = slots._replace(integers=("LOAD_CASE", "MODE"))
    if len(integers) < len(slots.integers):
        # A single number is both the load case and the step.
        integers.append(integers[0])
    return _analysis_record(code, slots, integers, reals)


def _by_slot(names: tuple[str, ...], values: list[_Number], prefix: str) -> dict[str, _Number]:
    """The values by the name of their slot. Extra values that are not 0 are named by their rank."""
    named = dict(zip(names, values, strict=False))
    for rank in range(len(names), len(values)):
        if values[rank]:
            named[f"{prefix}_{rank + 1}"] = values[rank]
    return named


def _analysis_record(
    code: int, slots: Slots, integers: list[int], reals: list[float]
) -> AnalysisRecord:
    """Name the numbers of a header. A real that is unset becomes NaN."""
    reals = [math.nan if abs(value) >= _UNSET else value for value in reals]
    return AnalysisRecord(
        code, _by_slot(slots.integers, integers, "INTEGER"), _by_slot(slots.reals, reals, "REAL")
    )
