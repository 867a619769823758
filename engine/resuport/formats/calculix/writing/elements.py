"""The type of element that each cell is written as."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from resuport.formats.calculix.tables import WRITTEN_TYPES
from resuport.messages import listed, say, say_count
from resuport.model.arrays import Indices, Mask
from resuport.model.cells import CellType
from resuport.model.mesh import MODELLINGS, CellBlock, Mesh
from resuport.model.notice import Notice

TYPE_NAMES = list(WRITTEN_TYPES)

_IS_PLANE = np.array([name.startswith(("CP", "CAX")) for name in TYPE_NAMES])

_REVERSED_FACES = {"TRIA": "1 3 2 6 5 4", "QUAD": "1 4 3 2 8 7 6 5"}


class Elements:
    """The cells of a planned mesh as elements.

    - `types` has each cell's rank in `TYPE_NAMES`. `guessed` marks those that no model gives.
    - `mesh` has the plane elements anticlockwise, as CalculiX needs. `turned` marks those changed.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.types = np.empty(mesh.cell_count, np.int8)
        self.guessed = np.zeros(mesh.cell_count, bool)
        self.turned = np.zeros(mesh.cell_count, bool)
        blocks = []
        for block, span in mesh.spans():
            self._choose_types(mesh, block.cell_type, span)
            blocks.append(self._anticlockwise(mesh, block, span))
        self.mesh = replace(mesh, blocks=tuple(blocks))

    @property
    def are_plane(self) -> Mask:
        """The cells that are plane or axisymmetric elements."""
        plane: Mask = _IS_PLANE[self.types]
        return plane

    def _choose_types(self, mesh: Mesh, cell_type: CellType, span: slice) -> None:
        """With no model, a cell gets the first type of its shape. In 2D that is plane stress."""
        suitable = {
            each.modelling: rank
            for rank, each in enumerate(WRITTEN_TYPES.values())
            if each.cell_type is cell_type
        }
        usual = next(iter(suitable.values()))
        if mesh.dimension < 3:
            usual = suitable.get("plane-stress", usual)
        ranks: Indices = np.full(span.stop - span.start, -1)
        if mesh.modelling is not None:
            by_modelling = np.array([*(suitable.get(word, -1) for word in MODELLINGS), -1])
            ranks = by_modelling[mesh.modelling[span]]
        self.types[span] = np.where(ranks < 0, usual, ranks)
        self.guessed[span] = (ranks < 0) & (cell_type.dimension < 3)

    def _anticlockwise(self, mesh: Mesh, block: CellBlock, span: slice) -> CellBlock:
        rows = np.flatnonzero(_IS_PLANE[self.types[span]])
        if not len(rows):
            return block
        corners = mesh.coordinates[block.connectivity[rows, : block.cell_type.corner_count]]
        first = corners[:, 2] - corners[:, 0]
        second = corners[:, -1] - corners[:, 1]
        rows = rows[np.cross(first, second)[:, 2] < 0]
        self.turned[span.start + rows] = True
        order = block.cell_type.node_order(_REVERSED_FACES[block.cell_type.shape.name])
        connectivity = block.connectivity.copy()
        connectivity[rows] = connectivity[rows][:, order]
        return CellBlock(block.cell_type, connectivity)

    def notices(self, source_cells: Indices) -> Iterator[Notice]:
        """What was guessed and turned. `source_cells` has each cell's position in the source."""
        if self.guessed.any():
            count = int(self.guessed.sum())
            message = say_count(
                count,
                "{count:,} cell that is not a solid is written as {types}. That is a guess: state "
                "the model to say whether it is a shell, a plane element, a beam or a spring.",
                "{count:,} cells that are not solids are written as {types}. That is a guess: "
                "state the model to say whether they are shells, plane elements, beams or springs.",
                types=listed(TYPE_NAMES[rank] for rank in np.unique(self.types[self.guessed])),
            )
            cells = source_cells[self.guessed]
            yield Notice("guessed-element-types", count, message, loss=False, cells=cells)
        if self.turned.any():
            message = say(
                "Plane elements that turn clockwise are written anticlockwise, as CalculiX needs."
            )
            cells = source_cells[self.turned]
            yield Notice("turned-cells", len(cells), message, loss=False, cells=cells)
