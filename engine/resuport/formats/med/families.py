"""Families: MED's way of storing overlapping groups, as one number per entity."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from resuport.formats.med import datasets
from resuport.formats.med.container import Node, clean
from resuport.model.arrays import Indices
from resuport.model.families import Families

GROUP_WIDTH = 80
"""The bytes of a group's name."""


@dataclass(frozen=True)
class MeshFamilies:
    """The families of a mesh. Each kind falls back on the other, which some writers rely on."""

    of_nodes: Families
    of_cells: Families


def read_families(root: Node | None) -> MeshFamilies:
    """The families under a mesh's root of families, if it has one."""
    if root is None:
        return MeshFamilies({}, {})
    of_nodes = _read_kind(root.get("NOEUD"))
    of_cells = _read_kind(root.get("ELEME"))
    return MeshFamilies(of_nodes=of_cells | of_nodes, of_cells=of_nodes | of_cells)


def _read_kind(holder: Node | None) -> Families:
    if holder is None:
        return {}
    reader = _FamilyReader(holder)
    return dict(map(reader.read, holder.members))


class _FamilyReader:
    """Reads families, of which there may be thousands. Those like an earlier one are not opened."""

    def __init__(self, holder: Node) -> None:
        self._holder = holder
        self._forms: dict[int, datasets.Form] = {}

    def read(self, key: bytes) -> tuple[int, tuple[str, ...]]:
        """A family's number and its groups."""
        names = self._names_if_usual(key)
        if names is None:
            family = self._holder.child(key)
            names = self._names(family)
            number = family.integer("NUM")
        else:
            number = self._holder.integer("NUM", inner=key)
        return number, tuple(dict.fromkeys(filter(None, map(clean, names))))

    def _names_if_usual(self, key: bytes) -> list[bytes] | None:
        header = self._holder.outline(key).get(b"GRO/NOM")
        if header is None:
            return None
        count = self._holder.integer("NBR", inner=key + b"/GRO")
        if count not in self._forms:
            return None
        path = key + b"/GRO/NOM"
        address = datasets.address_if_alike(self._holder, path, header, self._forms[count])
        if address is None:
            return None
        raw = bytearray(count * GROUP_WIDTH)
        self._holder.container.file.read_into(raw, address)
        starts = range(0, len(raw), GROUP_WIDTH)
        return [bytes(raw[start : start + GROUP_WIDTH]) for start in starts]

    def _names(self, family: Node) -> list[bytes]:
        groups = family.get("GRO")
        if groups is None:
            return []
        stored = groups.get("NOM")
        if stored is None:
            return []
        count = groups.integer("NBR")
        names: list[bytes] = datasets.names(stored, count, GROUP_WIDTH).tolist()
        self._forms[count] = datasets.form_of(stored)
        return names


def group_sizes(numbers: Indices, families: Families) -> dict[str, int]:
    """How many of the entities with these family numbers each group has, if any."""
    sizes: dict[str, int] = defaultdict(int)
    for number, count in _census(numbers).items():
        for name in families.get(number, ()):
            sizes[name] += count
    return dict(sorted(sizes.items()))


def groups_from(numbers: Indices, families: Families) -> dict[str, Indices]:
    """The members of each group that has any, ascending."""
    census = _census(numbers)
    if all(abs(number) < 2**15 for number in census):
        # numpy sorts 16-bit keys by radix, in linear time.
        numbers = numbers.astype(np.int16)
    by_family = np.argsort(numbers, kind="stable").astype(np.int32)
    parts = defaultdict(list)
    start = 0
    for number, count in census.items():
        for name in families.get(number, ()):
            parts[name].append(by_family[start : start + count])
        start += count
    return {name: np.sort(np.concatenate(parts[name])) for name in sorted(parts)}


def _census(numbers: Indices) -> dict[int, int]:
    """How many entities have each family number, by ascending number."""
    if not len(numbers):
        return {}
    run_starts = np.append(0, np.flatnonzero(numbers[1:] != numbers[:-1]) + 1)
    run_lengths = np.diff(run_starts, append=len(numbers))
    present, family_of_run = np.unique(numbers[run_starts], return_inverse=True)
    counts = np.bincount(family_of_run, run_lengths).astype(int)
    return dict(zip(present.tolist(), counts.tolist(), strict=True))
