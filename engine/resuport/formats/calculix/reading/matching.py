"""The groups of a deck, put on the mesh of its result."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from resuport.messages import listed, say, say_count
from resuport.model.arrays import Indices, Mask
from resuport.model.mesh import CellBlock, Mesh
from resuport.model.notice import Notice
from resuport.model.topology.assembly import PositionIndex

_SAME_PLACE = 0.02
"""How far a cell's centre may lie from that of its element, as a share of the cell's size."""

_ROUNDING = 1e-5
"""A text result has six digits."""


class Match:
    """The nodes and the elements of a deck, found by their labels in the mesh of a result."""

    def __init__(self, deck: Mesh, result: Mesh) -> None:
        self._deck = deck
        self._result = result
        self._nodes = PositionIndex(result.node_labels).find(deck.node_labels)
        self._cells = PositionIndex(result.cell_labels).find(deck.cell_labels)

    def difference(self) -> str | None:
        """Why this cannot be the deck of the result; None if it can."""
        if not (self._cells >= 0).any() and not self._has_only_shells():
            return say("they have no element in common")
        for block, span in self._deck.spans():
            cells = self._cells[span]
            block_ranks = np.where(cells >= 0, self._result.block_of(cells), -1)
            for rank in np.unique(block_ranks[cells >= 0]).tolist():
                rows = np.flatnonzero(block_ranks == rank)
                differs = self._differs(block, rows, cells[rows], self._result.blocks[rank])
                if differs.any():
                    label = int(self._deck.cell_labels[span][rows[differs.argmax()]])
                    return say("element {label} is not the same in both", label=label)
        return None

    def _has_only_shells(self) -> bool:
        """The layers of a composite shell are cells with new labels."""
        return bool(self._deck.blocks) and self._deck.blocks[-1].cell_type.dimension == 2

    def _differs(self, block: CellBlock, rows: Indices, cells: Indices, other: CellBlock) -> Mask:
        """A cell is its element if it has the same nodes, or else lies in the same place.

        The solver gives new nodes to shells, beams and one side of a pre-tension section.
        """
        own_nodes = block.connectivity[rows]
        nodes = self._result.connectivity_of(other.cell_type, cells)
        differs = np.ones(len(rows), bool)
        if other.cell_type is block.cell_type:
            differs = (self._nodes[own_nodes] != nodes).any(axis=1)
        elif block.cell_type.dimension == 3:
            return differs
        own_corners = self._deck.coordinates[own_nodes[differs, : block.cell_type.corner_count]]
        corners = self._result.coordinates[nodes[differs, : other.cell_type.corner_count]]
        distances = np.linalg.norm(own_corners.mean(axis=1) - corners.mean(axis=1), axis=1)
        allowed = np.linalg.norm(np.ptp(corners, axis=1), axis=1)
        if other.cell_type is block.cell_type:
            allowed *= _SAME_PLACE
        # An expanded shell or beam may have an offset, so it may lie a whole cell away.
        differs[differs] = distances > allowed + _ROUNDING * np.abs(corners).max(axis=(1, 2))
        return differs

    def grouped(self) -> tuple[Mesh, list[Notice]]:
        """The mesh of the result with the groups of the deck, and what they lose on the way."""
        node_groups = _moved(self._deck.node_groups, self._nodes)
        cell_groups = _moved(self._deck.cell_groups, self._cells)
        mesh = replace(self._result, node_groups=node_groups, cell_groups=cell_groups)
        return mesh, [*self._set_notices(), *self._new_cell_notices()]

    def _set_notices(self) -> Iterator[Notice]:
        deck = self._deck
        is_absent = self._nodes < 0
        may_expand = deck.cells_of_dimension(1, 2)
        if not self._result.cells_of_dimension(3).any():
            may_expand[:] = False
        expanded = _holding(deck.node_groups, deck.nodes_of(may_expand) & is_absent)
        if expanded:
            message = say_count(
                len(expanded),
                "{count:,} node set loses its nodes on shells, beams or plane elements, which "
                "CalculiX expanded into solids with new nodes: {names}. OUTPUT=2D on *NODE FILE "
                "keeps the nodes of the deck.",
                "{count:,} node sets lose their nodes on shells, beams or plane elements, which "
                "CalculiX expanded into solids with new nodes: {names}. OUTPUT=2D on *NODE FILE "
                "keeps the nodes of the deck.",
                names=listed(expanded),
            )
            yield Notice("expanded-nodes", len(expanded), message, loss=False)
        names = [name for name in _holding(deck.node_groups, is_absent) if name not in expanded]
        names += _holding(deck.cell_groups, self._cells < 0)
        if names:
            message = say_count(
                len(names),
                "{count:,} set loses nodes or elements that the result does not hold: {names}.",
                "{count:,} sets lose nodes or elements that the result does not hold: {names}.",
                names=listed(names),
            )
            yield Notice("absent-members", len(names), message, loss=False)

    def _new_cell_notices(self) -> Iterator[Notice]:
        is_new = np.ones(self._result.cell_count, bool)
        is_new[self._cells[self._cells >= 0]] = False
        cells = np.flatnonzero(is_new)
        if len(cells):
            message = say_count(
                len(cells),
                "{count:,} cell of the result is not in the deck, and so in no group. CalculiX "
                "adds cells for the layers of a composite and for the copies of a sector.",
                "{count:,} cells of the result are not in the deck, and so in no group. CalculiX "
                "adds cells for the layers of a composite and for the copies of a sector.",
            )
            yield Notice("new-cells", len(cells), message, loss=False, cells=cells)


def _moved(groups: Mapping[str, Indices], positions: Indices) -> dict[str, Indices]:
    moved = {name: positions[members] for name, members in groups.items()}
    return {name: members[members >= 0] for name, members in moved.items() if members.max() >= 0}


def _holding(groups: Mapping[str, Indices], marked: Mask) -> list[str]:
    return [name for name, members in groups.items() if marked[members].any()]
