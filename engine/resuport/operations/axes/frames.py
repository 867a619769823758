"""Rotated and cylindrical axes, and the arithmetic that turns vectors and tensors into them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from resuport.model.arrays import Indices, Mask, Reals, Values
from resuport.model.field import Field, Patch
from resuport.model.finite_elements.shape_functions import shape_values_at
from resuport.model.mesh import Mesh
from resuport.model.physics.turned_names import AxesKind
from resuport.operations.locations.extrapolation import known_positions, lies_at_nodes_already

_ON_AXIS = 1e-9
"""A point is on the axis if its radius is below this fraction of the largest radius."""

_TENSOR_AXES = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))
_QUARTER_TURNS = ((1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0))


@dataclass(frozen=True, eq=False)
class Frame:
    """Right-handed axes for the values on a mesh.

    `rows` has the three fixed axes as its rows. Cylindrical axes also have an `origin`. At each
    point they are the fixed axes, turned about the third until the first points away from it.
    """

    mesh: Mesh
    rows: Reals
    origin: Reals | None = None

    @property
    def kind(self) -> AxesKind:
        """Whether the axes are cylindrical or rotated."""
        return "rotated" if self.origin is None else "cylindrical"

    @property
    def keeps_plane(self) -> bool:
        """Whether the third axis is along Z, so that the other two lie in a plane model."""
        return not self.rows[2, :2].any()

    def rows_at(self, points: Reals) -> Reals:
        """The axes at some points, as (points, axes, 3)."""
        rows = np.repeat(self.rows[:, :, None], len(points), axis=2)
        if self.origin is not None:
            offsets = self.rows[:2] @ (points - self.origin).T
            turn_about_axis(list(rows), *self._directions(offsets))
        return rows.transpose(2, 0, 1)

    def fixed_matrix(self, size: int) -> Reals:
        """The matrix that takes a vector of 3 terms, or a tensor of 6, to the fixed axes."""
        if size == len(self.rows):
            return self.rows
        matrix = np.zeros((size, size))
        for new, (first, second) in enumerate(_TENSOR_AXES):
            products = np.outer(self.rows[first], self.rows[second])
            for old, (row, column) in enumerate(_TENSOR_AXES):
                matrix[new, old] = products[row, column]
                if row != column:
                    matrix[new, old] += products[column, row]
        return matrix

    def directions(self, patch: Patch, weights: Reals | None, rows: slice) -> tuple[Reals, Reals]:
        """The cosine and the sine of the angle about the axis, at each point of some rows.

        `weights` are those of `point_weights`. Both arrays are (rows, points).
        """
        return self._directions(self._offsets(patch, weights, patch.entities[rows]))

    def on_axis(self, patch: Patch, weights: Reals | None) -> Indices:
        """The nodes or cells of a patch that have a value on the axis."""
        entities = patch.entities
        if patch.cell_type is None:
            return entities[self._is_on_axis(self._node_offsets)[entities]]
        entities = entities[self._cells_around_axis[entities]]
        offsets = self._offsets(patch, weights, entities)
        return entities[self._is_on_axis(offsets).any(axis=1)]

    def _offsets(self, patch: Patch, weights: Reals | None, entities: Indices) -> Reals:
        """The first two coordinates of each point in the fixed axes, as (2, entities, points)."""
        if patch.cell_type is None or weights is None:
            return self._node_offsets.take(entities, axis=1)[:, :, None]
        nodes = self.mesh.connectivity_of(patch.cell_type, entities)
        return self._node_offsets.take(nodes, axis=1) @ weights.T

    def _directions(self, offsets: Reals) -> tuple[Reals, Reals]:
        radii = np.sqrt(offsets[0] ** 2 + offsets[1] ** 2)
        on_axis = radii <= self._tolerance
        radii[on_axis] = np.inf
        cosines, sines = offsets / radii
        cosines[on_axis] = 1
        return cosines, sines

    def _is_on_axis(self, offsets: Reals) -> Mask:
        return np.asarray(offsets[0] ** 2 + offsets[1] ** 2 <= self._tolerance**2)

    @cached_property
    def _node_offsets(self) -> Reals:
        assert self.origin is not None
        return self.rows[:2] @ (self.mesh.coordinates - self.origin).T

    @cached_property
    def _tolerance(self) -> float:
        offsets = self._node_offsets
        return _ON_AXIS * float(max(offsets.max(initial=0), -offsets.min(initial=0)))

    @cached_property
    def _cells_around_axis(self) -> Mask:
        """The cells that have nodes on all four sides of the axis, or on it."""
        sides = np.zeros(self.mesh.node_count, np.uint8)
        for offsets in self._node_offsets:
            sides = sides << 2 | (offsets <= self._tolerance)
            sides |= (offsets >= -self._tolerance).astype(np.uint8) << 1
        around = np.zeros(self.mesh.cell_count, bool)
        for block, span in self.mesh.spans():
            around[span] = np.bitwise_or.reduce(sides[block.connectivity], axis=1) == 0b1111
        return around


def rotated_frame(mesh: Mesh, angles: Sequence[float]) -> Frame:
    """The axes that nautical angles give, in degrees: about Z, then the new Y, then the new X."""
    columns = np.eye(3)
    for degrees, (first, second) in zip(angles, ((0, 1), (2, 0), (1, 2)), strict=True):
        cosine, sine = _cosine_and_sine(degrees)
        rotation = np.eye(3)
        rotation[first, first] = rotation[second, second] = cosine
        rotation[second, first] = sine
        rotation[first, second] = -sine
        columns = columns @ rotation
    return Frame(mesh, columns.T)


def _cosine_and_sine(degrees: float) -> tuple[float, float]:
    """The cosine and the sine of an angle. They are exact for quarter turns."""
    quarters, rest = divmod(degrees, 90)
    if rest == 0:
        return _QUARTER_TURNS[int(quarters) % 4]
    return math.cos(math.radians(degrees)), math.sin(math.radians(degrees))


def cylindrical_frame(mesh: Mesh, origin: Sequence[float], axis: Sequence[float]) -> Frame:
    """Cylindrical axes. On the axis itself, r is the global axis that is most across it."""
    third = np.array(axis) / np.abs(axis).max()
    third /= np.linalg.norm(third)
    first = np.eye(3)[np.abs(third).argmin()]
    first -= (first @ third) * third
    first /= np.linalg.norm(first)
    return Frame(mesh, np.array([first, np.cross(third, first), third]), np.array(origin))


def point_weights(field: Field, patch: Patch) -> Reals | None:
    """The weights of a cell's nodes that give the position of each value, as (points, nodes).

    None at nodes, and for several Gauss points whose positions the source does not give.
    """
    cell_type = patch.cell_type
    if cell_type is None:
        return None
    if field.location == "cell_nodes" or lies_at_nodes_already(field, cell_type, patch):
        return np.eye(patch.points, cell_type.node_count)
    points = known_positions(cell_type, patch.points, patch.rule)
    if points is not None:
        return shape_values_at(cell_type, points)
    if patch.points > 1:
        return None
    corners = cell_type.corner_count
    return (np.arange(cell_type.node_count) < corners)[None] / corners


def turn_about_axis(terms: Sequence[Values], cosines: Reals, sines: Reals) -> None:
    """Turn the 3 terms of a vector, or the 6 of a tensor, about the third axis, in place."""
    if len(terms) == 3:
        _turn_pair(terms[0], terms[1], cosines, sines)
        return
    xx, yy, _, xy, xz, yz = terms
    _turn_pair(xz, yz, cosines, sines)
    # As on Mohr's circle, the half difference and the shear turn by twice the angle.
    mean = (xx + yy) / 2
    half_difference = xx - mean
    _turn_pair(half_difference, xy, cosines**2 - sines**2, 2 * cosines * sines)
    xx[...] = mean + half_difference
    yy[...] = mean - half_difference


def _turn_pair(first: Values, second: Values, cosines: Reals, sines: Reals) -> None:
    new_first = cosines * first + sines * second
    second[...] = cosines * second - sines * first
    first[...] = new_first
