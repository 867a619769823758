"""A field restricted to some nodes or cells, or renumbered for the written mesh."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from resuport.model.arrays import Indices, Mask
from resuport.model.field import Field, Patch
from resuport.operations.cache import cached_per_array
from resuport.operations.patches import each_patch, split_patches


class _Rows(NamedTuple):
    """Some rows of a patch, and the entities that they become. None stands for all, in order."""

    rows: Indices | None
    entities: Indices


def only_on(field: Field, kept: Mask | None) -> Field:
    """The field on the marked nodes or cells of its mesh. None marks them all."""
    if kept is None:
        return field

    def kept_rows(entities: Indices) -> _Rows:
        rows = np.flatnonzero(kept[entities])
        if len(rows) == len(entities):
            return _Rows(None, entities)
        return _Rows(rows, entities[rows])

    rows_of = cached_per_array(kept_rows)

    def cut(patch: Patch) -> list[Patch]:
        found = rows_of(patch.entities)
        if found.rows is None:
            return [patch]
        if not len(found.rows):
            return []
        return [patch.take(found.rows, found.entities)]

    return split_patches(field, cut)


def renumbered(field: Field, positions: Indices) -> Field:
    """The field on another mesh. `positions` has the new position of every entity with a value."""

    def moved_rows(entities: Indices) -> _Rows:
        moved = positions[entities]
        if (np.diff(moved) > 0).all():
            return _Rows(None, moved)
        rows = np.argsort(moved)
        return _Rows(rows, moved[rows])

    rows_of = cached_per_array(moved_rows)

    def move(patch: Patch) -> Patch:
        found = rows_of(patch.entities)
        if found.rows is None:
            return replace(patch, entities=found.entities)
        return patch.take(found.rows, found.entities)

    return each_patch(field, move)


def in_both(first: Mask | None, second: Mask | None) -> Mask | None:
    """The intersection of two masks. None stands for all."""
    if first is None:
        return second
    if second is None:
        return first
    return first & second
