"""The place in a reference cell that stands for a point in space, for many cells at once.

Each function takes `offsets`, shaped (3, nodes, cells): the nodes of each cell, less the point that
is sought in it. Working from the point keeps the digits of a small cell far from the origin.
"""

from __future__ import annotations

import numpy as np

from resuport.model.arrays import Indices, Reals
from resuport.model.cells import CellType
from resuport.model.finite_elements.shape_functions import shape_functions
from resuport.sampling.locating.reference_cell import ReferenceCell, reference_cell

_MOST_STEPS = 60
_CONVERGED = 1e-10
"""A step this short is the last. What it leaves is far shorter still."""

_NEARLY_CONVERGED = 1e-3
_CLEARLY_OUTSIDE = 0.05
_FAR_OUTSIDE = 2.0


def inverted(cell_type: CellType, offsets: Reals) -> Reals:
    """(dimension, cells): the place of each point, by Newton's method. It may be outside the cell.

    The search ends early where a point is clearly outside, so check the outcome with `distances`.
    """
    cell = reference_cell(cell_type.shape)
    places = np.repeat(cell.centre[:, None], offsets.shape[2], axis=1)
    going = np.arange(offsets.shape[2])
    for _ in range(_MOST_STEPS):
        current = places.take(going, axis=1)
        step = _solved(*_normal_equations(cell_type, offsets, current))
        current += step
        places[:, going] = current

        length = np.abs(step).max(axis=0)
        limit = np.minimum(_CLEARLY_OUTSIDE + 2 * length, _FAR_OUTSIDE)
        goes_on = (length > _CONVERGED) & (cell.excess(current) < limit)
        if not goes_on.any():
            break
        if not goes_on.all():
            going = going[goes_on]
            offsets = offsets.compress(goes_on, axis=2)
    return places


def nearest_places(cell_type: CellType, offsets: Reals) -> Reals:
    """(dimension, cells): the place in each cell that is nearest to its point.

    This is an active-set method. A place that meets a side is held on it, until the point pulls it
    back into the cell.
    """
    cell = reference_cell(cell_type.shape)
    nearest_nodes = cell_type.reference_nodes()[_squared(offsets).argmin(axis=0)]
    places = np.ascontiguousarray((0.75 * nearest_nodes + 0.25 * cell.centre).T)
    going = np.arange(offsets.shape[2])
    held: Indices = np.zeros(len(going), int)
    for _ in range(_MOST_STEPS):
        current = places.take(going, axis=1)
        matrix, pull = _normal_equations(cell_type, offsets, current)
        step = _step_on_sides(cell, held, matrix, pull)
        length = np.abs(step).max(axis=0)
        share, met = _until_a_side(cell, current, step)
        places[:, going] = current + _descending(cell_type, offsets, current, share * step)

        is_settled = (met == 0) & (length < _NEARLY_CONVERGED)
        released = np.where(is_settled, _side_to_leave(cell, held, pull - _times(matrix, step)), 0)
        held = (held | met) & ~released
        goes_on = (length > _CONVERGED) | (released > 0) | (met > 0)
        if not goes_on.any():
            break
        going = going[goes_on]
        held = held[goes_on]
        offsets = offsets.compress(goes_on, axis=2)
    return places


def snapped_to_nodes(cell_type: CellType, offsets: Reals, places: Reals, within: Reals) -> Reals:
    """The places, with a node's own place for each point that is `within` reach of that node.

    Newton's method is slow and inexact at a singular node, such as the tip of a crack.
    """
    nodes, cells = np.nonzero(_squared(offsets) <= within * within)
    snapped = places.copy()
    snapped[:, cells] = cell_type.reference_nodes()[nodes].T
    return snapped


def distances(cell_type: CellType, offsets: Reals, places: Reals) -> Reals:
    """How far each point is from a place in its cell."""
    weights = shape_functions(cell_type).values(places)
    return np.sqrt(_squared(np.einsum("anc,nc->ac", offsets, weights)))


def _normal_equations(cell_type: CellType, offsets: Reals, places: Reals) -> tuple[Reals, Reals]:
    """The matrix and the right-hand side of a least-squares step, which suits shells too."""
    functions = shape_functions(cell_type).with_derivatives(places)
    mapped = np.einsum("anc,knc->kac", offsets, functions)
    tangents = mapped[1:]
    return np.einsum("iac,jac->ijc", tangents, tangents), -_times(tangents, mapped[0])


def _step_on_sides(cell: ReferenceCell, held: Indices, matrix: Reals, pull: Reals) -> Reals:
    """The best step among those that stay on the held sides."""
    along = cell.projections.take(held, axis=2)
    across = np.eye(len(pull))[:, :, None] - along
    reduced = np.einsum("ijc,jkc->ikc", along, np.einsum("ijc,jkc->ikc", matrix, along))
    return _times(along, _solved(reduced + across * np.trace(matrix), _times(along, pull)))


def _until_a_side(cell: ReferenceCell, places: Reals, step: Reals) -> tuple[Reals, Indices]:
    """The share of each step that stays in the cell, and the bit of the side that it meets."""
    speeds = cell.normals @ step
    approaches = speeds > 1e-12 * np.abs(step).max(axis=0)
    shares = np.full(speeds.shape, np.inf)
    np.divide(np.maximum(cell.gaps(places), 0), speeds, out=shares, where=approaches)
    share = shares.min(axis=0)
    return np.minimum(share, 1), np.where(share < 1, cell.bits[shares.argmin(axis=0)], 0)


def _descending(cell_type: CellType, offsets: Reals, places: Reals, step: Reals) -> Reals:
    """The steps, shortened where they pass the nearest place, as they do far from a curved cell."""
    before = distances(cell_type, offsets, places)
    after = distances(cell_type, offsets, places + step)
    worse = np.flatnonzero(after > before * (1 + 1e-12))
    for _ in range(8):
        if not len(worse):
            break
        step[:, worse] /= 3
        after = distances(cell_type, offsets[:, :, worse], places[:, worse] + step[:, worse])
        worse = worse[after > before[worse]]
    return step


def _side_to_leave(cell: ReferenceCell, held: Indices, pull: Reals) -> Indices:
    """The bit of the held side that the point pulls away from most, or 0."""
    reactions = _times(cell.reactions.take(held, axis=2), pull)
    pulls_away = reactions.min(axis=0) < -1e-9 * np.abs(pull).max(axis=0)
    return np.where(pulls_away, cell.bits[reactions.argmin(axis=0)], 0)


def _solved(matrix: Reals, right: Reals) -> Reals:
    """The solutions of symmetric positive systems, by elimination. It overwrites both arrays.

    The small term added to each pivot keeps the step finite in a collapsed cell.
    """
    size = len(right)
    floor = 1e-15 * np.trace(matrix) + 1e-150
    for row in range(size):
        matrix[row, row] = np.abs(matrix[row, row]) + floor
        for below in range(row + 1, size):
            factor = matrix[below, row] / matrix[row, row]
            matrix[below, row + 1 :] -= factor * matrix[row, row + 1 :]
            right[below] -= factor * right[row]
    for row in reversed(range(size)):
        right[row] /= matrix[row, row]
        right[:row] -= matrix[:row, row] * right[row]
    return right


def _times(matrices: Reals, vectors: Reals) -> Reals:
    products: Reals = np.einsum("ijc,jc->ic", matrices, vectors)
    return products


def _squared(vectors: Reals) -> Reals:
    lengths: Reals = np.einsum("a...,a...->...", vectors, vectors)
    return lengths
