"""The tables of values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from resuport.formats.listing.style import Style, judged
from resuport.formats.output import Piece
from resuport.model.arrays import Indices, Mask, Names, Values
from resuport.model.field import Field, Patch
from resuport.model.mesh import Mesh
from resuport.model.naming import ascii_line
from resuport.model.quantities import quantity
from resuport.records import Column, Integer, Layout, Real, Text, mixed, rows, wrapped

_PER_LINE = 6


@dataclass(frozen=True)
class Table:
    mesh: Mesh
    field: Field
    style: Style
    only_nodes: Mask | None

    def pieces(self, patches: Sequence[Patch]) -> Iterator[Piece]:
        for patch in patches:
            present = [
                rank for rank in range(len(self.field.components)) if rank not in patch.absent
            ]
            if patch.cell_type is None and not self.style.bounded:
                yield self._padded(b"NOEUD") + self._heading(present)
            for entities, values in patch.chunks(len(self.field.components)):
                if self.style.bounded or self._picks_rows:
                    yield self._filtered(patch, entities, values)
                else:
                    yield self._whole(
                        patch,
                        entities,
                        values[:, :, 0][..., present if patch.absent else slice(None)],
                        present,
                    )

    @property
    def _picks_rows(self) -> bool:
        return self.only_nodes is not None and self.field.location == "cell_nodes"

    def kept(self, patch: Patch, entities: Indices, values: Values) -> Mask:
        """The values that exist, lie within the bounds, and are at a node of the region."""
        sizes = judged(values)
        kept = (
            (sizes >= self.style.lower) & (sizes <= self.style.upper)
            if self.style.bounded
            else np.ones(sizes.shape, bool)
        )
        kept[..., list(patch.absent)] = False
        if self._picks_rows and self.only_nodes is not None:
            kept &= self.only_nodes[self._nodes(patch, entities)][:, :, None, None]
        return kept

    @cached_property
    def _name(self) -> Text:
        """Eight columns, or the longest name."""
        longest = [self.mesh.names_of_nodes, self.mesh.names_of_cells]
        stored = (self.mesh.node_names, self.mesh.cell_names)
        labels = (self.mesh.node_labels, self.mesh.cell_labels)
        names = (
            of(np.array([np.argmax(numbers)])) if kept is None else kept
            for of, kept, numbers in zip(longest, stored, labels, strict=True)
            if len(numbers)
        )
        return Text(max(Text.holding(each, 8).width for each in names))

    @property
    def _axes(self) -> str:
        at_nodes = self.field.location in ("nodes", "cell_nodes") and not self.mesh.placeholder
        return "XYZ"[: max(2, self.mesh.dimension)] if self.style.coordinates and at_nodes else ""

    def _padded(self, name: bytes = b"") -> bytes:
        return b" " + name.ljust(self._name.width)

    def _heading(self, components: Sequence[int]) -> bytes:
        width, nodal = self.style.real.width, self.field.location == "nodes"
        names = [
            axis if nodal and self.field.is_complex else axis.ljust(8 if nodal else 11)
            for axis in self._axes
        ]
        names += [
            ascii_line(self.field.components[rank]).ljust(8 if nodal else 11) for rank in components
        ]
        cells = [b" " + name[:width].rjust(width).encode() for name in names]
        lines = (
            b"".join(cells[start : start + _PER_LINE]) for start in range(0, len(cells), _PER_LINE)
        )
        return (b"\n" + self._padded()).join(lines) + b"\n"

    def _nodes(self, patch: Patch, entities: Indices) -> Indices | None:
        """(entities, points): the node of each row of values, where rows are at nodes."""
        if patch.cell_type is None:
            return entities[:, None]
        return (
            self.mesh.connectivity_of(patch.cell_type, entities)
            if self.field.location == "cell_nodes"
            else None
        )

    def _row(self, nodes: Indices | None, points: Indices, values: Values) -> Layout:
        """A label and its values; complex ones take a second row."""
        label: Layout = [self._padded()]
        if nodes is not None:
            label = [Column(self.mesh.names_of_nodes(nodes), self._name, b" ")]
        elif self.field.location == "gauss_points":
            label = [Column(points + 1, Integer(self._name.width + 1))]
        layout: list[bytes | Column] = []
        for part in (values.real, values.imag) if self.field.is_complex else (values,):
            table = (
                np.column_stack([self.mesh.coordinates[nodes, : len(self._axes)], part])
                if self._axes
                else part
            )
            layout += [
                *label,
                *wrapped(Column(table, self.style.real, b" "), _PER_LINE, self._padded()),
            ]
            label = [self._padded()]
        return layout

    def _whole(
        self, patch: Patch, entities: Indices, values: Values, components: list[int]
    ) -> Piece:
        nodes, layout = self._nodes(patch, entities), list[bytes | Column]()
        if patch.cell_type:
            layout += [
                Column(self.mesh.names_of_cells(entities), self._name, b" "),
                self._heading(components),
            ]
        for point in range(patch.points):
            layout += self._row(
                None if nodes is None else nodes[:, point],
                np.full(len(entities), point),
                values[:, point],
            )
        return rows(layout)

    def _filtered(self, patch: Patch, entities: Indices, values: Values) -> Piece:
        """Under bounds each row keeps its own columns, so each has a heading."""
        kept, nodes = self.kept(patch, entities, values)[:, :, 0], self._nodes(patch, entities)
        owners, points = np.nonzero(kept.any(axis=2))
        if not len(owners):
            return b""
        bits = np.ascontiguousarray(np.packbits(kept[owners, points], axis=1))
        _, examples, patterns = np.unique(
            bits.view(f"S{bits.shape[1]}")[:, 0], return_index=True, return_inverse=True
        )
        opens_cell = (np.diff(owners, prepend=-1) != 0) & (patch.cell_type is not None)

        def layout(kind: int, ranks: Indices) -> Layout:
            example = examples[kind // 2]
            components = np.flatnonzero(kept[owners[example], points[example]]).tolist()
            owner, point = owners[ranks], points[ranks]
            name = (
                Column(self.mesh.names_of_cells(entities[owner]), self._name) if kind % 2 else None
            )
            head: Layout = [b" ", name, self._heading(components)] if name else []
            if self.style.bounded:
                heading = self._padded(b"" if patch.cell_type else b"NOEUD") + self._heading(
                    components
                )
                head = [name, b"\n", heading] if name else [heading]
            chosen = values[owner, point, 0][:, components]
            return [
                *head,
                *self._row(None if nodes is None else nodes[owner, point], point, chosen),
            ]

        return mixed(2 * patterns + opens_cell, layout)


def sub_point_table(mesh: Mesh, field: Field, patches: Sequence[Patch]) -> Iterator[Piece]:
    """One row per cell, point and sub-point, in a fixed format."""
    real, width = Real.parse("1PE16.9"), 33 if field.is_complex else 16
    names = "".join(f"|{ascii_line(name).ljust(8):>{width}}" for name in field.components)
    yield f" \n  GRANDEUR: {quantity(field)}\n \n|{'MAILLE':>12}|{'POINT':>12}|{'SOUS_POINT':>12}{names}\n".encode()
    for patch in patches:
        for entities, values in patch.chunks(len(field.components)):
            owners, points, sub_points = np.indices(values.shape[:3]).reshape(3, -1)
            layout: list[bytes | Column] = [_key(mesh.names_of_cells(entities)[owners])]
            if patch.cell_type and field.location == "cell_nodes":
                layout.append(
                    _key(
                        mesh.names_of_nodes(
                            mesh.connectivity_of(patch.cell_type, entities)[owners, points]
                        )
                    )
                )
            else:
                layout.append(Column(points + 1, Integer(12), b"|"))
            layout.append(Column(sub_points + 1, Integer(12), b"|"))
            for rank, column in enumerate(values.reshape(len(owners), -1).T):
                if rank in patch.absent:
                    layout.append(b"|" + b" " * width)
                else:
                    layout += [
                        Column(column.real, real, b"|"),
                        Column(column.imag, real, b" ") if field.is_complex else b"",
                    ]
            yield rows([*layout, b"\n"])


def _key(names: Names) -> Column:
    text = Text.holding(names, 8)
    return Column(names, text, b"|".ljust(13 - text.width))
