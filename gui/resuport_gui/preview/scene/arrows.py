"""The arrows that show a vector field on the visible surface."""

from __future__ import annotations

import numpy as np

from resuport.frontend import Indices, Reals, Values
from resuport_gui.preview.geometry.folds import face_normals
from resuport_gui.preview.geometry.visibility import BoundingBox
from resuport_gui.preview.scene.contents import Arrows, Colouring, Layer

_LONGEST = 0.09
"""The length of the longest arrow, as a share of the model's diagonal."""
_SHORTEST = 0.02
"""Arrows shorter than this share of the longest are not drawn: they are often round-off."""
_SPACING = 0.02
"""Only one arrow is drawn in each cube of this side, as a share of the model's diagonal."""


def arrows_on(
    layer: Layer, colouring: Colouring, vectors: Values, model_box: BoundingBox
) -> Arrows | None:
    """The arrows on a layer; None if all are zero. `vectors` has a row for each node or cell."""
    surface = layer.surface
    entities = surface.cells
    anchors = layer.points
    if colouring.scalars.on_nodes:
        entities = surface.nodes
    else:
        anchors = _face_centres(layer)
    if not len(entities) or not len(vectors) or not model_box.diagonal:
        return None
    own = vectors[entities].real.astype(np.float64)
    if colouring.among is not None:
        own[~colouring.among[entities]] = 0
    lengths = np.linalg.norm(own, axis=1)
    if not lengths.any():
        return None

    vertices = _spaced_out(anchors, lengths, _SPACING * model_box.diagonal)
    scaled = own[vertices] * (_LONGEST * model_box.diagonal / lengths.max())
    # An arrow that points into the model is drawn outside it, with its tip on the surface.
    enters = (scaled * _outwards(layer, colouring, entities)[vertices]).sum(axis=1) < 0
    tails = anchors[vertices]
    tails[enters] -= scaled[enters]
    return Arrows(vertices, tails, scaled)


def _outwards(layer: Layer, colouring: Colouring, entities: Indices) -> Reals:
    """The outward direction at each vertex: the normal of a solid, or else away from the centre."""
    surface = layer.surface
    is_solid = np.append(colouring.shown.mesh.cells_of_dimension(3), False)[surface.cells]
    normals = face_normals(surface, layer.points)[surface.faces] * is_solid[:, None]
    sums = np.column_stack([np.bincount(entities, axis) for axis in normals.T])[entities]
    return np.where(sums.any(axis=1, keepdims=True), sums, layer.points)


def _face_centres(layer: Layer) -> Reals:
    """For each vertex, the middle of its face."""
    faces = layer.surface.faces
    sums = np.column_stack([np.bincount(faces, axis) for axis in layer.points.T])
    centres: Reals = sums / np.bincount(faces)[:, None]
    return centres[faces]


def _spaced_out(points: Reals, lengths: Reals, spacing: float) -> Indices:
    candidates = np.flatnonzero(lengths >= _SHORTEST * lengths.max())
    longest_first = candidates[np.argsort(-lengths[candidates], kind="stable")]
    cubes = np.floor(points[longest_first] / spacing) @ np.array([1.0, 1e3, 1e6])
    _, firsts = np.unique(cubes, return_index=True)
    return longest_first[firsts]
