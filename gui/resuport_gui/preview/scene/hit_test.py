"""Find the nodes and cells under the cursor or in a box.

This uses the geometry and not the rendered image. So it is exact at any screen scale, even for
cells smaller than a pixel.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from resuport import Mesh
from resuport.frontend import Indices, Mask, Reals, no_indices
from resuport_gui.preview.geometry.surface import Surface
from resuport_gui.preview.scene.contents import Scene, Spot

_PICK_RADIUS = 6.0
"""The largest distance, in pixels, from the cursor to a line or a point that it picks."""
_MOST_PAIRS = 4_000_000
_MOST_SQUARES_ACROSS = 1024
_SAME_DEPTH = 1e-3


def on_screen(points: Reals, matrix: Reals) -> Reals:
    """The x, y and depth of points, given the canvas's screen matrix."""
    screen: Reals = points @ matrix[:3] + matrix[3]
    return screen


@dataclass(frozen=True)
class Area:
    """A rectangle of the widget."""

    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, points: Reals) -> Area:
        """The smallest rectangle that contains these screen points."""
        x, y, _ = points.T
        return cls(x.min(), y.min(), x.max(), y.max())

    def contains(self, points: Reals) -> Mask:
        """Which points of the screen lie in it."""
        x = points[:, 0]
        y = points[:, 1]
        inside: Mask = (x >= self.left) & (x <= self.right) & (y >= self.top) & (y <= self.bottom)
        return inside


@dataclass(frozen=True)
class Hit:
    """What is under the cursor. `vertex` is the nearest vertex of the cell that was hit."""

    layer: ProjectedSurface
    vertex: int
    depth: float

    @property
    def cell(self) -> int:
        """The position of the cell in the mesh; -1 for a node that belongs to no cell."""
        return int(self.layer.surface.cells[self.vertex])

    @property
    def node(self) -> int:
        """The position of the node in the mesh."""
        return int(self.layer.surface.nodes[self.vertex])


@dataclass(frozen=True)
class _Samples:
    """Screen points that represent nodes or cells. A cell may have several."""

    entities: Indices
    points: Reals

    def where(self, kept: Mask) -> _Samples:
        return _Samples(self.entities[kept], self.points[kept])


@dataclass(frozen=True)
class _Bounds:
    """The smallest and largest x and y of each triangle, with the shape (2, triangles)."""

    low: Reals
    high: Reals


class ProjectedSurface:
    """A surface projected on the screen. `screen` has the x, y and depth of each vertex."""

    def __init__(self, surface: Surface, screen: Reals) -> None:
        self.surface = surface
        self.screen = screen

    @cached_property
    def _bounds(self) -> _Bounds:
        corners = self.screen.T[:2, self.surface.triangles.T]
        return _Bounds(corners.min(axis=1), corners.max(axis=1))

    def _overlapping(self, area: Area) -> Indices:
        low = self._bounds.low
        high = self._bounds.high
        across = (low[0] <= area.right) & (high[0] >= area.left)
        return np.flatnonzero(across & (low[1] <= area.bottom) & (high[1] >= area.top))

    def _depths(self, triangles: Indices, points: Reals) -> Reals:
        """The depth of each triangle at its point; infinite where the point is outside it."""
        first, second, third = self.screen[self.surface.triangles[triangles].T]
        along = second - first
        across = third - first
        offset = points[..., :2] - first[:, :2]
        with np.errstate(all="ignore"):
            area = _cross(along, across)
            share_along = _cross(offset, across) / area
            share_across = _cross(along, offset) / area
            inside = (share_along > -1e-9) & (share_across > -1e-9)
            inside &= (share_along + share_across < 1 + 1e-9) & (np.abs(area) > 1e-9)
            depths = first[:, 2] + share_along * along[:, 2] + share_across * across[:, 2]
        return np.where(inside, depths, np.inf)

    def line_at(self, cursor: Reals, cover: ProjectedSurface) -> Hit | None:
        """The point cell or line cell near the cursor, unless a face of `cover` hides it."""
        dots = self.surface.dots[:, None].repeat(2, axis=1)
        for segments in (dots, self.surface.lines):
            hit = self._segment_at(segments, cursor, cover)
            if hit is not None:
                return hit
        return None

    def _segment_at(self, segments: Indices, cursor: Reals, cover: ProjectedSurface) -> Hit | None:
        starts, ends = self.screen[segments.T]
        spans = ends - starts
        squares = np.maximum((spans[:, :2] ** 2).sum(axis=1), 1e-12)
        shares = ((cursor - starts[:, :2]) * spans[:, :2]).sum(axis=1) / squares
        nearest = starts + np.clip(shares, 0, 1)[:, None] * spans
        distances = np.hypot(*(nearest[:, :2] - cursor).T)
        close = np.flatnonzero(distances <= _PICK_RADIUS)
        close = close[~cover.hides(nearest[close] - [0, 0, 1])]
        if not len(close):
            return None
        best = close[np.lexsort((nearest[close, 2], distances[close].round(3)))[0]]
        return self._nearest_of(segments[best], cursor, float(nearest[best, 2]))

    def face_at(self, cursor: Reals) -> Hit | None:
        """The nearest face under the cursor."""
        candidates = self._overlapping(Area(cursor[0], cursor[1], cursor[0], cursor[1]))
        depths = self._depths(candidates, cursor)
        if not np.isfinite(depths).any():
            return None
        faces = self.surface.faces
        face = faces[self.surface.triangles[candidates[depths.argmin()], 0]]
        vertices = np.arange(*np.searchsorted(faces, [face, face + 1]))
        return self._nearest_of(vertices, cursor, float(depths.min()))

    def _nearest_of(self, vertices: Indices, cursor: Reals, depth: float) -> Hit:
        distances = np.hypot(*(self.screen[vertices, :2] - cursor).T)
        return Hit(self, int(vertices[distances.argmin()]), depth)

    def samples(self, *, of_nodes: bool) -> _Samples:
        """The screen point of each node, or the centre of each drawn piece of a cell."""
        surface = self.surface
        if of_nodes:
            nodes, vertices = np.unique(surface.nodes, return_index=True)
            return _Samples(nodes, self.screen[vertices])
        pieces = (surface.triangles, surface.lines, surface.dots[:, None])
        cells = np.concatenate([surface.cells[piece[:, 0]] for piece in pieces])
        middles = np.concatenate([self.screen[piece].mean(axis=1) for piece in pieces])
        return _Samples(cells, middles)

    def shows(self, spot: Spot, cover: ProjectedSurface | None = None) -> bool:
        """Whether a node, or part of a cell, is on this surface and is not hidden by `cover`.

        The default cover is this surface.
        """
        surface = self.surface
        if spot.is_node:
            is_own = (surface.nodes == spot.entity) & ~surface.between
            points = self.screen[np.flatnonzero(is_own)[:1]]
        else:
            is_own = surface.cells == spot.entity
            faces = np.unique(surface.faces[is_own])
            own_points = self.screen[is_own]
            own_faces = surface.faces[is_own]
            middles = [own_points[own_faces == face].mean(axis=0) for face in faces]
            points = np.reshape(middles, (-1, 3))
        # Allow one pixel of depth: the centre of a curved face is slightly below its surface.
        return not (cover or self).hides(points - [0, 0, 1]).all()

    def hides(self, points: Reals) -> Mask:
        """Whether a triangle lies in front of each point of the screen."""
        hidden = np.zeros(len(points), bool)
        if not len(points):
            return hidden
        area = Area.around(points)
        triangles = self._overlapping(area)
        if not len(triangles):
            return hidden
        grid = _Grid(area, self._bounds.low[:, triangles], self._bounds.high[:, triangles])
        squares = grid.squares_of(points)
        counts = grid.counts[squares]
        batches = 1 + 4 * int(counts.sum()) // _MOST_PAIRS
        for batch in np.array_split(np.arange(len(points)), batches):
            pairs = _expanded(counts[batch])
            tried = batch[pairs.owners]
            against = grid.members[grid.starts[squares[tried]] + pairs.ranks]
            depths = self._depths(triangles[against], points[tried])
            hidden[tried[depths < points[tried, 2] - _SAME_DEPTH]] = True
        return hidden


class _Grid:
    """A grid that lists the boxes in each square, so that a point is tested against few boxes.

    The boxes of square `s` are `members[starts[s] : starts[s] + counts[s]]`.
    """

    def __init__(self, area: Area, low: Reals, high: Reals) -> None:
        self._origin = np.array([[area.left], [area.top]])
        self._size = np.maximum([[area.right - area.left], [area.bottom - area.top]], 1)
        self._side = int(min(_MOST_SQUARES_ACROSS, 2 * np.sqrt(low.shape[1])))
        most = max(_MOST_PAIRS, 6 * low.shape[1])
        while self._side > 1 and self._covered(low, high).prod(axis=0).sum() > most:
            self._side //= 2

        columns, rows = self._places(low)
        covered = self._covered(low, high)
        pairs = _expanded(covered.prod(axis=0))
        down, along = np.divmod(pairs.ranks, covered[0][pairs.owners])
        squares = (rows[pairs.owners] + down) * self._side + columns[pairs.owners] + along
        self.members = pairs.owners[np.argsort(squares)]
        self.counts = np.bincount(squares, minlength=self._side**2)
        self.starts = np.cumsum(self.counts) - self.counts

    def _places(self, xy: Reals) -> Indices:
        places = (xy - self._origin) / self._size * self._side
        columns_and_rows: Indices = np.clip(places, 0, self._side - 1).astype(np.int64)
        return columns_and_rows

    def _covered(self, low: Reals, high: Reals) -> Indices:
        return self._places(high) - self._places(low) + 1

    def squares_of(self, points: Reals) -> Indices:
        columns, rows = self._places(points.T[:2])
        squares: Indices = rows * self._side + columns
        return squares


@dataclass(frozen=True)
class _Expanded:
    owners: Indices
    ranks: Indices


def _expanded(counts: Indices) -> _Expanded:
    """Expand counts into items: `[2, 1]` gives the owners `[0, 0, 1]` and ranks `[0, 1, 0]`."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return _Expanded(owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners])


def _cross(first: Reals, second: Reals) -> Reals:
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]


def hit_among(layers: Sequence[ProjectedSurface], cursor: Reals) -> Hit | None:
    """What is visible under the cursor. Only the first layer is opaque.

    Points and lines have priority over faces.
    """
    hits = [layer.line_at(cursor, layers[0]) for layer in layers]
    if not any(hits):
        hits = [layer.face_at(cursor) for layer in layers]
    return min(filter(None, hits), key=lambda hit: hit.depth, default=None)


@dataclass(frozen=True, eq=False)
class ProjectedScene:
    """A scene seen by one camera. It is projected at first use, on the thread that uses it."""

    scene: Scene
    matrix: Reals
    motion_factor: complex = 1

    @cached_property
    def layers(self) -> list[ProjectedSurface]:
        """The model's layers, the opaque one first."""
        layers: list[ProjectedSurface] = []
        for layer in self.scene.body:
            screen = on_screen(self.scene.positions(layer, self.motion_factor), self.matrix)
            layers.append(ProjectedSurface(layer.surface, screen))
        return layers

    def hit(self, x: float, y: float) -> Hit | None:
        """What is visible at a position, among the kept cells and the ghost."""
        return hit_among(self.layers, np.array([x, y]))

    def shows(self, spot: Spot) -> bool:
        """Whether a spot is visible, on the kept cells or on the ghost."""
        return any(layer.shows(spot, self.layers[0]) for layer in self.layers)

    def visible_in(self, area: Area, *, of_nodes: bool) -> Indices:
        """The visible nodes or cells in an area. The ghost does not hide the kept cells."""
        found = [no_indices()]
        for rank, layer in enumerate(self.layers):
            samples = layer.samples(of_nodes=of_nodes)
            samples = samples.where(area.contains(samples.points) & (samples.entities >= 0))
            for cover in self.layers[: rank + 1]:
                samples = samples.where(~cover.hides(samples.points))
            found.append(samples.entities)
        return np.unique(np.concatenate(found))

    def all_in(self, area: Area, *, of_nodes: bool) -> Mask:
        """The nodes, or the cells whose centre is, in an area, at any depth."""
        screen = on_screen(self.scene.node_positions(motion_factor=self.motion_factor), self.matrix)
        if of_nodes:
            return area.contains(screen)
        return area.contains(_cell_centres(self.scene.mesh, screen.T[:2]))


def _cell_centres(mesh: Mesh, axes: Reals) -> Reals:
    centres = np.zeros((len(axes), mesh.cell_count))
    for block, span in mesh.spans():
        for column in block.connectivity.T[: block.cell_type.corner_count]:
            for centre, axis in zip(centres, axes, strict=True):
                centre[span] += axis[column]
        centres[:, span] /= block.cell_type.corner_count
    return centres.T
