"""The values of datasets 55, 56, 57 and 2414: a field over the mesh, step after step."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterator
from datetime import datetime
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from resuport.formats.ideas.tables import ideas_to_aster
from resuport.formats.ideas.writing.fields import WrittenField, written_fields
from resuport.formats.ideas.writing.headers import HeaderWriter
from resuport.formats.ideas.writing.lines import (
    DELIMITER,
    I10,
    VALUE,
    VALUES_PER_LINE,
    Variant,
    integers,
)
from resuport.formats.ideas.writing.repeats import Pattern, Repeat, in_batches
from resuport.formats.ideas.writing.split import FieldPart
from resuport.formats.writing.output import Piece
from resuport.formats.writing.spool import Spool, SpooledArray
from resuport.model.arrays import Indices, Reals, Values
from resuport.model.field import Patch
from resuport.model.step import Step
from resuport.planning.plan import Plan
from resuport.records import Column, Layout, Records, RecordTemplate, TextColumn, rows

_Output: TypeAlias = bytes | Records | Repeat

_ZERO = VALUE.text(0.0).encode()

# A history repeats the same labels at each step. These bound the text kept to write them at once.
_MOST_NUMBERS_IN_A_TEMPLATE = 1 << 17
_MOST_NUMBERS_IN_ALL_TEMPLATES = 1 << 20


class _Chunk(NamedTuple):
    """Some entities of the patch of rank `patch_rank` at a step."""

    patch_rank: int
    patch: Patch
    entities: Indices


class ResultWriter:
    """Writes the result datasets of one file. If it is `dry`, the values are constants."""

    def __init__(self, plan: Plan, variant: Variant, moment: datetime, dry: bool) -> None:
        self._plan = plan
        self._variant = variant
        self._moment = moment
        self._dry = dry
        self._labels = itertools.count(1)
        self._patterns: dict[Hashable, Pattern] = {}
        self._template_room = _MOST_NUMBERS_IN_ALL_TEMPLATES

    def datasets(self) -> Iterator[Piece]:
        """Every dataset: by block, then step, then field."""
        return in_batches(self._outputs())

    def _outputs(self) -> Iterator[_Output]:
        for block in self._plan.blocks:
            fields = {
                each.planned: each for each in written_fields(self._plan, block, self._variant)
            }
            headers = {
                planned: HeaderWriter(written, self._variant, self._moment)
                for planned, written in fields.items()
            }
            for step, held in block.result.by_step():
                for planned in held:
                    yield from self._field_at_step(fields[planned], headers[planned], step)

    def _field_at_step(
        self, written: WrittenField, headers: HeaderWriter, step: Step
    ) -> Iterator[_Output]:
        patches = written.field.patches(step)
        parts = [part for part in written.parts if _has_values(part, patches)]
        if len(parts) > 1 and not self._dry:
            yield from self._datasets_from_one_reading(written, headers, step, patches, parts)
            return
        for part in parts:
            yield headers.header(part, step, next(self._labels))
            for chunk, values in _chunks(written, patches, [part]):
                yield self._records(written, part, chunk, _table(part, chunk.patch, values))
            yield DELIMITER

    def _datasets_from_one_reading(
        self,
        written: WrittenField,
        headers: HeaderWriter,
        step: Step,
        patches: tuple[Patch, ...],
        parts: list[FieldPart],
    ) -> Iterator[_Output]:
        """Write the first dataset as the values come, and set aside those of the others."""
        first, *others = parts
        waiting: dict[FieldPart, list[tuple[_Chunk, SpooledArray]]] = {part: [] for part in others}
        with Spool() as spool:
            yield headers.header(first, step, next(self._labels))
            for chunk, values in _chunks(written, patches, parts):
                if _has_values(first, (chunk.patch,)):
                    yield self._records(written, first, chunk, _table(first, chunk.patch, values))
                for part, tickets in waiting.items():
                    if _has_values(part, (chunk.patch,)):
                        tickets.append((chunk, spool.put(_table(part, chunk.patch, values))))
            yield DELIMITER
            for part, tickets in waiting.items():
                yield headers.header(part, step, next(self._labels))
                for chunk, ticket in tickets:
                    yield self._records(written, part, chunk, spool.get(ticket))
                yield DELIMITER

    def _records(
        self, written: WrittenField, part: FieldPart, chunk: _Chunk, table: Reals
    ) -> Records | Repeat:
        pattern = self._pattern(written, part, chunk, table)
        if pattern is not None:
            return Repeat(pattern, table)
        entity_line = self._entity_line(written, part, chunk)
        return rows([*entity_line, *_value_lines(written, part, table)])

    def _pattern(
        self, written: WrittenField, part: FieldPart, chunk: _Chunk, table: Reals
    ) -> Pattern | None:
        """The cached records of a small patch; None if its entities have changed since."""
        patch = chunk.patch
        if self._dry or len(written.field.steps) == 1 or len(chunk.entities) < len(patch):
            return None
        key = (written, part.slots, chunk.patch_rank)
        if key not in self._patterns:
            size = len(patch) * patch.points * max(VALUES_PER_LINE, len(part.slots))
            if size > min(_MOST_NUMBERS_IN_A_TEMPLATE, self._template_room):
                return None
            self._template_room -= size
            columns = partial(_value_lines, written, part)
            template = RecordTemplate(self._entity_line(written, part, chunk), columns(table))
            self._patterns[key] = Pattern(patch.entities, template, columns)
        pattern = self._patterns[key]
        if pattern.entities is patch.entities or np.array_equal(pattern.entities, patch.entities):
            return pattern
        return None

    def _entity_line(self, written: WrittenField, part: FieldPart, chunk: _Chunk) -> Layout:
        mesh = written.block.mesh
        location = written.field.location
        if location == "nodes":
            line: Layout = [Column(mesh.node_labels[chunk.entities], I10)]
        elif location == "cells":
            line = [Column(mesh.cell_labels[chunk.entities], I10), integers(len(part.slots))]
        else:
            counts = integers(1, chunk.patch.points, len(part.slots))
            line = [Column(mesh.cell_labels[chunk.entities], I10), counts]
        if not self._variant.comments:
            return [*line, b"\n"]
        if location == "nodes":
            comment = b"     % NOEUD "
            names = mesh.names_of_nodes(chunk.entities)
        else:
            comment = b"     % MAILLE "
            names = mesh.names_of_cells(chunk.entities)
        return [*line, comment, Column(names, TextColumn.holding(names, 8), end=b"\n")]


def _has_values(part: FieldPart, patches: tuple[Patch, ...]) -> bool:
    """Whether any of the patches has any of the part's components."""
    members = set(part.slots) - {None}
    return any(not members <= patch.absent for patch in patches)


def _chunks(
    written: WrittenField, patches: tuple[Patch, ...], parts: list[FieldPart]
) -> Iterator[tuple[_Chunk, Values]]:
    """The values of each patch that has components of some of the parts."""
    for rank, patch in enumerate(patches):
        if any(_has_values(part, (patch,)) for part in parts):
            for entities, values in patch.chunks(len(written.field.components)):
                if written.field.is_complex:
                    values = values.astype(np.complex128, copy=False)
                yield _Chunk(rank, patch, entities), values


def _table(part: FieldPart, patch: Patch, values: Values) -> Reals:
    """A part's numbers as (points, numbers, entities), in written order.

    The zeros that end a line of real values are left out, and written as constant text.
    """
    by_point = values[:, :, 0].transpose(1, 2, 0)
    written_ranks: Indices | slice = slice(None)
    if patch.cell_type is not None and patch.points > 1:
        written_ranks = ideas_to_aster(patch.cell_type)
    filled = {rank: slot for rank, slot in enumerate(part.slots) if slot is not None}
    if values.dtype.kind == "c":
        table = np.zeros((patch.points, 2 * len(part.slots), len(values)))
        for rank, slot in filled.items():
            table[written_ranks, 2 * rank] = by_point.real[:, slot]
            table[written_ranks, 2 * rank + 1] = by_point.imag[:, slot]
        return table
    table = np.zeros((patch.points, max(filled) + 1, len(values)))
    for rank, slot in filled.items():
        table[written_ranks, rank] = by_point[:, slot]
    return table


def _value_lines(written: WrittenField, part: FieldPart, table: Reals) -> list[Column]:
    """Six numbers to a line, and a new line for each point."""
    _, count, entity_count = table.shape
    zeros = len(part.slots) * (1 + written.field.is_complex) - count
    if count <= VALUES_PER_LINE:
        return [Column(table.transpose(2, 0, 1), VALUE, end=_ZERO * zeros + b"\n")]
    if count % VALUES_PER_LINE == 0:
        lines = table.reshape(-1, VALUES_PER_LINE, entity_count)
        return [Column(lines.transpose(2, 0, 1), VALUE, end=b"\n")]
    columns = []
    for point in table:
        for start in range(0, count, VALUES_PER_LINE):
            columns.append(Column(point[start : start + VALUES_PER_LINE].T, VALUE, end=b"\n"))
    return columns
