"""The visible surface of any set of cells."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from resuport import Mesh
from resuport.frontend import Indices, Mask
from resuport.frontend.drawing import Sides
from resuport_gui.preview.geometry.surface import FaceCollector, Surface, patterns_of


class MeshSurfaces:
    """Makes the surface of any set of cells of one mesh. Faces are numbered as in `Sides`."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self._faces = Sides(mesh, 2)
        self._duplicates = self._faces.duplicates()
        self._outer_faces = self._faces.unpaired(~self._duplicates).sides
        self._covers = self._faces.matches()
        """Each surface cell that lies on a face of a solid, with that face."""

    def _cells_of(self, faces: Indices) -> Indices:
        return faces // self._faces.stride

    def _open_faces(self, cells: Mask, hiding: Mask) -> Indices:
        """The faces of `cells` that no other `hiding` cell covers. A duplicate covers nothing."""
        faces = self._outer_faces
        if not hiding.all():
            faces = self._faces.unpaired(hiding & ~self._duplicates).sides
        own_faces = faces[cells[self._cells_of(faces)]]
        return np.concatenate([own_faces, self._faces.of(cells & self._duplicates)])

    @cached_property
    def whole(self) -> Surface:
        """The surface of all the cells."""
        return self.surface(np.ones(self.mesh.cell_count, bool))

    def surface(
        self, cells: Mask, behind_solids: Mask | None = None, neighbours: Mask | None = None
    ) -> Surface:
        """The surface of the marked cells, without the faces that touch the `neighbours` cells.

        If a surface cell lies on the face of a solid, drawing both would flicker. So only the
        surface cell is drawn, or only the solid's face if `behind_solids` marks the surface cell.
        """
        if neighbours is None:
            neighbours = np.zeros_like(cells)
        covers = self._covers
        faces = self._open_faces(cells, cells | neighbours)
        drawn = cells.copy()
        if behind_solids is not None:
            drawn[
                covers.cells[cells[self._cells_of(covers.sides)] & behind_solids[covers.cells]]
            ] = False
        covered = covers.sides[(drawn | neighbours)[covers.cells]]
        return self._laid_out(np.sort(faces[~np.isin(faces, covered, kind="table")]), drawn)

    def all_faces(self, cells: Mask) -> Surface:
        """Every face of the marked solids, hidden or not."""
        return self._laid_out(np.sort(self._faces.of(cells)), np.zeros_like(cells))

    def _laid_out(self, faces: Indices, drawn: Mask) -> Surface:
        """The surface of these faces of solids and of the `drawn` cells that are not solids."""
        collector = FaceCollector()
        owners, ranks = np.divmod(faces, self._faces.stride)
        is_inner = ~np.isin(faces, self._outer_faces, kind="table") & ~self._duplicates[owners]
        for block, span in self.mesh.spans():
            in_block = (owners >= span.start) & (owners < span.stop)
            for rank, pattern in enumerate(patterns_of(block.cell_type)):
                if block.cell_type.dimension == 3:
                    chosen = in_block & (ranks == rank)
                    cells = owners[chosen]
                    inner = is_inner[chosen]
                else:
                    cells = np.flatnonzero(drawn[span]) + span.start
                    inner = np.zeros(len(cells), bool)
                nodes = block.connectivity[cells[:, None] - span.start, np.array(pattern.slots)]
                collector.add(pattern, cells, nodes, inner)
        return collector.surface()
