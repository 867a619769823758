"""The visible surface of any set of cells. The solids' faces are sorted once, so a new cut costs little."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from resuport import Mesh
from resuport.frontend import CellType, Indices, Mask, no_indices

_AT_ONCE = 1 << 15
"""Small enough for the cache. Large temporary arrays would cost more in page faults than the work itself."""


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
    further = {
        frozenset(corners): slot
        for slot, corners in enumerate(cell_type.further, cell_type.corner_count)
    }
    return tuple(_face_pattern(face, further) for face in cell_type.shape.faces)


def _face_pattern(face: tuple[int, ...], further: dict[frozenset[int], int]) -> _Pattern:
    ring = []
    for corner, following in zip(face, (*face[1:], face[0]), strict=True):
        ring += [corner, further[frozenset((corner, following))]] if further else [corner]
    size = len(ring)
    outline = tuple((rank, (rank + 1) % size) for rank in range(size))
    if frozenset(face) in further:
        return _Pattern(
            (*ring, further[frozenset(face)]), tuple((*pair, size) for pair in outline), outline
        )
    inner = range(1, size, 2) if further else range(size)
    tips = [((rank - 1) % size, rank, rank + 1) for rank in range(0, size, 2) if further]
    fan = [(inner[0], inner[rank], inner[rank + 1]) for rank in range(1, len(inner) - 1)]
    return _Pattern(tuple(ring), (*tips, *fan), outline)


class Skin:
    """A face is known by the sum of its corners' random keys, whatever their order.

    The low bits of that sum give way to the face's own number, 8 times its cell plus its rank there, because sorting
    plain numbers is far quicker than argsort. In a million cells a few sums collide; those faces are merely drawn.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self._low = (8 << mesh.cell_count.bit_length()) - 1
        keys = np.random.default_rng(0).integers(-(2**63), 2**63, mesh.node_count)
        solids = [(block, span) for block, span in mesh.spans() if block.cell_type.dimension == 3]
        self._faces = np.empty(
            sum(len(block) * len(block.cell_type.shape.faces) for block, _ in solids), np.int64
        )
        totals, done = np.arange(mesh.cell_count), 0
        for block, span in solids:
            for start in range(0, len(block), _AT_ONCE):
                corners = keys.take(
                    block.connectivity[start : start + _AT_ONCE, : block.cell_type.corner_count].T
                )
                cells = np.arange(corners.shape[1]) + span.start + start
                totals[cells[0] : cells[-1] + 1] = corners.sum(axis=0)
                for rank, face in enumerate(block.cell_type.shape.faces):
                    sums = np.add(
                        corners[face[0]],
                        corners[face[1]],
                        out=self._faces[done : done + len(cells)],
                    )
                    for corner in face[2:]:
                        sums += corners[corner]
                    sums &= ~self._low
                    sums |= 8 * cells + rank
                    done += len(cells)
        self._faces.sort()
        self._paired = self._pairs()
        # Two cells on the same nodes share all their faces, and must not hide each other.
        ordered = np.sort(totals)
        self._hiding = ~np.isin(totals, ordered[1:][ordered[1:] == ordered[:-1]])
        self._covered, self._covers = self._find_covers(keys)

    def _pairs(self) -> Mask:
        """Item k tells whether faces k - 1 and k are the two sides of one face."""
        same = np.zeros(len(self._faces) + 1, bool)
        for start in range(0, len(self._faces), _AT_ONCE):
            part = self._faces[start : start + _AT_ONCE + 1].view(np.uint64)
            same[start + 1 : start + len(part)] = part[1:] ^ part[:-1] <= self._low
        crowded = np.flatnonzero(same[1:] & same[:-1])
        same[crowded] = same[crowded + 1] = False
        return same

    def _find_covers(self, keys: Indices) -> tuple[Indices, Indices]:
        """The solid faces that a surface cell lies on, and that cell."""
        covered, covers = [no_indices()], [no_indices()]
        for block, span in self.mesh.spans():
            if block.cell_type.dimension == 2 and len(self._faces):
                sums = (
                    keys[block.connectivity[:, : block.cell_type.corner_count]].sum(axis=1)
                    & ~self._low
                )
                start = np.searchsorted(self._faces, sums)
                for offset in range(2):
                    faces = self._faces.take(start + offset, mode="clip")
                    rows = np.flatnonzero(faces & ~self._low == sums)
                    covered.append(faces[rows] & self._low)
                    covers.append(rows + span.start)
        return np.concatenate(covered), np.concatenate(covers)

    def _open_faces(self, cells: Mask, solid: Mask) -> Indices:
        """The faces of `cells` that have no `solid` cell against them."""
        if cells.all() and solid.all():
            return self._faces[~(self._paired[1:] | self._paired[:-1])] & self._low
        found, states = [no_indices()], cells + 2 * solid.view(np.uint8)
        for start in range(0, len(self._faces), _AT_ONCE):
            stop = min(start + _AT_ONCE, len(self._faces))
            faces = self._faces.take(np.arange(start - 1, stop + 1), mode="clip") & self._low
            state, paired = states.take(faces >> 3), self._paired[start : stop + 1]
            hidden = (paired[:-1] & (state[:-2] > 1)) | (paired[1:] & (state[2:] > 1))
            found.append(faces[1:-1][(state[1:-1] & 1) > hidden])
        return np.concatenate(found)

    @cached_property
    def whole(self) -> Surface:
        return self.surface(np.ones(self.mesh.cell_count, bool))

    def surface(
        self, cells: Mask, yielding: Mask | None = None, within: Mask | None = None
    ) -> Surface:
        """Of a surface cell and the solid face under it only one is drawn, so that they never flicker.

        That is the surface cell, unless `yielding` marks it. Faces against the cells of `within` are hidden too.
        """
        faces, drawn = (
            self._open_faces(cells, (cells if within is None else cells | within) & self._hiding),
            cells.copy(),
        )
        if yielding is not None:
            drawn[self._covers[cells[self._covered >> 3] & yielding[self._covers]]] = False
        covered = self._covered[(drawn if within is None else drawn | within)[self._covers]]
        faces = np.sort(faces[~np.isin(faces, covered)])
        parts: dict[str, list[Indices]] = {name: [] for name in Surface.__annotations__}
        vertices = 0
        for block, span in self.mesh.spans():
            cell_type = block.cell_type
            own = faces[(faces >= 8 * span.start) & (faces < 8 * span.stop)] - 8 * span.start
            for rank, pattern in enumerate(_patterns(cell_type)):
                rows = (
                    own[own & 7 == rank] >> 3
                    if cell_type.dimension == 3
                    else np.flatnonzero(drawn[span])
                )
                size = len(pattern.slots)
                firsts = (vertices + size * np.arange(len(rows)))[:, None, None]
                parts["nodes"].append(
                    block.connectivity[rows[:, None], np.array(pattern.slots)].ravel()
                )
                parts["cells"].append((rows + span.start).repeat(size))
                parts["slots"].append(np.tile(np.array(pattern.slots, np.int8), len(rows)))
                parts["triangles"].append(
                    (firsts + np.array(pattern.triangles, int).reshape(-1, 3)).ravel()
                )
                segments = (firsts + np.array(pattern.segments, int).reshape(-1, 2)).ravel()
                parts["edges" if pattern.triangles else "lines"].append(segments)
                parts["dots"].append(no_indices() if cell_type.dimension else firsts.ravel())
                vertices += size * len(rows)
        joined = {
            name: np.concatenate([np.empty(0, np.int64), *arrays]) for name, arrays in parts.items()
        }
        widths = {"triangles": 3, "edges": 2, "lines": 2}
        return Surface(
            **{
                name: array.reshape(-1, widths[name]) if name in widths else array
                for name, array in joined.items()
            }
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
