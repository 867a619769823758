"""A sparse linear map from the nodes of one mesh to those of another, applied to lazy fields."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from resuport.model.arrays import Indices, Mask, Reals, Values, positions_in
from resuport.model.field import Field, Patch, rows_by_absent
from resuport.model.step import Step
from resuport.operations.cache import cached_last
from resuport.operations.patches import without_empty_steps

_MOST_LAYOUTS = 16
_TERMS_AT_ONCE = 1 << 15


class NodeMap:
    """Row r gives the node `targets[r]` the sum of `weights[r]` times the values at `nodes[r]`.

    `nodes` and `weights` are (rows, terms), and `targets` ascends. A term of weight 0 needs no
    value. A row gets no value where one of its nodes has none, and lacks each component that one of
    its nodes lacks.
    """

    def __init__(self, targets: Indices, nodes: Indices, weights: Reals) -> None:
        self.targets = targets
        self.weights = weights
        # A term of weight 0 takes a node that its row needs anyway.
        needed = np.take_along_axis(nodes, (weights != 0).argmax(axis=1, keepdims=True), axis=1)
        self.nodes: Indices = np.where(weights == 0, needed, nodes)
        self._layouts: dict[tuple[object, ...], _Layout] = {}

    @cached_property
    def sources(self) -> Indices:
        """The nodes whose values are read, ascending."""
        return _distinct(self.nodes)[0]

    def applied(self, field: Field) -> Field:
        """A nodal field on the targets. Steps at which no target gets a value go."""
        dtype = np.result_type(field.dtype, np.float64)
        width = len(field.components)

        def patches(step: Step) -> tuple[Patch, ...]:
            sources = field.patches(step)
            return tuple(
                Patch(None, part.targets, partial(part.read, sources, dtype), absent=part.absent)
                for part in self._layout(sources, width).parts
            )

        return without_empty_steps(replace(field, patches=patches, dtype=dtype))

    def left_out(self, field: Field) -> Indices:
        """The targets that get no value at some step, as the field lacks one of their nodes."""
        lacking = np.zeros(len(self.targets), bool)
        for step in dict.fromkeys(map(field.layout_step, field.steps)):
            lacking |= self._layout(field.patches(step), len(field.components)).lacking
        return self.targets[lacking]

    def _layout(self, patches: Sequence[Patch], width: int) -> _Layout:
        key = (width, *((id(patch.entities), patch.absent) for patch in patches))
        layout = self._layouts.get(key)
        if layout is None:
            if len(self._layouts) >= _MOST_LAYOUTS:
                self._layouts.clear()
            layout = self._new_layout(patches, width)
            self._layouts[key] = layout
        return layout

    def _new_layout(self, patches: Sequence[Patch], width: int) -> _Layout:
        # The last row of `lacks` is for the nodes of no patch.
        lacks = np.ones((len(patches) + 1, width), bool)
        owners = np.full(int(self.nodes.max(initial=0)) + 1, -1, np.int32)
        for rank, patch in enumerate(patches):
            lacks[rank] = [component in patch.absent for component in range(width)]
            owners[patch.entities[: np.searchsorted(patch.entities, len(owners))]] = rank

        owners = owners.take(self.nodes)
        absent = np.zeros((len(self.targets), width), bool)
        for rank in range(-1, len(patches)):
            if lacks[rank].any():
                absent[(owners == rank).any(axis=1)] |= lacks[rank]

        lacking = np.asarray(absent.all(axis=1))
        rows = np.flatnonzero(~lacking)
        entities = [patch.entities for patch in patches]
        parts = [
            _Part(self, rows[own], components, entities, width)
            for components, own in rows_by_absent(absent[rows]).items()
        ]
        return _Layout(parts, lacking, entities)


class _Layout(NamedTuple):
    """What the map makes of the steps whose patches lie on the same `entities`.

    The arrays are kept so that no other can take their ids.
    """

    parts: list[_Part]
    lacking: Mask
    entities: list[Indices]


class _Reading(NamedTuple):
    """How to fill a table with the `size` nodes that some rows of the map need.

    `sources` has, for each patch, the rows to read and the rows of the table that they fill.
    `terms` gives the row of the table for each term.
    """

    size: int
    sources: list[tuple[Indices, Indices]]
    terms: Indices


class _Part:
    """The rows of a map that lack the same components."""

    def __init__(
        self,
        node_map: NodeMap,
        rows: Indices,
        absent: frozenset[int],
        entities: list[Indices],
        width: int,
    ) -> None:
        self.targets = node_map.targets[rows]
        self.absent = absent
        self._nodes = node_map.nodes
        self._weights = node_map.weights
        self._rows = rows
        self._entities = entities
        self._width = width
        self._reading = cached_last(self._new_reading)

    def read(self, patches: Sequence[Patch], dtype: np.dtype[Any], rows: slice) -> Values:
        """The values of some of these rows, from the patches of one step."""
        reading = self._reading(rows)
        table = np.empty((reading.size, self._width), dtype)
        for patch, (wanted, slots) in zip(patches, reading.sources, strict=True):
            if len(wanted):
                taken = patch.take(wanted)
                for run in taken.slices(self._width):
                    table[slots[run]] = taken.read(run)[:, 0, 0]

        own = self._rows[rows]
        values = np.empty((len(own), self._width), dtype)
        size = max(1, _TERMS_AT_ONCE // reading.terms.shape[1])
        with np.errstate(invalid="ignore", over="ignore"):
            for start in range(0, len(own), size):
                run = slice(start, start + size)
                terms = table.take(reading.terms[run], axis=0)
                values[run] = (self._weights[own[run], None] @ terms)[:, 0]
        values[:, sorted(self.absent)] = 0
        return values[:, None, None]

    def _new_reading(self, rows: slice) -> _Reading:
        nodes, terms = _distinct(self._nodes[self._rows[rows]])
        sources: list[tuple[Indices, Indices]] = []
        for entities in self._entities:
            ranks = np.searchsorted(entities, nodes.astype(entities.dtype))
            slots = np.flatnonzero(entities.take(ranks, mode="clip") == nodes)
            sources.append((ranks[slots].astype(np.int32), slots.astype(np.int32)))
        return _Reading(len(nodes), sources, terms)


def _distinct(nodes: Indices) -> tuple[Indices, Indices]:
    """The distinct nodes, ascending, and the rank of each given node among them."""
    used = np.zeros(int(nodes.max(initial=0)) + 1, bool)
    used[nodes] = True
    distinct = np.flatnonzero(used)
    return distinct, positions_in(distinct, len(used)).take(nodes)
