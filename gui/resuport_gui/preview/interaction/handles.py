"""The handles of the section plane and of the region's shapes, in the model's coordinates."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import TypeAlias

import numpy as np

from resuport.frontend import Reals
from resuport.frontend.drawing import Box, Near, Point, Sphere
from resuport_gui.preview.geometry.visibility import BoundingBox, interval_along, rounded
from resuport_gui.state.region_lists import ListedShape
from resuport_gui.state.view_settings import Section

Movable: TypeAlias = Section | ListedShape

_OVERHANG = 0.03
"""How far a plane or an open box extends past the model, as a share of the model's diagonal."""
_ANGLES = np.linspace(0, 2 * np.pi, 65)[:, None]


@dataclass(frozen=True, eq=False)
class Grip:
    """A point that can be dragged along `direction`, or freely if that is None.

    `moved` returns the new plane or shape for a given shift of the point.
    """

    point: Reals
    direction: Reals | None
    moved: Callable[[Reals], Movable]


@dataclass(frozen=True, eq=False)
class Handle:
    """The lines that draw a plane or a shape, and its grips. Each line is an array of points."""

    owner: Movable
    lines: list[Reals]
    grips: list[Grip]


def handle_of(owner: Movable, model_box: BoundingBox, screen_axes: Reals) -> Handle:
    """The handle of a plane or a shape. `screen_axes` are the view's right and down directions."""
    if isinstance(owner, Section):
        return _plane_handle(owner, model_box)
    shape = owner.shape
    if isinstance(shape, Box):
        return _box_handle(owner, shape, model_box)
    if isinstance(shape, Sphere):
        return _sphere_handle(owner, shape, model_box, screen_axes)
    if isinstance(shape, Near):
        return _near_handle(owner, shape, model_box)
    return Handle(owner, [], [])


def as_point(vector: Reals) -> Point:
    """Three numbers as a point."""
    x, y, z = vector.tolist()
    return x, y, z


def _shifted(point: Point, shift: Reals, model_box: BoundingBox) -> Point:
    """The shifted point. Only the coordinates that change are rounded."""
    moved = np.array(point)
    for axis in np.flatnonzero(np.abs(shift) > 1e-9 * model_box.diagonal):
        moved[axis] = rounded(float(moved[axis] + shift[axis]), model_box)
    return as_point(moved)


def _plane_handle(section: Section, model_box: BoundingBox) -> Handle:
    normal = np.array(section.normal)
    reach = interval_along(model_box, section.normal)

    def moved(shift: Reals) -> Section:
        position = rounded(section.position + float(shift @ normal), model_box)
        return replace(section, position=min(max(position, reach.low), reach.high))

    across = np.cross(normal, np.eye(3)[np.abs(normal).argmin()])
    across /= np.linalg.norm(across)
    sides = []
    for side in (across, np.cross(normal, across)):
        sides.append(side * (model_box.size @ np.abs(side) / 2 + _OVERHANG * model_box.diagonal))
    middle = model_box.centre + normal * (section.position - model_box.centre @ normal)
    ring = middle + np.array([[1, 1], [-1, 1], [-1, -1], [1, -1], [1, 1]]) @ np.array(sides)
    return Handle(section, [ring], [Grip(corner, normal, moved) for corner in ring[:4]])


def _box_handle(owner: ListedShape, box: Box, model_box: BoundingBox) -> Handle:
    half = model_box.size / 2 + _OVERHANG * model_box.diagonal
    bounds = np.array([box.low, box.high])
    drawn = np.where(np.isinf(bounds), [model_box.centre - half, model_box.centre + half], bounds)

    def side_moved(side: int, axis: int, shift: Reals) -> ListedShape:
        moved = bounds.copy()
        moved[side, axis] = rounded(float(drawn[side, axis] + shift[axis]), model_box)
        moved.sort(axis=0)
        return replace(owner, shape=Box(as_point(moved[0]), as_point(moved[1])))

    def whole_moved(shift: Reals) -> ListedShape:
        moved = Box(_shifted(box.low, shift, model_box), _shifted(box.high, shift, model_box))
        return replace(owner, shape=moved)

    grips = [Grip(drawn.mean(axis=0), None, whole_moved)]
    for side, axis in product(range(2), range(3)):
        point = drawn.mean(axis=0)
        point[axis] = drawn[side, axis]
        grips.append(Grip(point, np.eye(3)[axis], partial(side_moved, side, axis)))
    return Handle(owner, _box_edges(drawn), grips)


def _box_edges(bounds: Reals) -> list[Reals]:
    edges = []
    for sides in product(range(2), repeat=3):
        corner = bounds[sides, range(3)]
        for axis in range(3):
            if sides[axis] == 0:
                edge = np.array([corner, corner])
                edge[1, axis] = bounds[1, axis]
                edges.append(edge)
    return edges


def _sphere_handle(
    owner: ListedShape, ball: Sphere, model_box: BoundingBox, screen_axes: Reals
) -> Handle:
    centre = np.array(ball.centre)
    right, down = screen_axes

    def centre_moved(shift: Reals) -> ListedShape:
        return replace(owner, shape=replace(ball, centre=_shifted(ball.centre, shift, model_box)))

    def radius_moved(shift: Reals) -> ListedShape:
        radius = rounded(abs(ball.radius + float(shift @ right)), model_box)
        return replace(owner, shape=replace(ball, radius=radius))

    def circle(first: Reals, second: Reals) -> Reals:
        points: Reals = centre + ball.radius * (np.cos(_ANGLES) * first + np.sin(_ANGLES) * second)
        return points

    x, y, _ = np.eye(3)
    grips = [
        Grip(centre + ball.radius * right, right, radius_moved),
        Grip(centre, None, centre_moved),
    ]
    return Handle(owner, [circle(right, down), circle(x, y)], grips)


def _near_handle(owner: ListedShape, near: Near, model_box: BoundingBox) -> Handle:
    def moved(shift: Reals) -> ListedShape:
        return replace(owner, shape=Near(_shifted(near.point, shift, model_box)))

    point = np.array(near.point)
    arms = _OVERHANG * model_box.diagonal * np.eye(3)
    cross = [np.array([point - arm, point + arm]) for arm in arms]
    return Handle(owner, cross, [Grip(point, None, moved)])
