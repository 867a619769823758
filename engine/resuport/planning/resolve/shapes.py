"""Shapes that choose nodes and cells by position, so that a choice also works on a new mesh."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from resuport.errors import UsageError
from resuport.messages import say
from resuport.model.arrays import Mask, Reals
from resuport.selection.value_types import real_number

Point: TypeAlias = tuple[float, float, float]

_ROUNDING = 1e-9
"""The tolerance on the bounds of a shape, as a fraction of the model's size."""


@dataclass(frozen=True)
class Box:
    """A box along the axes. An infinite bound is open, so a box is also a half-space."""

    low: Point
    high: Point

    def contains(self, points: Reals) -> Mask:
        """Which points are inside, or on a face."""
        margin = _margin(points)
        inside = np.ones(len(points), bool)
        for axis in range(3):
            inside &= points[:, axis] >= self.low[axis] - margin
            inside &= points[:, axis] <= self.high[axis] + margin
        return inside

    def __str__(self) -> str:
        return _spelt("box", *self.low, *self.high)


@dataclass(frozen=True)
class Sphere:
    """A ball."""

    centre: Point
    radius: float

    def contains(self, points: Reals) -> Mask:
        """Which points are inside, or on the surface."""
        return distances(points, self.centre) <= self.radius + _margin(points)

    def __str__(self) -> str:
        return _spelt("sphere", *self.centre, self.radius)


@dataclass(frozen=True)
class Near:
    """The one node or cell that is nearest to a point."""

    point: Point

    def __str__(self) -> str:
        return _spelt("near", *self.point)


@dataclass(frozen=True)
class OuterSkin:
    """The nodes or cells on the outer surface."""

    def __str__(self) -> str:
        return "@skin"


Shape: TypeAlias = Box | Sphere | Near | OuterSkin
"""`str(shape)` is its word in a list of nodes or cells."""

_FORMS = {
    "@box": "@box:X0:Y0:Z0:X1:Y1:Z1",
    "@sphere": "@sphere:X:Y:Z:R",
    "@near": "@near:X:Y:Z",
    "@skin": "@skin",
}


def parse_shape(word: str, subject: str = "region") -> Shape | None:
    """The shape that a word stands for; None if it is a label, a name or another shortcut."""
    name, *texts = (part.strip() for part in word.split(":"))
    form = _FORMS.get(name.lower())
    if form is None:
        return None
    if len(texts) != form.count(":"):
        raise UsageError(say("{word!r} is not of the form {form}", word=word, form=form), subject)
    if name.lower() == "@skin":
        return OuterSkin()
    if name.lower() == "@box":
        return _box(texts, subject)
    x, y, z, *more = (real_number(text, subject) for text in texts)
    if name.lower() == "@near":
        return Near((x, y, z))
    if more[0] < 0:
        raise UsageError(say("the radius of {word!r} is negative", word=word), subject)
    return Sphere((x, y, z), more[0])


def _box(texts: list[str], subject: str) -> Box:
    """The box of two opposite corners, given in either order."""
    first = [real_number(text, subject) if text else -np.inf for text in texts[:3]]
    second = [real_number(text, subject) if text else np.inf for text in texts[3:]]
    x0, y0, z0 = map(min, first, second)
    x1, y1, z1 = map(max, first, second)
    return Box((x0, y0, z0), (x1, y1, z1))


def _spelt(name: str, *numbers: float) -> str:
    texts = [f"{number + 0.0:.12g}" if np.isfinite(number) else "" for number in numbers]
    return ":".join([f"@{name}", *texts])


def distances(points: Reals, origin: Point) -> Reals:
    """How far each point is from the origin."""
    lengths: Reals = np.linalg.norm(points - np.array(origin), axis=1)
    return lengths


def _margin(points: Reals) -> float:
    if not len(points):
        return 0.0
    return _ROUNDING * max(float(np.nanmax(axis) - np.nanmin(axis)) for axis in points.T)
