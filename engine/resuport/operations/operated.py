"""What every operation gives, and the pieces that most are made of."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from resuport.messages import say_count
from resuport.model.arrays import Indices, no_indices
from resuport.model.field import Field, Patch
from resuport.model.notice import Notice


@dataclass(frozen=True)
class Operated:
    """A field after an operation, with what the operation lost or changed over all its steps.

    A field that has lost all its values has no steps.
    """

    field: Field
    notices: tuple[Notice, ...] = ()

    def then(self, operation: Callable[[Field], Operated | Field]) -> Operated:
        """The outcome of one more operation. One that never has notices may give a bare field."""
        if not self.field.steps:
            return self
        outcome = operation(self.field)
        if isinstance(outcome, Field):
            return Operated(outcome, self.notices)
        return Operated(outcome.field, self.notices + outcome.notices)


def each_patch(field: Field, change: Callable[[Patch], Patch]) -> Field:
    """The field with every patch changed."""
    return replace(field, patches=lambda step: tuple(map(change, field.patches(step))))


def split_patches(field: Field, split: Callable[[Patch], Iterable[Patch]]) -> Field:
    """The field with every patch replaced by any number of others. Steps left empty go."""

    changed = replace(
        field,
        patches=lambda step: tuple(new for old in field.patches(step) for new in split(old)),
    )
    return without_empty_steps(changed)


def without_patches(field: Field, unwanted: Callable[[Patch], bool]) -> Field:
    """The field without some of its patches. Steps left empty go."""
    if not any(map(unwanted, field.layouts())):
        return field
    return split_patches(field, lambda patch: [] if unwanted(patch) else [patch])


def without_empty_steps(field: Field) -> Field:
    """The field at the steps where it has a patch."""
    layout_steps = [field.layout_step(step) for step in field.steps]
    empty = {step for step in set(layout_steps) if not field.patches(step)}
    if not empty:
        return field
    pairs = zip(field.steps, layout_steps, strict=True)
    return replace(field, steps=tuple(step for step, layout in pairs if layout not in empty))


def entities_where(field: Field, condition: Callable[[Patch], bool]) -> Indices:
    """The nodes or cells, ascending, that lie in a patch which meets the condition at some step."""
    parts = [patch.entities for patch in field.layouts() if condition(patch)]
    if not parts:
        return no_indices()
    if len(parts) == 1:
        return parts[0]
    marked = np.zeros(max(int(part[-1]) for part in parts) + 1, bool)
    for part in parts:
        marked[part] = True
    return np.flatnonzero(marked)


def cell_count(cells: Indices) -> str:
    """`1 cell`, `1,200 cells`."""
    return say_count(len(cells), "{count:,} cell", "{count:,} cells")


def node_count(nodes: Indices) -> str:
    """`1 node`, `1,200 nodes`."""
    return say_count(len(nodes), "{count:,} node", "{count:,} nodes")


def entity_count(field: Field, entities: Indices) -> str:
    """A count of nodes or of cells, whichever the field lies on."""
    if field.location == "nodes":
        return node_count(entities)
    return cell_count(entities)


def entity_notices(
    kind: str, field: Field, entities: Indices, message: str, *, loss: bool = True
) -> tuple[Notice, ...]:
    """A notice about some of the nodes or cells that the field lies on; none if there is none."""
    if field.location == "nodes":
        return node_notices(kind, field, entities, message, loss=loss)
    return cell_notices(kind, field, entities, message, loss=loss)


def cell_notices(
    kind: str, field: Field, cells: Indices, message: str, *, loss: bool = True
) -> tuple[Notice, ...]:
    """A notice about a field on some cells; none if there is no such cell."""
    if not len(cells):
        return ()
    return (Notice(kind, len(cells), message, loss, cells=cells, field_names=(field.name,)),)


def node_notices(
    kind: str, field: Field, nodes: Indices, message: str, *, loss: bool = True
) -> tuple[Notice, ...]:
    """A notice about a field at some nodes; none if there is no such node."""
    if not len(nodes):
        return ()
    return (Notice(kind, len(nodes), message, loss, nodes=nodes, field_names=(field.name,)),)
