"""From Gauss points to the nodes of each cell, as Code_Aster does it.

The shape functions of the corners are fitted to the points by unweighted least squares, and the
other nodes are interpolated from the corners. So each type of cell and rule has one small matrix.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cache

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.arrays import Reals, Values
from resuport.model.cells import CellType
from resuport.model.field import Field, GaussRule, Patch
from resuport.model.interpolation import corner_shape_values, reference_points
from resuport.operations.operated import each_patch

_SAME_PLACE = 1e-6
"""A distance in the reference cell. Files may hold the points to single precision."""


def at_cell_nodes(field: Field) -> Field:
    """A Gauss-point or per-cell field at the nodes of each cell, sub-point by sub-point."""
    if field.location == "cell_nodes":
        return field

    @cache
    def matrix_of(cell_type: CellType, points: int, rule: GaussRule | None) -> Reals:
        return _matrix(field, cell_type, points, rule)

    def extrapolated(patch: Patch) -> Patch:
        assert patch.cell_type is not None
        matrix = matrix_of(patch.cell_type, patch.points, patch.rule)
        moved = patch.mapped(lambda values: _applied(matrix, values))
        return replace(moved, points=patch.cell_type.node_count, rule=None)

    # A rule that cannot serve is refused now, and not halfway through a file.
    for patch in field.layouts():
        extrapolated(patch)
    dtype = np.result_type(field.dtype, np.float64)
    return replace(each_patch(field, extrapolated), location="cell_nodes", dtype=dtype)


def _applied(matrix: Reals, values: Values) -> Values:
    """Component by component, which is how MED files hold the values, so nothing is shuffled."""
    cells, points, sub_points, components = values.shape
    by_component = values.transpose(3, 0, 2, 1).reshape(components, cells * sub_points, points)
    with np.errstate(all="ignore"):
        at_nodes: Values = by_component @ np.ascontiguousarray(matrix.T)
    return at_nodes.reshape(components, cells, sub_points, -1).transpose(1, 3, 2, 0)


def _matrix(field: Field, cell_type: CellType, count: int, rule: GaussRule | None) -> Reals:
    """(nodes, points): what each point gives to each node."""

    def refusal(cause: str) -> SelectionError:
        message = say(
            "{field} cannot be computed on {cell_type} cells: {cause}",
            field=field.label,
            cell_type=cell_type.name,
            cause=cause,
        )
        return SelectionError(message, "compute")

    if count == 1:
        return np.ones((cell_type.node_count, 1))
    points = None if rule is None else reference_points(cell_type, rule)
    if points is None or len(points) != count or _coincide(points):
        raise refusal(say("the file does not say where their Gauss points lie"))

    copies = _copies(cell_type, points)
    if copies is not None:
        return copies
    if cell_type.name == "SEG2" and count == 3:
        return _beam_ends(points)
    shape_values = corner_shape_values(cell_type, points)
    if np.linalg.matrix_rank(shape_values, tol=_SAME_PLACE) < cell_type.corner_count:
        raise refusal(
            say(
                "their {points} Gauss points do not determine the values at {corners} corners",
                points=count,
                corners=cell_type.corner_count,
            )
        )
    return _from_corners(cell_type) @ np.linalg.pinv(shape_values)


def _coincide(points: Reals) -> bool:
    return bool(np.abs(points - points[0]).max(initial=0) < _SAME_PLACE)


def _copies(cell_type: CellType, points: Reals) -> Reals | None:
    """The matrix of a rule whose points are the nodes themselves, in any order."""
    offsets = cell_type.reference_nodes()[:, None] - points
    is_at_node = np.abs(offsets).max(axis=2) < _SAME_PLACE
    if len(points) != cell_type.node_count or (is_at_node.sum(axis=1) != 1).any():
        return None
    matrix: Reals = is_at_node.astype(float)
    return matrix


def _beam_ends(points: Reals) -> Reals:
    """A beam's outer points hold the values at its ends, though the rule puts them at ±0.775."""
    matrix = np.zeros((2, len(points)))
    matrix[0, points[:, 0].argmin()] = 1
    matrix[1, points[:, 0].argmax()] = 1
    return matrix


def _from_corners(cell_type: CellType) -> Reals:
    """(nodes, corners): each further node takes the mean of the corners whose centroid it is."""
    corners = np.eye(cell_type.corner_count)
    further = [corners[list(parents)].mean(axis=0) for parents in cell_type.further]
    return np.vstack([corners, *further])
