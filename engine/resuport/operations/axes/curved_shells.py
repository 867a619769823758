"""The axes of the stress in COQUE_3D shells, which are of seven or nine nodes.

At Gauss points, the components are in the axes of the cell's first reduced point. At each node,
Code_Aster turns them about the normal, by as much as the first tangent of the cell turns there.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from resuport.model.arrays import Indices, Mask, Reals, Values, unit_vectors
from resuport.model.cells import CELL_TYPES, CellType
from resuport.model.components import STRESS
from resuport.model.elements import SHELL
from resuport.model.field import Field, Patch
from resuport.model.finite_elements.element_points import element_of
from resuport.model.finite_elements.shape_functions import shape_values_at
from resuport.model.mesh import Mesh
from resuport.operations.patches import each_patch

# The type that gives the geometry, and the first reduced Gauss point.
_GEOMETRY = {
    "TRIA7": (CELL_TYPES["TRIA6"], (1 / 6, 1 / 6)),
    "QUAD9": (CELL_TYPES["QUAD8"], (-(3**-0.5), -(3**-0.5))),
}
_FLAT = 1e-10
"""The greatest difference between the unit normals of a flat cell."""


def is_curved_shell(patch: Patch) -> bool:
    """Whether the patch holds values of COQUE_3D elements at Code_Aster's Gauss points."""
    if patch.cell_type is None or patch.rule is None or not patch.rule.reference_element:
        return False
    return patch.cell_type.name in _GEOMETRY and element_of(patch) is SHELL


def in_node_axes(field: Field, mesh: Mesh) -> Field:
    """A stress at cell nodes, with the six terms of its COQUE_3D cells in the axes of each node."""
    columns = [field.components.index(name) for name in STRESS]

    def turned(patch: Patch) -> Patch:
        cell_type = patch.cell_type
        if cell_type is None or cell_type.name not in _GEOMETRY or patch.element is not SHELL:
            return patch

        def read(rows: slice) -> Values:
            values = patch.read(rows).copy()
            angles = _angles(cell_type, patch.entities[rows], mesh)
            values[..., columns] = _turned(values[..., columns], angles[:, :, None])
            return values

        return replace(patch, read=read)

    return each_patch(field, turned)


def is_warped(cell_type: CellType, cells: Indices, mesh: Mesh) -> Mask:
    """Which of the cells are not flat. Their axes also depend on ANGL_REP, which MED lacks."""
    normals = _normals(cell_type, cells, mesh)
    warped: Mask = np.abs(normals - normals[:, :1]).max(axis=(1, 2)) > _FLAT
    return warped


def _turned(stress: Values, angles: Reals) -> Values:
    xx, yy, zz, xy, xz, yz = np.moveaxis(stress, -1, 0)
    cos, sin = np.cos(angles), np.sin(angles)
    terms = [
        cos * cos * xx + sin * sin * yy - 2 * cos * sin * xy,
        sin * sin * xx + cos * cos * yy + 2 * cos * sin * xy,
        zz,
        cos * sin * (xx - yy) + (cos * cos - sin * sin) * xy,
        cos * xz - sin * yz,
        sin * xz + cos * yz,
    ]
    return np.stack(terms, axis=-1)


def _angles(cell_type: CellType, cells: Indices, mesh: Mesh) -> Reals:
    """(cells, nodes): the angle from the tangent at the first reduced point to that at the node."""
    first_point = np.array([_GEOMETRY[cell_type.name][1]])
    first = _tangents(cell_type, cells, mesh, first_point, axis=0)
    at_nodes = _tangents(cell_type, cells, mesh, cell_type.reference_nodes(), axis=0)
    sines = (np.cross(first, at_nodes) * _normals(cell_type, cells, mesh)).sum(axis=2)
    angles: Reals = np.arctan2(sines, (first * at_nodes).sum(axis=2))
    return angles


def _normals(cell_type: CellType, cells: Indices, mesh: Mesh) -> Reals:
    """(cells, nodes, 3): the unit normal at each node."""
    nodes = cell_type.reference_nodes()
    along, across = (_tangents(cell_type, cells, mesh, nodes, axis) for axis in (0, 1))
    return unit_vectors(np.cross(along, across))


def _tangents(cell_type: CellType, cells: Indices, mesh: Mesh, points: Reals, axis: int) -> Reals:
    """The tangents, as (cells, points, 3). A central difference is exact for a quadratic cell."""
    geometry = _GEOMETRY[cell_type.name][0]
    half = np.eye(2)[axis] / 2
    slopes = shape_values_at(geometry, points + half) - shape_values_at(geometry, points - half)
    nodes = mesh.connectivity_of(cell_type, cells)[:, : geometry.node_count]
    tangents: Reals = slopes @ mesh.coordinates[nodes]
    return tangents
