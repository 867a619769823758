"""The shape functions of every type of cell, their derivatives, and where Gauss points lie.

A function is a sum of terms. A term is a product of powers of x, y, z and u, where u is
1 / (1 - z). Only pyramids use u.
"""

from __future__ import annotations

from functools import cache
from itertools import product

import numpy as np

from resuport.model.arrays import Reals
from resuport.model.cells import CELL_TYPES, CellType
from resuport.model.field import GaussRule

_Powers = tuple[int, ...]
_Function = dict[_Powers, float]
"""The factor of each term, by its powers of x, y, z and u."""

_Z = 2
_U = 3

_APEX = 1e-12
"""Nearer than this to the apex of a pyramid, the terms in u take their limit, which is 0."""

_PYRAMID: _Function = {(2, 0, 0, 1): 1, (0, 2, 0, 1): -1}
_FURTHER_FUNCTIONS: dict[str, list[_Function]] = {
    "TRIA7": [{(2, 1, 0, 0): 1, (1, 2, 0, 0): 1}],
    "PYRAM5": [_PYRAMID],
    "PYRAM13": [
        _PYRAMID,
        {(3, 0, 0, 1): 1, (1, 2, 0, 1): -1},
        {(2, 1, 0, 1): 1, (0, 3, 0, 1): -1},
    ],
}
"""What a type's shape functions span besides its monomials."""


class ShapeFunctions:
    """The shape functions of one type of cell. Places are (dimension, points)."""

    def __init__(self, cell_type: CellType) -> None:
        basis: list[_Function] = [{powers: 1} for powers in _monomials(cell_type)]
        basis += _FURTHER_FUNCTIONS.get(cell_type.name, [])
        tables = [basis]
        for axis in range(cell_type.dimension):
            tables.append([_derivative(function, axis) for function in basis])

        self._terms = sorted({term for table in tables for each in table for term in each})
        factors = np.array(
            [[[each.get(term, 0) for term in self._terms] for each in table] for table in tables]
        )
        at_nodes = factors[0] @ self._terms_at(cell_type.reference_nodes().T)
        self._factors: Reals = np.linalg.inv(at_nodes) @ factors

    def values(self, places: Reals) -> Reals:
        """(nodes, points): each node's function at each place."""
        values: Reals = self._factors[0] @ self._terms_at(places)
        return values

    def with_derivatives(self, places: Reals) -> Reals:
        """(1 + dimension, nodes, points): the values, then their derivative along each axis."""
        table: Reals = self._factors @ self._terms_at(places)
        return table

    def _terms_at(self, places: Reals) -> Reals:
        variables = list(places)
        if any(term[_U] for term in self._terms):
            height = 1 - places[_Z]
            variables.append(1 / np.where(height > _APEX, height, np.inf))
        terms = np.ones((len(self._terms), places.shape[1]))
        for row, powers in zip(terms, self._terms, strict=True):
            for variable, power in zip(variables, powers, strict=False):
                for _ in range(power):
                    row *= variable
        return terms


@cache
def shape_functions(cell_type: CellType) -> ShapeFunctions:
    """The shape functions of a type of cell."""
    return ShapeFunctions(cell_type)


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
    return shape_functions(cell_type).values(points.T).T


def _derivative(function: _Function, axis: int) -> _Function:
    derivative: _Function = {}

    def add(powers: _Powers, variable: int, change: int, factor: float) -> None:
        if powers[variable]:
            term = (*powers[:variable], powers[variable] + change, *powers[variable + 1 :])
            derivative[term] = derivative.get(term, 0) + factor * powers[variable]

    for powers, factor in function.items():
        add(powers, axis, -1, factor)
        if axis == _Z:
            # The derivative of u along z is u squared.
            add(powers, _U, 1, factor)
    return derivative


def _monomials(cell_type: CellType) -> list[_Powers]:
    degree = 1
    if cell_type.further:
        degree = 3 if cell_type.name == "SEG4" else 2
    padding = (0,) * (4 - cell_type.dimension)
    candidates = product(range(degree + 1), repeat=cell_type.dimension)
    return [powers + padding for powers in candidates if _belongs(powers, cell_type, degree)]


def _belongs(powers: _Powers, cell_type: CellType, degree: int) -> bool:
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
