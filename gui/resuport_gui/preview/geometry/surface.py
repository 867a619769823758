"""The triangles, segments and points that draw the cells of a mesh."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from resuport.frontend import CellType, Indices, Mask, no_indices


@dataclass(frozen=True, eq=False)
class Surface:
    """The geometry that draws some cells. Faces share no vertex, so colours can jump at edges.

    - Each vertex has a node, a cell, a face and a slot (the rank of the node in the cell).
    - A vertex is `inner` if its face is inside the model. It is `between` if a flat cut has put it
      between two nodes.
    - The other arrays hold vertex numbers: `triangles` fill the faces and `edges` outline them.
      `lines` are line cells, and `dots` are point cells.
    """

    nodes: Indices
    cells: Indices
    faces: Indices
    slots: Indices
    inner: Mask
    between: Mask
    triangles: Indices
    edges: Indices
    lines: Indices
    dots: Indices


@dataclass(frozen=True)
class FacePattern:
    """How to draw one face of a cell type. `triangles` and `segments` are indices into `slots`."""

    slots: tuple[int, ...]
    triangles: tuple[tuple[int, int, int], ...] = ()
    segments: tuple[tuple[int, int], ...] = ()


@cache
def patterns_of(cell_type: CellType) -> tuple[FacePattern, ...]:
    """The pattern of each face of a solid. Any other cell has one pattern."""
    count = cell_type.node_count
    if cell_type.dimension < 2:
        slots = (0, *range(2, count), 1)[:count]
        return (FacePattern(slots, (), tuple((rank, rank + 1) for rank in range(count - 1))),)
    middles = {}
    for slot, corners in enumerate(cell_type.further, cell_type.corner_count):
        middles[frozenset(corners)] = slot
    return tuple(_face_pattern(face, middles) for face in cell_type.shape.faces)


def _face_pattern(face: tuple[int, ...], middles: dict[frozenset[int], int]) -> FacePattern:
    ring = []
    for corner, following in zip(face, (*face[1:], face[0]), strict=True):
        ring.append(corner)
        if middles:
            ring.append(middles[frozenset((corner, following))])
    size = len(ring)
    outline = tuple((rank, (rank + 1) % size) for rank in range(size))
    if not middles:
        return FacePattern(tuple(ring), _fan(range(size)), outline)
    if frozenset(face) in middles:
        around_centre = tuple((start, end, size) for start, end in outline)
        return FacePattern((*ring, middles[frozenset(face)]), around_centre, outline)
    tips = tuple(((rank - 1) % size, rank, rank + 1) for rank in range(0, size, 2))
    return FacePattern(tuple(ring), tips + _fan(range(1, size, 2)), outline)


def _fan(ranks: range) -> tuple[tuple[int, int, int], ...]:
    return tuple((ranks[0], ranks[rank], ranks[rank + 1]) for rank in range(1, len(ranks) - 1))


class FaceCollector:
    """Collects faces and makes one surface of them."""

    def __init__(self) -> None:
        self._vertex_count = 0
        self._face_count = 0
        self._nodes: list[Indices] = []
        self._cells: list[Indices] = []
        self._faces: list[Indices] = []
        self._slots: list[Indices] = []
        self._inner: list[Mask] = []
        self._triangles: list[Indices] = []
        self._edges: list[Indices] = []
        self._lines: list[Indices] = []
        self._dots: list[Indices] = []

    def add(self, pattern: FacePattern, cells: Indices, nodes: Indices, inner: Mask) -> None:
        """Add one face for each cell.

        `nodes` has a row for each cell and a column for each slot.
        """
        size = len(pattern.slots)
        ranks = np.arange(len(cells))
        firsts = self._vertex_count + size * ranks
        self._nodes.append(nodes.ravel())
        self._cells.append(cells.repeat(size))
        self._faces.append((self._face_count + ranks).repeat(size))
        self._slots.append(np.tile(np.array(pattern.slots, np.int8), len(cells)))
        self._inner.append(inner.repeat(size))
        if pattern.triangles:
            self._triangles.append(_repeated(pattern.triangles, firsts))
            self._edges.append(_repeated(pattern.segments, firsts))
        elif pattern.segments:
            self._lines.append(_repeated(pattern.segments, firsts))
        else:
            self._dots.append(firsts)
        self._vertex_count += size * len(cells)
        self._face_count += len(cells)

    def surface(self) -> Surface:
        """The surface of all the added faces."""
        return Surface(
            nodes=_joined(self._nodes),
            cells=_joined(self._cells),
            faces=_joined(self._faces),
            slots=_joined(self._slots),
            inner=np.concatenate([np.empty(0, bool), *self._inner]),
            between=np.zeros(self._vertex_count, bool),
            triangles=_joined(self._triangles).reshape(-1, 3),
            edges=_joined(self._edges).reshape(-1, 2),
            lines=_joined(self._lines).reshape(-1, 2),
            dots=_joined(self._dots),
        )


def _repeated(ranks: Sequence[Sequence[int]], firsts: Indices) -> Indices:
    vertices: Indices = firsts[:, None] + np.array(ranks).ravel()
    return vertices.ravel()


def _joined(arrays: list[Indices]) -> Indices:
    return np.concatenate([no_indices(), *arrays], dtype=np.int64)


def node_cloud(nodes: Indices) -> Surface:
    """A surface that draws nodes as dots. The cell of each dot is -1."""
    collector = FaceCollector()
    collector.add(FacePattern((0,)), np.full(len(nodes), -1), nodes, np.zeros(len(nodes), bool))
    return collector.surface()
