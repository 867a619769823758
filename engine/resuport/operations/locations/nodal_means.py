"""From cell nodes to nodes: the plain mean over the cells that hold the field at the node."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

import numpy as np

from resuport.messages import say
from resuport.model.arrays import Indices, Mask, Values, positions_in
from resuport.model.field import Field, Patch, rows_by_absent
from resuport.model.mesh import Mesh
from resuport.model.step import Step
from resuport.operations.cache import cached_last
from resuport.operations.notices import FieldWithNotices, cell_count, cell_notices
from resuport.operations.patches import entities_where, without_empty_steps, without_patches


@dataclass(frozen=True)
class _NodeSet:
    """Nodes that lack the same components. `slots` are their columns in the table of means."""

    nodes: Indices
    slots: Indices | None
    absent: frozenset[int]


@dataclass(frozen=True)
class _NodeCounts:
    """The nodes that get a mean, and how many cells contribute to each, for one layout.

    - `slots` gives each node's column in the table of means. Nodes that get no mean have -1, which
      is a spare last column.
    - `counts` has, for each component, how many cells give a value to each column.
    """

    slots: Indices
    counts: list[Indices]
    node_sets: list[_NodeSet]


def at_nodes(
    field: Field, mesh: Mesh, wanted: Mask | None = None, *, in_batches: bool = False
) -> FieldWithNotices:
    """A cell-node field at the wanted nodes; None wants them all.

    A cell that lacks a component stays out of its mean. A node with no cell has no value.
    With `in_batches`, several steps are averaged in one pass over the cells. That suits sums of the
    same load cases, which are then read once for each batch.
    """
    layered = entities_where(field, lambda patch: patch.sub_points > 1)
    message = say(
        "{field} is left out on {cells} with sub-points: a node has one value only. "
        "Choose one sub-point, or the faces of a shell.",
        field=field.label,
        cells=cell_count(layered),
    )
    notices = cell_notices("sub-points", field, layered, message)
    plain = without_patches(field, lambda patch: patch.sub_points > 1)
    return FieldWithNotices(_Averager(plain, mesh, wanted, in_batches).field(), notices)


class _Averager:
    def __init__(self, source: Field, mesh: Mesh, wanted: Mask | None, in_batches: bool) -> None:
        self._source = source
        self._mesh = mesh
        self._wanted = wanted
        self._dtype = np.result_type(source.dtype, np.float64)
        self._sharing_at = lru_cache(maxsize=8)(self._sharing)
        self._batches = _batches(source, mesh.node_count) if in_batches else {}
        self._means_of = cached_last(self._means)

    def field(self) -> Field:
        nodal = replace(self._source, location="nodes", dtype=self._dtype, patches=self._patches)
        return without_empty_steps(nodal)

    def _patches(self, step: Step) -> tuple[Patch, ...]:
        sharing = self._sharing_at(self._source.layout_step(step))
        return tuple(self._patch(step, node_set) for node_set in sharing.node_sets)

    def _patch(self, step: Step, node_set: _NodeSet) -> Patch:
        def read(rows: slice) -> Values:
            means = self._means_of(self._batches.get(step, (step,)))[step]
            if node_set.slots is None:
                return means[:, rows].T[:, None, None]
            return means[:, node_set.slots[rows]].T[:, None, None]

        return Patch(None, node_set.nodes, read, absent=node_set.absent)

    def _nodes_of(self, patch: Patch, cells: Indices) -> Indices:
        assert patch.cell_type is not None
        return self._mesh.connectivity_of(patch.cell_type, cells)

    def _sharing(self, step: Step) -> _NodeCounts:
        by_absent = self._cells_at_each_node(self._source.patches(step))
        touched = np.zeros(self._mesh.node_count, bool)
        for counts in by_absent.values():
            touched |= counts > 0
        if self._wanted is not None:
            touched &= self._wanted
        nodes = np.flatnonzero(touched).astype(np.int32)

        @lru_cache
        def total(holders: tuple[frozenset[int], ...]) -> Indices:
            return sum((by_absent[absent][nodes] for absent in holders), np.zeros_like(nodes))

        counts_of = [
            total(tuple(absent for absent in by_absent if component not in absent))
            for component in range(len(self._source.components))
        ]
        slots = positions_in(nodes, self._mesh.node_count).astype(np.intp)
        return _NodeCounts(slots, counts_of, _node_sets(nodes, counts_of))

    def _cells_at_each_node(self, patches: Sequence[Patch]) -> dict[frozenset[int], Indices]:
        """The number of cells at each node, separately for each set of absent components."""
        by_absent: dict[frozenset[int], Indices] = {}
        for patch in patches:
            counts = by_absent.setdefault(patch.absent, np.zeros(self._mesh.node_count, np.int32))
            for column in self._nodes_of(patch, patch.entities).T:
                counts += np.bincount(column, minlength=len(counts))
        return by_absent

    def _means(self, steps: tuple[Step, ...]) -> dict[Step, Values]:
        """The means at steps of one layout, as (components, columns). An absent component is 0."""
        sharing = self._sharing_at(self._source.layout_step(steps[0]))
        width = len(self._source.components)
        sums = np.zeros((len(steps), width, len(sharing.counts[0]) + 1), self._dtype)
        with np.errstate(all="ignore"):
            for patches in zip(*map(self._source.patches, steps), strict=True):
                self._add_values(patches, sharing.slots, sums)
            for rank, counts in enumerate(sharing.counts):
                sums[:, rank, :-1] /= np.maximum(counts, 1)
        return dict(zip(steps, sums[..., :-1], strict=True))

    def _add_values(self, patches: Sequence[Patch], node_slots: Indices, sums: Values) -> None:
        """Add the values of one patch, given at each step, to the sums of its nodes."""
        first = patches[0]
        held = self._source.held_by(first)
        for rows in first.slices(max(len(self._source.components), _LEAST_CHUNK_WIDTH)):
            slots = node_slots[self._nodes_of(first, first.entities[rows])].ravel()
            for patch, step_sums in zip(patches, sums, strict=True):
                values = patch.read(rows)
                for rank in held:
                    np.add.at(step_sums[rank], slots, values[:, :, 0, rank].ravel())


_MEANS_PER_BATCH = 12_000_000

_LEAST_CHUNK_WIDTH = 6
"""The least number of components that a chunk is sized for: one equivalent reads a tensor."""


def _batches(field: Field, node_count: int) -> dict[Step, tuple[Step, ...]]:
    """The batch of each step: consecutive steps of one layout, whose means fit in memory."""
    size = max(1, _MEANS_PER_BATCH // (max(1, node_count) * len(field.components)))
    batches: dict[Step, tuple[Step, ...]] = {}
    for _, run in groupby(field.steps, field.layout_step):
        steps = tuple(run)
        for start in range(0, len(steps), size):
            batch = steps[start : start + size]
            batches |= dict.fromkeys(batch, batch)
    return batches


def _node_sets(nodes: Indices, counts: list[Indices]) -> list[_NodeSet]:
    if not len(nodes):
        return []
    lacking = np.array([count == 0 for count in counts])
    if not lacking.any():
        return [_NodeSet(nodes, None, frozenset())]
    node_sets = []
    for absent, slots in rows_by_absent(lacking.T).items():
        node_sets.append(_NodeSet(nodes[slots], slots, absent))
    return sorted(node_sets, key=lambda node_set: int(node_set.nodes[0]))
