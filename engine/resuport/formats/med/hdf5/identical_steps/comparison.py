"""The members of a group that differ only by their values, found without being opened.

A history has thousands of steps, and opening one costs twenty times the reading of a few of its
values. A member whose headers have the bytes of another's, and sound checksums, holds the same
groups, attributes and datasets. So HDF5 is asked about one of them only, the model.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from resuport.formats.med.hdf5.container import Node
from resuport.formats.med.hdf5.identical_steps.checksums import checksums
from resuport.formats.med.hdf5.identical_steps.headers import CHECKSUM_BYTES, Piece, pattern_of
from resuport.formats.med.hdf5.source_file import SourceFile
from resuport.model.arrays import Indices, Values

_FEWEST_WORTH_COMPARING = 8
_MOST_MODELS = 32
_MOST_FAILURES = 4


@dataclass(frozen=True, eq=False)
class Twins:
    """Members that are alike, by name. The first is the model.

    For each, `attributes` gives its own values, and `addresses` where the values of each dataset
    lie, by the dataset's path in the member.
    """

    names: list[bytes]
    attributes: dict[str, Values]
    addresses: dict[bytes, list[int]]


def find_twins(group: Node, attributes: Collection[str]) -> list[Twins]:
    """The sets of members that differ by their values and by these numeric attributes only."""
    found: list[Twins] = []
    failures = 0
    remaining = group.header_addresses()
    while len(remaining) >= _FEWEST_WORTH_COMPARING:
        # The first and the last members are the likeliest to be odd.
        model = list(remaining)[len(remaining) // 2]
        headers = {model: remaining.pop(model), **remaining}
        twins = _twins_of_first(group, headers, attributes)
        if twins is None:
            failures += 1
        else:
            found.append(twins)
            for name in twins.names[1:]:
                del remaining[name]
        if failures == _MOST_FAILURES or len(found) == _MOST_MODELS:
            break
    return found


def _twins_of_first(
    group: Node, headers: dict[bytes, int], attributes: Collection[str]
) -> Twins | None:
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
    return Twins(
        names=[names[rank] for rank in ranks.tolist()],
        attributes={name: values[ranks] for name, values in comparison.attributes.items()},
        addresses={path: found[ranks].tolist() for path, found in comparison.addresses.items()},
    )


class _Comparison:
    """Compares some members with a pattern, piece by piece. `alike` marks those that still are."""

    def __init__(self, file: SourceFile, count: int, types: dict[str, np.dtype[Any]]) -> None:
        self.alike = np.ones(count, bool)
        self.attributes: dict[str, Values] = {}
        self.addresses: dict[bytes, Values] = {}
        self._file = file
        self._types = types

    def follow(self, piece: Piece, addresses: Values) -> None:
        """Compare a piece, which each member has at its own address, and those it leads to."""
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
        """A number for every member: 0 for those that are known to differ."""
        spread = np.zeros(len(self.alike), values.dtype)
        spread[ranks] = values
        return spread


def _numbers(table: NDArray[np.uint8], offset: int, dtype: np.dtype[Any]) -> Values:
    return np.ascontiguousarray(table[:, offset : offset + dtype.itemsize]).view(dtype).ravel()


def _addresses(table: NDArray[np.uint8], offset: int) -> Values:
    return _numbers(table, offset, np.dtype("<u8"))
