"""Groups of faces as surfaces: each face becomes an element and the number of its side."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from resuport.formats.calculix.tables import sides_of
from resuport.formats.calculix.writing.elements import Elements
from resuport.messages import listed, say_count
from resuport.model.arrays import Indices, Mask, Reals
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.model.topology.sides import Sides
from resuport.planning.plan import MeshPlan


class DeckSurface(NamedTuple):
    """Cells of the planned mesh, each with a side from 1. `is_inner` if some lie between two."""

    name: str
    cells: Indices
    sides: Indices
    is_inner: bool


def surfaces_of(plan: MeshPlan, elements: Elements) -> list[DeckSurface]:
    """A surface for each group that has faces of solids, or edges of plane elements.

    A face between two elements is given to the one that its normal points out of.
    """
    if not plan.side_groups:
        return []
    faces, owners = _faces_with_owners(plan, elements)
    corners = _corners(plan.source, faces)
    numbers = _side_numbers(elements.mesh, owners, plan.node_positions[corners])

    # Of the pairs of one face, the one to keep comes first.
    points = plan.source.coordinates[corners]
    outwards = points.mean(axis=1) - plan.source.cell_centres[plan.cells[owners]]
    order = np.lexsort(((outwards * _normals(points)).sum(axis=1) < 0, faces))
    matched, firsts, counts = np.unique(faces[order], return_index=True, return_counts=True)
    pairs = np.column_stack([owners, numbers])[order[firsts]]

    surfaces = []
    for name, members in plan.side_groups.items():
        is_member = np.isin(matched, members)
        if is_member.any():
            cells, sides = np.unique(pairs[is_member], axis=0).T
            surfaces.append(DeckSurface(name, cells, sides, bool(counts[is_member].max() > 1)))
    return surfaces


def _faces_with_owners(plan: MeshPlan, elements: Elements) -> tuple[Indices, Indices]:
    """Pairs of a face or an edge in the source, and a planned cell that it is a side of."""
    is_side = np.zeros(plan.source.cell_count, bool)
    is_side[np.concatenate(list(plan.side_groups.values()))] = True
    owners_by_dimension: dict[int, Mask] = {
        1: elements.are_plane,
        2: plan.mesh.cells_of_dimension(3),
    }
    faces = []
    owners = []
    for dimension, may_own in owners_by_dimension.items():
        kept = is_side & plan.source.cells_of_dimension(dimension)
        kept[plan.cells[may_own]] = True
        sides = Sides(plan.source, dimension, kept)
        matches = sides.matches()
        faces.append(matches.cells)
        owners.append(plan.cell_positions[matches.sides // sides.stride])
    return np.concatenate(faces), np.concatenate(owners)


def _corners(mesh: Mesh, faces: Indices) -> Indices:
    """(faces, 4): the corners of faces or edges. The last one is repeated to fill the row."""
    corners = np.empty((len(faces), 4), np.int64)
    for block, span in mesh.spans():
        rows = np.flatnonzero((faces >= span.start) & (faces < span.stop))
        slots = np.minimum(np.arange(4), block.cell_type.corner_count - 1)
        corners[rows] = block.connectivity[faces[rows] - span.start][:, slots]
    return corners


def _normals(points: Reals) -> Reals:
    """The normal of each face. That of an edge lies in the plane XY, to its right."""
    first, second, third, fourth = points.transpose(1, 0, 2)
    is_edge = ((second == third) & (third == fourth)).all(axis=1, keepdims=True)
    return np.cross(third - first, np.where(is_edge, (0, 0, 1), fourth - second))


def _side_numbers(mesh: Mesh, cells: Indices, corners: Indices) -> Indices:
    """The number of the side of each cell that has these corners, in any order.

    The cells are those that are written, so they may have been turned over or collapsed.
    """
    numbers = np.zeros(len(cells), np.int64)
    for block, span in mesh.spans():
        rows = np.flatnonzero((cells >= span.start) & (cells < span.stop))
        nodes = block.connectivity[cells[rows] - span.start]
        for number, side in enumerate(sides_of(block.cell_type), 1):
            are_same = nodes[:, list(side), None] == corners[rows, None, :]
            is_side = are_same.any(axis=1).all(axis=1) & are_same.any(axis=2).all(axis=1)
            numbers[rows[is_side]] = number
    return numbers


def surface_notices(surfaces: list[DeckSurface]) -> Iterator[Notice]:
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
