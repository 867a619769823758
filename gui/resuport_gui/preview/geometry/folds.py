"""The angles between the faces of a surface, which give its feature edges and smooth parts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from resuport.frontend import Indices, Mask, Reals
from resuport.frontend.drawing import merged_sets
from resuport_gui.preview.geometry.surface import Surface

_FEATURE_ANGLE = 35.0
_MOST_FACES_AT_AN_EDGE = 4
_JAGGED_SHARE = 0.15
"""If more than this share of the inner edges are sharp, the cut is jagged: they are not drawn."""


@dataclass(frozen=True)
class _SharedEdges:
    """Pairs of edges that join the same two nodes, and the cosine of the angle between faces."""

    firsts: Indices
    seconds: Indices
    cosines: Reals


class Folds:
    """Measures the angles between neighbouring faces.

    `points` are the positions of the vertices.
    """

    def __init__(self, surface: Surface, points: Reals) -> None:
        self._surface = surface
        self._face_of_edge = surface.faces[surface.edges[:, 0]]
        self._normals = face_normals(surface, points)
        starts, ends = surface.nodes[surface.edges.T]
        self._ascends = starts < ends
        keys = np.minimum(starts, ends) << 32 | np.maximum(starts, ends)
        self._order = np.argsort(keys)
        self._keys = keys[self._order]

    def _shared_edges(self, apart: int) -> _SharedEdges:
        """The pairs of edges that have the same nodes and are `apart` places apart when sorted."""
        places = np.flatnonzero(self._keys[apart:] == self._keys[:-apart])
        firsts = self._order[places]
        seconds = self._order[places + apart]
        first_normals = self._normals.take(self._face_of_edge[firsts], axis=0)
        second_normals = self._normals.take(self._face_of_edge[seconds], axis=0)
        cosines = np.einsum("ij,ij->i", first_normals, second_normals)
        # Two faces with the same orientation run along their common edge in opposite directions.
        cosines[self._ascends[firsts] == self._ascends[seconds]] *= -1
        return _SharedEdges(firsts, seconds, cosines)

    def feature_edges(self) -> Indices:
        """The free edges, sharp edges and junctions, as pairs of vertices."""
        edges = self._surface.edges
        shared = self._shared_edges(1)
        is_feature = np.ones(len(edges), bool)
        is_feature[shared.firsts] = shared.cosines < _cosine(_FEATURE_ANGLE)
        is_feature[shared.seconds] = False
        is_feature[self._shared_edges(2).firsts] = True

        is_inner = self._surface.inner[edges[:, 0]]
        inside = shared.firsts[is_inner[shared.firsts] & is_inner[shared.seconds]]
        if np.count_nonzero(is_feature[inside]) > _JAGGED_SHARE * len(inside):
            is_feature[inside] = False
        features: Indices = edges[is_feature]
        return features

    def smooth_part(self, vertex: int, angle: float) -> Mask:
        """The vertices of the faces that connect to `vertex` with no fold greater than `angle`."""
        faces = self._surface.faces
        roots: Indices = np.arange(len(self._normals))
        for apart in range(1, _MOST_FACES_AT_AN_EDGE):
            shared = self._shared_edges(apart)
            is_smooth = shared.cosines >= _cosine(angle) - 1e-9
            firsts = self._face_of_edge[shared.firsts[is_smooth]]
            seconds = self._face_of_edge[shared.seconds[is_smooth]]
            roots = merged_sets(roots, firsts, seconds)
        part: Mask = roots[faces] == roots[faces[vertex]]
        return part


def face_normals(surface: Surface, points: Reals) -> Reals:
    """The unit normal of each face, outward for a solid. It is 0 if the face has no area."""
    count = int(surface.faces.max(initial=-1)) + 1
    first, second, third = (points.take(corner, axis=0) for corner in surface.triangles.T)
    areas = np.cross(second - first, third - first)
    faces = surface.faces[surface.triangles[:, 0]]
    normals = np.column_stack([np.bincount(faces, axis, count) for axis in areas.T])
    lengths = np.sqrt(np.einsum("ij,ij->i", normals, normals))
    units: Reals = normals / np.maximum(lengths, np.finfo(float).tiny)[:, None]
    return units


def _cosine(degrees: float) -> float:
    return float(np.cos(np.radians(degrees)))
