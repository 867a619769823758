"""From Gauss points to the nodes of each cell, as Code_Aster does it.

The shape functions of the corners are fitted to the points by unweighted least squares, and the
other nodes are interpolated from the corners. So each type of cell and rule has one small matrix.
`_matrix_for` lists the elements that have a rule of their own.
"""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.arrays import Reals, Values
from resuport.model.cells import CellType
from resuport.model.elements import BEAM, FIBRE_BEAM, JOINT
from resuport.model.field import Field, GaussRule, Patch
from resuport.model.finite_elements.element_points import element_by_points, element_of
from resuport.model.finite_elements.shape_functions import corner_shape_values, reference_points
from resuport.model.notice import Notice
from resuport.operations.notices import FieldWithNotices, cell_count, cell_notices
from resuport.operations.patches import each_patch, entities_where, without_patches

_SAME_PLACE = 1e-6
"""The tolerance on positions in the reference cell. Files may hold them in single precision."""

_CELL_LIMIT = 1.001
"""The greatest coordinate in a reference cell. Old files hold invalid positions beyond it."""

_PYRAMID_LIMIT = 1.06
"""The same limit for a pyramid: some of Code_Aster's 27 points lie just outside it."""

_THROUGH_THICKNESS = ("SHB5", "SHB6")
"""The families of the linear solid shells: five points on one line, from face to face."""


def at_cell_nodes(field: Field, stored: Field | None = None) -> FieldWithNotices:
    """A Gauss-point or per-cell field at the nodes of each cell, sub-point by sub-point.

    Cells whose points do not determine the values at their nodes are left out; if all are, that is
    an error. `stored` is the same field under the name that its source gives it.
    """
    if field.location == "cell_nodes":
        return FieldWithNotices(field)
    stored = stored or field

    def lacks_matrix(patch: Patch) -> bool:
        return not reaches_nodes(stored, patch)

    def extrapolated(patch: Patch) -> Patch:
        assert patch.cell_type is not None
        matrix = _matrix_for(stored, patch)
        assert matrix is not None
        change = partial(_applied, matrix)
        if has_corner_points(patch) and field.name.startswith(("SIEF", "VARI")):
            change = partial(_applied_to_each, _coupled_matrices(field, patch))
        return replace(patch.mapped(change), points=patch.cell_type.node_count, rule=None)

    causes = list(dict.fromkeys(_cause(patch) for patch in field.layouts() if lacks_matrix(patch)))
    reached = without_patches(field, lacks_matrix)
    if not reached.steps:
        message = say("{field} cannot be computed on {cause}", field=field.label, cause=causes[0])
        raise SelectionError(message, "compute")

    def left_out(cause: str) -> tuple[Notice, ...]:
        cells = entities_where(field, lambda patch: lacks_matrix(patch) and _cause(patch) == cause)
        message = say(
            "{field} is left out on {cells}. It cannot be computed on {cause}.",
            field=field.label,
            cells=cell_count(cells),
            cause=cause,
        )
        return cell_notices("not-computed", field, cells, message)

    dtype = np.result_type(field.dtype, np.float64)
    moved = replace(each_patch(reached, extrapolated), location="cell_nodes", dtype=dtype)
    return FieldWithNotices(moved, tuple(notice for cause in causes for notice in left_out(cause)))


def _applied(matrix: Reals, values: Values) -> Values:
    """Apply a matrix to the points. It works by component, as MED stores them, to avoid a copy."""
    cells, points, sub_points, components = values.shape
    by_component = values.transpose(3, 0, 2, 1).reshape(components, cells * sub_points, points)
    with np.errstate(all="ignore"):
        at_nodes: Values = by_component @ np.ascontiguousarray(matrix.T)
    return at_nodes.reshape(components, cells, sub_points, -1).transpose(1, 3, 2, 0)


def _applied_to_each(matrices: list[Reals], values: Values) -> Values:
    columns = [_applied(matrix, values[..., [rank]]) for rank, matrix in enumerate(matrices)]
    return np.concatenate(columns, axis=3)


def reaches_nodes(field: Field, patch: Patch) -> bool:
    """Whether the values of a patch on cells give values at the nodes of those cells."""
    return _matrix_for(field, patch) is not None


def has_corner_points(patch: Patch) -> bool:
    """Whether its points are Gauss points and then the corners, as in the THM elements `_HMS`."""
    if patch.rule is None or patch.cell_type is None:
        return False
    if not patch.rule.family.endswith("NOS") or patch.points != 2 * patch.cell_type.corner_count:
        return False
    return known_positions(patch.cell_type, patch.points, patch.rule) is not None


def _coupled_matrices(field: Field, patch: Patch) -> list[Reals]:
    """One matrix for each component: mechanical ones lie at Gauss points, the others at corners."""
    assert patch.cell_type is not None
    count = patch.cell_type.corner_count
    points = known_positions(patch.cell_type, patch.points, patch.rule)
    assert points is not None
    from_corners = _from_corners(patch.cell_type)
    fitted = from_corners @ np.linalg.pinv(corner_shape_values(patch.cell_type, points[:count]))
    mechanical = np.hstack([fitted, np.zeros_like(fitted)])
    hydraulic = np.hstack([np.zeros_like(fitted), from_corners])
    return [
        mechanical if name.startswith("SI") or name == "V1" else hydraulic
        for name in field.components
    ]


def _matrix_for(field: Field, patch: Patch) -> Reals | None:
    cell_type = patch.cell_type
    assert cell_type is not None
    if lies_at_nodes_already(field, cell_type, patch):
        return np.eye(patch.points)
    if cell_type.name == "SEG2" and patch.points == 3 and _holds_beam_ends(patch):
        return _beam_ends(known_positions(cell_type, patch.points, patch.rule))
    if patch.rule is not None and patch.rule.family in _THROUGH_THICKNESS:
        return _outer_points(cell_type, patch.points)
    is_joint = JOINT in (patch.element, element_by_points(patch))
    return _matrix(cell_type, patch.points, patch.rule, is_joint)


def _holds_beam_ends(patch: Patch) -> bool:
    """Whether the kind, or the name of the rule, is that of Code_Aster's beams without fibres."""
    element = element_of(patch)
    if element is FIBRE_BEAM:
        return False
    return element is BEAM or (patch.rule is not None and patch.rule.name.startswith("SE2_"))


def lies_at_nodes_already(field: Field, cell_type: CellType, patch: Patch) -> bool:
    """Whether these are cell-node values that old Code_Aster stored as Gauss points.

    Solids are excluded, because the order of their nodes is not known.
    """
    if "ELNO" not in field.name.split("_") or patch.points != cell_type.node_count:
        return False
    return cell_type.dimension < 3 and known_positions(cell_type, patch.points, patch.rule) is None


def _cause(patch: Patch) -> str:
    """Why the points of a patch give no values at its nodes."""
    assert patch.cell_type is not None
    cause = say("the file does not say where their Gauss points lie")
    if known_positions(patch.cell_type, patch.points, patch.rule) is not None:
        cause = say(
            "their {points} Gauss points do not determine the values at {corners} corners",
            points=patch.points,
            corners=patch.cell_type.corner_count,
        )
    return say("{cell_type} cells: {cause}", cell_type=patch.cell_type.name, cause=cause)


@lru_cache(maxsize=256)
def known_positions(cell_type: CellType, count: int, rule: GaussRule | None) -> Reals | None:
    """Where the points lie in our reference cell; None if the rule does not tell."""
    if rule is None:
        return None
    points = reference_points(cell_type, rule)
    if points is None or len(points) != count or _coincide(points):
        return None
    reach = _PYRAMID_LIMIT if cell_type.shape.name == "PYRAM" else _CELL_LIMIT
    if np.abs(points).max(initial=0) > reach:
        return None
    return points


@lru_cache(maxsize=256)
def _matrix(
    cell_type: CellType, count: int, rule: GaussRule | None, is_joint: bool
) -> Reals | None:
    """The extrapolation matrix, as (nodes, points). None if the points do not determine it.

    The points of a joint lie on its mid-surface. The minimum-norm fit gives both sides one value.
    """
    if count == 1:
        return np.ones((cell_type.node_count, 1))
    points = known_positions(cell_type, count, rule)
    if points is None:
        return None
    copies = _copies(cell_type, points)
    if copies is not None:
        return copies
    shape_values = corner_shape_values(cell_type, points)
    unknowns = cell_type.corner_count // 2 if is_joint else cell_type.corner_count
    if np.linalg.matrix_rank(shape_values, tol=_SAME_PLACE) < unknowns:
        return None
    return _from_corners(cell_type) @ np.linalg.pinv(shape_values, rcond=_SAME_PLACE)


def _outer_points(cell_type: CellType, count: int) -> Reals:
    """The matrix that copies the first point to one face, and the last to the opposite face."""
    half = cell_type.corner_count // 2
    at_corners = np.zeros((cell_type.corner_count, count))
    at_corners[:half, 0] = 1
    at_corners[half:, -1] = 1
    return _from_corners(cell_type) @ at_corners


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
    """The matrix that copies a beam's outer points to its ends, whose values they really hold."""
    if points is None:
        return None
    matrix = np.zeros((2, len(points)))
    matrix[0, points[:, 0].argmin()] = 1
    matrix[1, points[:, 0].argmax()] = 1
    return matrix


def _from_corners(cell_type: CellType) -> Reals:
    """The matrix from corners to all nodes. A further node takes the mean of its corners."""
    corners = np.eye(cell_type.corner_count)
    further = [corners[list(parents)].mean(axis=0) for parents in cell_type.further]
    return np.vstack([corners, *further])
