"""Groups of faces as surfaces: each face becomes an element and the number of its side."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from resuport.formats.calculix.tables import sides_of
from resuport.formats.calculix.writing.elements import Elements
from resuport.messages import listed, say_count
from resuport.model.arrays import Indices, Mask, Reals, no_indices
from resuport.model.notice import Notice
from resuport.planning.restriction import MeshPlan

Keys = NDArray[np.uint64]


class Surface(NamedTuple):
    """Cells of the planned mesh, each with a side from 1. `is_inner` if some lie between two."""

    name: str
    cells: Indices
    sides: Indices
    is_inner: bool


class _Faces(NamedTuple):
    """Cells of the source, with the key of their corners, their centres and their normals."""

    cells: Indices
    keys: Keys
    centres: Reals
    normals: Reals


class _Sides(NamedTuple):
    """Sides of elements, ascending by key."""

    keys: Keys
    cells: Indices
    numbers: Indices


def surfaces_of(plan: MeshPlan, elements: Elements) -> list[Surface]:
    """A surface for each group that has faces of solids, or edges of plane elements.

    A face between two elements is given to the one that its normal points out of.
    """
    if not plan.side_groups:
        return []
    # A set of corners is known by the sum of a fixed random number for each.
    numbers = np.random.default_rng(0).integers(1, 2**64, plan.source.node_count, np.uint64)
    is_wanted = np.zeros(plan.source.cell_count, bool)
    is_wanted[np.concatenate(list(plan.side_groups.values()))] = True
    faces = _faces(plan, is_wanted, numbers)
    on_faces = plan.source.nodes_of(is_wanted)[plan.nodes]
    sides = _sides(elements, on_faces, numbers[plan.nodes])

    first = np.searchsorted(sides.keys, faces.keys)
    owner_counts = np.searchsorted(sides.keys, faces.keys, side="right") - first
    inner = np.flatnonzero(owner_counts > 1)
    if len(inner):
        towards_owner = plan.mesh.cell_centres[sides.cells[first[inner]]] - faces.centres[inner]
        first[inner] += (towards_owner * faces.normals[inner]).sum(axis=1) > 0

    surfaces = []
    for name, members in plan.side_groups.items():
        ranks = np.searchsorted(faces.cells, members)
        ranks = ranks[owner_counts[ranks] > 0]
        found = np.unique(first[ranks])
        found = found[np.lexsort((sides.numbers[found], sides.cells[found]))]
        if len(found):
            is_inner = bool((owner_counts[ranks] > 1).any())
            surfaces.append(Surface(name, sides.cells[found], sides.numbers[found], is_inner))
    return surfaces


def _keys(numbers: Keys) -> Keys:
    """The sum of each row, without repeats: a collapsed pyramid lists its apex several times."""
    ordered = np.sort(numbers, axis=1)
    is_new = ordered[:, 1:] != ordered[:, :-1]
    keys: Keys = ordered[:, 0] + (ordered[:, 1:] * is_new).sum(axis=1)
    return keys


def _faces(plan: MeshPlan, is_wanted: Mask, numbers: Keys) -> _Faces:
    parts = []
    for block, span in plan.source.spans():
        rows = np.flatnonzero(is_wanted[span])
        if len(rows):
            corners = block.connectivity[rows, : block.cell_type.corner_count]
            points = plan.source.coordinates[corners]
            if block.cell_type.dimension == 2:
                normals = np.cross(points[:, 2] - points[:, 0], points[:, -1] - points[:, 1])
            else:
                normals = np.cross(points[:, 1] - points[:, 0], (0, 0, 1))
            parts.append((span.start + rows, _keys(numbers[corners]), points.mean(axis=1), normals))
    return _Faces(*map(np.concatenate, zip(*parts, strict=True)))


def _sides(elements: Elements, on_faces: Mask, numbers: Keys) -> _Sides:
    """The sides whose corners are all marked in `on_faces`."""
    keys = [np.empty(0, np.uint64)]
    cells = [no_indices()]
    side_numbers = [no_indices()]
    has_sides = elements.are_plane | elements.mesh.cells_of_dimension(3)
    for block, span in elements.mesh.spans():
        is_on = on_faces[block.connectivity[:, : block.cell_type.corner_count].T]
        for number, corners in enumerate(sides_of(block.cell_type), 1):
            rows = np.flatnonzero(is_on[list(corners)].all(axis=0) & has_sides[span])
            nodes = block.connectivity[rows][:, list(corners)]
            # The top face of a collapsed pyramid is a point.
            is_wide = (nodes != nodes[:, :1]).any(axis=1)
            keys.append(_keys(numbers[nodes[is_wide]]))
            cells.append(span.start + rows[is_wide])
            side_numbers.append(np.full(is_wide.sum(), number))
    joined = [np.concatenate(each) for each in (keys, cells, side_numbers)]
    order = np.argsort(joined[0], kind="stable")
    return _Sides(*(each[order] for each in joined))


def surface_notices(surfaces: list[Surface]) -> Iterator[Notice]:
    """Which surfaces are written, and which of them lie inside the part."""
    if surfaces:
        message = say_count(
            len(surfaces),
            "{count:,} group of faces is also written as a *SURFACE: {names}.",
            "{count:,} groups of faces are also written as a *SURFACE each: {names}.",
            names=listed(surface.name for surface in surfaces),
        )
        yield Notice("surfaces", len(surfaces), message, loss=False)
    inner = [surface.name for surface in surfaces if surface.is_inner]
    if inner:
        message = say_count(
            len(inner),
            "{count:,} surface has faces between two elements: {names}. Each face is given to "
            "the element that its normal points out of.",
            "{count:,} surfaces have faces between two elements: {names}. Each face is given to "
            "the element that its normal points out of.",
            names=listed(inner),
        )
        yield Notice("inner-surfaces", len(inner), message, loss=False)
