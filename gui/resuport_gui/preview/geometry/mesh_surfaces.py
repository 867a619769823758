"""The visible surface of any set of cells."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from resuport import Mesh
from resuport.frontend import Indices, Mask, no_indices
from resuport_gui.preview.geometry.solid_faces import SolidFaces
from resuport_gui.preview.geometry.surface import FaceCollector, Surface, patterns_of


@dataclass(frozen=True)
class _Covers:
    """The solid faces that a surface cell lies on, and for each that cell."""

    faces: Indices
    cells: Indices


class MeshSurfaces:
    """Makes the surfaces of one mesh. A solid's face is numbered 8 times its cell plus its rank."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self._faces = SolidFaces(mesh)
        self._duplicates = self._faces.twins()
        self._outer_faces = self._faces.unpaired(~self._duplicates)
        self._covers = self._find_covers()

    def _find_covers(self) -> _Covers:
        covered = [no_indices()]
        covering = [no_indices()]
        for block, span in self.mesh.spans():
            if block.cell_type.dimension == 2:
                matches = self._faces.on(block.connectivity[:, : block.cell_type.corner_count])
                covered.append(matches.faces)
                covering.append(matches.rows + span.start)
        return _Covers(np.concatenate(covered), np.concatenate(covering))

    def _open_faces(self, cells: Mask, hiding: Mask) -> Indices:
        """The faces of `cells` that lie against no other `hiding` cell. Twins hide nothing."""
        faces = self._outer_faces
        if not hiding.all():
            faces = self._faces.unpaired(hiding & ~self._duplicates)
        return np.concatenate([faces[cells[faces >> 3]], self._faces.of(cells & self._duplicates)])

    @cached_property
    def whole(self) -> Surface:
        """The surface of all the cells."""
        return self.surface(np.ones(self.mesh.cell_count, bool))

    def surface(
        self, cells: Mask, behind_solids: Mask | None = None, neighbours: Mask | None = None
    ) -> Surface:
        """The surface of the marked cells, less the faces that lie against those of `neighbours`.

        Of a surface cell and the solid face under it only one is drawn, so that they never flicker.
        That is the surface cell, unless `behind_solids` marks it.
        """
        if neighbours is None:
            neighbours = np.zeros_like(cells)
        covers = self._covers
        faces = self._open_faces(cells, cells | neighbours)
        drawn = cells.copy()
        if behind_solids is not None:
            drawn[covers.cells[cells[covers.faces >> 3] & behind_solids[covers.cells]]] = False
        covered = covers.faces[(drawn | neighbours)[covers.cells]]
        return self._laid_out(np.sort(faces[~np.isin(faces, covered, kind="table")]), drawn)

    def all_faces(self, cells: Mask) -> Surface:
        """Every face of the marked solids, hidden or not."""
        return self._laid_out(np.sort(self._faces.of(cells)), np.zeros_like(cells))

    def _laid_out(self, faces: Indices, drawn: Mask) -> Surface:
        """These faces of solids, and whichever other cells are `drawn`."""
        collector = FaceCollector()
        owners = faces >> 3
        is_inner = ~np.isin(faces, self._outer_faces, kind="table") & ~self._duplicates[owners]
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
                collector.add(pattern, cells, nodes, inner)
        return collector.surface()
