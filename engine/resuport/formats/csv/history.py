"""The table of a result with one row for each step, and one column for each point and component."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from resuport.errors import SelectionError
from resuport.formats.csv.dialect import CsvDialect
from resuport.formats.csv.series import FieldSeries, StepColumns
from resuport.formats.writing.batches import rendered
from resuport.messages import say
from resuport.model.arrays import Indices, Mask, Values
from resuport.model.field import Field, Patch
from resuport.model.step import Step
from resuport.remedy import Remedy

MOST_COLUMNS = 16_384
"""The number of columns in a sheet of Excel or LibreOffice Calc."""

_VALUES_AT_ONCE = 1 << 16


class _PatchCurves(NamedTuple):
    """The components that a patch has, and the index of the curve of each of its values."""

    patch: Patch
    components: list[int]
    curves: Indices


class _Curves:
    """The curves of one field: one for each point and component that has a value at some step.

    A curve's code is its rank in a grid of (entities, points, sub-points, components).
    """

    def __init__(self, series: FieldSeries) -> None:
        self._series = series
        self._field = series.field
        self._layouts = series.layouts()
        self._grid = (
            max(series.mesh.node_count, series.mesh.cell_count),
            max(patch.points for patch in self._layouts),
            max(patch.sub_points for patch in self._layouts),
            len(self._field.components),
        )
        self._codes = np.unique(np.concatenate([self._codes_of(each) for each in self._layouts]))
        self._curves_by_layout: dict[object, _PatchCurves] = {}
        self._fields_by_step: dict[Step, list[Field]] = {}
        for _, field in series.sources:
            for step in field.steps:
                self._fields_by_step.setdefault(step, []).append(field)

    @property
    def column_count(self) -> int:
        return len(self._codes) * len(_endings(self._field))

    def column_names(self) -> list[str]:
        entities, points, sub_points, components = np.unravel_index(self._codes, self._grid)
        places = self._place_names(entities, points)
        if self._grid[2] > 1:
            places = [
                f"{place}_SP{rank + 1}" for place, rank in zip(places, sub_points, strict=True)
            ]
        names = []
        for place, component in zip(places, components, strict=True):
            name = f"{self._series.name}_{self._field.components[component]}_{place}"
            names += [name + ending for ending in _endings(self._field)]
        return names

    def cells(self, steps: list[Step], dialect: CsvDialect) -> Values:
        """Return the padded text of the cells, as (steps, bytes). A missing value is blank."""
        table, known = self._table(steps)
        if self._field.is_complex:
            table = np.stack([table.real, table.imag], axis=-1)
        text = rendered([dialect.numbers(table.ravel())])
        cells = text.reshape(*known.shape, len(_endings(self._field)), -1)
        cells[~known, :, len(dialect.separator) :] = ord(" ")
        return cells.reshape(len(steps), -1)

    def _table(self, steps: list[Step]) -> tuple[Values, Mask]:
        """Return the values as (steps, curves), and a mask of those that exist."""
        table = np.zeros((len(steps), len(self._codes)), self._field.dtype)
        known = np.zeros(table.shape, bool)
        for row, step in enumerate(steps):
            for patch in self._patches(step):
                patch_curves = self._patch_curves(patch)
                values = patch.values()
                if patch.absent:
                    values = values[..., patch_curves.components]
                # A mean of single-precision values may come in double precision.
                table = table.astype(np.promote_types(table.dtype, values.dtype), copy=False)
                table[row, patch_curves.curves] = values.ravel()
                known[row, patch_curves.curves] = True
        return table, known

    def _patches(self, step: Step) -> Iterator[Patch]:
        for field in self._fields_by_step.get(step, ()):
            yield from field.patches(step)

    def _patch_curves(self, patch: Patch) -> _PatchCurves:
        layout = patch.layout
        if layout not in self._curves_by_layout:
            curves = np.searchsorted(self._codes, self._codes_of(patch))
            self._curves_by_layout[layout] = _PatchCurves(patch, self._field.held_by(patch), curves)
        return self._curves_by_layout[layout]

    def _codes_of(self, patch: Patch) -> Indices:
        axes = np.ix_(
            patch.entities,
            np.arange(patch.points),
            np.arange(patch.sub_points),
            np.array(self._field.held_by(patch), int),
        )
        return np.ravel_multi_index(axes, self._grid).ravel()

    def _place_names(self, entities: Indices, points: Indices) -> list[str]:
        mesh = self._series.mesh
        if self._field.location == "nodes":
            return [name.decode() for name in mesh.names_of_nodes(entities)]
        cells = [name.decode() for name in mesh.names_of_cells(entities)]
        if self._field.location == "cells":
            return cells
        if self._field.location == "gauss_points":
            point_names = [f"P{point + 1}" for point in points]
        else:
            nodes = self._nodes(entities, points)
            point_names = [name.decode() for name in mesh.names_of_nodes(nodes)]
        return [f"{cell}_{point}" for cell, point in zip(cells, point_names, strict=True)]

    def _nodes(self, cells: Indices, points: Indices) -> Indices:
        nodes = np.empty(len(cells), np.int64)
        for block, span in self._series.mesh.spans():
            inside = (cells >= span.start) & (cells < span.stop)
            nodes[inside] = block.connectivity[cells[inside] - span.start, points[inside]]
        return nodes


def _endings(field: Field) -> tuple[str, ...]:
    """Return the endings of the column names of one curve: two for a complex field."""
    if field.is_complex:
        return ("_real", "_imag")
    return ("",)


class HistoryTable:
    """The table of all the fields of one result. It refuses more than `MOST_COLUMNS` columns."""

    def __init__(self, every_series: list[FieldSeries]) -> None:
        steps: dict[Step, None] = {}
        for series in every_series:
            steps.update(dict.fromkeys(series.steps()))
        self._steps = sorted(steps, key=lambda step: (step.order, step.iteration or 0))
        self._step_columns = StepColumns(self._steps)
        # Check the first step alone first: listing all the curves of a large model is slow.
        self._check_width(sum(map(_first_step_width, every_series)))
        self._curves = [_Curves(series) for series in every_series]
        self._width = sum(curves.column_count for curves in self._curves)
        self._check_width(self._width)

    def pieces(self, dialect: CsvDialect) -> Iterator[bytes]:
        """The whole file."""
        names = list(self._step_columns.names)
        for curves in self._curves:
            names += curves.column_names()
        yield dialect.heading(names)
        count = max(1, _VALUES_AT_ONCE // self._width)
        for start in range(0, len(self._steps), count):
            yield b"".join(self._rows(self._steps[start : start + count], dialect))

    def _rows(self, steps: list[Step], dialect: CsvDialect) -> Iterator[bytes]:
        texts = np.hstack([curves.cells(steps, dialect) for curves in self._curves])
        for step, text in zip(steps, texts, strict=True):
            first_cells = dialect.cells(self._step_columns.values(step))
            yield first_cells + dialect.without_padding(text.tobytes()) + b"\n"

    def _check_width(self, value_columns: int) -> None:
        count = len(self._step_columns.names) + value_columns
        if count <= MOST_COLUMNS:
            return
        message = say(
            "this history needs {count:,} columns or more, and a spreadsheet holds {most:,}; "
            "choose a few nodes or cells, fewer fields or components, or the long layout",
            count=count,
            most=MOST_COLUMNS,
        )
        label = say("Write one row per step and point")
        remedy = Remedy(label=label, options={"csv_layout": "long"})
        raise SelectionError(message, "region", remedy=remedy)


def _first_step_width(series: FieldSeries) -> int:
    """Return the largest number of columns that a selection needs at its first step."""
    widest = 0
    for _, field in series.sources:
        width = sum(
            len(patch) * patch.points * patch.sub_points * len(field.held_by(patch))
            for patch in field.patches(field.steps[0])
        )
        widest = max(widest, width)
    return widest * len(_endings(series.field))
