"""From Gauss points to the nodes of each cell, as Code_Aster does it.

The shape functions of the corners are fitted to the points by unweighted least squares, and the
other nodes are interpolated from the corners. So each type of cell and rule has one small matrix.
"""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.arrays import Reals, Values
from resuport.model.cells import CellType
from resuport.model.components import BEAM_FORCES, BEAM_STRAINS, BEAM_STRESSES
from resuport.model.field import Field, GaussRule, Patch
from resuport.model.interpolation import corner_shape_values, reference_points
from resuport.operations.operated import each_patch

_SAME_PLACE = 1e-6
"""A distance in the reference cell. Files may hold the points to single precision."""

_CELL_REACH = 1.001
"""No point of a reference cell has a greater coordinate. Early files hold made-up positions."""


def at_cell_nodes(field: Field, stored: Field | None = None) -> Field:
    """A Gauss-point or per-cell field at the nodes of each cell, sub-point by sub-point.

    `stored` is the same field under the name that its source gives it, if it has been renamed.
    """
    if field.location == "cell_nodes":
        return field

    def extrapolated(patch: Patch) -> Patch:
        assert patch.cell_type is not None
        matrix = _matrix_for(stored or field, patch)
        if matrix is None:
            raise _refusal(field, patch.cell_type, patch)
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


def reaches_nodes(field: Field, patch: Patch) -> bool:
    """Whether the values of a patch on cells give values at the nodes of those cells."""
    return _matrix_for(field, patch) is not None


def _matrix_for(field: Field, patch: Patch) -> Reals | None:
    assert patch.cell_type is not None
    if _lies_at_nodes_already(field, patch.cell_type, patch):
        return np.eye(patch.points)
    if patch.cell_type.name == "SEG2" and patch.points == 3 and _is_beam(field, patch):
        return _beam_ends(_positions(patch.cell_type, patch.points, patch.rule))
    return _matrix(patch.cell_type, patch.points, patch.rule)


def _is_beam(field: Field, patch: Patch) -> bool:
    """Whether the components, or the name of the rule, are those of Code_Aster's beams."""
    if patch.rule is not None and patch.rule.name.startswith("SE2_"):
        return True
    return not set(field.components).isdisjoint(BEAM_FORCES + BEAM_STRAINS + BEAM_STRESSES)


def _lies_at_nodes_already(field: Field, cell_type: CellType, patch: Patch) -> bool:
    """Early versions of Code_Aster stored cell-node values as Gauss points with no positions.

    Only in a solid is the order of those nodes in doubt.
    """
    if "ELNO" not in field.name.split("_") or patch.points != cell_type.node_count:
        return False
    return cell_type.dimension < 3 and _positions(cell_type, patch.points, patch.rule) is None


def _refusal(field: Field, cell_type: CellType, patch: Patch) -> SelectionError:
    cause = say("the file does not say where their Gauss points lie")
    if _positions(cell_type, patch.points, patch.rule) is not None:
        cause = say(
            "their {points} Gauss points do not determine the values at {corners} corners",
            points=patch.points,
            corners=cell_type.corner_count,
        )
    message = say(
        "{field} cannot be computed on {cell_type} cells: {cause}",
        field=field.label,
        cell_type=cell_type.name,
        cause=cause,
    )
    return SelectionError(message, "compute")


@lru_cache(maxsize=256)
def _positions(cell_type: CellType, count: int, rule: GaussRule | None) -> Reals | None:
    """Where the points lie in our reference cell; None if the rule does not tell."""
    if rule is None:
        return None
    points = reference_points(cell_type, rule)
    if points is None or len(points) != count or _coincide(points):
        return None
    if np.abs(points).max(initial=0) > _CELL_REACH:
        return None
    return points


@lru_cache(maxsize=256)
def _matrix(cell_type: CellType, count: int, rule: GaussRule | None) -> Reals | None:
    """(nodes, points): what each point gives to each node. None if the points cannot tell."""
    if count == 1:
        return np.ones((cell_type.node_count, 1))
    points = _positions(cell_type, count, rule)
    if points is None:
        return None
    copies = _copies(cell_type, points)
    if copies is not None:
        return copies
    shape_values = corner_shape_values(cell_type, points)
    if np.linalg.matrix_rank(shape_values, tol=_SAME_PLACE) < cell_type.corner_count:
        return None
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


def _beam_ends(points: Reals | None) -> Reals | None:
    """A beam's outer points hold the values at its ends, though the rule puts them at ±0.775."""
    if points is None:
        return None
    matrix = np.zeros((2, len(points)))
    matrix[0, points[:, 0].argmin()] = 1
    matrix[1, points[:, 0].argmax()] = 1
    return matrix


def _from_corners(cell_type: CellType) -> Reals:
    """(nodes, corners): each further node takes the mean of the corners whose centroid it is."""
    corners = np.eye(cell_type.corner_count)
    further = [corners[list(parents)].mean(axis=0) for parents in cell_type.further]
    return np.vstack([corners, *further])
