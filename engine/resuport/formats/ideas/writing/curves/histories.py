"""Transposes a nodal field from steps into the history of each node, in bounded memory."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from resuport.formats.writing.spool import Spool
from resuport.model.arrays import Indices, Mask, Values, positions_in
from resuport.model.field import Field
from resuport.model.step import Step
from resuport.operations.patches import entities_of

_VALUES_IN_MEMORY = 1 << 21


class NodeHistories(NamedTuple):
    """The values of some nodes, as (nodes, components, steps).

    `held` is (components, steps). It marks the values that exist, the same ones for all the nodes.
    """

    nodes: Indices
    values: Values
    held: Mask


class _Table(NamedTuple):
    """Values as (nodes, components, steps), and which of them exist."""

    values: Values
    held: Mask


def histories(field: Field, node_count: int) -> Iterator[NodeHistories]:
    """The history of every node that has one, in the order of the nodes. Each step is read once."""
    nodes = entities_of(field)
    rows = positions_in(nodes, node_count)
    width = len(field.components)
    steps_at_once = max(1, _VALUES_IN_MEMORY // (len(nodes) * width))
    nodes_at_once = max(1, _VALUES_IN_MEMORY // (len(field.steps) * width))
    with Spool() as spool:
        batches = []
        for first in range(0, len(field.steps), steps_at_once):
            table = _read_steps(field, field.steps[first : first + steps_at_once], rows, len(nodes))
            batches.append((spool.put(table.values), spool.put(table.held)))
        for first in range(0, len(nodes), nodes_at_once):
            part = slice(first, first + nodes_at_once)
            values = np.concatenate([spool.get(stored, part) for stored, _ in batches], axis=2)
            held = np.concatenate([spool.get(stored, part) for _, stored in batches], axis=2)
            yield from _runs_alike(nodes[part], _Table(values, held))


def _read_steps(field: Field, steps: Sequence[Step], rows: Indices, row_count: int) -> _Table:
    """Read some steps into a table. `rows` gives the row of the table for each node of the mesh."""
    width = len(field.components)
    values = np.zeros((len(steps), width, row_count), np.result_type(field.dtype, np.float64))
    held = np.zeros(values.shape, bool)
    for rank, step in enumerate(steps):
        for patch in field.patches(step):
            present = np.array([[slot not in patch.absent] for slot in range(width)])
            for entities, part in patch.chunks(width):
                own_rows = _as_slice(rows[entities])
                values[rank][:, own_rows] = part[:, 0, 0].T
                held[rank][:, own_rows] = present
    return _Table(values.T, held.T)


def _as_slice(rows: Indices) -> Indices | slice:
    """Ascending rows as a slice if they leave no gap, which numpy fills far faster."""
    if rows[-1] - rows[0] == len(rows) - 1:
        return slice(rows[0], rows[-1] + 1)
    return rows


def _runs_alike(nodes: Indices, table: _Table) -> Iterator[NodeHistories]:
    differs = (table.held[1:] != table.held[:-1]).any(axis=(1, 2))
    starts = (np.flatnonzero(differs) + 1).tolist()
    for start, stop in pairwise([0, *starts, len(nodes)]):
        yield NodeHistories(nodes[start:stop], table.values[start:stop], table.held[start])
