"""The visible surface of any set of cells. Faces are sorted once, so a new cut costs little."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from resuport import Mesh
from resuport.frontend import Indices, Mask, no_indices
from resuport_gui.preview.surface import Surface, SurfaceMaker, patterns_of

_AT_ONCE = 1 << 15
"""Small enough for the cache. Large temporary arrays cost more in page faults than in work."""

_WANTED = 1
_HIDING = 2
"""The bits of a cell's state: its faces are wanted; it hides the faces that lie against it."""


@dataclass(frozen=True)
class _Covers:
    """The solid faces that a surface cell lies on, and for each that cell."""

    faces: Indices
    cells: Indices


class Skin:
    """The faces of a mesh's solids, each next to the one on its other side.

    A face is known by the sum of its corners' random keys, whatever their order. The low bits of
    that sum give way to the face's own number, 8 times its cell plus its rank there, because
    sorting plain numbers is far quicker than argsort. In a million cells a few sums collide; those
    faces are merely drawn.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self._number_bits = (8 << mesh.cell_count.bit_length()) - 1
        self._keys = np.random.default_rng(0).integers(-(2**63), 2**63, mesh.node_count)
        self._cell_sums = np.arange(mesh.cell_count)
        self._faces = self._sorted_faces()
        self._paired = self._pairs()
        self._can_hide = ~self._twins()
        self._covers = self._find_covers()

    def _sorted_faces(self) -> Indices:
        solids = [pair for pair in self.mesh.spans() if pair[0].cell_type.dimension == 3]
        count = sum(len(block) * len(block.cell_type.shape.faces) for block, _ in solids)
        faces = np.empty(count, np.int64)
        done = 0
        for block, span in solids:
            for start in range(0, len(block), _AT_ONCE):
                rows = block.connectivity[start : start + _AT_ONCE]
                corners = self._keys.take(rows[:, : block.cell_type.corner_count].T)
                cells = np.arange(len(rows)) + span.start + start
                self._cell_sums[cells[0] : cells[-1] + 1] = corners.sum(axis=0)
                for rank, face in enumerate(block.cell_type.shape.faces):
                    sums = faces[done : done + len(cells)]
                    np.add(corners[face[0]], corners[face[1]], out=sums)
                    for corner in face[2:]:
                        sums += corners[corner]
                    sums &= ~self._number_bits
                    sums |= 8 * cells + rank
                    done += len(cells)
        faces.sort()
        return faces

    def _pairs(self) -> Mask:
        """Item k tells whether faces k - 1 and k are the two sides of one face."""
        same = np.zeros(len(self._faces) + 1, bool)
        for start in range(0, len(self._faces), _AT_ONCE):
            part = self._faces[start : start + _AT_ONCE + 1].view(np.uint64)
            same[start + 1 : start + len(part)] = part[1:] ^ part[:-1] <= self._number_bits
        crowded = np.flatnonzero(same[1:] & same[:-1])
        same[crowded] = False
        same[crowded + 1] = False
        return same

    def _twins(self) -> Mask:
        """Two cells on the same nodes share all their faces, and must not hide each other."""
        ordered = np.sort(self._cell_sums)
        return np.isin(self._cell_sums, ordered[1:][ordered[1:] == ordered[:-1]])

    def _find_covers(self) -> _Covers:
        covered = [no_indices()]
        covering = [no_indices()]
        for block, span in self.mesh.spans():
            if block.cell_type.dimension != 2 or not len(self._faces):
                continue
            corners = block.connectivity[:, : block.cell_type.corner_count]
            sums = self._keys[corners].sum(axis=1) & ~self._number_bits
            start = np.searchsorted(self._faces, sums)
            for side in range(2):
                faces = self._faces.take(start + side, mode="clip")
                rows = np.flatnonzero(faces & ~self._number_bits == sums)
                covered.append(faces[rows] & self._number_bits)
                covering.append(rows + span.start)
        return _Covers(np.concatenate(covered), np.concatenate(covering))

    @cached_property
    def _outer_faces(self) -> Indices:
        return self._faces[~(self._paired[1:] | self._paired[:-1])] & self._number_bits

    def _open_faces(self, cells: Mask, hiding: Mask) -> Indices:
        """The faces of `cells` that have no `hiding` cell against them."""
        if cells.all() and hiding.all():
            return self._outer_faces
        found = [no_indices()]
        states = _WANTED * cells.view(np.uint8) + _HIDING * hiding.view(np.uint8)
        for start in range(0, len(self._faces), _AT_ONCE):
            stop = min(start + _AT_ONCE, len(self._faces))
            with_neighbours = self._faces.take(np.arange(start - 1, stop + 1), mode="clip")
            faces = with_neighbours & self._number_bits
            state = states.take(faces >> 3)
            paired = self._paired[start : stop + 1]
            hidden = paired[:-1] & (state[:-2] >= _HIDING)
            hidden |= paired[1:] & (state[2:] >= _HIDING)
            found.append(faces[1:-1][(state[1:-1] & _WANTED) > hidden])
        return np.concatenate(found)

    @cached_property
    def whole(self) -> Surface:
        """The surface of all the cells."""
        return self.surface(np.ones(self.mesh.cell_count, bool))

    def surface(
        self, cells: Mask, yielding: Mask | None = None, within: Mask | None = None
    ) -> Surface:
        """The surface of the marked cells, less the faces that lie against those of `within`.

        Of a surface cell and the solid face under it only one is drawn, so that they never flicker.
        That is the surface cell, unless `yielding` marks it.
        """
        if within is None:
            within = np.zeros_like(cells)
        covers = self._covers
        faces = self._open_faces(cells, (cells | within) & self._can_hide)
        drawn = cells.copy()
        if yielding is not None:
            drawn[covers.cells[cells[covers.faces >> 3] & yielding[covers.cells]]] = False
        covered = covers.faces[(drawn | within)[covers.cells]]
        return self._laid_out(np.sort(faces[~np.isin(faces, covered)]), drawn)

    def _laid_out(self, faces: Indices, drawn: Mask) -> Surface:
        """These faces of solids, and whichever other cells are `drawn`."""
        maker = SurfaceMaker()
        is_inner = ~np.isin(faces, self._outer_faces)
        owners = faces >> 3
        for block, span in self.mesh.spans():
            in_block = (owners >= span.start) & (owners < span.stop)
            for rank, pattern in enumerate(patterns_of(block.cell_type)):
                if block.cell_type.dimension == 3:
                    chosen = in_block & (faces & 7 == rank)
                    cells = owners[chosen]
                    inner = is_inner[chosen]
                else:
                    cells = np.flatnonzero(drawn[span]) + span.start
                    inner = np.zeros(len(cells), bool)
                nodes = block.connectivity[cells[:, None] - span.start, np.array(pattern.slots)]
                maker.add(pattern, cells, nodes, inner)
        return maker.surface()
