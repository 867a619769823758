"""Means of values that may include principal directions. A direction has no sign."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from resuport.model.arrays import Values, unit_vectors

_PREFIX = "VECT_"


def mean_over(values: Values, axis: int, components: Sequence[str]) -> Values:
    """The mean over the points (axis 1) or the sub-points (axis 2), which keep a length of one.

    A direction is the unit mean of vectors that are first turned to the same side. With only some
    of its components that cannot be done, and it is that of the first point.
    """
    dtype = np.result_type(values.dtype, np.float64)
    with np.errstate(all="ignore"):
        means: Values = values.mean(axis=axis, keepdims=True, dtype=dtype)
        for columns in _direction_columns(components):
            vectors = values[..., columns]
            direction = vectors.take([0], axis)
            if len(columns) == 3 and values.shape[axis] > 1:
                # The second pass no longer depends on the first point.
                direction = _aligned_mean(vectors, _aligned_mean(vectors, direction, axis), axis)
            means[..., columns] = direction
    return means


def _direction_columns(components: Sequence[str]) -> list[list[int]]:
    columns: dict[str, list[int]] = {}
    for rank, name in enumerate(components):
        if name.startswith(_PREFIX):
            columns.setdefault(name.rpartition("_")[0], []).append(rank)
    return list(columns.values())


def _aligned_mean(vectors: Values, guide: Values, axis: int) -> Values:
    is_opposite = (vectors * guide).sum(axis=-1, keepdims=True) < 0
    total = np.where(is_opposite, -vectors, vectors).sum(axis=axis, keepdims=True)
    return unit_vectors(total)
