"""What lies under the cursor or in a box.

It is worked out from the geometry, in the widget's own coordinates, so it is exact at any screen
scale and for cells smaller than a pixel.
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
"""How near to a line or a point the cursor must be, in pixels."""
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
        """The least one that holds some points of the screen."""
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
    """What is under the cursor. `vertex` is the nearest of that cell; a lone node's cell is -1."""

    layer: ProjectedSurface
    vertex: int
    depth: float

    @property
    def cell(self) -> int:
        """Its position in the mesh."""
        return int(self.layer.surface.cells[self.vertex])

    @property
    def node(self) -> int:
        """Its position in the mesh."""
        return int(self.layer.surface.nodes[self.vertex])


@dataclass(frozen=True)
class _Samples:
    """Nodes or cells, each with a point of the screen that stands for it. A cell has several."""

    entities: Indices
    points: Reals

    def where(self, kept: Mask) -> _Samples:
        return _Samples(self.entities[kept], self.points[kept])


@dataclass(frozen=True)
class _Bounds:
    """(2, triangles): the least and the greatest x and y of each."""

    low: Reals
    high: Reals


class ProjectedSurface:
    """A surface as the screen shows it: each vertex's x, y and depth, in pixels."""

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
        """The point or the line that is near a place, and not behind the faces of `cover`."""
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
        """The face that is in front at a place."""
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
        """Each node with its own point; or each cell with the middles of its pieces."""
        surface = self.surface
        if of_nodes:
            nodes, vertices = np.unique(surface.nodes, return_index=True)
            return _Samples(nodes, self.screen[vertices])
        pieces = (surface.triangles, surface.lines, surface.dots[:, None])
        cells = np.concatenate([surface.cells[piece[:, 0]] for piece in pieces])
        middles = np.concatenate([self.screen[piece].mean(axis=1) for piece in pieces])
        return _Samples(cells, middles)

    def shows(self, spot: Spot, cover: ProjectedSurface | None = None) -> bool:
        """Whether a node, or some of a cell, is on this surface and not behind the `cover`.

        With none, the surface is its own cover.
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
        # The middle of a curved face lies a little under it.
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
    """Boxes sorted into the squares that they touch, so that a point is tried against few.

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
    """For `[2, 1]`: the owners `[0, 0, 1]` and the ranks `[0, 1, 0]`."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return _Expanded(owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners])


def _cross(first: Reals, second: Reals) -> Reals:
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]


def hit_among(layers: Sequence[ProjectedSurface], cursor: Reals) -> Hit | None:
    """What is seen at a place. Only the first layer is opaque.

    A point or a line that shows there comes before a face.
    """
    hits = [layer.line_at(cursor, layers[0]) for layer in layers]
    if not any(hits):
        hits = [layer.face_at(cursor) for layer in layers]
    return min(filter(None, hits), key=lambda hit: hit.depth, default=None)


@dataclass(frozen=True, eq=False)
class ProjectedScene:
    """A scene under one camera. Its work is done when first needed, on whichever thread asks."""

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
        """What is seen at a place, whether kept or a ghost."""
        return hit_among(self.layers, np.array([x, y]))

    def shows(self, spot: Spot) -> bool:
        """Whether a spot is seen, on what is kept or on a ghost."""
        return any(layer.shows(spot, self.layers[0]) for layer in self.layers)

    def visible_in(self, area: Area, *, of_nodes: bool) -> Indices:
        """The nodes or cells that show in an area. A ghost hides nothing that is kept."""
        found = [no_indices()]
        for rank, layer in enumerate(self.layers):
            samples = layer.samples(of_nodes=of_nodes)
            samples = samples.where(area.contains(samples.points) & (samples.entities >= 0))
            for cover in self.layers[: rank + 1]:
                samples = samples.where(~cover.hides(samples.points))
            found.append(samples.entities)
        return np.unique(np.concatenate(found))

    def all_in(self, area: Area, *, of_nodes: bool) -> Mask:
        """The nodes in an area, or the cells by their centre, however deep they lie."""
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
