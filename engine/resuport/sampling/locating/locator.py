"""Points found among the cells of a mesh, exactly, with the cells' full shape functions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from resuport.model.arrays import Indices, Mask, Reals
from resuport.model.cells import CellType
from resuport.model.mesh import Mesh
from resuport.sampling.locating import inversion
from resuport.sampling.locating.box_tree import BoxTree, Pairs, Singles
from resuport.sampling.locating.cell_bounds import cell_boxes, cell_sizes
from resuport.sampling.locating.interfaces import Probes, interface_points, probes
from resuport.sampling.locating.reference_cell import reference_cell

JUST_OUTSIDE = 0.1
"""A point within this share of a cell's mean edge is just outside it.

That is about the gap between a circle and the eight straight edges that stand for it.
"""

_ON_THE_CELL = 1e-7
"""A distance under this share of a cell's mean edge counts as none."""

_ROUNDING = 1e-12
_BOX_MARGIN = 5e-7
"""Boxes are in single precision, in units of the mesh's size. This covers their rounding."""

_FARTHEST = 1e15
"""In the same units. Its square still fits in single precision."""

_POINTS_AT_ONCE = 4096
_PAIRS_AT_ONCE = 4096


@dataclass(frozen=True, eq=False)
class Located:
    """Where some points are in a mesh. Each array has one row for each point.

    - `cells` holds the position of the cell, or -1 for a point that is too far from any.
    - `places` is (points, 3): the place in the reference cell. Unused axes hold 0.
    - `distances` is 0 in a cell, the distance for a point just outside, and infinite with no cell.
    - `on_interface` marks the points that lie in several cells which are not joined there.
    """

    cells: Indices
    places: Reals
    distances: Reals
    on_interface: Mask

    @classmethod
    def nowhere(cls, count: int) -> Located:
        """Points that have no cell yet."""
        cells = np.full(count, -1, np.int32)
        return cls(cells, np.zeros((count, 3)), np.full(count, np.inf), np.zeros(count, bool))

    def move(self, rows: Indices, cells: Indices, places: Reals) -> None:
        """Put some points in other cells, at places given as (dimension, points)."""
        self.cells[rows] = cells
        self.places[rows] = 0
        self.places[rows, : len(places)] = places.T

    @property
    def found(self) -> Mask:
        """The points that have a cell."""
        return self.cells >= 0

    @property
    def just_outside(self) -> Mask:
        """The points that have a cell, and are not in it."""
        return self.found & (self.distances > 0)


class Trial(NamedTuple):
    """Points, each tried in one cell. The cells are of one type.

    `nodes` is (nodes, pairs), and `offsets` is (3, nodes, pairs): those nodes less the point.
    """

    cell_type: CellType
    points: Indices
    cells: Indices
    nodes: Indices
    offsets: Reals


class Locator:
    """Finds points among the marked cells of a mesh; None marks all. Keep it for further points.

    Where several cells hold a point, a solid comes before a face, and a face before a line.
    `cells` must mark at least one of these.
    """

    def __init__(self, mesh: Mesh, cells: Mask | None = None) -> None:
        self.mesh = mesh
        self.cells = mesh.cells_of_dimension(1, 2, 3)
        if cells is not None:
            self.cells &= cells

    @cached_property
    def extent(self) -> Reals:
        """(2, 3): the least and the greatest coordinates of the searched cells' nodes."""
        axes = self.mesh.coordinates.T
        if not self.cells.all():
            axes = axes[:, self.mesh.nodes_of(self.cells)]
        return np.array([[np.fmin.reduce(axis), np.fmax.reduce(axis)] for axis in axes]).T

    def locate(self, points: Reals) -> Located:
        """The cell and the place of each of (points, 3). One just outside gets the nearest."""
        located = Located.nowhere(len(points))
        scaled = self._scaled(points)
        for rows in _batches(np.arange(len(points))):
            pairs = self._tree.holding(scaled[:, rows])
            self._find_inside(points, Pairs(rows[pairs.points], pairs.boxes), located)
        for rows in _batches(np.flatnonzero(~located.found)):
            pairs = self._tree.near(scaled[:, rows], JUST_OUTSIDE)
            self._find_nearest(
                points, Pairs(rows[pairs.points], pairs.boxes), located, JUST_OUTSIDE
            )
        return located

    def nearest(self, points: Reals) -> Located:
        """The nearest place to each point, however far. It is slow for many far points."""
        located = Located.nowhere(len(points))
        pairs = self._tree.maybe_nearest(self._scaled(points))
        self._find_nearest(points, pairs, located, None)
        return located

    def trials(self, points: Reals, rows: Indices, cells: Indices) -> Iterator[Trial]:
        """Some rows of the points, each in one cell: a few thousand at a time, solids first."""
        for block, span in reversed(list(self.mesh.spans())):
            own = np.flatnonzero((cells >= span.start) & (cells < span.stop))
            for part in _batches(own, _PAIRS_AT_ONCE):
                nodes = np.ascontiguousarray(
                    block.connectivity[cells[part] - span.start].T, np.intp
                )
                offsets = np.array([axis[nodes] for axis in self.mesh.coordinates.T])
                offsets -= points[rows[part]].T[:, None]
                yield Trial(block.cell_type, rows[part], cells[part], nodes, offsets)

    def _find_inside(self, points: Reals, pairs: Pairs, located: Located) -> None:
        """Locate the points that are in a cell. This is fast, and may miss in a distorted one."""
        holders = []
        for trial in self.trials(points, *pairs):
            cell_type, offsets = trial.cell_type, trial.offsets
            rounding = self._rounding(np.ptp(offsets, axis=1).max(axis=0))
            places = inversion.inverted(cell_type, offsets)
            places = inversion.snapped_to_nodes(cell_type, offsets, places, rounding)
            holds = reference_cell(cell_type.shape).excess(places) <= _ROUNDING
            places *= holds
            holds &= inversion.distances(cell_type, offsets, places) <= rounding
            _keep_nearer(located, trial, places, np.where(holds, 0.0, np.inf), rounding)
            holders.append(_probes(trial, places, holds))
        located.on_interface[interface_points(holders)] = True

    def _find_nearest(
        self, points: Reals, pairs: Pairs, located: Located, reach: float | None
    ) -> None:
        """Give points their nearest place, among the cells within `reach` times their own size."""
        holders = []
        is_on_its_cell = np.zeros(len(points), bool)
        for trial in self.trials(points, *pairs):
            cell_type, offsets = trial.cell_type, trial.offsets
            sizes = cell_sizes(cell_type, offsets)
            places = inversion.nearest_places(cell_type, offsets)
            gaps = inversion.distances(cell_type, offsets, places)
            if reach is not None:
                gaps[gaps > reach * sizes] = np.inf
            rounding = self._rounding(sizes)
            is_on = gaps <= np.maximum(_ON_THE_CELL * sizes, rounding)
            kept = _keep_nearer(located, trial, places, gaps, rounding)
            is_on_its_cell[trial.points[kept]] = is_on[kept]
            holders.append(_probes(trial, places, is_on))
        located.distances[is_on_its_cell] = 0
        located.on_interface[interface_points(holders)] = True

    def _rounding(self, sizes: Reals) -> Reals:
        """The distance that rounding alone can cause in cells of these sizes."""
        rounding: Reals = _ROUNDING * sizes + 1e-15 * np.abs(self.extent).max()
        return rounding

    def _scaled(self, points: Reals) -> Singles:
        """(3, points): in the units of the boxes, where the cells span 1 around the origin."""
        width = np.ptp(self.extent, axis=0).max() or 1.0
        scaled = np.empty((3, len(points)), np.float32)
        for axis, middle in enumerate(self.extent.mean(axis=0)):
            shifted = points[:, axis] - middle
            shifted /= width
            np.clip(shifted, -_FARTHEST, _FARTHEST, out=scaled[axis])
        return scaled

    @cached_property
    def _tree(self) -> BoxTree:
        axes = self._scaled(self.mesh.coordinates)
        parts = []
        for block, span in self.mesh.spans():
            marked = self.cells[span]
            connectivity = block.connectivity if marked.all() else block.connectivity[marked]
            parts.append(cell_boxes(block.cell_type, connectivity, axes))
        boxes = parts[0] if len(parts) == 1 else np.concatenate(parts, axis=2)
        cells = np.flatnonzero(self.cells).astype(np.int32)
        is_finite = np.isfinite(boxes[0]).all(axis=0)
        if not is_finite.all():
            boxes = boxes[:, :, is_finite]
            cells = cells[is_finite]
        boxes[0] -= _BOX_MARGIN
        boxes[1] += _BOX_MARGIN
        return BoxTree(boxes[0], boxes[1], cells)


def _batches(rows: Indices, size: int = _POINTS_AT_ONCE) -> Iterator[Indices]:
    for start in range(0, len(rows), size):
        yield rows[start : start + size]


def _keep_nearer(
    located: Located, trial: Trial, places: Reals, gaps: Reals, rounding: Reals
) -> Indices:
    """Give each point its nearest cell of the trial, unless it has one that is as near.

    Returns the ranks in the trial of those that were kept.
    """
    nearer = np.flatnonzero(gaps + rounding < located.distances[trial.points])
    nearer = nearer[np.lexsort((gaps[nearer], trial.points[nearer]))]
    kept: Indices = nearer[np.diff(trial.points[nearer], prepend=-1) > 0]
    rows = trial.points[kept]
    located.move(rows, trial.cells[kept], places[:, kept])
    located.distances[rows] = gaps[kept]
    return kept


def _probes(trial: Trial, places: Reals, holds: Mask) -> Probes:
    nodes = trial.nodes.compress(holds, axis=1)
    return probes(trial.cell_type, trial.points[holds], nodes, places.compress(holds, axis=1))
