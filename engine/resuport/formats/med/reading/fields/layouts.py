"""The layout of a step: the nodes, cells and points that have values. Many steps share one."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from resuport.formats.med.hdf5.datasets import StoredArray
from resuport.formats.med.reading.supports import Support
from resuport.model.arrays import Indices, Values
from resuport.model.cells import CellType
from resuport.model.field import GaussRule, Location, Patch
from resuport.model.notice import Notice


class Place(NamedTuple):
    """The mesh and the location of some values."""

    mesh: str
    location: Location


class Unread(NamedTuple):
    """Values that are not read: their mesh, and their key or a message that says what they are."""

    mesh: str
    what: str


@dataclass(frozen=True, eq=False)
class LayoutPart:
    """One array of a layout. It has everything that a patch needs, except the values.

    `path` leads from the step to the array. `first_array` is that array in the first step that was
    opened. `node_order` puts cell-node values in Code_Aster's order.
    """

    place: Place
    entity_key: str
    path: bytes
    localisation: str
    first_array: StoredArray
    cell_type: CellType | None
    support: Support
    components: int
    points: int
    sub_points: int
    guessed_sub_points: bool
    rule: GaussRule | None
    node_order: Indices | None

    def patch(self, array: StoredArray, notices: tuple[Notice, ...]) -> Patch:
        """The patch of a step that has this part."""
        patch = Patch(
            self.cell_type,
            self.support.entities,
            partial(self._read, array),
            self.points,
            self.sub_points,
            self.rule,
            notices=notices,
        )
        if self.support.rows is None:
            return patch
        stored_rows = array.size // (self.components * self.points * self.sub_points)
        as_stored = replace(patch, entities=np.broadcast_to(0, stored_rows))
        return replace(patch, read=as_stored.take(self.support.rows).read)

    def _read(self, array: StoredArray, rows: slice) -> Values:
        per_entity = self.points * self.sub_points
        count = rows.stop - rows.start
        table = np.empty((self.components, count * per_entity), array.dtype)
        array.read_into(table, rows.start * per_entity, array.size // self.components)
        table = table.reshape(self.components, count, self.points, self.sub_points)
        if self.node_order is not None:
            table = table.take(self.node_order, axis=2)
        return table.transpose(1, 2, 3, 0)


@dataclass(eq=False)
class Layout:
    """What a step holds, except the values. The parts are sorted by their first entity.

    `reusable` is false if another step with the same paths could have a different layout.
    """

    parts: list[LayoutPart] = field(default_factory=list)
    unread: set[Unread] = field(default_factory=set)
    missing_meshes: set[str] = field(default_factory=set)
    reusable: bool = True


class StepContents(NamedTuple):
    """The layout of a step, and the array of each of its parts."""

    layout: Layout
    arrays: list[StoredArray]
