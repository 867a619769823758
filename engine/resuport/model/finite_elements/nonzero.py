"""Find where the components of a field are not exactly 0."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from resuport.model.arrays import Mask
from resuport.model.field import Field


def nonzero(
    field: Field, count: int, wanted: Mask | None = None, *, decisive: Sequence[int] = ()
) -> Mask:
    """A mask of (nodes or cells, components): true where some step has a value other than 0.

    Only the `wanted` nodes or cells are read. With None, all are read. The search starts at the
    last step. It leaves a node or a cell once it has found a value for all its components, or for
    one of the components whose ranks are `decisive`.
    """
    width = len(field.components)
    found = np.zeros((count, width), bool)
    is_open = np.ones(count, bool) if wanted is None else wanted.copy()
    for step in reversed(field.steps):
        if not is_open.any():
            break
        for patch in field.patches(step):
            rows = np.flatnonzero(is_open[patch.entities])
            for entities, values in patch.take(rows).chunks(width):
                seen = found[entities] | (values != 0).any(axis=(1, 2))
                found[entities] = seen
                is_open[entities] = ~(seen.all(axis=1) | seen[:, list(decisive)].any(axis=1))
    return found
