"""A field: what it is, where it lies at each step, and values that are read on demand."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from dataclasses import field as dataclass_field
from itertools import pairwise
from typing import Any, Literal, TypeAlias

import numpy as np

from resuport.errors import UsageError
from resuport.messages import say
from resuport.model.arrays import Indices, Mask, Reals, Values
from resuport.model.cells import CellType
from resuport.model.elements import Element
from resuport.model.notice import Notice
from resuport.model.step import Step

Location: TypeAlias = Literal["nodes", "cell_nodes", "gauss_points", "cells"]

LOCATION_KEYWORDS: dict[Location, str] = {
    "nodes": "NOEU",
    "cell_nodes": "ELNO",
    "gauss_points": "ELGA",
    "cells": "ELEM",
}

VALUES_PER_READ = 1 << 19
"""About how many numbers one chunk of a patch holds."""

_POINTS_WORTH_SKIPPING = 1 << 13
"""A gap of more points than this between wanted rows is skipped, with a second read."""


_SOLVER_RULE_NAME = re.compile(r"[A-Z][A-Z0-9]{2}[_ ]{5}")


@dataclass(frozen=True, eq=False)
class GaussRule:
    """The positions and the weights of the Gauss points of a cell.

    Each source chooses its reference cell, so the rule includes it. `reference_nodes` is (nodes,
    dimension) in Aster order. `points` is (points, dimension), without sub-points.
    """

    name: str
    reference_nodes: Reals
    points: Reals
    weights: Reals

    @property
    def reference_element(self) -> str:
        """Code_Aster's name of the reference element, such as `QU4`; empty for other rules."""
        return self.name[:3] if _SOLVER_RULE_NAME.match(self.name) else ""

    @property
    def family(self) -> str:
        """Code_Aster's name of the family of points, such as `FPG4`; empty for other rules."""
        return self.name[8:16].rstrip("_ ") if self.reference_element else ""


@dataclass(frozen=True, eq=False)
class Patch:
    """A field at one step, on some nodes (`cell_type` is None) or on some cells of one type.

    - `entities` holds at least one node or cell position, in ascending order. The patches of a step
      do not overlap. Steps on the same entities should share one array object.
    - `read(rows)` takes a plain slice of `entities` with both bounds, and gives (rows, points,
      sub-points, components). Cell-node values are in Aster node order. The caller must not
      change the array.
    - `absent` lists the components that these entities do not have. They read as 0.
    - `scrambled` is true if the solver is known to have stored the values in the wrong order.
      `suspect` is true if it may have done so.
    - `disputed` counts the entities of this step that have no value because the source gives
      them several.
    - `notices` tell what the reader left out of this step. They are shown if it is exported.
    - `element` is the kind of all its cells, once a plan has decided it. See `element_of`.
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
    notices: tuple[Notice, ...] = ()
    element: Element | None = None

    def __len__(self) -> int:
        return len(self.entities)

    @property
    def layout(self) -> tuple[object, ...]:
        """A key that is equal for patches that differ only by their values.

        It contains the `id` of `entities`, so keep the patch alive while you use the key.
        """
        return (
            self.cell_type,
            id(self.entities),
            self.points,
            self.sub_points,
            self.rule,
            self.absent,
            self.scrambled,
            self.suspect,
            self.disputed,
            self.notices,
            self.element,
        )

    def values(self) -> Values:
        """All the values at once."""
        return self.read(slice(0, len(self)))

    def slices(self, components: int) -> Iterator[slice]:
        """Split the rows into slices that each hold a few megabytes of values."""
        return self._chunk_slices(slice(0, len(self)), components)

    def _chunk_slices(self, rows: slice, components: int) -> Iterator[slice]:
        size = max(1, VALUES_PER_READ // (self.points * self.sub_points * components))
        stop = min(rows.stop, len(self))
        for start in range(rows.start, stop, size):
            yield slice(start, min(start + size, stop))

    def chunks(self, components: int) -> Iterator[tuple[Indices, Values]]:
        """Yield the entities with their values, a few megabytes at a time."""
        for rows in self.slices(components):
            yield self.entities[rows], self.read(rows)

    def take(self, rows: Indices, entities: Indices | None = None) -> Patch:
        """The patch on some of its rows, given in any order. `entities` renumbers them."""
        if entities is None:
            entities = self.entities[rows]
        return replace(self, entities=entities, read=lambda part: self._read_rows(rows[part]))

    def _read_rows(self, wanted: Indices) -> Values:
        """Read some rows. Rows that are close together are read in one call."""
        if len(wanted) == 1:
            return self.read(slice(int(wanted[0]), int(wanted[0]) + 1))
        gaps = np.diff(wanted)
        if (gaps == 1).all():
            return self.read(slice(int(wanted[0]), int(wanted[-1]) + 1))
        if (gaps > 0).all():
            return self._read_ascending(wanted)
        ascending, ranks = np.unique(wanted, return_inverse=True)
        values: Values = self._read_ascending(ascending)[ranks]
        return values

    def _read_ascending(self, wanted: Indices) -> Values:
        points = self.points * self.sub_points
        is_far = np.diff(wanted) > _POINTS_WORTH_SKIPPING // points
        # One read never spans more than a chunk, even if few of its rows are wanted.
        is_next_chunk = np.diff((wanted - wanted[0]) // max(1, VALUES_PER_READ // points)) > 0
        breaks = np.flatnonzero(is_far | is_next_chunk) + 1
        pieces: list[Values] = []
        for start, stop in pairwise([0, *breaks.tolist(), len(wanted)]):
            run = wanted[start:stop]
            span = self.read(slice(int(run[0]), int(run[-1]) + 1))
            pieces.append(span[run - run[0]])
        if len(pieces) == 1:
            return pieces[0]
        return np.concatenate(pieces)

    def mapped(self, change: Callable[[Values], Values]) -> Patch:
        """The patch with its values passed through `change` as they are read."""
        return replace(self, read=lambda rows: change(self.read(rows)))

    def reduced(self, change: Callable[[Values], Values], components: int) -> Patch:
        """Like `mapped`, for a change that makes each row much smaller.

        One chunk of the result spans many chunks of this patch. They are read one at a time, to
        save memory.
        """

        def read(rows: slice) -> Values:
            runs = list(self._chunk_slices(rows, components))
            if len(runs) < 2:
                return change(self.read(rows))
            first = change(self.read(runs[0]))
            table = np.empty_like(first, shape=(runs[-1].stop - rows.start, *first.shape[1:]))
            table[: len(first)] = first
            for run in runs[1:]:
                table[run.start - rows.start : run.stop - rows.start] = change(self.read(run))
            return table

        return replace(self, read=read)


def patch_of(
    cell_type: CellType | None,
    entities: Indices,
    values: Values,
    *,
    rule: GaussRule | None = None,
    absent: frozenset[int] = frozenset(),
) -> Patch:
    """A patch over values in memory, shaped (entities, points, sub-points, components)."""
    return Patch(
        cell_type,
        entities,
        values.__getitem__,
        points=values.shape[1],
        sub_points=values.shape[2],
        rule=rule,
        absent=absent,
    )


def rows_by_absent(lacking: Mask) -> dict[frozenset[int], Indices]:
    """Group the rows of a mask of (entities, components) by the components that they lack."""
    if len(lacking) and (lacking == lacking[0]).all():
        # This usual case needs no sort.
        return {frozenset(np.flatnonzero(lacking[0]).tolist()): np.arange(len(lacking))}
    patterns, pattern_of = np.unique(lacking, axis=0, return_inverse=True)
    rows: dict[frozenset[int], Indices] = {}
    for rank, pattern in enumerate(patterns):
        absent = frozenset(np.flatnonzero(pattern).tolist())
        rows[absent] = np.flatnonzero(pattern_of.ravel() == rank)
    return rows


@dataclass(frozen=True, eq=False)
class FieldArray:
    """The values of a field at one step, on some nodes or on some cells of one type.

    - `cell_type` is a name such as `HEXA8`, or None for nodes.
    - `positions` holds the position in the mesh, from 0, of each node or cell.
    - `values` is (positions, points, sub-points, components), with NaN for a component that these
      nodes or cells lack. Cell-node values are in Code_Aster's node order.
    - `scrambled` is true where the solver is known to have stored them in the wrong order.
    """

    cell_type: str | None
    positions: Indices
    values: Values
    scrambled: bool


@dataclass(frozen=True, eq=False, repr=False)
class Field:
    """One physical quantity over the steps of a result.

    - `name` is short (`DEPL`) and unique in its result; `stored_name` is the source's
      (`RESU____DEPL`).
    - `native_name` is its name in the file of another solver (`DISP`). `stored_name` is then the
      one that Code_Aster would give it.
    - Component names are unique and not blank; `units` is empty or has one for each.
    - `steps` lists the steps of the result that hold the field. `patches(step)` gives its patches
      at one of them, without reading values.
    - `provenance` is empty for stored values. Else it is a few ASCII words for a file's titles,
      such as `COMPUTED FROM SIEF_ELGA`.
    - `same_layout` maps a step to another step whose patches differ only by their values.
    - `result_name` is set where messages must say which result the field belongs to.
    - `aliases` are other names that select the field, such as its names in earlier releases.
      `component_aliases` maps such names of components to their present names.
    - `stated_kind` is the quantity that another program's file states, as the first word of a
      Code_Aster name (`DEPL`). It then decides the dimensions, in place of `name`.
    - `stated_axes` tells which axes another program gives the components in, if that is known.
      It then decides, in place of the kinds of element.
    """

    name: str
    stored_name: str
    location: Location
    components: tuple[str, ...]
    steps: tuple[Step, ...]
    patches: Callable[[Step], tuple[Patch, ...]]
    dtype: np.dtype[Any] = np.dtype(np.float64)  # noqa: RUF009 (a dtype is immutable)
    units: tuple[str, ...] = ()
    provenance: str = ""
    same_layout: Mapping[Step, Step] | None = None
    result_name: str = ""
    native_name: str = ""
    aliases: tuple[str, ...] = ()
    component_aliases: Mapping[str, str] = dataclass_field(default_factory=dict)
    stated_kind: str = ""
    stated_axes: Literal["global", "local"] | None = None

    def __repr__(self) -> str:
        return f"<Field {self.name!r}, {self.location}: {' '.join(self.components)}>"

    @property
    def label(self) -> str:
        """The name of the field in messages."""
        if self.result_name:
            return say("{field} of {result}", field=self.name, result=self.result_name)
        return self.name

    @property
    def is_complex(self) -> bool:
        """Whether the values are complex numbers."""
        return self.dtype.kind == "c"

    def held_by(self, patch: Patch) -> list[int]:
        """The ranks of the components that one of its patches has."""
        return [rank for rank in range(len(self.components)) if rank not in patch.absent]

    def layout_step(self, step: Step) -> Step:
        """The step that represents all the steps with the same layout as this one."""
        if self.same_layout is None:
            return step
        return self.same_layout.get(step, step)

    def layouts(self) -> list[Patch]:
        """One patch for each different layout that the field has at any step.

        A notice that is made from these is true for all steps. The patches may overlap.
        """
        distinct: dict[tuple[object, ...], Patch] = {}
        for step in dict.fromkeys(map(self.layout_step, self.steps)):
            for patch in self.patches(step):
                distinct.setdefault(patch.layout, patch)
        return list(distinct.values())

    def _patches_at(self, step: Step) -> tuple[Patch, ...]:
        if step not in self.steps:
            message = say(
                "{field} has no step {step!r}; give one of its steps", field=self.name, step=step
            )
            raise UsageError(message)
        return self.patches(step)

    def arrays(self, step: Step) -> list[FieldArray]:
        """The values at one step, as one or more arrays for the nodes or for each cell type."""
        arrays = []
        for patch in self._patches_at(step):
            values = np.array(patch.values(), self._table_dtype)
            values[..., sorted(patch.absent)] = np.nan
            type_name = None if patch.cell_type is None else patch.cell_type.name
            arrays.append(FieldArray(type_name, patch.entities.copy(), values, patch.scrambled))
        return arrays

    def dense(self, step: Step, count: int) -> Values:
        """The values at one step as a table of (count, components), with NaN where there is none.

        `count` is the number of nodes or cells of the mesh. The field must have one value for each
        node or cell.
        """
        patches = self._patches_at(step)
        if any(patch.points * patch.sub_points > 1 for patch in patches):
            raise UsageError(
                say(
                    "{field} has several values in each cell, so it makes no plain table; "
                    "use `arrays` instead",
                    field=self.name,
                )
            )
        width = len(self.components)
        table = np.full((count, width), np.nan, self._table_dtype)
        for patch in patches:
            for entities, values in patch.chunks(width):
                table[entities] = values.reshape(len(entities), width)
            for component in patch.absent:
                table[patch.entities, component] = np.nan
        return table

    @property
    def _table_dtype(self) -> np.dtype[Any]:
        return np.result_type(self.dtype, np.float64)
