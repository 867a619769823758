"""The sections of shells, pipes and multi-fibre beams, and where their sub-points lie in space."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from resuport.model.arrays import Indices, Reals
from resuport.model.cells import CellType
from resuport.model.elements import SUB_POINTS_PER_LAYER
from resuport.model.field import GaussRule
from resuport.model.finite_elements.shape_functions import shape_values

Structure: TypeAlias = Literal["shell", "pipe", "beam"]

_STEP = 1e-4
"""The distance in the reference cell over which a tangent is taken."""


@dataclass(frozen=True, eq=False)
class SectionRule(GaussRule):
    """A Gauss rule whose source also gives the section of each cell of its type.

    `sizes` and `twists` have a row for each such cell, from the position `first_cell` on.

    | Kind   | `places`, a row for each sub-point | `sizes`                | `twists`, in radians |
    |--------|------------------------------------|------------------------|----------------------|
    | shell  | -1 to 1 through the thickness      | thickness, offset      | none                 |
    | pipe   | y, z on rings of radius 0.5 to 1   | inner and outer radius | one for each node    |
    | beam   | y, z of each fibre                 | none                   | one                  |
    """

    structure: Structure
    places: Reals
    first_cell: int
    sizes: Reals
    twists: Reals

    def offsets(self, cell_type: CellType, cells: Indices, nodes: Reals) -> Reals:
        """The vectors from each Gauss point to its sub-points, as (cells, points, sub-points, 3).

        `nodes` is (cells, nodes, 3). An offset is NaN where the source does not tell it.
        """
        rows = cells - self.first_cell
        with np.errstate(all="ignore"):
            if self.structure == "shell":
                heights = self._heights(rows)
                return heights[:, None, :, None] * self._normals(cell_type, nodes)[:, :, None]
            offsets: Reals = self._across(rows, nodes) @ _beam_axes(nodes, self.twists[rows, 0])
        return offsets[:, None].repeat(len(self.weights), axis=1)

    def _heights(self, rows: Indices) -> Reals:
        """The height of each sub-point of a shell, as (cells, sub-points).

        The source gives only the total thickness. With several layers, inner heights are NaN.
        """
        shares = self.places[:, 0] / 2
        if len(shares) > SUB_POINTS_PER_LAYER:
            shares[1:-1] = np.nan
        thickness, offset = self.sizes[rows].T
        heights: Reals = offset[:, None] + thickness[:, None] * shares
        return heights

    def _normals(self, cell_type: CellType, nodes: Reals) -> Reals:
        """The unit normals, as (cells, points, 3). An axisymmetric shell is a line in Z = 0."""
        along = self._tangents(cell_type, nodes, 0)
        across = np.array([0.0, 0.0, 1.0])
        if cell_type.dimension == 2:
            across = self._tangents(cell_type, nodes, 1)
        return _unit(np.cross(along, across))

    def _tangents(self, cell_type: CellType, nodes: Reals, axis: int) -> Reals:
        shift = _STEP * np.eye(cell_type.dimension)[axis]
        after = shape_values(cell_type, replace(self, points=self.points + shift))
        before = shape_values(cell_type, replace(self, points=self.points - shift))
        if after is None or before is None:
            return np.full((len(nodes), len(self.weights), 3), np.nan)
        return (after - before) @ (nodes - nodes[:, :1])

    def _across(self, rows: Indices, nodes: Reals) -> Reals:
        """The local y and z of the sub-points, as (cells, sub-points, 2). NaN in a bent pipe."""
        if self.structure == "beam":
            return self.places[None]
        rings = np.linalg.norm(self.places, axis=1)
        inner, outer = self.sizes[rows].T
        radii = inner[:, None] + (outer - inner)[:, None] * (2 * rings - 1)
        directions = _unit(nodes[:, 1:] - nodes[:, :1])
        radii[np.ptp(directions, axis=1).max(axis=1) > 1e-6] = np.nan
        across: Reals = (radii / rings)[..., None] * self.places
        return across


def _beam_axes(nodes: Reals, twists: Reals) -> Reals:
    """Code_Aster's local y and z axes, as (cells, 2, 3). Before the twist, y is horizontal."""
    along = _unit(nodes[:, 1] - nodes[:, 0])
    is_vertical = np.hypot(along[:, 0], along[:, 1]) < 1e-12
    heading = np.where(is_vertical, 0, np.arctan2(along[:, 1], along[:, 0]))
    y = np.column_stack([-np.sin(heading), np.cos(heading), np.zeros(len(nodes))])
    z = np.cross(along, y)
    cosine = np.cos(twists)[:, None]
    sine = np.sin(twists)[:, None]
    return np.stack([cosine * y + sine * z, cosine * z - sine * y], axis=1)


def _unit(vectors: Reals) -> Reals:
    units: Reals = vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
    return units
