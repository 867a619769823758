"""Families: MED's way of storing overlapping groups, as one number per entity."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from resuport.formats.med.hdf5 import datasets
from resuport.formats.med.hdf5.container import Node, decoded_name
from resuport.formats.med.hdf5.identical_steps.comparison import IdenticalMembers, find_identical
from resuport.formats.med.tables import GROUP_WIDTH
from resuport.model.arrays import Indices
from resuport.model.topology.families import Families


class MeshFamilies(NamedTuple):
    """The families of a mesh. Each table includes the other, as some programs mix them up."""

    of_nodes: Families
    of_cells: Families


class _Family(NamedTuple):
    number: int
    names: list[bytes]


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
    known: dict[bytes, _Family] = {}
    for identical in find_identical(holder, ("NUM",)):
        known |= _identical_families(holder, identical)
    families = {}
    for key in holder.members:
        number, names = known.get(key) or _family(holder.child(key))
        families[number] = tuple(dict.fromkeys(filter(None, map(decoded_name, names))))
    return families


def _family(node: Node) -> _Family:
    names: list[bytes] = []
    groups = node.get("GRO")
    if groups and groups.get("NOM"):
        names = datasets.names(groups.need("NOM"), groups.integer("NBR"), GROUP_WIDTH).tolist()
    return _Family(node.integer("NUM"), names)


def _identical_families(holder: Node, identical: IdenticalMembers) -> dict[bytes, _Family]:
    """Read a set of families with identical headers. Only one of them is opened, for speed."""
    reference = _family(holder.child(identical.names[0]))
    numbers = identical.attributes["NUM"]
    addresses = identical.addresses.get(b"GRO/NOM")
    table = np.empty((len(numbers), len(reference.names) * GROUP_WIDTH), np.uint8)
    file = holder.container.file
    if not addresses or not table.size or numbers.dtype.kind != "i":
        return {}
    if max(addresses) + table.shape[1] > file.size:
        return {}
    file.read_rows(table, addresses)
    families = map(_Family, numbers.tolist(), table.view(f"S{GROUP_WIDTH}").tolist())
    return dict(zip(identical.names, families, strict=True))


def group_sizes(numbers: Indices, families: Families) -> dict[str, int]:
    """How many of the entities with these family numbers each group has, if any."""
    sizes: dict[str, int] = defaultdict(int)
    for number, count in _family_sizes(numbers).items():
        for name in families.get(number, ()):
            sizes[name] += count
    return dict(sorted(sizes.items()))


def groups_from(numbers: Indices, families: Families) -> dict[str, Indices]:
    """The members of each group that has any, ascending."""
    sizes = _family_sizes(numbers)
    if all(abs(number) < 2**15 for number in sizes):
        # numpy sorts 16-bit keys by radix, in linear time.
        numbers = numbers.astype(np.int16)
    by_family = np.argsort(numbers, kind="stable").astype(np.int32)
    parts = defaultdict(list)
    start = 0
    for number, count in sizes.items():
        for name in families.get(number, ()):
            parts[name].append(by_family[start : start + count])
        start += count
    # The members of each family are already sorted, so a stable sort only merges them.
    return {name: np.sort(np.concatenate(parts[name]), kind="stable") for name in sorted(parts)}


def _family_sizes(numbers: Indices) -> dict[int, int]:
    """How many entities have each family number, by ascending number."""
    if not len(numbers):
        return {}
    run_starts = np.append(0, np.flatnonzero(numbers[1:] != numbers[:-1]) + 1)
    run_lengths = np.diff(run_starts, append=len(numbers))
    present, family_of_run = np.unique(numbers[run_starts], return_inverse=True)
    counts = np.bincount(family_of_run, run_lengths).astype(int)
    return dict(zip(present.tolist(), counts.tolist(), strict=True))
