"""Nodes at which a mean mixes values that are in different axes.

Shell stresses and beam forces are in each cell's own axes, which MED does not store. Code_Aster
averages them all the same, and so do we, with a notice.
"""

from __future__ import annotations

import numpy as np

from resuport.messages import say
from resuport.model import components as names
from resuport.model.arrays import Indices, Mask, Reals, unit_vectors
from resuport.model.cells import CellType
from resuport.model.elements import BEAM, SHELL
from resuport.model.field import Field, Patch
from resuport.model.finite_elements.element_points import element_of
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.operations.notices import FieldWithNotices, node_count, node_notices
from resuport.operations.sub_points.layers import Layer, is_middle

_ALIGNED = float(np.cos(np.radians(7.5)))
"""A mean of unit normals or beam axes that is shorter than this marks a fold of over 15°."""

_DIRECTIONAL = frozenset(names.STRESS + names.STRAIN + BEAM.forces + SHELL.forces)


def with_fold_notice(field: Field, mesh: Mesh, wanted: Mask | None) -> FieldWithNotices:
    """The cell field as it is, with a notice if its nodal means would mix different axes."""
    directional = {rank for rank, name in enumerate(field.components) if name in _DIRECTIONAL}
    patches = [patch for patch in field.layouts() if patch.sub_points == 1]
    mixed = np.zeros(mesh.node_count, bool)
    # Only cells that share a component are averaged together, so compare only those.
    for absent in {patch.absent for patch in patches}:
        held = directional - absent
        sharing = [patch for patch in patches if held - patch.absent]
        mixed |= _mixed_nodes(sharing, mesh)
    if wanted is not None:
        mixed &= wanted
    nodes = np.flatnonzero(mixed)
    message = say(
        "{field} is averaged at {nodes} where shells or beams meet at an angle, or meet other "
        "cells. Each has its own axes, so the averaged components are not reliable there.",
        field=field.label,
        nodes=node_count(nodes),
    )
    return FieldWithNotices(field, node_notices("local-axes", field, nodes, message, loss=False))


def _mixed_nodes(patches: list[Patch], mesh: Mesh) -> Mask:
    by_dimension: dict[int, list[Patch]] = {}
    for patch in patches:
        assert patch.cell_type is not None
        by_dimension.setdefault(patch.cell_type.dimension, []).append(patch)
    mixed = np.zeros(mesh.node_count, bool)
    if len(by_dimension) > 1:
        kinds_at_node = np.zeros(mesh.node_count, np.int8)
        for own in by_dimension.values():
            kinds_at_node += _touched(own, mesh)
        mixed |= kinds_at_node > 1
    for dimension in (1, 2):
        local = [patch for patch in by_dimension.get(dimension, ()) if element_of(patch).local_axes]
        if local:
            mixed |= _folds(local, mesh)
    return mixed


def _connectivity(patch: Patch, mesh: Mesh) -> Indices:
    assert patch.cell_type is not None
    return mesh.connectivity_of(patch.cell_type, patch.entities)


def _touched(patches: list[Patch], mesh: Mesh) -> Mask:
    touched = np.zeros(mesh.node_count, bool)
    for patch in patches:
        touched[_connectivity(patch, mesh)] = True
    return touched


def _folds(patches: list[Patch], mesh: Mesh) -> Mask:
    sums = np.zeros((3, mesh.node_count))
    counts = np.zeros(mesh.node_count)
    for patch in patches:
        directions = _directions(patch, mesh)
        for column in _connectivity(patch, mesh).T:
            counts += np.bincount(column, minlength=mesh.node_count)
            for axis in range(3):
                sums[axis] += np.bincount(column, directions[:, axis], mesh.node_count)
    folds: Mask = (counts > 1) & (np.linalg.norm(sums, axis=0) < _ALIGNED * counts)
    return folds


def _directions(patch: Patch, mesh: Mesh) -> Reals:
    """The unit axis of each line, or the unit normal of each face."""
    assert patch.cell_type is not None
    corners = mesh.coordinates[_connectivity(patch, mesh)[:, : patch.cell_type.corner_count]]
    if patch.cell_type.dimension == 1:
        vectors = corners[:, 1] - corners[:, 0]
    else:
        vectors = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1])
    return unit_vectors(vectors)


def flip_notices(
    layered: Field, layer: Layer, mesh: Mesh, wanted: Mask | None
) -> tuple[Notice, ...]:
    """A notice if neighbouring shell cells have their top faces on opposite sides."""
    cells = np.zeros(mesh.cell_count, bool)
    for patch in layered.layouts():
        if patch.sub_points > 1 and not is_middle(layer, patch.sub_points):
            cells[patch.entities] = True
    flipped = _nodes_between_flipped(cells, mesh)
    if wanted is not None:
        flipped &= wanted
    nodes = np.flatnonzero(flipped)
    message = say(
        "{field} mixes top and bottom faces at {nodes}, where neighbouring shell cells have "
        "opposite normals or meet in a T. Use values at cell nodes there.",
        field=layered.label,
        nodes=node_count(nodes),
    )
    return node_notices("flipped-shells", layered, nodes, message, loss=False)


def _nodes_between_flipped(cells: Mask, mesh: Mesh) -> Mask:
    """The nodes on edges that two faces follow in the same direction: their normals disagree."""
    edges: list[Indices] = [np.empty((3, 0), np.int64)]
    for block, span in mesh.spans():
        if block.cell_type.dimension == 2:
            edges.append(_edges(block.cell_type, block.connectivity[cells[span]]))
    every_edge = np.concatenate(edges, axis=1)
    starts, ends, _ = every_edge
    keys = starts * mesh.node_count + ends
    _, key_of, counts = np.unique(keys, return_inverse=True, return_counts=True)
    flipped = np.zeros(mesh.node_count, bool)
    flipped[every_edge[:, (counts[key_of] > 1) & (starts != ends)]] = True
    return flipped


def _edges(cell_type: CellType, connectivity: Indices) -> Indices:
    """(3, edges): the start, the end and the middle node; the start again if there is none."""
    count = cell_type.corner_count
    starts = connectivity[:, :count]
    middles = starts
    if cell_type.further:
        middles = connectivity[:, count : 2 * count]
    return np.stack([starts, np.roll(starts, -1, axis=1), middles]).reshape(3, -1)
