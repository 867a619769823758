"""Join the copies of a field that each hold some of its components, cells or steps."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from resuport.commands.matching.stored_coverage import Coverage, Need, Omission, StoredCopy
from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.arrays import Indices, Values
from resuport.model.cells import CellType
from resuport.model.field import Field, Patch
from resuport.model.result import Result, step_as
from resuport.model.step import Step


@dataclass(frozen=True, eq=False)
class MergedCopy(StoredCopy):
    """A copy whose field joins those of its `members`."""

    members: tuple[StoredCopy, ...] = ()

    def omissions(self, need: Need) -> list[Omission]:
        """Return what no member has. Each component is checked on its own members."""
        if not all(member.omissions(need) for member in self.members):
            return []
        whole = self._coverage_of(self.members).omissions(need)
        found = [each for each in whole if each.aspect == "components"]
        for holders in self._holders_of(need):
            own = self._coverage_of(holders).omissions(need)
            found += [each for each in own if each.aspect != "components"]
        return list(dict.fromkeys(found))

    def _holders_of(self, need: Need) -> list[tuple[StoredCopy, ...]]:
        holders = []
        for name in need.components or self.field.components:
            holders.append(tuple(each for each in self.members if name in each.field.components))
        return [copies for copies in dict.fromkeys(holders) if copies]

    def _coverage_of(self, members: Sequence[StoredCopy]) -> Coverage:
        med_blocks = [med_block for member in members for med_block in member.med_blocks]
        return Coverage(_joined(members, self.result), self.coverages[0].entry, tuple(med_blocks))


def merged(copies: Sequence[StoredCopy]) -> StoredCopy:
    """Return one copy with the values of all these. The first counts where they overlap."""
    first = copies[0]
    members = [copy for copy in copies if _can_join(copy, first)]
    if len(members) < 2:
        return first
    coverages: list[Coverage] = []
    for member in members:
        coverages += member.coverages
    field = _joined(members, first.result)
    return MergedCopy(
        first.name, first.result, field, tuple(coverages), first.part, members=tuple(members)
    )


def _can_join(copy: StoredCopy, first: StoredCopy) -> bool:
    if not copy.coverages or copy.result.mesh != first.result.mesh:
        return False
    if copy.field.location != first.field.location:
        return False
    return copy.field.is_complex == first.field.is_complex


class StepTable:
    """The steps of one concept. The source may have put its fields in several results."""

    def __init__(self, result: Result) -> None:
        self._analysis = result.analysis
        self._steps = {_identity(step): step for step in result.steps}

    def adopt(self, field: Field) -> Field:
        """Return a field that uses this table's steps. Steps that the table lacks are added."""
        stored = {self._own(step): step for step in field.steps}
        if all(new is old for new, old in stored.items()):
            return field
        return replace(
            field,
            steps=tuple(stored),
            patches=lambda step: field.patches(stored[step]),
            same_layout=None,
        )

    def _own(self, step: Step) -> Step:
        identity = _identity(step)
        if identity not in self._steps:
            self._steps[identity] = step
            if self._analysis:
                self._steps[identity] = step_as(step, self._analysis)
        return self._steps[identity]


def steps_of_all(fields: Sequence[Field]) -> tuple[Step, ...]:
    """Return the steps of all these fields, in order."""
    steps = {step for field in fields for step in field.steps}
    return tuple(sorted(steps, key=lambda step: (step.order, step.iteration or 0)))


def _identity(step: Step) -> tuple[int, int | None, float | None]:
    return step.order, step.iteration, step.value


def _joined(copies: Sequence[StoredCopy], result: Result) -> Field:
    table = StepTable(result)
    fields = [table.adopt(copy.field) for copy in copies]
    joiner = _Joiner(fields)
    units: dict[str, str] = {}
    for field in fields:
        units.update(zip(field.components, field.units, strict=False))
    known_units: tuple[str, ...] = ()
    if units:
        known_units = tuple(units.get(name, "") for name in joiner.components)
    return replace(
        fields[0],
        components=joiner.components,
        steps=steps_of_all(fields),
        patches=joiner.patches,
        dtype=joiner.dtype,
        units=known_units,
        same_layout=None,
    )


@dataclass(frozen=True)
class _Piece:
    """A member's patch, with the column that each of its components has in the joined field."""

    patch: Patch
    columns: tuple[int, ...]

    def present(self) -> list[int]:
        return [rank for rank in range(len(self.columns)) if rank not in self.patch.absent]


@dataclass(frozen=True)
class _Zone:
    """Nodes or cells that the same pieces hold. `rows` gives their rows in each piece."""

    entities: Indices
    rows: dict[int, Indices]


class _Joiner:
    """Makes the patches of a joined field."""

    def __init__(self, fields: Sequence[Field]) -> None:
        names = [name for field in fields for name in field.components]
        self.components = tuple(dict.fromkeys(names))
        self.dtype = np.result_type(*(field.dtype for field in fields))
        self._steps = {field: set(field.steps) for field in fields}
        self._zones: dict[tuple[int, ...], list[_Zone]] = {}
        self._kept: list[Sequence[_Piece]] = []

    def patches(self, step: Step) -> tuple[Patch, ...]:
        by_type: dict[CellType | None, list[_Piece]] = {}
        for piece in self._pieces_at(step):
            by_type.setdefault(piece.patch.cell_type, []).append(piece)
        patches = []
        for pieces in by_type.values():
            patches += [self._patch(zone, pieces) for zone in self._zones_of(pieces)]
        return tuple(patches)

    def _pieces_at(self, step: Step) -> Iterator[_Piece]:
        for field, steps in self._steps.items():
            if step in steps:
                columns = tuple(map(self.components.index, field.components))
                yield from (_Piece(patch, columns) for patch in field.patches(step))

    def _zones_of(self, pieces: Sequence[_Piece]) -> list[_Zone]:
        """Return the zones, cached by the ids of the pieces. `_kept` keeps those ids valid."""
        key = tuple(id(piece.patch.entities) for piece in pieces)
        if key not in self._zones:
            self._kept.append(pieces)
            self._zones[key] = _zones([piece.patch.entities for piece in pieces])
        return self._zones[key]

    def _patch(self, zone: _Zone, pieces: Sequence[_Piece]) -> Patch:
        parts: list[_Piece] = []
        absent = set(range(len(self.components)))
        for rank, rows in zone.rows.items():
            piece = pieces[rank]
            columns = {piece.columns[each] for each in piece.present()}
            if not parts or columns & absent:
                parts.append(replace(piece, patch=piece.patch.take(rows, zone.entities)))
                absent -= columns
        patches = [part.patch for part in parts]
        if len({(patch.points, patch.sub_points) for patch in patches}) > 1:
            raise SelectionError(say("the stored copies of one field lie on different points"))
        return replace(
            patches[0],
            read=partial(self._read, parts),
            absent=frozenset(absent),
            scrambled=any(patch.scrambled for patch in patches),
            suspect=any(patch.suspect for patch in patches),
        )

    def _read(self, parts: Sequence[_Piece], rows: slice) -> Values:
        first = parts[0].patch
        shape = (rows.stop - rows.start, first.points, first.sub_points, len(self.components))
        values = np.zeros(shape, self.dtype)
        for part in reversed(parts):
            present = part.present()
            columns = [part.columns[rank] for rank in present]
            values[..., columns] = part.patch.read(rows)[..., present]
        return values


def _zones(entity_lists: Sequence[Indices]) -> list[_Zone]:
    """Split the entities of several pieces by which of those pieces hold them."""
    zone_of = np.zeros(max(int(entities[-1]) for entities in entity_lists) + 1, np.int64)
    holders: list[tuple[int, ...]] = [()]
    for rank, entities in enumerate(entity_lists):
        # Each zone that this piece touches gives a new one, for the entities that they share.
        touched, positions = np.unique(zone_of[entities], return_inverse=True)
        zone_of[entities] = len(holders) + positions
        holders += [(*holders[zone], rank) for zone in touched]
    zones = []
    for zone in np.unique(zone_of[zone_of > 0]):
        entities = np.flatnonzero(zone_of == zone).astype(entity_lists[0].dtype)
        rows: dict[int, Indices] = {}
        for rank in holders[zone]:
            rows[rank] = np.searchsorted(entity_lists[rank], entities)
        zones.append(_Zone(entities, rows))
    return sorted(zones, key=lambda zone: zone.entities[0])
