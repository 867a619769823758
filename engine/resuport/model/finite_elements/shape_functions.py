"""Shape functions, and where a cell's Gauss points lie."""

from __future__ import annotations

from functools import cache
from itertools import product

import numpy as np

from resuport.model.arrays import Reals
from resuport.model.cells import CELL_TYPES, CellType
from resuport.model.field import GaussRule

_Powers = tuple[int, ...]


def reference_points(cell_type: CellType, rule: GaussRule) -> Reals | None:
    """A rule's points in our own reference cell. None if the rule's reference cell is not valid."""
    if cell_type.shape.name == "PENTA" and rule.reference_element.startswith("TR"):
        return _on_middle_triangle(rule.points)
    theirs = _with_ones(rule.reference_nodes)
    points = _with_ones(rule.points)
    if not (np.isfinite(theirs).all() and np.isfinite(points).all()):
        return None
    # Every valid reference cell is an affine image of ours. The corners determine the mapping.
    their_corners = theirs[: cell_type.corner_count]
    our_corners = cell_type.reference_nodes()[: cell_type.corner_count]
    mapping = np.linalg.lstsq(their_corners, our_corners)[0]
    if not np.allclose(their_corners @ mapping, our_corners, atol=1e-5):
        return None
    ours: Reals = points @ mapping
    return ours


def _on_middle_triangle(points: Reals) -> Reals | None:
    """The points of a joint, moved from its reference triangle into our reference prism.

    The first corner of that triangle is at (0, 0).
    """
    if points.shape[1] != 3 or not np.isfinite(points).all():
        return None
    across, second, third = points.T
    return np.column_stack([across, 1 - second - third, second])


def shape_values(cell_type: CellType, rule: GaussRule) -> Reals | None:
    """The shape functions at a rule's points, as (points, nodes). None if the rule is not valid."""
    points = reference_points(cell_type, rule)
    if points is None:
        return None
    return shape_values_at(cell_type, points)


def corner_shape_values(cell_type: CellType, points: Reals) -> Reals:
    """The linear shape functions at points of our reference cell, as (points, corners)."""
    linear_type = CELL_TYPES[f"{cell_type.shape.name}{cell_type.corner_count}"]
    return shape_values_at(linear_type, points)


def _with_ones(points: Reals) -> Reals:
    return np.column_stack([np.ones(len(points)), points])


def shape_values_at(cell_type: CellType, points: Reals) -> Reals:
    """The shape functions at points of our reference cell, as (points, nodes)."""
    at_nodes = _basis(cell_type, cell_type.reference_nodes())
    values: Reals = _basis(cell_type, points) @ np.linalg.inv(at_nodes)
    return values


def _basis(cell_type: CellType, points: Reals) -> Reals:
    """A basis of the type's shape functions at these points, as (points, functions)."""
    columns = [np.prod(points ** np.array(powers), axis=1) for powers in _monomials(cell_type)]
    if cell_type.name == "TRIA7":
        bubble = points.prod(axis=1) * (1 - points.sum(axis=1))
        columns.append(bubble)
    if cell_type.shape.name == "PYRAM":
        x, y, z = points.T
        below_apex = np.where(np.isclose(z, 1), 1, 1 - z)
        rational = (x + y) * (x - y) / below_apex
        columns.append(rational)
        if cell_type.further:
            columns += [rational * x, rational * y]
    return np.column_stack(columns)


@cache
def _monomials(cell_type: CellType) -> list[_Powers]:
    degree = _degree(cell_type)
    candidates = product(range(degree + 1), repeat=cell_type.dimension)
    return [powers for powers in candidates if _is_in_basis(powers, cell_type, degree)]


def _degree(cell_type: CellType) -> int:
    if cell_type.name == "SEG4":
        return 3
    if cell_type.further:
        return 2
    return 1


def _is_in_basis(powers: _Powers, cell_type: CellType, degree: int) -> bool:
    if cell_type.shape.name in ("TRIA", "TETRA", "PYRAM"):
        return sum(powers) <= degree
    if cell_type.shape.name == "PENTA":
        across = sum(powers[1:])
        if cell_type.name == "PENTA15" and powers[0] == 2 and across == 2:
            return False
        return across <= degree
    if cell_type.name in ("QUAD8", "HEXA20"):
        return powers.count(2) < 2
    return True
