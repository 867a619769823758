"""Finds the cells that turn inside out when their nodes move."""

from __future__ import annotations

import numpy as np

from resuport.model.arrays import Indices, Reals, no_indices
from resuport.model.mesh import Mesh

_CORNERS = {
    "TRIA": "012",
    "QUAD": "013 120 231 302",
    "TETRA": "0123",
    "PYRAM": "0134 1204 2314 3024",
    "PENTA": "0123 1204 2015 3540 4351 5432",
    "HEXA": "0134 1205 2316 3027 4750 5461 6572 7643",
}
"""Each corner of a shape, then its neighbours. In a sound cell all give a volume of one sign."""

_FLAT = 1e-9
"""Up to this share of the product of its edges, the volume at a corner has no sign."""

_CELLS_AT_ONCE = 8192
"""So few that the arrays stay in the processor's cache."""


def inverted_cells(mesh: Mesh, moved: Reals) -> Indices:
    """The cells whose volume at some corner changes sign, or vanishes, at the `moved` coordinates.

    Faces count if the mesh lies in Z = 0 and stays there. Cells that had no volume do not count.
    """
    stays_plane = mesh.is_plane and not moved[:, 2].any()
    dimension = 2 if stays_plane else 3
    before = np.ascontiguousarray(mesh.coordinates.T[:dimension])
    after = np.ascontiguousarray(moved.T[:dimension])
    found = [no_indices()]
    for block, span in mesh.spans():
        if block.cell_type.dimension != dimension:
            continue
        words = _CORNERS[block.cell_type.shape.name].split()
        corners = [list(map(int, word)) for word in words]
        for start in range(0, len(block), _CELLS_AT_ONCE):
            nodes = block.connectivity[start : start + _CELLS_AT_ONCE].T
            rows = _inverted_rows(before, after, nodes[: block.cell_type.corner_count], corners)
            found.append(rows + start + span.start)
    return np.concatenate(found)


def _inverted_rows(
    before: Reals, after: Reals, nodes: Indices, corners: list[list[int]]
) -> Indices:
    """The inverted cells among some. `nodes` is (corners, cells)."""
    new = _volumes(after.take(nodes, axis=1), corners)
    # One corner before the move is enough to clear most cells.
    first = corners[0]
    old_first = _volumes(before.take(nodes[first], axis=1), [list(range(len(first)))])
    rows = np.flatnonzero((new * old_first <= 0).any(axis=0))
    if not len(rows):
        return rows
    points = before.take(nodes[:, rows], axis=1)
    old = _volumes(points, corners)
    sizes = [
        np.linalg.norm(points[:, others] - points[:, [corner]], axis=0).prod(axis=0)
        for corner, *others in corners
    ]
    had_volume = np.abs(old) > _FLAT * np.array(sizes)
    inverted: Indices = rows[(had_volume & (new[:, rows] * old <= 0)).any(axis=0)]
    return inverted


def _volumes(points: Reals, corners: list[list[int]]) -> Reals:
    """The signed volume or area at each corner, as (corners, cells).

    `points` is (axes, nodes, cells).
    """
    volumes = np.empty((len(corners), points.shape[2]))
    with np.errstate(all="ignore"):
        for row, (corner, *others) in zip(volumes, corners, strict=True):
            a, b, *rest = (points[:, other] - points[:, corner] for other in others)
            row[:] = a[0] * b[1] - a[1] * b[0]
            if rest:
                c = rest[0]
                row *= c[2]
                row += (a[1] * b[2] - a[2] * b[1]) * c[0]
                row += (a[2] * b[0] - a[0] * b[2]) * c[1]
    return volumes
