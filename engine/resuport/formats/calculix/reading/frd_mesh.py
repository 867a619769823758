"""The mesh of a result file."""

from __future__ import annotations

import numpy as np

from resuport.formats.calculix.reading.frd_cells import CellList
from resuport.formats.calculix.reading.frd_file import ResultFile
from resuport.formats.calculix.reading.frd_index import FrdIndex
from resuport.formats.calculix.reading.frd_rows import FrdTable, read_table
from resuport.messages import say
from resuport.model.arrays import no_indices
from resuport.model.mesh import UNNAMED_MESH, Mesh
from resuport.model.notice import Notice
from resuport.model.topology.assembly import Cells, PositionIndex, sorted_into_blocks


def read_mesh(file: ResultFile, index: FrdIndex) -> tuple[Mesh, list[Notice]]:
    """The mesh, with no groups, and the notices about it."""
    table = index.nodes
    assert table is not None
    if not table.count:
        raise file.error(table.start, say("the file holds no node"))
    labels, coordinates = read_table(file, table)
    nodes = PositionIndex(labels)
    repeat = nodes.repeat()
    if repeat is not None:
        cause = say("node {label} is defined twice", label=int(labels[repeat]))
        raise file.error(_offset_of(table, repeat), cause)
    unplaced = np.flatnonzero(~np.isfinite(coordinates).all(axis=1) | (labels < 0))
    if len(unplaced):
        cause = say("node {label} has no valid number or position", label=int(labels[unplaced[0]]))
        raise file.error(_offset_of(table, int(unplaced[0])), cause)

    cells = index.cells or CellList(no_indices(), no_indices(), [], None)
    repeat = PositionIndex(cells.labels).repeat()
    if repeat is not None:
        cause = say("element {label} is defined twice", label=int(cells.labels[repeat]))
        raise file.error(int(cells.offsets[repeat]), cause)
    parts = [_by_position(file, cells, part, nodes) for part in cells.parts]
    blocks, ranks, order = sorted_into_blocks(parts)
    mesh = Mesh(
        UNNAMED_MESH,
        3,
        coordinates,
        blocks,
        labels,
        cells.labels[ranks],
        cell_order=order,
        title=tuple(index.title),
    )
    return mesh, _missing_cell_notices(cells)


def _offset_of(table: FrdTable, row: int) -> int:
    return table.start + row * table.row_bytes


def _by_position(file: ResultFile, cells: CellList, part: Cells, nodes: PositionIndex) -> Cells:
    positions = nodes.find(part.connectivity)
    if positions.min() < 0:
        row, column = np.argwhere(positions < 0)[0]
        cause = say(
            "element {label} uses node {node}, which is not defined",
            label=int(cells.labels[part.ranks[row]]),
            node=int(part.connectivity[row, column]),
        )
        raise file.error(int(cells.offsets[part.ranks[row]]), cause)
    return part._replace(connectivity=positions)


def _missing_cell_notices(cells: CellList) -> list[Notice]:
    missing = (cells.stated or 0) - len(cells.labels)
    if missing <= 0:
        return []
    message = say(
        "The header of the result counts {stated:,} cells, but it holds only {found:,}.",
        stated=cells.stated,
        found=len(cells.labels),
    )
    return [Notice("missing-cells", missing, message)]
