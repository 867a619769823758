"""Where in space the values of a field lie."""

from __future__ import annotations

from resuport.model.arrays import Indices, Reals
from resuport.model.field import Location, Patch
from resuport.model.finite_elements.shape_functions import shape_values
from resuport.model.mesh import Mesh


def point_positions(mesh: Mesh, location: Location, patch: Patch, entities: Indices) -> Reals:
    """(entities, points, 3): the position of each point of some entities of a patch.

    A value of a whole cell lies at the mean of its corners, and so does a point that has no rule.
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
    """(points, nodes): the shape functions at a patch's Gauss points; None with no valid rule."""
    if patch.cell_type is None or patch.rule is None:
        return None
    return shape_values(patch.cell_type, patch.rule)
