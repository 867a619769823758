"""The table of one field, with one row for each step and point."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from resuport.formats.csv.dialect import CsvDialect
from resuport.formats.csv.series import FieldSeries, StepColumns
from resuport.formats.csv.sub_point_positions import COLUMNS, has_positions, sub_point_positions
from resuport.formats.writing.batches import Batch, batches_of
from resuport.formats.writing.output import Piece
from resuport.formats.writing.positions import point_positions
from resuport.model.arrays import Indices, Values
from resuport.model.cells import CellType
from resuport.model.field import Field, Patch
from resuport.model.mesh import Mesh
from resuport.model.step import Step
from resuport.model.study import Study
from resuport.operations.choices import ORDER_PROVENANCE
from resuport.planning.plan import ResultBlock
from resuport.records import Column, Integer, Layout
from resuport.selection.combinations import read_combination

_KEY_COLUMNS = {
    "nodes": ["node"],
    "cell_nodes": ["cell", "node"],
    "gauss_points": ["cell", "point"],
    "cells": ["cell"],
}
_AXES = ["x", "y", "z"]
_LABEL = Integer(10)


def node_table(mesh: Mesh, dialect: CsvDialect) -> Iterator[Piece]:
    """The table of a mesh with no field."""
    yield dialect.heading(["node", *_AXES])
    yield dialect.rows(
        b"", [Column(mesh.node_labels, _LABEL), dialect.numbers(mesh.coordinates), b"\n"]
    )


class LongTable:
    """The rows of one series."""

    def __init__(self, series: FieldSeries, dialect: CsvDialect, study: Study) -> None:
        self._series = series
        self._dialect = dialect
        self._mesh = series.mesh
        self._field = series.field
        self._distances = series.sources[0].block.mesh_plan.distances
        self._step_columns = StepColumns(series.steps())
        self._has_layers = any(patch.sub_points > 1 for patch in series.layouts())
        self._chosen_layer = series.sources[0].block.selection.sub_point
        self._types_with_chosen_layer = _types_with_chosen_layer(series, study)
        self._places_sub_points = all(has_positions(*source, study) for source in series.sources)
        self._names_combinations = all(_holds_combinations(*source) for source in series.sources)

    def pieces(self) -> Iterator[Piece]:
        """The whole file."""
        yield self._dialect.heading(self._column_names())
        for block, field in self._series.sources:
            for batch in batches_of(field, field.steps):
                if len(batch.steps) > 1:
                    yield self._small_steps(block, batch)
                else:
                    yield from self._large_step(block, batch.steps[0], batch.patches[0])

    def _column_names(self) -> list[str]:
        names = [*self._step_columns.names, *_KEY_COLUMNS[self._field.location]]
        if self._has_layers or self._types_with_chosen_layer:
            names.append("sub_point")
        if self._distances is not None:
            names.append("distance")
        if not self._mesh.placeholder:
            names += _AXES
        for component in self._field.components:
            if self._field.is_complex:
                names += [f"{component}_real", f"{component}_imag"]
            else:
                names.append(component)
        if self._names_combinations:
            names += [f"{component}_case" for component in self._field.components]
        if self._places_sub_points:
            names += COLUMNS
        return names

    def _first_cells(self, step: Step) -> bytes:
        return self._dialect.cells([*self._step_columns.values(step), None])

    def _large_step(
        self, block: ResultBlock, step: Step, patches: tuple[Patch, ...]
    ) -> Iterator[Piece]:
        first_cells = self._first_cells(step)
        for patch in patches:
            for entities, values in patch.chunks(len(self._field.components)):
                yield self._dialect.rows(first_cells, self._layout(block, patch, entities, values))

    def _small_steps(self, block: ResultBlock, batch: Batch) -> bytes:
        by_patch = [batch.texts(self._layout(block, *stack)) for stack in batch.stacked()]
        lines = []
        for step, texts in zip(batch.steps, zip(*by_patch, strict=True), strict=False):
            first_cells = self._first_cells(step)
            numbers = self._dialect.without_padding(b"".join(texts))
            lines.append(first_cells + numbers[:-1].replace(b"\n", b"\n" + first_cells) + b"\n")
        return b"".join(lines)

    def _layout(
        self, block: ResultBlock, patch: Patch, entities: Indices, values: Values
    ) -> Layout:
        """Return the layout of the rows of some entities, without the columns of the step."""
        numbers = self._dialect.numbers
        mesh = self._mesh
        owners, points, sub_points = np.indices(values.shape[:3]).reshape(3, -1)
        labels = mesh.node_labels if patch.cell_type is None else mesh.cell_labels
        layout: list[bytes | Column] = [Column(labels[entities][owners], _LABEL)]
        if patch.cell_type and self._field.location == "cell_nodes":
            nodes = mesh.connectivity_of(patch.cell_type, entities)[owners, points]
            layout.append(numbers(mesh.node_labels[nodes]))
        elif self._field.location == "gauss_points":
            layout.append(numbers(points + 1))
        if self._has_layers:
            layout.append(numbers(sub_points + 1))
        elif self._types_with_chosen_layer:
            layout.append(self._layer_cell(patch))
        if self._distances is not None:
            layout.append(numbers(self._distances[entities]))
        if not mesh.placeholder:
            positions = point_positions(mesh, self._field.location, patch, entities)
            layout.append(numbers(positions[owners, points]))
        layout += self._value_cells(patch, values.reshape(len(owners), -1))
        if self._names_combinations:
            # A component that a patch lacks has the order number 0.
            orders = values.reshape(len(owners), -1)
            layout.append(self._dialect.texts(["", *_names_of_combinations(block)], orders))
        if self._places_sub_points:
            places = sub_point_positions(block, patch, entities)
            layout.append(self._dialect.known_numbers(places.reshape(-1, 3)))
        return [*layout, b"\n"]

    def _layer_cell(self, patch: Patch) -> bytes:
        if patch.cell_type in self._types_with_chosen_layer:
            return self._dialect.cells([None, self._chosen_layer])
        return self._dialect.separator.encode()

    def _value_cells(self, patch: Patch, table: Values) -> Iterator[bytes | Column]:
        for rank, column in enumerate(table.T):
            for part in _real_parts(self._field, column):
                if rank in patch.absent:
                    yield self._dialect.separator.encode()
                else:
                    yield self._dialect.numbers(part)


def _holds_combinations(block: ResultBlock, field: Field) -> bool:
    """Whether the field holds the number of the combination that governs an envelope."""
    return bool(block.selection.combine) and field.provenance.startswith(ORDER_PROVENANCE)


def _names_of_combinations(block: ResultBlock) -> list[str]:
    return [read_combination(text).name for text in block.selection.combine]


def _real_parts(field: Field, values: Values) -> list[Values]:
    """The values of a real field; the real and the imaginary parts of a complex one's."""
    if field.is_complex:
        return [values.real, values.imag]
    return [values]


def _types_with_chosen_layer(series: FieldSeries, study: Study) -> set[CellType | None]:
    """Return the cell types for which one of several stored sub-points was chosen."""
    block, field = series.sources[0]
    if block.selection.sub_point in (None, "faces") or field.location == "nodes":
        return set()
    stored_fields: list[Field] = []
    for result in study.results:
        if result.name == block.result.name:
            stored_fields += result.fields
    # A computed field is not stored, so look at all the stored fields of its result.
    originals = [each for each in stored_fields if each.stored_name == field.stored_name]
    types: set[CellType | None] = set()
    for stored in originals or stored_fields:
        types.update(patch.cell_type for patch in stored.layouts() if patch.sub_points > 1)
    return types & {patch.cell_type for patch in series.layouts()}
