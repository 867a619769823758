"""Notices where a zero that may be padding enters a mean, an extreme or an envelope."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from resuport.messages import listed, say
from resuport.model.arrays import Mask, Values
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.operations.notices import entity_count, entity_notices, node_count, node_notices
from resuport.operations.padding.detection import CellPadding, Padding
from resuport.operations.patches import entities_where

_KIND = "padding"
_CAUSE = say("MED also stores 0 for a component that an element or its law lacks")


def mean_notices(
    field: Field, padding: CellPadding, mesh: Mesh, wanted: Mask | None
) -> tuple[Notice, ...]:
    """The notices for nodes where a zero that may be padding is averaged with another value."""
    counted: dict[str, Mask] = {}
    left_out: dict[str, Mask] = {}
    for rank, (name, doubtful) in _doubts(field, padding, mesh.cell_count).items():
        holds = _holders(field, rank, mesh.cell_count)
        near_values = mesh.nodes_of(holds & padding.nonzero(name))
        if wanted is not None:
            near_values &= wanted
        counted[name] = near_values & mesh.nodes_of(doubtful & holds)
        left_out[name] = near_values & mesh.nodes_of(doubtful & ~holds)
    outcomes = (
        (counted, say("They count in the mean. Compute on one group of cells at a time")),
        (left_out, say("They are left out of the mean. State the model to remove the doubt")),
    )
    notices: tuple[Notice, ...] = ()
    for nodes_by_name, outcome in outcomes:
        found = {name: nodes for name, nodes in nodes_by_name.items() if nodes.any()}
        if not found:
            continue
        nodes = np.flatnonzero(np.any(list(found.values()), axis=0))
        message = say(
            "{field} may be wrong at {nodes}, where some cells have only zeros in {components}: "
            "{cause}. {outcome}.",
            field=field.label,
            nodes=node_count(nodes),
            components=listed(found),
            cause=_CAUSE,
            outcome=outcome,
        )
        notices += node_notices(_KIND, field, nodes, message, loss=False)
    return notices


def omission_notices(
    stored: Field, marked: Field, padding: Padding, count: int
) -> tuple[Notice, ...]:
    """The notice for zeros left out by a guess. `count` is the mesh's number of nodes or cells."""
    omitted = {
        name: doubtful & _holders(stored, rank, count) & ~_holders(marked, rank, count)
        for rank, (name, doubtful) in _doubts(stored, padding, count).items()
    }
    omitted = {name: entities for name, entities in omitted.items() if entities.any()}
    if not omitted:
        return ()
    entities = np.flatnonzero(np.any(list(omitted.values()), axis=0))
    message = say(
        "{field} has only zeros in {components} on {where}, and they are left out: {cause}.",
        field=stored.label,
        components=listed(omitted),
        where=entity_count(stored, entities),
        cause=_CAUSE,
    )
    return entity_notices(_KIND, stored, entities, message, loss=False)


def envelope_notices(field: Field, padding: Padding, count: int) -> tuple[Notice, ...]:
    """The notice for an envelope of 0 that may be padding. `count` is as in `omission_notices`."""
    doubts = _held_doubts(field, padding, count)
    what = say("The envelope of {field}", field=field.label)
    return _zero_notices(field, what, dict(doubts.values()))


def extreme_notices(
    field: Field, padding: Padding, count: int, extremes: Sequence[str]
) -> tuple[Notice, ...]:
    """The notice for a printed minimum or maximum of 0 that may be padding."""
    doubts = _held_doubts(field, padding, count)
    reached = _with_extreme_of_zero(field, set(doubts), extremes)
    what = say("An extreme of {field}", field=field.label)
    return _zero_notices(field, what, dict(doubts[rank] for rank in sorted(reached)))


def _zero_notices(field: Field, what: str, doubts: dict[str, Mask]) -> tuple[Notice, ...]:
    if not doubts:
        return ()
    entities = np.flatnonzero(np.any(list(doubts.values()), axis=0))
    message = say(
        "{what} is 0 in {components}, on {where}. That may not be a true value: {cause}.",
        what=what,
        components=listed(doubts),
        where=entity_count(field, entities),
        cause=_CAUSE,
    )
    return entity_notices(_KIND, field, entities, message, loss=False)


def _holders(field: Field, rank: int | None, count: int) -> Mask:
    """The nodes or cells that have a component; with None, any component."""
    holders = np.zeros(count, bool)
    holders[entities_where(field, lambda patch: rank not in patch.absent)] = True
    return holders


def _doubts(field: Field, padding: Padding, count: int) -> dict[int, tuple[str, Mask]]:
    """By rank, each component with doubtful zeros, and where in the field these are."""
    doubts = {}
    for rank, name in enumerate(field.components):
        doubtful = padding.doubts(name)
        if doubtful is not None:
            doubts[rank] = name, doubtful & _holders(field, None, count)
    return doubts


def _held_doubts(field: Field, padding: Padding, count: int) -> dict[int, tuple[str, Mask]]:
    held = {
        rank: (name, doubtful & _holders(field, rank, count))
        for rank, (name, doubtful) in _doubts(field, padding, count).items()
    }
    return {rank: pair for rank, pair in held.items() if pair[1].any()}


def _with_extreme_of_zero(field: Field, ranks: set[int], extremes: Sequence[str]) -> set[int]:
    """The components whose minimum or maximum is 0 at some step, as all values have one sign."""
    width = len(field.components)
    found: set[int] = set()
    for step in reversed(field.steps):
        if found == ranks:
            break
        has_negative = np.zeros(width, bool)
        has_positive = np.zeros(width, bool)
        for patch in field.patches(step):
            for _, values in patch.chunks(width):
                sizes: Values = np.abs(values) if field.is_complex else values
                has_negative |= (sizes < 0).any(axis=(0, 1, 2))
                has_positive |= (sizes > 0).any(axis=(0, 1, 2))
        is_zero = has_positive & ~has_negative & ("min" in extremes)
        is_zero |= has_negative & ~has_positive & ("max" in extremes)
        found |= ranks.intersection(np.flatnonzero(is_zero).tolist())
    return found
