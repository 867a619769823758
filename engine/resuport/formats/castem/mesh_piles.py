"""Pile 1, the meshes, and the piles of nodes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from resuport.formats.castem.dialect import CastemDialect, reals
from resuport.formats.castem.names import MeshNames
from resuport.formats.writing.output import Piece
from resuport.model.arrays import Indices
from resuport.model.cells import ALTERNATING_ORDERS, CellType
from resuport.model.mesh import Mesh

_TYPE_NUMBERS = {
    "POI1": 1,
    "SEG2": 2,
    "SEG3": 3,
    "TRIA3": 4,
    "TRIA6": 6,
    "QUAD4": 8,
    "QUAD8": 10,
    "HEXA8": 14,
    "HEXA20": 15,
    "PENTA6": 16,
    "PENTA15": 17,
    "TETRA4": 23,
    "TETRA10": 24,
    "PYRAM5": 25,
    "PYRAM13": 26,
    "HEXA27": 33,
}

# Cast3M node k is Aster node list[k], from 1. Linear cells have the same order in both.
_ASTER_TO_CASTEM = {
    **ALTERNATING_ORDERS,
    "HEXA27": ALTERNATING_ORDERS["HEXA20"] + " 22 23 24 25 21 26 27",
}
_CELL_COLOUR = 7
_CELLS_AT_ONCE = 1 << 15


def aster_to_castem(cell_type: CellType) -> Indices:
    """The Aster rank of each of a cell's nodes in Cast3M's order."""
    return cell_type.node_order(_ASTER_TO_CASTEM.get(cell_type.name))


@dataclass(frozen=True)
class _Plain:
    """Cells of one type; or, with no type, nodes as point cells."""

    cell_type: CellType | None
    members: Indices


@dataclass(frozen=True)
class _Composite:
    """The positions of plain objects."""

    parts: list[int]


class MeshObjects:
    """The objects of pile 1. Cells have no labels there, so each object lists its own cells."""

    def __init__(self, mesh: Mesh, dialect: CastemDialect, names: MeshNames) -> None:
        self._mesh = mesh
        self._dialect = dialect
        self._objects: list[_Plain | _Composite] = []
        self._supports: dict[tuple[CellType | None, int, bytes], list[int]] = {}
        self._named_objects: dict[str, int] = {}
        self._named_points: dict[str, int] = {}
        all_nodes = self.support(None, np.arange(mesh.node_count))
        for name, nodes in zip(names.node_groups, mesh.node_groups.values(), strict=True):
            self._add_node_group(name, nodes)
        for name, cells in zip(names.cell_groups, mesh.cell_groups.values(), strict=True):
            self._add_cell_group(name, cells)
        blocks = [
            self.support(block.cell_type, np.arange(span.start, span.stop))
            for block, span in mesh.spans()
        ]
        whole = self._joined(blocks or [all_nodes])
        self._named_objects[names.mesh] = whole
        # With a model, the mesh has only the cells of that model, so both name one object.
        if names.model is not None:
            self._named_objects[names.model] = whole

    def support(self, cell_type: CellType | None, members: Indices) -> int:
        """The position of an object with these members, added if there is none yet."""
        sample = members[:: max(1, len(members) // 16)].astype(np.int64).tobytes()
        similar = self._supports.setdefault((cell_type, len(members), sample), [])
        for position in similar:
            item = self._objects[position - 1]
            if isinstance(item, _Plain) and np.array_equal(item.members, members):
                return position
        similar.append(self._add(_Plain(cell_type, members)))
        return similar[-1]

    def piles(self) -> Iterator[Piece]:
        """The piles of nodes and of meshes, in the dialect's order."""
        dialect = self._dialect
        count = self._mesh.node_count
        dimension = max(2, self._mesh.dimension)
        # Each node has a density after its coordinates.
        coordinates = np.pad(self._mesh.coordinates[:, :dimension], ((0, 0), (0, 1)))
        if dialect.modern:
            yield from self._mesh_pile()
            yield dialect.pile(32, self._named_points, count) + dialect.line(count)
            yield from dialect.integers([np.arange(1, count + 1)])
            yield dialect.pile(33, {}, 1) + dialect.line(coordinates.size)
            yield from reals([coordinates], dialect.coordinate)
        else:
            yield dialect.pile(0, self._named_points, count)
            yield from reals([coordinates], dialect.coordinate)
            yield from self._mesh_pile()

    def _add_node_group(self, name: str, nodes: Indices) -> None:
        # Modern readers ignore named points, so a group of one node is a mesh in that dialect.
        if len(nodes) == 1 and not self._dialect.modern:
            self._named_points[name] = int(nodes[0]) + 1
        else:
            self._named_objects[name] = self._add(_Plain(None, nodes))

    def _add_cell_group(self, name: str, cells: Indices) -> None:
        blocks = self._mesh.block_of(cells)
        parts = [
            self._add(_Plain(self._mesh.blocks[rank].cell_type, cells[blocks == rank]))
            for rank in np.unique(blocks).tolist()
        ]
        self._named_objects[name] = self._joined(parts)

    def _add(self, item: _Plain | _Composite) -> int:
        self._objects.append(item)
        return len(self._objects)

    def _joined(self, parts: list[int]) -> int:
        if len(parts) == 1:
            return parts[0]
        return self._add(_Composite(parts))

    def _mesh_pile(self) -> Iterator[Piece]:
        dialect = self._dialect
        yield dialect.pile(1, self._named_objects, len(self._objects))
        for item in self._objects:
            if isinstance(item, _Composite):
                yield dialect.line(0, len(item.parts), 0, 0, 0) + dialect.line(*item.parts)
            elif item.cell_type is None:
                yield from self._point_cells(item.members)
            else:
                yield from self._cells(item.cell_type, item.members)

    def _point_cells(self, nodes: Indices) -> Iterator[Piece]:
        yield self._dialect.line(_TYPE_NUMBERS["POI1"], 0, 0, 1, len(nodes))
        yield from self._dialect.integers([np.zeros(len(nodes), np.int8)])
        yield from self._dialect.integers([nodes + 1])

    def _cells(self, cell_type: CellType, cells: Indices) -> Iterator[Piece]:
        dialect = self._dialect
        yield dialect.line(_TYPE_NUMBERS[cell_type.name], 0, 0, cell_type.node_count, len(cells))
        yield from dialect.integers([np.full(len(cells), _CELL_COLOUR, np.int8)])
        yield from dialect.integers(self._connectivity(cell_type, cells))

    def _connectivity(self, cell_type: CellType, cells: Indices) -> Iterator[Indices]:
        order = aster_to_castem(cell_type)
        for start in range(0, len(cells), _CELLS_AT_ONCE):
            some_cells = cells[start : start + _CELLS_AT_ONCE]
            yield self._mesh.connectivity_of(cell_type, some_cells)[:, order] + 1
