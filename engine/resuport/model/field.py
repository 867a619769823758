"""A field: what it is, where it lies at each step, and values that are read on demand."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np

from resuport.errors import UsageError
from resuport.model.arrays import Indices, Reals, Values
from resuport.model.cells import CellType
from resuport.model.step import Step

Location: TypeAlias = Literal["nodes", "cell_nodes", "gauss_points", "cells"]

LOCATION_KEYWORDS: dict[Location, str] = {
    "nodes": "NOEU",
    "cell_nodes": "ELNO",
    "gauss_points": "ELGA",
    "cells": "ELEM",
}

_VALUES_PER_READ = 1 << 19


@dataclass(frozen=True, eq=False)
class GaussRule:
    """Where a cell's Gauss points lie. The reference cell is the source's own choice, so it comes with them.

    `reference_nodes` is (nodes, dimension) in Aster order; `points` is (points, dimension), sub-points not repeated.
    """

    name: str
    reference_nodes: Reals
    points: Reals
    weights: Reals


@dataclass(frozen=True, eq=False)
class Patch:
    """A field at one step, on some nodes (`cell_type` is None) or on some cells of one type.

    - `entities` holds node or cell positions, ascending, at least one. The patches of a step do not overlap.
    - `read(rows)` takes a plain slice of `entities` with both bounds, and gives (rows, points, sub-points, components).
      Cell-node values are in Aster node order. The caller must not change the array.
    - `absent` lists the components that these entities do not have. They read as 0.
    - `scrambled` marks values that the solver is known to have stored in the wrong slots; `suspect`, that it may have.
    - `disputed` counts the entities of this step that have no value because the source gives them several.
    """

    cell_type: CellType | None
    entities: Indices
    read: Callable[[slice], Values]
    points: int = 1
    sub_points: int = 1
    rule: GaussRule | None = None
    absent: frozenset[int] = frozenset()
    scrambled: bool = False
    suspect: bool = False
    disputed: int = 0

    def __len__(self) -> int:
        return len(self.entities)

    def values(self) -> Values:
        return self.read(slice(0, len(self)))

    def chunks(self, components: int) -> Iterator[tuple[Indices, Values]]:
        """Entities with their values, a few megabytes at a time."""
        size = max(1, _VALUES_PER_READ // (self.points * self.sub_points * components))
        for start in range(0, len(self), size):
            rows = slice(start, min(start + size, len(self)))
            yield self.entities[rows], self.read(rows)

    def take(self, rows: Indices) -> Patch:
        """The patch on some of its rows, given in any order."""

        def read(part: slice) -> Values:
            wanted = rows[part]
            first = int(wanted.min())
            return self.read(slice(first, int(wanted.max()) + 1))[wanted - first]

        return replace(self, entities=self.entities[rows], read=read)

    def mapped(self, change: Callable[[Values], Values], **attributes: Any) -> Patch:
        """The patch with its values passed through `change` as they are read."""
        return replace(self, read=lambda rows: change(self.read(rows)), **attributes)


def patch_of(
    cell_type: CellType | None, entities: Indices, values: Values, **attributes: Any
) -> Patch:
    """A patch over values in memory, shaped (entities, points, sub-points, components)."""
    return Patch(
        cell_type, entities, values.__getitem__, values.shape[1], values.shape[2], **attributes
    )


@dataclass(frozen=True, eq=False)
class Field:
    """`name` is short (`DEPL`) and unique in its result; `stored_name` is the source's (`RESU____DEPL`).

    Component names are unique and not blank; `units` is empty or has one for each. `steps` lists the steps of the
    result that hold the field. `patches(step)` tells where it lies at one of them and reads no values.
    """

    name: str
    stored_name: str
    location: Location
    components: tuple[str, ...]
    steps: tuple[Step, ...]
    patches: Callable[[Step], tuple[Patch, ...]]
    dtype: np.dtype[Any] = np.dtype(np.float64)  # noqa: RUF009 (a dtype is immutable)
    units: tuple[str, ...] = ()

    @property
    def is_complex(self) -> bool:
        return self.dtype.kind == "c"

    def dense(self, step: Step, count: int) -> Values:
        """(count, components) over all the nodes or cells of the mesh, NaN where there is no value.

        The field must have one value per entity.
        """
        if any(patch.points * patch.sub_points > 1 for patch in self.patches(step)):
            raise UsageError(
                f"{self.name} has several values in each cell, so it makes no plain table"
            )
        table = np.full(
            (count, len(self.components)), np.nan, np.complex128 if self.is_complex else np.float64
        )
        for patch in self.patches(step):
            for entities, values in patch.chunks(len(self.components)):
                table[entities] = values.reshape(len(entities), len(self.components))
            for component in patch.absent:
                table[patch.entities, component] = np.nan
        return table
