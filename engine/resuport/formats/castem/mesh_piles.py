"""Pile 1, the meshes, and the piles of nodes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from resuport.formats.castem.dialect import Dialect
from resuport.formats.castem.names import mesh_names, object_names
from resuport.formats.ideas.tables import aster_to_ideas
from resuport.formats.output import Piece
from resuport.model.arrays import Indices
from resuport.model.cells import CellType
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
_HEXA27 = "1 9 2 10 3 11 4 12 13 14 15 16 5 17 6 18 7 19 8 20 22 23 24 25 21 26 27"
_CELLS_AT_ONCE = 1 << 15


def aster_to_castem(cell_type: CellType) -> Indices:
    return (
        cell_type.node_order(_HEXA27) if cell_type.name == "HEXA27" else aster_to_ideas(cell_type)
    )


@dataclass(frozen=True)
class _Plain:
    """Cells of one type, or nodes as point cells."""

    cell_type: CellType | None
    members: Indices


class MeshObjects:
    """The objects of pile 1. A cell has no identity there: every object spells out its own."""

    def __init__(self, mesh: Mesh, dialect: Dialect) -> None:
        self.mesh, self._dialect = mesh, dialect
        self.objects: list[_Plain | list[int]] = []
        self._supports: dict[tuple[CellType | None, int, bytes], list[int]] = {}
        self.names = object_names(mesh_names(mesh))
        cell_names, node_names = (
            self.names[1 : 1 + len(mesh.cell_groups)],
            self.names[1 + len(mesh.cell_groups) :],
        )
        self._named: list[tuple[str, int]] = []
        self._points: list[tuple[str, int]] = []
        everything = self.support(None, np.arange(mesh.node_count))
        for name, nodes in zip(node_names, mesh.node_groups.values(), strict=True):
            # Today's readers ignore named points, so there a group of one node stays a mesh.
            if len(nodes) == 1 and not dialect.modern:
                self._points.append((name, int(nodes[0]) + 1))
            else:
                self._named.append((name, self._add(_Plain(None, nodes))))
        for name, cells in zip(cell_names, mesh.cell_groups.values(), strict=True):
            blocks = mesh.block_of(cells)
            parts = [
                _Plain(mesh.blocks[rank].cell_type, cells[blocks == rank])
                for rank in np.unique(blocks).tolist()
            ]
            self._named.append((name, self._joined([self._add(part) for part in parts])))
        whole = [
            self.support(block.cell_type, np.arange(span.start, span.stop))
            for block, span in mesh.spans()
        ]
        self._named.append((self.names[0], self._joined(whole) if whole else everything))

    def _add(self, item: _Plain | list[int]) -> int:
        self.objects.append(item)
        return len(self.objects)

    def _joined(self, parts: list[int]) -> int:
        return parts[0] if len(parts) == 1 else self._add(parts)

    def support(self, cell_type: CellType | None, members: Indices) -> int:
        """The position of an object with these members, added if there is none yet."""
        sample = members[:: max(1, len(members) // 16)].astype(np.int64).tobytes()
        similar = self._supports.setdefault((cell_type, len(members), sample), [])
        for position in similar:
            item = self.objects[position - 1]
            if isinstance(item, _Plain) and np.array_equal(item.members, members):
                return position
        similar.append(self._add(_Plain(cell_type, members)))
        return similar[-1]

    def piles(self) -> Iterator[Piece]:
        dialect, count, dimension = self._dialect, self.mesh.node_count, max(2, self.mesh.dimension)
        # Each node has a density after its coordinates.
        coordinates = np.pad(self.mesh.coordinates[:, :dimension], ((0, 0), (0, 1)))
        if not dialect.modern:
            yield dialect.pile(0, self._points, count)
            yield from dialect.reals([coordinates], "D22.14")
        yield dialect.pile(1, self._named, len(self.objects))
        for item in self.objects:
            yield from (
                self._cells(item)
                if isinstance(item, _Plain)
                else [dialect.line(0, len(item), 0, 0, 0), dialect.line(*item)]
            )
        if dialect.modern:
            yield dialect.pile(32, self._points, count) + dialect.line(count)
            yield from dialect.integers([np.arange(1, count + 1)])
            yield dialect.pile(33, [], 1) + dialect.line(coordinates.size)
            yield from dialect.reals([coordinates])

    def _cells(self, item: _Plain) -> Iterator[Piece]:
        dialect, cell_type, count = self._dialect, item.cell_type, len(item.members)
        yield dialect.line(
            _TYPE_NUMBERS[str(cell_type or "POI1")],
            0,
            0,
            cell_type.node_count if cell_type else 1,
            count,
        )
        yield from dialect.integers([np.full(count, 7 if cell_type else 0, np.int8)])
        if cell_type is None:
            yield from dialect.integers([item.members + 1])
            return
        parts = (
            item.members[start : start + _CELLS_AT_ONCE]
            for start in range(0, count, _CELLS_AT_ONCE)
        )
        yield from dialect.integers(
            self.mesh.connectivity_of(cell_type, part)[:, aster_to_castem(cell_type)] + 1
            for part in parts
        )
