"""Find the members of a group that differ only by their values, without opening them.

A history has thousands of steps. Opening one takes twenty times as long as reading a few of its
values. Two members whose headers have the same bytes, and valid checksums, hold the same groups,
attributes and datasets. So only one of them, the reference, is opened through HDF5.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from resuport.formats.med.hdf5.container import Node
from resuport.formats.med.hdf5.identical_steps.checksums import checksums
from resuport.formats.med.hdf5.identical_steps.headers import (
    CHECKSUM_BYTES,
    HeaderPiece,
    pattern_of,
)
from resuport.formats.med.hdf5.source_file import SourceFile
from resuport.model.arrays import Indices, Values

_FEWEST_WORTH_COMPARING = 8
_MOST_SETS = 32
_MOST_FAILURES = 4


@dataclass(frozen=True, eq=False)
class IdenticalMembers:
    """The names of members that have identical headers. The first is the reference.

    `attributes` gives the value of each attribute in each member. `addresses` gives the address of
    the values of each dataset in each member, by the dataset's path.
    """

    names: list[bytes]
    attributes: dict[str, Values]
    addresses: dict[bytes, list[int]]


def find_identical(group: Node, attributes: Collection[str]) -> list[IdenticalMembers]:
    """The sets of members that differ by their values and by these numeric attributes only."""
    found: list[IdenticalMembers] = []
    failures = 0
    remaining = group.header_addresses()
    while len(remaining) >= _FEWEST_WORTH_COMPARING:
        # The first and the last members are the most likely to differ from the others.
        reference = list(remaining)[len(remaining) // 2]
        headers = {reference: remaining.pop(reference), **remaining}
        identical = _identical_to_first(group, headers, attributes)
        if identical is None:
            failures += 1
        else:
            found.append(identical)
            for name in identical.names[1:]:
                del remaining[name]
        if failures == _MOST_FAILURES or len(found) == _MOST_SETS:
            break
    return found


def _identical_to_first(
    group: Node, headers: dict[bytes, int], attributes: Collection[str]
) -> IdenticalMembers | None:
    names = list(headers)
    types = {}
    for attribute in attributes:
        number_type = group.number_type(attribute, names[0])
        if number_type is None:
            return None
        types[attribute] = number_type
    file = group.container.file
    sizes = {attribute: number_type.itemsize for attribute, number_type in types.items()}
    pattern = pattern_of(file, headers[names[0]], sizes)
    if pattern is None:
        return None
    comparison = _Comparison(file, len(names), types)
    comparison.follow(pattern, np.array(list(headers.values()), np.uint64))
    ranks = np.flatnonzero(comparison.alike)
    if len(ranks) < 2 or ranks[0] != 0 or len(comparison.attributes) < len(types):
        return None
    return IdenticalMembers(
        names=[names[rank] for rank in ranks.tolist()],
        attributes={name: values[ranks] for name, values in comparison.attributes.items()},
        addresses={path: found[ranks].tolist() for path, found in comparison.addresses.items()},
    )


class _Comparison:
    """Compares members with a pattern, piece by piece. `alike` marks those that match so far."""

    def __init__(self, file: SourceFile, count: int, types: dict[str, np.dtype[Any]]) -> None:
        self.alike = np.ones(count, bool)
        self.attributes: dict[str, Values] = {}
        self.addresses: dict[bytes, Values] = {}
        self._file = file
        self._types = types

    def follow(self, piece: HeaderPiece, addresses: Values) -> None:
        """Compare one piece at each member's address, and then the pieces that it points to."""
        self.alike &= addresses <= self._file.size - len(piece.raw)
        ranks = np.flatnonzero(self.alike)
        table = np.empty((len(ranks), len(piece.raw)), np.uint8)
        self._file.read_rows(table, addresses[ranks].tolist())
        differences = (table != np.frombuffer(piece.raw, np.uint8)) & piece.fixed
        self.alike[ranks] = ~differences.any(axis=1)
        if piece.has_checksum and len(ranks):
            stored = _numbers(table, len(piece.raw) - CHECKSUM_BYTES, np.dtype("<u4"))
            self.alike[ranks] &= checksums(table[:, :-CHECKSUM_BYTES]) == stored
        for name, offset in piece.attributes.items():
            self.attributes[name] = self._spread(_numbers(table, offset, self._types[name]), ranks)
        for path, offset in piece.datasets.items():
            self.addresses[path] = self._spread(_addresses(table, offset), ranks)
        for offset, next_piece in piece.next_pieces.items():
            self.follow(next_piece, self._spread(_addresses(table, offset), ranks))

    def _spread(self, values: Values, ranks: Indices) -> Values:
        """One number for each member, with 0 for the members that are known to differ."""
        spread = np.zeros(len(self.alike), values.dtype)
        spread[ranks] = values
        return spread


def _numbers(table: NDArray[np.uint8], offset: int, dtype: np.dtype[Any]) -> Values:
    return np.ascontiguousarray(table[:, offset : offset + dtype.itemsize]).view(dtype).ravel()


def _addresses(table: NDArray[np.uint8], offset: int) -> Values:
    return _numbers(table, offset, np.dtype("<u8"))
