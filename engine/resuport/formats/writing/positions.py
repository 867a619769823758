"""The coordinates of the points at which a field has values."""

from __future__ import annotations

from resuport.model.arrays import Indices, Reals
from resuport.model.field import Location, Patch
from resuport.model.finite_elements.shape_functions import shape_values
from resuport.model.mesh import Mesh


def point_positions(mesh: Mesh, location: Location, patch: Patch, entities: Indices) -> Reals:
    """Return the coordinates of the points of some entities, as (entities, points, 3).

    A per-cell value is placed at the mean of the corners. So is a Gauss point with no known rule.
    """
    if patch.cell_type is None:
        return mesh.coordinates[entities, None]
    nodes = mesh.coordinates[mesh.connectivity_of(patch.cell_type, entities)]
    if location == "cell_nodes":
        return nodes
    shapes = gauss_shapes(patch)
    if shapes is not None:
        return shapes @ nodes
    centres: Reals = nodes[:, : patch.cell_type.corner_count].mean(axis=1, keepdims=True)
    return centres.repeat(patch.points, axis=1)


def gauss_shapes(patch: Patch) -> Reals | None:
    """Return the shape functions at the Gauss points, as (points, nodes); None with no rule."""
    if patch.cell_type is None or patch.rule is None:
        return None
    return shape_values(patch.cell_type, patch.rule)
