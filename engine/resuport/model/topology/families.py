"""Convert overlapping groups to families: one family for each combination of groups."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from resuport.model.arrays import Indices

Families = dict[int, tuple[str, ...]]
"""The groups of each family number."""


def families_from(groups: Mapping[str, Indices], count: int) -> tuple[Indices, Families]:
    """The family number of each entity, and the groups of each family.

    Families are numbered from 1. An entity that is in no group has 0.
    """
    numbers = np.zeros(count, np.int64)
    combinations: list[tuple[str, ...]] = [()]
    for name, members in groups.items():
        before, ranks = np.unique(numbers[members], return_inverse=True)
        numbers[members] = len(combinations) + ranks
        combinations += [(*combinations[number], name) for number in before.tolist()]
    used = np.flatnonzero(np.bincount(numbers, minlength=1)[1:]) + 1
    renumbered = np.zeros(len(combinations), np.int32)
    renumbered[used] = np.arange(1, len(used) + 1)
    families = {rank: combinations[number] for rank, number in enumerate(used.tolist(), 1)}
    return renumbered[numbers], families
