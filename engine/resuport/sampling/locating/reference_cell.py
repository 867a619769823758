"""A reference cell as the space between its sides."""

from __future__ import annotations

from functools import cache

import numpy as np

from resuport.model.arrays import Reals
from resuport.model.cells import Corners, Shape


class ReferenceCell:
    """The places p where `normals @ p <= limits`. A side is a face, an edge or a line's end.

    The normals are scaled so that the cell is 1 deep behind each side. A set of sides is a number
    with one bit for each side, and indexes two tables:

    - `projections` keeps the part of a move that stays on all those sides.
    - `reactions` splits a vector into one multiple of each of their normals.
    """

    def __init__(self, shape: Shape) -> None:
        corners = np.array(shape.corners, float)
        self.centre: Reals = corners.mean(axis=0)
        self.normals = np.array([_outward_normal(corners, side) for side in _sides(shape)])
        self.limits: Reals = (self.normals @ corners.T).max(axis=1)
        self.bits = 1 << np.arange(len(self.normals))

        is_in_set = (np.arange(2 ** len(self.normals))[:, None] & self.bits) > 0
        normals_of_sets = self.normals * is_in_set[:, :, None]
        inverses = np.linalg.pinv(normals_of_sets, rtol=1e-9)
        projections = np.eye(shape.dimension) - inverses @ normals_of_sets
        projections[np.abs(projections) < 1e-9] = 0
        self.projections: Reals = projections.transpose(1, 2, 0)
        self.reactions: Reals = inverses.transpose(2, 1, 0)

    def gaps(self, places: Reals) -> Reals:
        """(sides, points): how far each place is behind each side. It is negative outside."""
        gaps: Reals = self.limits[:, None] - self.normals @ places
        return gaps

    def excess(self, places: Reals) -> Reals:
        """How far each place is outside the cell, as a share of its depth; negative inside."""
        excess: Reals = -self.gaps(places).min(axis=0)
        return excess


@cache
def reference_cell(shape: Shape) -> ReferenceCell:
    """The reference cell of a line, a face or a solid."""
    return ReferenceCell(shape)


def _sides(shape: Shape) -> tuple[Corners, ...]:
    return {1: ((0,), (1,)), 2: shape.edges, 3: shape.faces}[shape.dimension]


def _outward_normal(corners: Reals, side: Corners) -> Reals:
    """The gradient of the linear function that is 0 on the side and -1 at the farthest corner."""
    offsets = corners - corners[side[0]]
    along = offsets[list(side)]
    inward = offsets.mean(axis=0)
    across = inward - np.linalg.pinv(along, rtol=1e-9) @ along @ inward
    normal: Reals = np.round(-across / (offsets @ across).max(), 12)
    return normal
