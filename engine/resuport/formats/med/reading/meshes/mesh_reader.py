"""Read one mesh of a MED file: its counts at opening, and its arrays on demand."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from resuport.formats.med.hdf5 import datasets
from resuport.formats.med.hdf5.container import Node
from resuport.formats.med.reading.meshes.entities import (
    CellEntities,
    CellListing,
    Entities,
    family_numbers,
    labels_of,
    names_of,
)
from resuport.formats.med.reading.meshes.families import group_sizes, groups_from, read_families
from resuport.formats.med.reading.meshes.grids import Grid
from resuport.formats.med.reading.step_index import step_key
from resuport.formats.med.reading.structural_elements import type_key_of
from resuport.formats.med.reading.supports import FieldMesh
from resuport.formats.med.tables import TYPE_TO_MED, StepKey, med_to_aster
from resuport.limits import MAX_ENTITIES
from resuport.messages import say, say_count
from resuport.model.arrays import Indices, Reals
from resuport.model.cells import CellType
from resuport.model.mesh import CellBlock, Mesh, Units
from resuport.model.notice import Notice
from resuport.model.study import MeshEntry

_STRUCTURED = 1
_POLAR_GRID = 1
_CURVED_FRAMES = (1, 2)


class StoredMesh:
    """A mesh in a file. Only its first state, the `body`, is read."""

    def __init__(self, node: Node, old_layout: bool) -> None:
        self.name = node.name
        self._node = node
        self._old_layout = old_layout
        self._states = self._list_states()
        self._body = next(iter(self._states.values()), node)
        self._dimension = node.integer("ESP", 0) or node.integer("DIM")
        if not 1 <= self._dimension <= 3:
            cause = say("a space of dimension {dimension} is not valid", dimension=self._dimension)
            raise node.error(cause)
        nodes = self._body.get("NOE")
        self._grid: Grid | None = None
        self._points: Node | None = None
        if nodes:
            self._points = nodes.get("COO")
            if node.integer("TYP", 0) == _STRUCTURED:
                self._grid = Grid.read(nodes, node.integer("DIM"))
        self._nodes = Entities("NOE", self._count_nodes(), nodes)
        self._lost_cells: list[Notice] = []
        self._models: dict[str, Node] = {}
        self._cells = self._list_cells()
        if max(self._nodes.count, sum(part.count for part in self._cells)) > MAX_ENTITIES:
            cause = say(
                "the mesh has more than {limit:,} nodes or cells, which is the limit",
                limit=MAX_ENTITIES,
            )
            raise node.error(cause)
        self._families = read_families(self._root_of_families())

    def _list_states(self) -> dict[StepKey, Node]:
        if self._old_layout:
            return {}
        states = {step_key(body): body for body in self._node.children()}
        return {key: states[key] for key in sorted(states)}

    def _root_of_families(self) -> Node | None:
        if self._old_layout:
            return self._node.get("FAS")
        roots = self._node.container.root.children("FAS")
        return next((root for root in roots if root.name == self.name), None)

    def _count_nodes(self) -> int:
        if self._grid:
            count = self._grid.node_count
        elif self._points:
            count = self._points.integer("NBR")
        elif any(self._body.children("MAI")):
            cause = say("the mesh has cells but no coordinates (NOE/COO); the file is incomplete")
            raise self._body.error(cause)
        else:
            count = 0
        if self._points:
            needed_by = say_count(count, "{count:,} node", "{count:,} nodes")
            datasets.expect_size(self._points, count * self._dimension, needed_by)
        return count

    def _list_cells(self) -> list[CellEntities]:
        if self._grid is None:
            listing = CellListing(self.name, self._body)
            self._lost_cells = listing.notices
            self._models = listing.models
            return listing.parts
        key = TYPE_TO_MED[self._grid.cell_type]
        group = next((each for each in self._body.children("MAI") if each.name == key), None)
        return [CellEntities(f"MAI.{key}", self._grid.cell_count, group, self._grid.cell_type)]

    @property
    def _axes(self) -> Node:
        """The object that describes the axes: the mesh, or its coordinates before version 3."""
        if self._old_layout and self._points:
            return self._points
        if self._old_layout and self._grid:
            return self._grid.ticks[0]
        return self._node

    @property
    def is_empty(self) -> bool:
        """Whether it has no node."""
        return not self._nodes.count

    def field_mesh(self) -> FieldMesh:
        """The positions of its nodes and cells, as needed to read fields."""
        spans = {"NOE": range(self._nodes.count)}
        start = 0
        for part in self._cells:
            spans[part.key] = range(start, start + part.count)
            start += part.count
        spans |= {key: spans[f"MAI.{type_key_of(key)}"] for key in self._models}
        return FieldMesh(spans, self._other_states(), self._models)

    def _other_states(self) -> frozenset[StepKey]:
        """The steps of the mesh at which its cells are no longer those of its first step."""
        later = list(self._states)[1:]
        if not later:
            return frozenset()
        unchanged = [_raw_cells(self._body), {}]
        return frozenset(key for key in later if _raw_cells(self._states[key]) not in unchanged)

    def entry(self) -> MeshEntry:
        """Its names and counts."""
        cell_counts: Counter[str] = Counter()
        group_counts: Counter[str] = Counter()
        dimensions: dict[str, set[int]] = defaultdict(set)
        for part in self._cells:
            cell_counts[part.cell_type.name] += part.count
            sizes = group_sizes(family_numbers(self._body, [part]), self._families.of_cells)
            group_counts.update(sizes)
            for name in sizes:
                dimensions[name].add(part.cell_type.dimension)
        node_families = family_numbers(self._body, [self._nodes])
        return MeshEntry(
            name=self.name,
            dimension=self._dimension,
            node_count=self._nodes.count,
            cell_counts=dict(cell_counts),
            node_group_sizes=group_sizes(node_families, self._families.of_nodes),
            cell_group_sizes=dict(sorted(group_counts.items())),
            load=self._load,
            units=self._units(),
            notices=tuple(self._notices()),
            cell_group_dimensions={
                name: tuple(sorted(dimensions[name])) for name in sorted(dimensions)
            },
        )

    def _notices(self) -> Iterator[Notice]:
        yield from self._lost_cells
        later = len(self._states) - 1
        if later > 0:
            message = say_count(
                later,
                "Mesh {mesh} changes over {count:,} later step; only its first state is read.",
                "Mesh {mesh} changes over {count:,} later steps; only its first state is read.",
                mesh=self.name,
            )
            yield Notice("moving-mesh", later, message)
        is_polar = self._grid and self._node.integer("GTY", 0) == _POLAR_GRID
        if is_polar or self._axes.integer("REP", 0) in _CURVED_FRAMES:
            message = say(
                "Mesh {mesh} is not in a Cartesian frame; its coordinates are taken as X, Y, Z "
                "unchanged.",
                mesh=self.name,
            )
            yield Notice("coordinate-system", 1, message)

    def _units(self) -> Units | None:
        slots = self._axes.slots("UNI", self._dimension)
        name = next((name for name in slots if name and "INCONNU" not in name), "")
        if name.isalpha():
            return Units(name)
        return None

    def _load(self) -> Mesh:
        self._node.container.file.check_unchanged()
        cell_types = dict.fromkeys(part.cell_type for part in self._cells)
        node_families = family_numbers(self._body, [self._nodes])
        cell_families = family_numbers(self._body, self._cells)
        mesh = Mesh(
            self.name,
            self._dimension,
            self._coordinates(),
            tuple(CellBlock(cell_type, self._connectivity(cell_type)) for cell_type in cell_types),
            labels_of([self._nodes]),
            labels_of(self._cells),
            node_groups=groups_from(node_families, self._families.of_nodes),
            cell_groups=groups_from(cell_families, self._families.of_cells),
            units=self._units(),
        )
        mesh = self._with_names(mesh)
        self._node.container.file.check_unchanged()
        return mesh

    def _with_names(self, mesh: Mesh) -> Mesh:
        """The mesh with its stored names. A missing name becomes `N` or `M` and the label."""
        nodes = names_of([self._nodes])
        if nodes is not None and (nodes == b"").any():
            nodes = np.where(nodes == b"", mesh.names_of_nodes(), nodes)
        cells = names_of(self._cells)
        if cells is not None and (cells == b"").any():
            cells = np.where(cells == b"", mesh.names_of_cells(), cells)
        return replace(mesh, node_names=nodes, cell_names=cells)

    def _coordinates(self) -> Reals:
        axes = np.zeros((3, self._nodes.count))
        if self._points:
            datasets.numbers(self._points).read_into(axes[: self._dimension])
        elif self._grid:
            axes[: len(self._grid.ticks)] = self._grid.coordinates()
        if not np.isfinite(axes).all():
            node = int(np.argmin(np.isfinite(axes).all(axis=0))) + 1
            cause = say("node {node} has a coordinate that is not a finite number", node=node)
            raise (self._points or self._body).error(cause)
        return axes.T

    def _connectivity(self, cell_type: CellType) -> Indices:
        if self._grid:
            return self._grid.connectivity()
        parts = [part for part in self._cells if part.cell_type is cell_type]
        table = np.empty((cell_type.node_count, sum(part.count for part in parts)), np.int32)
        start = 0
        for part in parts:
            stored = part.stored("NOD")
            if stored:
                self._read_cells(stored, cell_type, table[:, start : start + part.count])
            start += part.count
        return table.T

    def _read_cells(self, stored: Node, cell_type: CellType, table: Indices) -> None:
        """Fill (nodes, cells) with positions from 0, one node of every cell at a time."""
        array = datasets.integers(stored)
        count = table.shape[1]
        column = np.empty((1, count), array.dtype)
        last = self._nodes.count
        for target, med_rank in zip(table, med_to_aster(cell_type).tolist(), strict=True):
            nodes = array.read_into(column, med_rank * count)[0]
            if nodes.min() < 1 or nodes.max() > last:
                cell = int(np.argmax((nodes < 1) | (nodes > last)))
                cause = say(
                    "cell {cell} uses node {node}, but the last node is {last}",
                    cell=cell + 1,
                    node=int(nodes[cell]),
                    last=last,
                )
                raise stored.error(cause)
            np.subtract(nodes, 1, out=target, casting="unsafe")


def _raw_cells(body: Node) -> dict[str, bytes]:
    """The connectivity of each type as it is stored, to compare two states of a mesh."""
    cells = {}
    for group in body.children("MAI"):
        stored = group.get("NOD")
        if stored:
            cells[group.name] = datasets.numbers(stored).values().tobytes()
    return cells
