"""Write a Code_Aster mesh. Nothing may pass column 80, where the solver stops reading."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from resuport.errors import UsageError
from resuport.formats import titles
from resuport.formats.aster.names import cell_names, group_names, name_notices, node_names
from resuport.formats.output import Output, Piece
from resuport.model.arrays import Indices
from resuport.model.mesh import Mesh
from resuport.model.naming import ascii_line
from resuport.model.notice import Notice
from resuport.planning.plan import Plan
from resuport.records import Column, Layout, Real, Text, flow, mixed, rows, wrapped

_NAME = Text(8)
_CLOSE = b" FINSF\n %\n"


def write(plan: Plan, output: Output) -> None:
    output.write(mesh_text(plan.mesh, Real.parse(str(plan.options["real_format"]))))


def review(plan: Plan) -> Iterator[Notice]:
    real, mesh = Real.parse(str(plan.options["real_format"])), plan.mesh
    if 9 + max(2, mesh.dimension) * (real.width + 1) > titles.COLUMNS:
        raise UsageError(
            "with that number format a node would pass column 80, where Code_Aster stops",
            "real_format",
        )
    if any(
        "*" in real.text(float(value)) for value in (mesh.coordinates.min(), mesh.coordinates.max())
    ):
        raise UsageError("that number format is too narrow for the coordinates", "real_format")
    return name_notices(mesh)


def mesh_text(mesh: Mesh, real: Real) -> Iterator[Piece]:
    nodes, cells = node_names(mesh), cell_names(mesh)
    yield _title(mesh)
    dimension = max(2, mesh.dimension)
    yield f" COOR_{dimension}D\n".encode()
    yield rows(
        [Column(nodes, _NAME, b" "), Column(mesh.coordinates[:, :dimension], real, b" ", end=b"\n")]
    )
    yield _CLOSE

    order = mesh.ordered_cells()
    blocks = mesh.block_of(order)
    opens, closes = np.diff(blocks, prepend=-1) != 0, np.diff(blocks, append=-1) != 0

    def cell_record(kind: int, ranks: Indices) -> Layout:
        """A block opens and closes at each change of type, which keeps the cells in their order."""
        cell_type, chosen = mesh.blocks[kind // 4].cell_type, order[ranks]
        members = Column(nodes[mesh.connectivity_of(cell_type, chosen)], _NAME, b" ")
        opening = f" {cell_type}\n".encode() if kind & 1 else b""
        return [
            opening,
            Column(cells[chosen], _NAME, b" "),
            *wrapped(members, 7, b" " * 9),
            _CLOSE if kind & 2 else b"",
        ]

    yield mixed(4 * blocks + opens + 2 * closes, cell_record)
    for keyword, groups, names in (
        ("GROUP_NO", mesh.node_groups, nodes),
        ("GROUP_MA", mesh.cell_groups, cells),
    ):
        for name, members in zip(group_names(groups), groups.values(), strict=True):
            yield f" {keyword}\n {name}\n".encode()
            yield from flow([names[members]], _NAME, 7, b" ")
            yield _CLOSE
    yield b" FIN\n"


def _title(mesh: Mesh) -> bytes:
    lines = [line for line in mesh.title if line.strip()] or [f" {titles.WRITER} {mesh.name}"]
    # No line of a title may pass for the end of the block, or of the file.
    text = (
        ("-" if line.strip(" ,=").upper().startswith("FIN") else "") + line
        for line in map(ascii_line, lines)
    )
    return (
        " TITRE\n" + "".join(line[: titles.COLUMNS].rstrip() + "\n" for line in text)
    ).encode() + _CLOSE
