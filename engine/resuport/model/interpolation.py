"""Where a cell's Gauss points lie in space."""

from __future__ import annotations

from functools import cache
from itertools import product

import numpy as np

from resuport.model.arrays import Reals
from resuport.model.cells import CellType
from resuport.model.field import GaussRule


def shape_values(cell_type: CellType, rule: GaussRule) -> Reals | None:
    """(points, nodes): each node's shape function at each point. None if the rule's reference cell is not valid."""
    ours = cell_type.reference_nodes()
    theirs, points = (
        np.column_stack([np.ones(len(table)), table])
        for table in (rule.reference_nodes, rule.points)
    )
    if not (np.isfinite(theirs).all() and np.isfinite(points).all()):
        return None
    # Every valid reference cell is an affine image of ours. The corners settle which.
    corners = slice(cell_type.corner_count)
    mapping = np.linalg.lstsq(theirs[corners], ours[corners])[0]
    if not np.allclose(theirs[corners] @ mapping, ours[corners], atol=1e-5):
        return None
    values: Reals = _basis(cell_type, points @ mapping) @ np.linalg.inv(_basis(cell_type, ours))
    return values


def _basis(cell_type: CellType, points: Reals) -> Reals:
    columns = [np.prod(points ** np.array(powers), axis=1) for powers in _powers(cell_type)]
    if cell_type.name == "TRIA7":
        columns.append(points.prod(axis=1) * (1 - points.sum(axis=1)))
    if cell_type.shape.name == "PYRAM":
        x, y, z = points.T
        rational = (x + y) * (x - y) / np.where(np.isclose(z, 1), 1, 1 - z)
        columns += [rational, *([rational * x, rational * y] if cell_type.further else [])]
    return np.column_stack(columns)


@cache
def _powers(cell_type: CellType) -> list[tuple[int, ...]]:
    """The monomials of the type's shape functions."""
    degree, shape = (
        3 if cell_type.name == "SEG4" else 2 if cell_type.further else 1,
        cell_type.shape.name,
    )
    candidates = list(product(range(degree + 1), repeat=cell_type.dimension))
    if shape in ("TRIA", "TETRA", "PYRAM"):
        return [powers for powers in candidates if sum(powers) <= degree]
    if shape == "PENTA":
        candidates = [powers for powers in candidates if sum(powers[1:]) <= degree]
        return [
            p for p in candidates if cell_type.name != "PENTA15" or (p[0], sum(p[1:])) != (2, 2)
        ]
    return [
        powers
        for powers in candidates
        if cell_type.name not in ("QUAD8", "HEXA20") or powers.count(2) < 2
    ]
