"""Families: MED's way of storing overlapping groups, as one number per entity."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from resuport.decoding import decode_name
from resuport.formats.med.container import Node
from resuport.model.arrays import Indices
from resuport.model.families import Families

GROUP_WIDTH = 80


def read_families(root: Node | None) -> tuple[Families, Families]:
    """Node families and cell families. Each falls back on the other kind, which some writers rely on."""
    nodes, cells = (
        dict(map(_family, root.children(kind))) if root else {} for kind in ("NOEUD", "ELEME")
    )
    return cells | nodes, nodes | cells


def _family(family: Node) -> tuple[int, tuple[str, ...]]:
    holder = family.get("GRO")
    stored = holder.get("NOM") if holder else None
    names = stored.names(holder.integer("NBR"), GROUP_WIDTH).tolist() if holder and stored else []
    return family.integer("NUM"), tuple(dict.fromkeys(decode_name(name) for name in names if name))


def group_sizes(numbers: Indices, families: Families) -> dict[str, int]:
    sizes: dict[str, int] = defaultdict(int)
    for number, count in zip(*_census(numbers), strict=True):
        for name in families.get(number, ()):
            sizes[name] += count
    return dict(sorted(sizes.items()))


def groups_from(numbers: Indices, families: Families) -> dict[str, Indices]:
    """The members of each group that has any, ascending."""
    present, counts = _census(numbers)
    narrow = present and max(-present[0], present[-1]) < 2**15
    # numpy sorts 16-bit keys by radix, in linear time.
    order = np.argsort(numbers.astype(np.int16) if narrow else numbers, kind="stable").astype(
        np.int32
    )
    parts = defaultdict(list)
    for number, members in zip(
        present, np.split(order, np.cumsum(counts[:-1], dtype=int)), strict=False
    ):
        for name in families.get(number, ()):
            parts[name].append(members)
    return {name: np.sort(np.concatenate(parts[name])) for name in sorted(parts)}


def _census(numbers: Indices) -> tuple[list[int], list[int]]:
    """The distinct family numbers, ascending, and how many entities have each."""
    if not len(numbers):
        return [], []
    starts = np.append(0, np.flatnonzero(numbers[1:] != numbers[:-1]) + 1)
    present, runs = np.unique(numbers[starts], return_inverse=True)
    return present.tolist(), np.bincount(runs, np.diff(starts, append=len(numbers))).astype(
        int
    ).tolist()
