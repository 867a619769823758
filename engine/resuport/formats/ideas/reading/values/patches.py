"""Builds the patches of a field at one step from the records of its datasets."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from resuport.formats.ideas.reading.index import Index
from resuport.formats.ideas.reading.mesh.labels import first_ranks
from resuport.formats.ideas.reading.naming.identity import ResultDataset
from resuport.formats.ideas.reading.values.records import Rows
from resuport.formats.ideas.tables import ideas_to_aster
from resuport.messages import say, say_count
from resuport.model.arrays import Indices, Values
from resuport.model.cells import CellType
from resuport.model.field import Location, Patch, patch_of, rows_by_absent
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.model.topology.assembly import PositionIndex
from resuport.records.scanning import ScanError


class StepDatasets(NamedTuple):
    """The datasets of one field at one step, with the field's name, components and number type."""

    name: str
    datasets: tuple[ResultDataset, ...]
    components: tuple[str, ...]
    dtype: np.dtype[Any]


class _Shape(NamedTuple):
    cell_type: CellType | None
    points: int
    layers: int


class _Piece(NamedTuple):
    """Values of one dataset on entities of one shape. `columns` are their ranks in the field."""

    entities: Indices
    values: Values
    columns: list[int]


@dataclass(frozen=True)
class TargetMesh:
    """The mesh that the results are on.

    - `skipped` holds the labels of the cells that could not be read.
    - With `is_from_other_file`, an unknown label is an error: the mesh is probably the wrong one.
    """

    mesh: Mesh
    skipped: Indices
    is_from_other_file: bool


class PatchBuilder:
    """Builds patches on one mesh."""

    def __init__(self, index: Index, target: TargetMesh) -> None:
        self._index = index
        self._target = target
        self._nodes = PositionIndex(target.mesh.node_labels)
        self._cells = PositionIndex(target.mesh.cell_labels)

    def patches(self, field: StepDatasets, records: list[list[Rows]]) -> list[Patch]:
        """The patches made by the records of each of the field's datasets."""
        pieces: dict[_Shape, list[_Piece]] = defaultdict(list)
        disputed = 0
        unknown = 0
        corner_cells = 0
        short_count = 0
        has_omitted_zeros = False
        for dataset, shapes in zip(field.datasets, records, strict=True):
            location = dataset.header.location
            columns = [field.components.index(name) for name in dataset.components]
            with self._index.within(dataset.header.data):
                unknown = max(unknown, self._count_unknown_labels(shapes, location))
                for stored in shapes:
                    rows, count = _without_conflicts(stored)
                    disputed = max(disputed, count)
                    held = columns[: rows.values.shape[-1]] or columns
                    if held != columns:
                        short_count += len(rows.labels)
                    for shape, entities, values in self._placed(rows, location):
                        pieces[shape].append(_Piece(entities, values, held))
                        if shape.points > rows.values.shape[1] and dataset is field.datasets[0]:
                            corner_cells += len(entities)
            if dataset.header.omits_zeros:
                zeros = self._omitted_zeros(shapes, columns)
                if len(zeros.entities):
                    pieces[_Shape(None, 1, 1)].append(zeros)
                    has_omitted_zeros = True
        patches: list[Patch] = []
        for shape, alike in pieces.items():
            patches += _joined(shape, alike, field)
        patches.sort(key=lambda patch: int(patch.entities[0]))
        notices = tuple(_record_notices(field.name, unknown, corner_cells, short_count))
        if has_omitted_zeros:
            notices += (_omitted_zeros_notice(field.name),)
        return [replace(patch, disputed=disputed, notices=notices) for patch in patches]

    def _omitted_zeros(self, shapes: list[Rows], columns: list[int]) -> _Piece:
        """Zeros for the nodes that have no record in a dataset."""
        mesh = self._target.mesh
        is_omitted = np.ones(mesh.node_count, bool)
        if mesh.placeholder and mesh.cell_count:
            is_omitted[-1] = False  # The extra node of a placeholder is not in the file.
        for rows in shapes:
            positions = self._nodes.find(rows.labels)
            is_omitted[positions[positions >= 0]] = False
        nodes = np.flatnonzero(is_omitted).astype(np.int32)
        return _Piece(nodes, np.broadcast_to(0.0, (len(nodes), 1, 1, len(columns))), columns)

    def _positions(self, rows: Rows, location: Location) -> Indices:
        if location == "nodes":
            return self._nodes.find(rows.labels)
        return self._cells.find(rows.labels)

    def _count_unknown_labels(self, shapes: list[Rows], location: Location) -> int:
        """Count the records whose label is not in the mesh. It is an error if all are like that."""
        unknown = []
        placed_count = 0
        for rows in shapes:
            is_unknown = self._positions(rows, location) < 0
            placed_count += int((~is_unknown).sum())
            if location != "nodes" and is_unknown.any():
                is_unknown &= ~np.isin(rows.labels, self._target.skipped)
            if is_unknown.any():
                unknown.append(rows.some(is_unknown))
        if unknown and (self._target.is_from_other_file or not placed_count):
            label = int(unknown[0].labels[0])
            cause = say("cell {label} is not in the mesh", label=label)
            if location == "nodes":
                cause = say("node {label} is not in the mesh", label=label)
            raise ScanError(int(unknown[0].lines[0]), cause)
        return sum(len(rows.labels) for rows in unknown)

    def _placed(self, rows: Rows, location: Location) -> Iterator[tuple[_Shape, Indices, Values]]:
        positions = self._positions(rows, location)
        _, points, layers, _ = rows.values.shape
        if location == "nodes":
            chosen = np.flatnonzero(positions >= 0)
            if len(chosen):
                yield _Shape(None, points, layers), positions[chosen], rows.values[chosen]
            return
        for block, span in self._target.mesh.spans():
            chosen = np.flatnonzero((positions >= span.start) & (positions < span.stop))
            if not len(chosen):
                continue
            own = rows.some(chosen)
            values = own.values
            if location == "cell_nodes":
                values = _in_aster_order(own, block.cell_type)
            yield _Shape(block.cell_type, values.shape[1], layers), positions[chosen], values


def _in_aster_order(rows: Rows, cell_type: CellType) -> Values:
    """Values at every node of each cell. Some programs give them at its corners only."""
    if cell_type.further and rows.values.shape[1] == cell_type.corner_count:
        middles = [rows.values[:, list(corners)].mean(axis=1) for corners in cell_type.further]
        return np.concatenate([rows.values, np.stack(middles, axis=1)], axis=1)
    if rows.values.shape[1] != cell_type.node_count:
        cause = say(
            "cell {label} is a {cell_type} but has values at {nodes} nodes",
            label=int(rows.labels[0]),
            cell_type=cell_type.name,
            nodes=rows.values.shape[1],
        )
        raise ScanError(int(rows.lines[0]), cause)
    return rows.values[:, ideas_to_aster(cell_type)]


def _without_conflicts(rows: Rows) -> tuple[Rows, int]:
    """Keep one record per label. Drop the labels that have different records, and count them."""
    firsts = first_ranks(rows.labels)
    if firsts is None:
        return rows, 0
    disagrees = (rows.values != rows.values[firsts]).any(axis=(1, 2, 3))
    disputed = np.unique(firsts[disagrees])
    kept = np.setdiff1d(firsts, disputed)
    if not len(kept):
        cause = say(
            "node or cell {label} has several records with different values",
            label=int(rows.labels[0]),
        )
        raise ScanError(int(rows.lines[0]), cause)
    return rows.some(kept), len(disputed)


def _joined(shape: _Shape, pieces: list[_Piece], field: StepDatasets) -> list[Patch]:
    """Join the pieces of one shape into patches: one for each set of present components."""
    entities = np.sort(np.concatenate([piece.entities for piece in pieces]))
    entities = entities[np.diff(entities, prepend=-1) != 0]
    width = len(field.components)
    present = np.zeros((len(entities), width), bool)
    has_no_values = pieces[0].values.shape[-1] == 0
    if has_no_values:
        width = 0
    table = np.zeros((len(entities), shape.points, shape.layers, width), field.dtype)
    for piece in pieces:
        rows = np.searchsorted(entities, piece.entities)
        for rank, column in enumerate(piece.columns):
            present[rows, column] = True
            if not has_no_values:
                table[rows, :, :, column] = piece.values[..., rank]
    if present.all():
        return [patch_of(shape.cell_type, entities, table)]
    patches = []
    for absent, alike in rows_by_absent(~present).items():
        patches.append(patch_of(shape.cell_type, entities[alike], table[alike], absent=absent))
    return patches


@lru_cache(maxsize=256)
def _omitted_zeros_notice(name: str) -> Notice:
    """One notice for all the steps, so that they keep one layout."""
    message = say(
        "{field} is read as 0 at the nodes that the file omits, as dataset 55 defines. "
        "If the file holds only a part of the result, choose that part as the region.",
        field=name,
    )
    return Notice("omitted-zeros", 1, message, loss=False, field_names=(name,))


def _record_notices(name: str, unknown: int, corner_cells: int, short: int) -> Iterator[Notice]:
    """The notices for records off the mesh, with corner values only, or with too few values."""
    if unknown:
        message = say_count(
            unknown,
            "{field} is left out on {count:,} node or cell that the file's mesh does not have.",
            "{field} is left out on {count:,} nodes or cells that the file's mesh does not have.",
            field=name,
        )
        yield Notice("values-off-mesh", unknown, message, field_names=(name,))
    if corner_cells:
        message = say_count(
            corner_cells,
            "In {count:,} quadratic cell, {field} is stored only at the corners. Each middle node "
            "gets the mean of the two ends of its edge.",
            "In {count:,} quadratic cells, {field} is stored only at the corners. Each middle node "
            "gets the mean of the two ends of its edge.",
            field=name,
        )
        yield Notice("corner-values", corner_cells, message, loss=False, field_names=(name,))
    if short:
        message = say_count(
            short,
            "At {count:,} node, {field} has fewer values than its dataset declares. They are read "
            "as its first components; the other components have no value there.",
            "At {count:,} nodes, {field} has fewer values than its dataset declares. They are read "
            "as its first components; the other components have no value there.",
            field=name,
        )
        yield Notice("short-lines", short, message, field_names=(name,))
