"""The visible surface of any set of cells. Each solid face's neighbour is found once, so a new cut costs little."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from resuport import Mesh
from resuport.frontend import CellType, Indices, Mask, Values, no_indices


@dataclass(frozen=True, eq=False)
class Surface:
    """Each face has its own vertices, so that values can jump from cell to cell.

    A vertex has a node, a cell, and a slot: its rank among that cell's nodes. The other arrays list vertices: `edges`
    outline the faces, `lines` are line cells and `dots` are point cells.
    """

    nodes: Indices
    cells: Indices
    slots: Indices
    triangles: Indices
    edges: Indices
    lines: Indices
    dots: Indices


@dataclass(frozen=True)
class _Pattern:
    """How one face of a type is drawn: its slots, then triangles and segments over their ranks."""

    slots: tuple[int, ...]
    triangles: tuple[tuple[int, int, int], ...] = ()
    segments: tuple[tuple[int, int], ...] = ()


@cache
def _patterns(cell_type: CellType) -> tuple[_Pattern, ...]:
    count = cell_type.node_count
    if cell_type.dimension < 2:
        slots = (0, *range(2, count), 1)[:count]
        return (_Pattern(slots, (), tuple((rank, rank + 1) for rank in range(count - 1))),)
    further = {frozenset(corners): slot for slot, corners in enumerate(cell_type.further, cell_type.corner_count)}
    return tuple(_face_pattern(face, further) for face in cell_type.shape.faces)


def _face_pattern(face: tuple[int, ...], further: dict[frozenset[int], int]) -> _Pattern:
    ring = []
    for corner, following in zip(face, (*face[1:], face[0]), strict=True):
        ring += [corner, further[frozenset((corner, following))]] if further else [corner]
    size = len(ring)
    outline = tuple((rank, (rank + 1) % size) for rank in range(size))
    if frozenset(face) in further:
        return _Pattern((*ring, further[frozenset(face)]), tuple((*pair, size) for pair in outline), outline)
    inner = range(1, size, 2) if further else range(size)
    tips = [((rank - 1) % size, rank, rank + 1) for rank in range(0, size, 2) if further]
    fan = [(inner[0], inner[rank], inner[rank + 1]) for rank in range(1, len(inner) - 1)]
    return _Pattern(tuple(ring), (*tips, *fan), outline)


class Skin:
    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self._first_face: dict[CellType, int] = {}
        # A face is known by the sum of its corners' random keys, whatever their order.
        keys = np.random.default_rng(0).integers(0, 2**64, mesh.node_count, np.uint64)
        solids = [(block, span) for block, span in mesh.spans() if block.cell_type.dimension == 3]
        count = sum(len(block) * len(block.cell_type.shape.faces) for block, _ in solids)
        hashes, self._owners, start = np.empty(count, np.uint64), np.empty(count, np.int32), 0
        for block, span in solids:
            self._first_face[block.cell_type] = start
            corners = [keys[column] for column in block.connectivity.T[: block.cell_type.corner_count]]
            for face in block.cell_type.shape.faces:
                total = np.add(corners[face[0]], corners[face[1]], out=hashes[start : start + len(block)])
                for corner in face[2:]:
                    total += corners[corner]
                self._owners[start : start + len(block)] = np.arange(span.start, span.stop, dtype=np.int32)
                start += len(block)
        self._neighbours = np.full(count, mesh.cell_count, np.int32)
        ordered, low = self._pair_up(hashes)
        self._covered, self._covers = self._find_covers(keys, hashes, ordered, low)
        for block, _ in solids:
            faces = self._faces(block.cell_type, self._neighbours, len(block))
            # A cell that shares two faces with one neighbour is its duplicate, and the two must not hide each other.
            faces[:, (faces[0] == faces[1]) & (faces[0] < mesh.cell_count)] = mesh.cell_count

    def _faces(self, cell_type: CellType, array: Values, count: int) -> Values:
        start, faces = self._first_face[cell_type], len(cell_type.shape.faces)
        return array[start : start + faces * count].reshape(faces, count)

    def _pair_up(self, hashes: NDArray[np.uint64]) -> tuple[NDArray[np.uint64], np.uint64]:
        """Sorting plain numbers is far quicker than argsort, so each face's rank rides in its hash's low bits."""
        low = np.uint64((1 << max(1, len(hashes)).bit_length()) - 1)
        ordered = hashes & ~low
        ordered |= np.arange(len(hashes), dtype=np.uint64)
        ordered.sort()
        ranks = (ordered & low).view(np.int64)
        same = np.concatenate([[False], (ordered[1:] ^ ordered[:-1]) <= low, [False]])
        pairs = np.flatnonzero(same[1:-1] & ~same[:-2] & ~same[2:])
        first, second = ranks[pairs], ranks[pairs + 1]
        self._join(first, second, hashes)
        # Longer runs are different faces whose high bits collide. The whole hash sorts them out.
        crowded = same[1:] | same[:-1]
        crowded[pairs] = crowded[pairs + 1] = False
        rest = ranks[crowded[: len(ranks)]]
        rest = rest[np.argsort(hashes[rest])]
        _, starts, counts = np.unique(hashes[rest], return_index=True, return_counts=True)
        self._join(rest[starts[counts == 2]], rest[starts[counts == 2] + 1], hashes)
        return ordered, low

    def _join(self, first: Indices, second: Indices, hashes: NDArray[np.uint64]) -> None:
        if not (equal := hashes[first] == hashes[second]).all():
            first, second = first[equal], second[equal]
        self._neighbours[first], self._neighbours[second] = self._owners[second], self._owners[first]

    def _find_covers(
        self, keys: NDArray[np.uint64], hashes: NDArray[np.uint64], ordered: NDArray[np.uint64], low: np.uint64
    ) -> tuple[Indices, Indices]:
        """The solid faces that a surface cell lies on, and that cell."""
        covered, covers = [no_indices()], [no_indices()]
        for block, span in self.mesh.spans():
            if block.cell_type.dimension == 2 and len(hashes):
                own = keys[block.connectivity[:, : block.cell_type.corner_count]].sum(axis=1)
                start = np.searchsorted(ordered, own & ~low)
                for offset in range(4):
                    faces = (ordered.take(start + offset, mode="clip") & low).astype(np.int64)
                    covered.append(faces[hashes[faces] == own])
                    covers.append(np.flatnonzero(hashes[faces] == own) + span.start)
        return np.concatenate(covered), np.concatenate(covers)

    @cached_property
    def whole(self) -> Surface:
        return self.surface(np.ones(self.mesh.cell_count, bool))

    def surface(self, cells: Mask, yielding: Mask | None = None, within: Mask | None = None) -> Surface:
        """Of a surface cell and the solid face under it only one is drawn, so that they never flicker.

        That is the surface cell, unless `yielding` marks it. Faces against the cells of `within` are hidden too.
        """
        solid = np.append(cells if within is None else cells | within, False)
        shown = cells.take(self._owners) & ~solid.take(self._neighbours)
        drawn = cells.copy()
        if yielding is not None:
            drawn[self._covers[cells[self._owners[self._covered]] & yielding[self._covers]]] = False
        shown[self._covered[(drawn if within is None else drawn | within)[self._covers]]] = False
        parts: dict[str, list[Indices]] = {name: [] for name in Surface.__annotations__}
        vertices = 0
        for block, span in self.mesh.spans():
            cell_type = block.cell_type
            masks = self._faces(cell_type, shown, len(block)) if cell_type.dimension == 3 else drawn[None, span]
            for pattern, mask in zip(_patterns(cell_type), masks, strict=True):
                rows, size = np.flatnonzero(mask), len(pattern.slots)
                firsts = (vertices + size * np.arange(len(rows)))[:, None, None]
                parts["nodes"].append(block.connectivity[rows[:, None], np.array(pattern.slots)].ravel())
                parts["cells"].append((rows + span.start).repeat(size))
                parts["slots"].append(np.tile(np.array(pattern.slots, np.int8), len(rows)))
                parts["triangles"].append((firsts + np.array(pattern.triangles, int).reshape(-1, 3)).ravel())
                segments = (firsts + np.array(pattern.segments, int).reshape(-1, 2)).ravel()
                parts["edges" if pattern.triangles else "lines"].append(segments)
                parts["dots"].append(no_indices() if cell_type.dimension else firsts.ravel())
                vertices += size * len(rows)
        joined = {name: np.concatenate([np.empty(0, np.int64), *arrays]) for name, arrays in parts.items()}
        widths = {"triangles": 3, "edges": 2, "lines": 2}
        return Surface(
            **{name: array.reshape(-1, widths[name]) if name in widths else array for name, array in joined.items()}
        )


def node_cloud(nodes: Indices) -> Surface:
    """Nodes as dots. Their cell is -1."""
    none = np.empty((0, 6), np.int64)
    return Surface(
        nodes,
        np.full(len(nodes), -1),
        np.zeros_like(nodes),
        none[:, :3],
        none[:, :2],
        none[:, :2],
        np.arange(len(nodes)),
    )
