"""A field with its notices, and helpers that make notices about some nodes or cells."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from resuport.messages import say_count
from resuport.model.arrays import Indices
from resuport.model.field import Field
from resuport.model.notice import Notice


@dataclass(frozen=True)
class FieldWithNotices:
    """A field after an operation, with what the operation lost or changed over all its steps.

    A field that has lost all its values has no steps.
    """

    field: Field
    notices: tuple[Notice, ...] = ()

    def then(self, operation: Callable[[Field], FieldWithNotices | Field]) -> FieldWithNotices:
        """Apply one more operation. An operation that has no notices may return only a field."""
        if not self.field.steps:
            return self
        outcome = operation(self.field)
        if isinstance(outcome, Field):
            return FieldWithNotices(outcome, self.notices)
        return FieldWithNotices(outcome.field, self.notices + outcome.notices)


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
