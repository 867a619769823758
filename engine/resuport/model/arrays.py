"""Type aliases for the arrays of the model, and a few helpers for them."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Indices: TypeAlias = NDArray[np.integer[Any]]
"""Positions from 0, or labels. Any integer width."""

Reals: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]

Values: TypeAlias = NDArray[Any]
"""Field values in their stored type: integer, real or complex. Often a strided view."""

Names: TypeAlias = NDArray[np.bytes_]
"""UTF-8 names of nodes or cells, with no trailing blanks."""


def no_indices() -> Indices:
    """An empty array of positions."""
    return np.empty(0, np.int32)


def positions_in(kept: Indices, count: int) -> Indices:
    """For each of `count` entities, its position in `kept`, or -1."""
    positions = np.full(count, -1, np.int32)
    positions[kept] = np.arange(len(kept), dtype=np.int32)
    return positions


def unit_vectors(vectors: Values) -> Values:
    """The vectors along the last axis, each divided by its length. A null vector stays null."""
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    unit: Values = vectors / np.where(lengths > 0, lengths, 1)
    return unit
