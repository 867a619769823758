"""The table of a field's values at one step."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from resuport.formats.listing.style import ListingStyle, compared_sizes
from resuport.formats.writing.batches import Batch
from resuport.formats.writing.output import Piece
from resuport.model.arrays import Indices, Mask, Names, Reals, Values
from resuport.model.field import Field, Patch
from resuport.model.mesh import Mesh
from resuport.model.naming import ascii_line, distinct
from resuport.records import Column, Integer, Layout, TextColumn, mixed, rows, wrapped

_PER_LINE = 6
_NAME_WIDTH = 8
_CELL_COMPONENT_WIDTH = 11


def column_names(field: Field, style: ListingStyle) -> list[str]:
    """The headings of a field's components, shortened to the width of a number."""
    return distinct(field.components, ascii_line, style.real.width)


@dataclass(frozen=True)
class ValueTable:
    """The printing of one field. `only_nodes` marks the nodes of a region that has no cell."""

    mesh: Mesh
    field: Field
    style: ListingStyle
    only_nodes: Mask | None
    distances: Reals | None = None

    @property
    def is_whole(self) -> bool:
        """Whether every value is printed."""
        return not (self.style.bounded or self._picks_nodes)

    def pieces(self, patches: Sequence[Patch]) -> Iterator[Piece]:
        """The table of one step."""
        for patch in patches:
            yield self._patch_heading(patch)
            for entities, values in patch.chunks(len(self.field.components)):
                if self.is_whole:
                    yield rows(self._whole_layout(patch, entities, values))
                else:
                    yield self._filtered(patch, entities, values)

    def texts(self, batch: Batch) -> list[bytes]:
        """The whole table of each step of a batch."""
        tables = [b""] * len(batch.steps)
        for patch, entities, values in batch.stacked():
            heading = self._patch_heading(patch)
            for rank, text in enumerate(batch.texts(self._whole_layout(patch, entities, values))):
                tables[rank] += heading + text
        return tables

    def kept(self, patch: Patch, entities: Indices, values: Values) -> Mask:
        """Return a mask of the values that exist, are within the bounds, and are in the region."""
        kept = np.ones(values.shape, bool)
        if self.style.bounded:
            sizes = compared_sizes(values)
            kept = (sizes >= self.style.lower) & (sizes <= self.style.upper)
        kept[..., list(patch.absent)] = False
        if self._picks_nodes and self.only_nodes is not None:
            kept &= self.only_nodes[self._nodes(patch, entities)][:, :, None, None]
        return kept

    @property
    def _picks_nodes(self) -> bool:
        return self.only_nodes is not None and self.field.location == "cell_nodes"

    @cached_property
    def _name_format(self) -> TextColumn:
        """The format of node and cell names: eight columns, or more for a longer name."""
        mesh = self.mesh
        node_width = _name_width(mesh.node_names, mesh.node_labels)
        cell_width = _name_width(mesh.cell_names, mesh.cell_labels)
        return TextColumn(max(node_width, cell_width))

    @cached_property
    def _column_names(self) -> list[str]:
        return column_names(self.field, self.style)

    @cached_property
    def _axes(self) -> str:
        at_nodes = self.field.location in ("nodes", "cell_nodes")
        if self.style.coordinates and at_nodes and not self.mesh.placeholder:
            return "XYZ"[: max(2, self.mesh.dimension)]
        return ""

    @cached_property
    def _place_names(self) -> list[str]:
        """The columns before the values: the distance along a path, then the coordinates."""
        return [*([] if self.distances is None else ["DISTANCE"]), *self._axes]

    def _padded(self, name: bytes = b"") -> bytes:
        return b" " + name.ljust(self._name_format.width)

    def _patch_heading(self, patch: Patch) -> bytes:
        """Return the heading that all nodes share. It is empty for cells: each has its own."""
        if patch.cell_type is None and not self.style.bounded:
            return self._padded(b"NOEUD") + self._heading(self.field.held_by(patch))
        return b""

    def _heading(self, components: Sequence[int]) -> bytes:
        nodal = self.field.location == "nodes"
        padding = _NAME_WIDTH if nodal else _CELL_COMPONENT_WIDTH
        names = [axis.ljust(padding) for axis in self._place_names]
        if nodal and self.field.is_complex:
            names = list(self._place_names)
        names += [self._column_names[rank].ljust(padding) for rank in components]
        width = self.style.real.width
        cells = [b" " + name[:width].rjust(width).encode() for name in names]
        starts = range(0, len(cells), _PER_LINE)
        lines = [b"".join(cells[start : start + _PER_LINE]) for start in starts]
        return (b"\n" + self._padded()).join(lines) + b"\n"

    def _nodes(self, patch: Patch, entities: Indices) -> Indices | None:
        """(entities, points): the node of each row of values, where rows are at nodes."""
        if patch.cell_type is None:
            return entities[:, None]
        if self.field.location == "cell_nodes":
            return self.mesh.connectivity_of(patch.cell_type, entities)
        return None

    def _row(self, nodes: Indices | None, points: Indices, values: Values) -> Layout:
        """Return the layout of a label and its values. Imaginary parts take a second row."""
        label: bytes | Column = self._padded()
        if nodes is not None:
            label = Column(self.mesh.names_of_nodes(nodes), self._name_format, b" ")
        elif self.field.location == "gauss_points":
            label = Column(points + 1, Integer(self._name_format.width + 1))
        layout = [label, *self._numbers(nodes, values.real)]
        if self.field.is_complex:
            layout += [self._padded(), *self._numbers(nodes, values.imag)]
        return layout

    def _numbers(self, nodes: Indices | None, values: Values) -> Layout:
        if self._axes:
            values = np.column_stack([self.mesh.coordinates[nodes, : len(self._axes)], values])
        if self.distances is not None:
            values = np.column_stack([self.distances[nodes], values])
        return wrapped(Column(values, self.style.real, b" "), _PER_LINE, self._padded())

    def _whole_layout(self, patch: Patch, entities: Indices, values: Values) -> Layout:
        components = self.field.held_by(patch)
        if patch.absent:
            values = values[..., components]
        nodes = self._nodes(patch, entities)
        layout: list[bytes | Column] = []
        if patch.cell_type:
            layout.append(Column(self.mesh.names_of_cells(entities), self._name_format, b" "))
            layout.append(self._heading(components))
        for point in range(patch.points):
            points = np.full(len(entities), point)
            layout += self._row(_picked(nodes, slice(None), point), points, values[:, point, 0])
        return layout

    def _filtered(self, patch: Patch, entities: Indices, values: Values) -> Piece:
        """Return the rows that have a kept value. Each has only the columns that it keeps."""
        kept = self.kept(patch, entities, values)[:, :, 0]
        owners, points = np.nonzero(kept.any(axis=2))
        if not len(owners):
            return b""
        nodes = self._nodes(patch, entities)
        patterns, pattern_ranks = _different_rows(kept[owners, points])
        opens_cell = (np.diff(owners, prepend=-1) != 0) & (patch.cell_type is not None)

        def layout(kind: int, ranks: Indices) -> Layout:
            pattern, is_first = divmod(kind, 2)
            components = np.flatnonzero(patterns[pattern]).tolist()
            owner = owners[ranks]
            point = points[ranks]
            opened_cells = entities[owner] if is_first else None
            chosen = values[owner, point, 0][:, components]
            return [
                *self._row_heading(opened_cells, components),
                *self._row(_picked(nodes, owner, point), point, chosen),
            ]

        return mixed(2 * pattern_ranks + opens_cell, layout)

    def _row_heading(self, opened_cells: Indices | None, components: list[int]) -> Layout:
        """Return the heading of a row. With bounds each row has one; else only a cell's first."""
        heading = self._heading(components)
        if opened_cells is not None:
            name = Column(self.mesh.names_of_cells(opened_cells), self._name_format)
            if self.style.bounded:
                return [name, b"\n", self._padded() + heading]
            return [b" ", name, heading]
        if not self.style.bounded:
            return []
        if self.field.location == "nodes":
            return [self._padded(b"NOEUD") + heading]
        return [self._padded() + heading]


def _name_width(stored_names: Names | None, labels: Indices) -> int:
    if stored_names is not None:
        return TextColumn.holding(stored_names, _NAME_WIDTH).width
    return max(_NAME_WIDTH, 1 + len(str(labels.max(initial=0))))


def _picked(
    nodes: Indices | None, owners: Indices | slice, points: Indices | int
) -> Indices | None:
    if nodes is None:
        return None
    return nodes[owners, points]


def _different_rows(table: Mask) -> tuple[Mask, Indices]:
    """Return the distinct rows of a table, and for each row its index among them."""
    bits = np.ascontiguousarray(np.packbits(table, axis=1))
    keys = bits.view(f"S{bits.shape[1]}")[:, 0]
    _, examples, ranks = np.unique(keys, return_index=True, return_inverse=True)
    return table[examples], ranks
