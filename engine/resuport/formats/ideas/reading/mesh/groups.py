"""The groups of a universal file, from any of nine datasets or from its property numbers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from resuport.decoding import decode_name
from resuport.formats.ideas.reading.index import Index
from resuport.formats.ideas.reading.numbers import integers_on
from resuport.formats.ideas.tables import CELL, NODE
from resuport.messages import listed, say, say_count
from resuport.model.arrays import Indices
from resuport.model.notice import Notice
from resuport.model.topology.assembly import PositionIndex, first_of_each
from resuport.records.scanning import Numbers, ScanError

GROUP_DATASETS = {
    **dict.fromkeys((752, 2417, 2429, 2430, 2432), 2),
    **dict.fromkeys((2435, 2452, 2467, 2477), 4),
}
"""By dataset, the count of numbers that make one member."""

_NUMBERS_PER_LINE = 8

_MOST_PROPERTY_GROUPS = 1000
"""More numbers than this describe single cells, such as their thickness, and not regions."""


class StoredGroup(NamedTuple):
    """A group as the file gives it: the kind and the label of each member."""

    name: str
    kinds: Indices
    labels: Indices


def stored_groups(index: Index) -> list[StoredGroup]:
    """Every group of the file, in its order."""
    groups: list[StoredGroup] = []
    for dataset in index.numbered(GROUP_DATASETS):
        with index.within(dataset):
            lines = index.body(dataset).split(b"\n")
            groups.extend(_groups_in(lines, GROUP_DATASETS[dataset.number]))
    return groups


def _groups_in(lines: list[bytes], member_size: int) -> Iterator[StoredGroup]:
    at = 0
    while at < len(lines):
        if not lines[at].strip():
            at += 1
            continue
        number, *_, count = integers_on(decode_name(lines[at]), at, least=6)
        name = decode_name(b"".join(lines[at + 1 : at + 2])).strip()
        numbers, stop = _member_numbers(lines, at + 2, max(count, 0) * member_size)
        # Some writers fill the last line with zeros.
        if count >= 0 and not numbers[count * member_size :].any():
            numbers = numbers[: count * member_size]
        if len(numbers) != count * member_size:
            cause = say_count(
                count,
                "a group declares {count:,} member but has {found:,}",
                "a group declares {count:,} members but has {found:,}",
                found=len(numbers) // member_size,
            )
            raise ScanError(at, cause)
        members = numbers.reshape(-1, member_size)
        yield StoredGroup(name or f"GROUP_{number}", members[:, 0], members[:, 1])
        at = stop


def _member_numbers(lines: list[bytes], start: int, wanted: int) -> tuple[Indices, int]:
    """Read `wanted` numbers from line `start` on. Return them, and the number of the next line.

    Lines are usually full, but some writers put each member on its own line.
    """
    parts = [np.empty(0, np.int64)]
    while wanted > 0 and start < len(lines):
        stop = start + (wanted + _NUMBERS_PER_LINE - 1) // _NUMBERS_PER_LINE
        try:
            numbers = Numbers.of(b"\n".join(lines[start:stop]))
            parts.append(numbers.integers(np.arange(len(numbers.values))).astype(np.int64))
        except ScanError as error:
            raise ScanError(start + error.line, error.wording) from None
        wanted -= len(numbers.values)
        start = stop
    return np.concatenate(parts), start


def property_groups(labels: Indices, properties: Indices, materials: Indices) -> list[StoredGroup]:
    """A group of cells for each physical property number, and one for each material number.

    A number that all cells share makes no group. Nor do materials that follow the properties.
    """
    if not len(labels) or not (np.ptp(properties) or np.ptp(materials)):
        return []
    by_property = _groups_by_number("PROP", labels, properties)
    by_material = _groups_by_number("MAT", labels, materials)
    if by_property is None or by_material is None:
        return []
    pair_count = len(np.unique(properties.astype(np.int64) << 32 | materials))
    if pair_count == len(by_property) == len(by_material):
        return by_property
    return by_property + by_material


def _groups_by_number(prefix: str, labels: Indices, numbers: Indices) -> list[StoredGroup] | None:
    """A group for each number, if they differ. None if there are too many."""
    values = np.unique(numbers).tolist()
    if len(values) > _MOST_PROPERTY_GROUPS:
        return None
    if len(values) == 1:
        return []
    groups = []
    for value in values:
        members = labels[numbers == value]
        groups.append(StoredGroup(f"{prefix}_{value}", np.full(len(members), CELL), members))
    return groups


def property_groups_notice(groups: list[StoredGroup]) -> Notice:
    """The notice that `property_groups` made these groups."""
    message = say(
        "The file has no group of cells, so its property and material numbers are read as "
        "{count:,} groups: {names}.",
        count=len(groups),
        names=listed(group.name for group in groups),
    )
    return Notice("property-groups", len(groups), message, loss=False)


class GroupPlacer:
    """Turns the labels of groups into positions in the mesh, and counts the unknown labels.

    `skipped` holds the labels of the cells that cannot be read, which have their own notice.
    """

    def __init__(self, groups: list[StoredGroup], skipped: Indices) -> None:
        self._groups = groups
        self._skipped = skipped
        self._undefined = 0
        self._damaged: dict[str, None] = {}

    def placed(self, kind: int, directory: PositionIndex) -> dict[str, Indices]:
        """The groups of nodes, or of cells. Those that share a name are joined."""
        parts: dict[str, list[Indices]] = defaultdict(list)
        for group in self._groups:
            labels = group.labels[group.kinds == kind]
            positions = directory.find(labels)
            defined = positions >= 0
            if not defined.all():
                self._count_undefined(group.name, kind, labels[~defined])
            if defined.any():
                parts[group.name].append(positions[defined])
        return {name: first_of_each(np.concatenate(arrays)) for name, arrays in parts.items()}

    def _count_undefined(self, name: str, kind: int, labels: Indices) -> None:
        if kind == CELL:
            labels = np.setdiff1d(labels, self._skipped)
        if len(labels):
            self._undefined += len(labels)
            self._damaged[name] = None

    def notices(self) -> Iterator[Notice]:
        """The notices for the members that were left out so far."""
        if self._undefined:
            message = say_count(
                self._undefined,
                "{count:,} member of {groups} is left out, because the file never defines it.",
                "{count:,} members of {groups} are left out, because the file never defines them.",
                groups=listed(self._damaged),
            )
            yield Notice("undefined-members", self._undefined, message)
        others = 0
        for group in self._groups:
            others += int(((group.kinds != NODE) & (group.kinds != CELL)).sum())
        if others:
            message = say_count(
                others,
                "{count:,} group member is skipped, because it is neither a node nor a cell.",
                "{count:,} group members are skipped, because they are neither nodes nor cells.",
            )
            yield Notice("skipped-members", others, message, loss=False)
