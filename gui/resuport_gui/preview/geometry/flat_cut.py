"""Cut a surface at the section plane, and close each cut solid with a flat face."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from resuport.frontend import Indices, Mask, Reals, no_indices
from resuport.frontend.drawing import SegmentPoints
from resuport_gui.preview.geometry.surface import Surface


@dataclass(frozen=True, eq=False)
class FlatCut:
    """The part of a surface that remains after a cut, with its feature edges.

    A vertex on the plane lies between two nodes. `surface` has the node on the visible side, and
    `far` has the other. `interpolation` gives their weights.
    """

    surface: Surface
    far: Surface
    interpolation: SegmentPoints
    features: Indices


def flat_cut(surface: Surface, features: Indices, crossed: Surface, heights: Reals) -> FlatCut:
    """Remove the part of a surface that is above the plane.

    `heights` gives the height of each node above the plane. `crossed` has every face of the solids
    that the plane cuts.
    """
    return _Cutter(surface, crossed, heights).cut(features.reshape(-1, 2))


@dataclass(frozen=True)
class _Crossings:
    """Triangles that the plane cuts.

    `lone` is the corner that is alone on its side of the plane.
    """

    lone: Indices
    second: Indices
    third: Indices
    lone_stays: Mask


@dataclass(frozen=True)
class _Pieces:
    """Triangles, and the segments of their outline that lie on the plane."""

    triangles: Indices
    borders: Indices


class _Cutter:
    """Cuts one surface. The vertices are those of `surface`, then of `crossed`, then new ones."""

    def __init__(self, surface: Surface, crossed: Surface, heights: Reals) -> None:
        self._surface = surface
        self._crossed = crossed
        self._nodes = np.concatenate([surface.nodes, crossed.nodes])
        self._cells = np.concatenate([surface.cells, crossed.cells])
        self._heights = heights[self._nodes]
        self._stays = self._heights <= 0
        self._nears: list[Indices] = [np.arange(len(self._nodes))]
        self._fars: list[Indices] = [np.arange(len(self._nodes))]
        self._centres = no_indices()

    def _added(self, near: Indices, far: Indices) -> Indices:
        count = sum(map(len, self._nears))
        self._nears.append(near)
        self._fars.append(far)
        return count + np.arange(len(near))

    def _on_plane(self, starts: Indices, ends: Indices) -> Indices:
        """Add a vertex where the plane cuts each segment, and return the new vertices."""
        stays = self._stays[starts]
        return self._added(np.where(stays, starts, ends), np.where(stays, ends, starts))

    def _segments(self, segments: Indices) -> Indices:
        stays = self._stays[segments]
        starts, ends = segments[stays[:, 0] != stays[:, 1]].T
        kept_ends = np.where(self._stays[starts], starts, ends)
        shortened = np.column_stack([kept_ends, self._on_plane(starts, ends)])
        return np.vstack([segments[stays[:, 0] & stays[:, 1]], shortened])

    def _crossings(self, triangles: Indices) -> _Crossings:
        counts = self._stays[triangles.T].sum(axis=0)
        is_crossed = (counts == 1) | (counts == 2)
        triangles = triangles[is_crossed]
        lone_stays = counts[is_crossed] == 1
        first = (self._stays[triangles] == lone_stays[:, None]).argmax(axis=1)
        turned = np.take_along_axis(triangles, (first[:, None] + np.arange(3)) % 3, axis=1)
        return _Crossings(turned[:, 0], turned[:, 1], turned[:, 2], lone_stays)

    def _sides(self) -> _Pieces:
        triangles = self._surface.triangles
        crossings = self._crossings(triangles)
        entry = self._on_plane(crossings.lone, crossings.second)
        leaving = self._on_plane(crossings.lone, crossings.third)
        pieces = [
            triangles[self._stays[triangles.T].all(axis=0)],
            np.column_stack([crossings.lone, entry, leaving])[crossings.lone_stays],
            np.column_stack([entry, crossings.second, crossings.third])[~crossings.lone_stays],
            np.column_stack([entry, crossings.third, leaving])[~crossings.lone_stays],
        ]
        return _Pieces(np.vstack(pieces), np.column_stack([entry, leaving]))

    def _caps(self) -> _Pieces:
        """The faces that close the cut solids. Each is a fan of triangles around its centre."""
        crossings = self._crossings(self._crossed.triangles + len(self._surface.nodes))
        kept = np.where(crossings.lone_stays, crossings.lone, crossings.second)
        _, firsts, ranks = np.unique(self._cells[kept], return_index=True, return_inverse=True)
        self._centres = self._added(kept[firsts], kept[firsts])
        entry = self._on_plane(crossings.lone, crossings.second)
        leaving = self._on_plane(crossings.lone, crossings.third)
        borders = np.column_stack([entry, leaving])
        return _Pieces(np.column_stack([self._centres[ranks], borders]), borders)

    def cut(self, features: Indices) -> FlatCut:
        sides = self._sides()
        caps = self._caps()
        surface = self._surface
        triangles = np.vstack([sides.triangles, caps.triangles])
        edges = np.vstack([self._segments(surface.edges), caps.borders])
        lines = self._segments(surface.lines)
        dots = surface.dots[self._stays[surface.dots]]
        features = np.vstack([self._segments(features), sides.borders])

        # Keep only the used vertices, sorted by face. The first vertex of a cap is its centre.
        near = np.concatenate(self._nears)
        is_used = np.zeros(len(near), bool)
        for vertices in (triangles, edges, lines, dots, features):
            is_used[vertices] = True
        faces = np.concatenate([surface.faces, len(surface.faces) + self._crossed.cells])[near]
        used = np.flatnonzero(is_used)
        used = used[np.argsort(faces[used], kind="stable")]
        ranks = np.zeros(len(near), np.int64)
        ranks[used] = np.arange(len(used))

        near = near[used]
        far = np.concatenate(self._fars)[used]
        interpolation = SegmentPoints(self._shares(near, far), ranks[self._centres])
        is_between = interpolation.shares > 0
        is_between[interpolation.centres] = True
        slots = np.concatenate([surface.slots, self._crossed.slots])
        left = Surface(
            nodes=self._nodes[near],
            cells=self._cells[near],
            faces=faces[used],
            slots=slots[near],
            inner=np.append(surface.inner, np.ones(len(self._crossed.nodes), bool))[near],
            between=is_between,
            triangles=ranks[triangles],
            edges=ranks[edges],
            lines=ranks[lines],
            dots=ranks[dots],
        )
        beyond = replace(left, nodes=self._nodes[far], slots=slots[far])
        return FlatCut(left, beyond, interpolation, ranks[features])

    def _shares(self, near: Indices, far: Indices) -> Reals:
        shares = np.zeros(len(near))
        rises = self._heights[far] - self._heights[near]
        np.divide(-self._heights[near], rises, out=shares, where=near != far)
        return shares
