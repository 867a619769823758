"""The cells of a universal file: datasets 71, 780 and 2412."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from resuport.errors import SourceError
from resuport.formats.ideas.reading.index import Dataset, Index
from resuport.formats.ideas.reading.mesh.descriptors import (
    NO_DESCRIPTOR,
    UNKNOWN_MODELLING,
    are_pyramids,
    cell_type_of,
    modelling_of,
)
from resuport.formats.ideas.reading.mesh.labels import Labels, first_ranks
from resuport.formats.ideas.reading.mesh.nodes import Nodes
from resuport.formats.ideas.reading.numbers import numbers_in
from resuport.formats.ideas.tables import BEAM_DESCRIPTORS, ideas_to_aster
from resuport.messages import say, say_count
from resuport.model.arrays import Indices, Mask, no_indices
from resuport.model.cells import CellType
from resuport.model.notice import Notice
from resuport.model.topology.assembly import Cells
from resuport.records.scanning import Numbers, ScanError


class _Layout(NamedTuple):
    """The sizes of a cell's first line and of a beam record, and the columns of its codes."""

    head_size: int
    beam_size: int
    descriptor: int
    property: int
    material: int


CELL_DATASETS = {
    71: _Layout(head_size=7, beam_size=0, descriptor=2, property=3, material=4),
    780: _Layout(head_size=8, beam_size=5, descriptor=1, property=3, material=5),
    2412: _Layout(head_size=6, beam_size=3, descriptor=1, property=2, material=3),
}

_CODE_LIMIT = 10**6


class _Records(NamedTuple):
    """For each cell: its first line, its descriptor and node count, and where its nodes start."""

    heads: Indices
    descriptors: Indices
    node_counts: Indices
    first_nodes: Indices


class _Kind(NamedTuple):
    descriptor: int
    node_count: int


class CellReader:
    """Reads all the cells of a file. A cell is known by its rank in the file.

    - `parts` holds the cells whose type Code_Aster has.
    - `labels`, `modelling`, `properties` and `materials` have an item for every cell, by rank.
    - `ambiguous` holds the labels that the file gives to several cells. Later cells get new ones.
    """

    def __init__(self, index: Index, nodes: Nodes) -> None:
        self.parts: list[Cells] = []
        self.modelling: Indices = np.empty(0, np.int8)
        self.properties = no_indices()
        self.materials = no_indices()
        self.ambiguous = no_indices()
        self._index = index
        self._nodes = nodes
        self._found = Labels(index)
        self._unreadable: Counter[_Kind] = Counter()
        self._guessed = 0
        self._with_own_tables = 0
        self._relabelled = no_indices()
        for dataset in index.numbered(CELL_DATASETS):
            with index.within(dataset):
                self._read(dataset)
        self.labels = self._found.gathered()
        self._resolve_repeated_labels()

    def _read(self, dataset: Dataset) -> None:
        layout = CELL_DATASETS[dataset.number]
        numbers = numbers_in(self._index.body(dataset))
        records = _cell_records(numbers, layout)
        modelling = np.full(len(records.heads), UNKNOWN_MODELLING, np.int8)
        kinds = records.descriptors * _CODE_LIMIT + records.node_counts
        firsts = numbers.firsts[records.heads]
        properties = _table_numbers(numbers, firsts + layout.property)
        materials = _table_numbers(numbers, firsts + layout.material)
        for code in np.unique(kinds).tolist():
            kind = _Kind(*divmod(code, _CODE_LIMIT))
            rows = np.flatnonzero(kinds == code)
            cells = self._cells_of(kind, numbers, records.first_nodes[rows], rows)
            if cells is None:
                self._unreadable[kind] += len(rows)
                continue
            self.parts.append(cells)
            modelling[rows] = modelling_of(kind.descriptor, cells.cell_type)
            if kind.descriptor == NO_DESCRIPTOR:
                self._guessed += len(rows)
            if np.ptp(properties[rows]) or np.ptp(materials[rows]):
                self._with_own_tables += len(rows)
        labels = numbers.integers(firsts)
        self._found.add(dataset, labels, numbers.lines[records.heads])
        self.modelling = np.concatenate([self.modelling, modelling])
        self.properties = np.concatenate([self.properties, properties])
        self.materials = np.concatenate([self.materials, materials])

    def _cells_of(
        self, kind: _Kind, numbers: Numbers, first_nodes: Indices, rows: Indices
    ) -> Cells | None:
        cell_type = cell_type_of(kind.descriptor, kind.node_count)
        if cell_type is None:
            return None
        connectivity = self._connectivity(numbers, first_nodes, cell_type)
        is_pyramid = cell_type.shape.name == "PYRAM"
        if is_pyramid and not are_pyramids(cell_type, self._nodes.coordinates[connectivity]):
            return None
        return Cells(cell_type, len(self._found) + rows, connectivity)

    def _connectivity(self, numbers: Numbers, first_nodes: Indices, cell_type: CellType) -> Indices:
        table = np.empty((cell_type.node_count, len(first_nodes)), np.int32)
        for column, offset in zip(table, ideas_to_aster(cell_type).tolist(), strict=True):
            column[:] = self._nodes.directory.find(numbers.integers(first_nodes + offset))
            if column.min() < 0:
                rank = int(first_nodes[np.argmin(column)]) + offset
                label = int(numbers.values[rank])
                cause = say("a cell uses node {label}, which is never defined", label=label)
                raise ScanError(numbers.line_of(rank), cause)
        return table.T

    def _resolve_repeated_labels(self) -> None:
        """Drop exact copies of a cell. Give a new label to a different cell with the same label."""
        firsts = first_ranks(self.labels)
        if firsts is None:
            return
        is_copy = np.zeros(len(firsts), bool)
        for cell_type in {part.cell_type for part in self.parts}:
            alike = [part for part in self.parts if part.cell_type is cell_type]
            is_copy[_ranks_of_copies(alike, self.labels)] = True
        self.parts = [_some_of(part, ~is_copy[part.ranks]) for part in self.parts]
        readable = np.concatenate([no_indices(), *(part.ranks for part in self.parts)])
        self._relabelled = np.sort(readable[firsts[readable] != readable])
        self.ambiguous = np.unique(self.labels[self._relabelled])
        self.labels[self._relabelled] = self.labels.max() + 1 + np.arange(len(self._relabelled))

    def ambiguity_error(self) -> SourceError:
        """The error for a file whose groups or results need each cell to have its own label."""
        rank = int(self._relabelled[0])
        label = int(self._found.gathered()[rank])
        cause = say(
            "cell {label} is defined twice, and groups or results refer to cells by their labels",
            label=label,
        )
        return self._found.error(rank, cause)

    def notices(self) -> Iterator[Notice]:
        """The notices for cells that were left out, changed or guessed."""
        for kind, count in self._unreadable.items():
            message = say_count(
                count,
                "{count:,} cell of descriptor {descriptor} with {nodes} is left out, with its "
                "values: Code_Aster has no such type of cell.",
                "{count:,} cells of descriptor {descriptor} with {nodes} are left out, with "
                "their values: Code_Aster has no such type of cell.",
                descriptor=kind.descriptor,
                nodes=say_count(kind.node_count, "{count:,} node", "{count:,} nodes"),
            )
            yield Notice("unreadable-cells", count, message)
        if self._guessed:
            message = say_count(
                self._guessed,
                "{count:,} cell has no type (descriptor 0). It is read as a line, a triangle or a "
                "tetrahedron, by its number of nodes.",
                "{count:,} cells have no type (descriptor 0). They are read as lines, triangles or "
                "tetrahedra, by their number of nodes.",
            )
            yield Notice("guessed-cells", self._guessed, message, loss=False)
        if len(self._relabelled):
            message = say_count(
                len(self._relabelled),
                "{count:,} cell has the label of an earlier one, and gets a new label after the "
                "highest.",
                "{count:,} cells have the label of an earlier one, and get new labels after the "
                "highest.",
            )
            yield Notice("relabelled", len(self._relabelled), message, loss=False)

    def property_notices(self) -> Iterator[Notice]:
        """The notice that property numbers are lost, if they differ among cells of one type."""
        if self._with_own_tables:
            message = say_count(
                self._with_own_tables,
                "The physical property and material numbers of {count:,} cell are not kept.",
                "The physical property and material numbers of {count:,} cells are not kept.",
            )
            yield Notice("property-numbers", self._with_own_tables, message, loss=False)


def _table_numbers(numbers: Numbers, ranks: Indices) -> Indices:
    """Property or material numbers. A damaged one is no reason to refuse the file."""
    values = np.nan_to_num(numbers.values[ranks])
    table_numbers: Indices = values.clip(0, np.iinfo(np.int32).max).astype(np.int32)
    return table_numbers


def _cell_records(numbers: Numbers, layout: _Layout) -> _Records:
    try:
        return _split_records(numbers, layout)
    except ScanError as error:
        # Some writers leave out the record that beams should have.
        try:
            return _split_records(numbers, layout._replace(beam_size=0))
        except ScanError:
            raise error from None


def _split_records(numbers: Numbers, layout: _Layout) -> _Records:
    descriptors = numbers.field(layout.descriptor, default=_CODE_LIMIT - 1)
    node_counts = numbers.field(layout.head_size - 1)
    is_beam = np.isin(descriptors, list(BEAM_DESCRIPTORS))
    is_beam |= (descriptors == NO_DESCRIPTOR) & (node_counts == 2)
    before_nodes = layout.head_size + layout.beam_size * is_beam
    could_open = (numbers.counts == layout.head_size) & (node_counts > 0)
    fault = say("the record of a cell has too few or too many numbers here or just before")
    heads = numbers.records(np.where(could_open, before_nodes + node_counts, 0), fault)
    first_nodes = numbers.firsts[heads] + before_nodes[heads]
    return _Records(heads, descriptors[heads], node_counts[heads], first_nodes)


def _ranks_of_copies(parts: list[Cells], labels: Indices) -> Indices:
    """The ranks of the cells that have the same label and nodes as an earlier one."""
    ranks = np.concatenate([part.ranks for part in parts])
    connectivity = np.concatenate([part.connectivity for part in parts])
    order = np.argsort(ranks)
    table = np.column_stack([labels[ranks], connectivity])[order]
    _, firsts = np.unique(table, axis=0, return_index=True)
    return np.delete(ranks[order], firsts)


def _some_of(part: Cells, kept: Mask) -> Cells:
    return Cells(part.cell_type, part.ranks[kept], part.connectivity[kept])
