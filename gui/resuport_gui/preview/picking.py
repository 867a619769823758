"""What lies under the cursor or in a box.

It is worked out from the geometry, in the widget's own coordinates, so it is exact at any screen scale and for cells
smaller than a pixel.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from resuport import Mesh
from resuport.frontend import Indices, Mask, Reals, no_indices
from resuport_gui.preview.skin import Surface

Box = tuple[float, float, float, float]
"""Left, top, right, bottom."""

_REACH = 6.0
_MOST_PAIRS = 4_000_000


@dataclass(frozen=True)
class Hit:
    """`vertex` is the surface's nearest to the cursor in that cell. `cell` is -1 for a lone node."""

    cell: int
    node: int
    vertex: int
    depth: float


class Projected:
    """A surface as the screen shows it: each vertex's x and y in pixels, and its depth in the same unit."""

    def __init__(self, surface: Surface, screen: Reals) -> None:
        self.surface, self._screen = surface, screen

    @cached_property
    def _bounds(self) -> tuple[Reals, Reals]:
        """(2, triangles): the least and the greatest x and y."""
        corners = self._screen.T[:2, self.surface.triangles.T]
        return corners.min(axis=1), corners.max(axis=1)

    def _overlapping(self, box: Box) -> Indices:
        low, high = self._bounds
        return np.flatnonzero(
            (low[0] <= box[2]) & (high[0] >= box[0]) & (low[1] <= box[3]) & (high[1] >= box[1])
        )

    def _depths(self, triangles: Indices, points: Reals) -> Reals:
        """The depth of each triangle at its point; infinite where the point is outside it."""
        first, second, third = (
            self._screen[corner] for corner in self.surface.triangles[triangles].T
        )
        u, v, w = second - first, third - first, points[..., :2] - first[:, :2]
        with np.errstate(all="ignore"):
            area = u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0]
            a, b = (
                (w[:, 0] * v[:, 1] - w[:, 1] * v[:, 0]) / area,
                (u[:, 0] * w[:, 1] - u[:, 1] * w[:, 0]) / area,
            )
            inside = (a > -1e-9) & (b > -1e-9) & (a + b < 1 + 1e-9) & (np.abs(area) > 1e-9)
            return np.where(inside, first[:, 2] + a * u[:, 2] + b * v[:, 2], np.inf)

    def hit(self, x: float, y: float) -> Hit | None:
        """Point and line cells are drawn through solids, so they are taken first when within reach."""
        surface, cursor = self.surface, np.array([x, y])
        for ends in (surface.dots[:, None].repeat(2, axis=1), surface.lines):
            start, span = (
                self._screen[ends[:, 0]],
                self._screen[ends[:, 1]] - self._screen[ends[:, 0]],
            )
            along = ((cursor - start[:, :2]) * span[:, :2]).sum(axis=1) / np.maximum(
                (span[:, :2] ** 2).sum(axis=1), 1e-12
            )
            nearest = start + np.clip(along, 0, 1)[:, None] * span
            distances = np.hypot(*(nearest[:, :2] - cursor).T)
            if len(ends) and distances.min() <= _REACH:
                best = int(np.lexsort((nearest[:, 2], distances.round(3)))[0])
                return self._hit_at(ends[best], cursor, -np.inf)
        candidates = self._overlapping((x, y, x, y))
        depths = self._depths(candidates, cursor)
        if not np.isfinite(depths).any():
            return None
        cell = surface.cells[surface.triangles[candidates[depths.argmin()], 0]]
        front = surface.triangles[candidates[depths.argmin()]]
        # The triangles of a face are neighbours in the list, and the nearest node may belong to the next one.
        near = surface.triangles[
            max(0, candidates[depths.argmin()] - 8) : candidates[depths.argmin()] + 8
        ].ravel()
        return self._hit_at(
            np.append(front, near[surface.cells[near] == cell]), cursor, float(depths.min())
        )

    def _hit_at(self, vertices: Indices, cursor: Reals, depth: float) -> Hit:
        vertex = int(vertices[np.hypot(*(self._screen[vertices, :2] - cursor).T).argmin()])
        return Hit(int(self.surface.cells[vertex]), int(self.surface.nodes[vertex]), vertex, depth)

    def samples(self, nodes: bool) -> tuple[Indices, Reals]:
        """Entities, each with a point that stands for it: a node itself, or the middle of a piece of a cell."""
        surface = self.surface
        if nodes:
            unique, vertices = np.unique(surface.nodes, return_index=True)
            return unique, self._screen[vertices]
        pieces = (surface.triangles, surface.lines, surface.dots[:, None])
        cells = np.concatenate([surface.cells[piece[:, 0]] for piece in pieces])
        return cells, np.concatenate([self._screen[piece].mean(axis=1) for piece in pieces])

    def hides(self, points: Reals, box: Box) -> Mask:
        """Whether a triangle lies in front of each point. Both are sorted into a grid, so that few pairs are tried."""
        hidden, triangles = np.zeros(len(points), bool), self._overlapping(box)
        if not len(triangles) or not len(points):
            return hidden
        origin, extent = (
            np.array(box[:2])[:, None],
            np.maximum(np.subtract(box[2:], box[:2]), 1)[:, None],
        )
        side = int(min(1024, 2 * np.sqrt(len(triangles)))) * 2
        while True:
            side = max(1, side // 2)
            low, high, own = (
                np.clip((xy - origin) / extent * side, 0, side - 1).astype(np.int64)
                for xy in (
                    self._bounds[0][:, triangles],
                    self._bounds[1][:, triangles],
                    points.T[:2],
                )
            )
            widths, counts = high[0] - low[0] + 1, (high - low + 1).prod(axis=0)
            if side == 1 or counts.sum() < max(_MOST_PAIRS, 6 * len(triangles)):
                break
        owner, rank = _spread(counts)
        squares = (
            (low[1][owner] + rank // widths[owner]) * side + low[0][owner] + rank % widths[owner]
        )
        order = np.argsort(squares)
        starts = np.searchsorted(squares[order], np.arange(side * side + 1))
        firsts, counts = starts[own[1] * side + own[0]], np.diff(starts)[own[1] * side + own[0]]
        for part in np.array_split(
            np.arange(len(points)), 1 + int(counts.sum()) * 4 // _MOST_PAIRS
        ):
            point, rank = _spread(counts[part])
            point = part[point]
            depths = self._depths(triangles[owner[order[firsts[point] + rank]]], points[point])
            hidden[point[depths < points[point, 2] - 1e-3]] = True
        return hidden


def _spread(counts: Indices) -> tuple[Indices, Indices]:
    """For `[2, 1]`: the owners `[0, 0, 1]` and the ranks `[0, 1, 0]`."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]


def _inside(points: Reals, box: Box) -> Mask:
    inside: Mask = (
        (points[:, 0] >= box[0])
        & (points[:, 0] <= box[2])
        & (points[:, 1] >= box[1])
        & (points[:, 1] <= box[3])
    )
    return inside


def visible_in(layers: list[Projected], box: Box, nodes: bool) -> Indices:
    """The first layer is opaque. A later one is translucent, and hides nothing of those before it."""
    found = [no_indices()]
    for rank, layer in enumerate(layers):
        entities, points = layer.samples(nodes)
        entities, points = entities[_inside(points, box)], points[_inside(points, box)]
        for cover in layers[: rank + 1]:
            seen = ~cover.hides(points, box)
            entities, points = entities[seen], points[seen]
        found.append(entities[entities >= 0])
    return np.unique(np.concatenate(found))


def all_in(mesh: Mesh, screen: Reals, box: Box, nodes: bool) -> Indices:
    """The nodes, or the cells by the centre of their corners. `screen` has a row for each node of the mesh."""
    if nodes:
        return np.flatnonzero(_inside(screen, box))
    centres = [np.empty((0, 2))]
    for block in mesh.blocks:
        corners = block.connectivity.T[: block.cell_type.corner_count]
        centres.append(
            np.column_stack(
                [sum(axis[column] for column in corners) / len(corners) for axis in screen.T[:2]]
            )
        )
    return np.flatnonzero(_inside(np.concatenate(centres), box))
