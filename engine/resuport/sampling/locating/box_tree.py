"""A tree of boxes, which finds the few that are at or near each of many points.

It is built and searched a whole level at a time. SciPy's tree holds points, not boxes, and takes
longer to import than this one takes to build on a million cells.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from resuport.model.arrays import Indices, Mask

Singles: TypeAlias = NDArray[np.float32]

_BITS = 21
"""For each axis, in a code of 64 bits."""

_LEAST_CHILDREN = 4


class Pairs(NamedTuple):
    """Points, by their ranks, each with one box. The points ascend."""

    points: Indices
    boxes: Indices

    def where(self, kept: Mask) -> Pairs:
        """The marked pairs."""
        rows = np.flatnonzero(kept)
        return Pairs(self.points.take(rows), self.boxes.take(rows))


class _Level(NamedTuple):
    """Boxes as (3, boxes). `firsts` gives the first box of each parent, then the count."""

    low: Singles
    high: Singles
    firsts: Indices

    def gaps(self, points: Singles, pairs: Pairs) -> Singles:
        """(3, pairs): how far each point is outside its box along each axis; negative inside."""
        at = points.take(pairs.points, axis=1)
        below = self.low.take(pairs.boxes, axis=1) - at
        gaps: Singles = np.maximum(below, at - self.high.take(pairs.boxes, axis=1))
        return gaps


class BoxTree:
    """Boxes given by their `low` and `high` corners, as (3, boxes). Points are (3, points).

    A search gives each box as its entry in `numbers`.
    """

    def __init__(self, low: Singles, high: Singles, numbers: Indices) -> None:
        codes = _morton_codes(low, high)
        order = np.argsort(codes)
        self._numbers = numbers.take(order)
        codes = codes.take(order)
        low = low.take(order, axis=1)
        high = high.take(order, axis=1)

        self._levels: list[_Level] = []
        while True:
            firsts = _group_starts(codes)
            self._levels.insert(0, _Level(low, high, np.append(firsts, len(codes))))
            if len(firsts) == 1:
                break
            codes = codes.take(firsts)
            low = np.minimum.reduceat(low, firsts, axis=1)
            high = np.maximum.reduceat(high, firsts, axis=1)

    def holding(self, points: Singles) -> Pairs:
        """Each point with every box that holds it."""

        def holds(level: _Level, pairs: Pairs) -> Mask:
            kept = np.ones(len(pairs.points), bool)
            for coordinate, low, high in zip(points, level.low, level.high, strict=True):
                at = coordinate.take(pairs.points)
                kept &= low.take(pairs.boxes) <= at
                kept &= at <= high.take(pairs.boxes)
            return kept

        return self._search(points.shape[1], holds)

    def near(self, points: Singles, share: float) -> Pairs:
        """Each point with every box that is within a share of its own diagonal from the point."""

        def is_near(level: _Level, pairs: Pairs) -> Mask:
            sides = level.high.take(pairs.boxes, axis=1) - level.low.take(pairs.boxes, axis=1)
            outside = np.maximum(level.gaps(points, pairs), 0)
            return _lengths(outside) <= share * _lengths(sides)

        return self._search(points.shape[1], is_near)

    def maybe_nearest(self, points: Singles) -> Pairs:
        """Each point with every box that is no farther than the far corner of another."""

        def may_be_nearest(level: _Level, pairs: Pairs) -> Mask:
            gaps = level.gaps(points, pairs)
            sides = level.high.take(pairs.boxes, axis=1) - level.low.take(pairs.boxes, axis=1)
            bounds = np.full(points.shape[1], np.inf, np.float32)
            np.minimum.at(bounds, pairs.points, _lengths(gaps + sides))
            kept: Mask = _lengths(np.maximum(gaps, 0)) <= bounds[pairs.points]
            return kept

        return self._search(points.shape[1], may_be_nearest)

    def _search(self, count: int, keeps: Callable[[_Level, Pairs], Mask]) -> Pairs:
        pairs = Pairs(np.arange(count), np.zeros(count, int))
        for level in self._levels:
            firsts = level.firsts.take(pairs.boxes)
            counts = level.firsts.take(pairs.boxes + 1) - firsts
            children = np.repeat(firsts - (np.cumsum(counts) - counts), counts)
            children += np.arange(len(children))
            pairs = Pairs(np.repeat(pairs.points, counts), children)
            pairs = pairs.where(keeps(level, pairs))
        return Pairs(pairs.points, self._numbers.take(pairs.boxes))


def _lengths(vectors: Singles) -> Singles:
    lengths: Singles = np.sqrt(np.square(vectors).sum(axis=0))
    return lengths


def _morton_codes(low: Singles, high: Singles) -> Indices:
    """A number for each box, such that boxes with close numbers are close in space."""
    half = (_BITS + 1) // 2
    numbers = np.arange(1 << half)
    spread = np.zeros(len(numbers), np.int64)
    for bit in range(half):
        spread |= (numbers >> bit & 1) << 3 * bit

    start = low.min(axis=1)
    width = float((high.max(axis=1) - start).max())
    scale = (2**_BITS - 2) / (2 * width)
    codes = np.zeros(low.shape[1], np.int64)
    for axis in range(3):
        steps = ((low[axis] + high[axis] - 2 * start[axis]) * scale).astype(np.int32)
        codes |= (spread << axis).take(steps & (1 << half) - 1)
        codes |= (spread << 3 * half + axis).take(steps >> half)
    return codes


def _group_starts(codes: Indices) -> Indices:
    """Where to cut sorted codes into groups: at each jump that is the largest in its vicinity.

    So the groups are small and compact, however much the size of the boxes varies.
    """
    if len(codes) <= 2 * _LEAST_CHILDREN:
        return np.zeros(1, int)
    jumps = codes[1:] ^ codes[:-1]
    is_largest = np.ones(len(jumps), bool)
    for shift in range(1, _LEAST_CHILDREN):
        rises = jumps[shift:] > jumps[:-shift]
        is_largest[shift:] &= rises
        is_largest[:-shift] &= ~rises
    return np.append(0, np.flatnonzero(is_largest) + 1)
