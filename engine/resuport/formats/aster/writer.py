"""Write a Code_Aster mesh. Nothing may pass column 80, where the solver stops reading."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from resuport.errors import UsageError
from resuport.formats.aster.names import cell_names, group_names, name_notices, node_names
from resuport.formats.writing import titles
from resuport.formats.writing.output import Output, Piece
from resuport.messages import say
from resuport.model.arrays import Indices, Names
from resuport.model.mesh import Mesh
from resuport.model.naming import ascii_line
from resuport.model.notice import Notice
from resuport.planning.plan import Plan
from resuport.records import Column, Layout, Real, TextColumn, flow, mixed, rows, wrapped

_NAME = TextColumn(8)
_NAMES_PER_LINE = 7
_CLOSE = b" FINSF\n %\n"

# The kind of a cell's record is the rank of its block, times four, plus these flags.
_OPENS_BLOCK = 1
_CLOSES_BLOCK = 2


def write(plan: Plan, output: Output) -> None:
    """Write the plan's mesh."""
    output.write(mesh_text(plan.mesh, _number_format(plan)))


def review(plan: Plan) -> Iterator[Notice]:
    """Refuse a number format that would damage coordinates. Return the notices of changed names."""
    real = _number_format(plan)
    mesh = plan.mesh
    if 1 + _NAME.width + max(2, mesh.dimension) * (1 + real.width) > titles.COLUMNS:
        message = say(
            "with that number format, coordinates would pass column 80, where "
            "Code_Aster stops reading; choose a narrower one"
        )
        raise UsageError(message, "real_format")
    for extreme in (mesh.coordinates.min(), mesh.coordinates.max()):
        if "*" in real.text(float(extreme)):
            message = say("that number format is too narrow for the coordinates")
            raise UsageError(message, "real_format")
    return name_notices(mesh)


def _number_format(plan: Plan) -> Real:
    return Real.parse(str(plan.options["real_format"]))


def mesh_text(mesh: Mesh, real: Real) -> Iterator[Piece]:
    """Yield a whole `.mail` file, with coordinates in the format `real`."""
    nodes = node_names(mesh)
    cells = cell_names(mesh)
    yield _title(mesh)
    yield from _nodes(mesh, nodes, real)
    yield _cells(mesh, nodes, cells)
    yield from _groups("GROUP_NO", mesh.node_groups, nodes)
    yield from _groups("GROUP_MA", mesh.cell_groups, cells)
    yield b" FIN\n"


def _title(mesh: Mesh) -> bytes:
    lines = [line for line in mesh.title if line.strip()] or [f" {titles.WRITER} {mesh.name}"]
    return b" TITRE\n" + "".join(map(_title_line, lines)).encode() + _CLOSE


def _title_line(text: str) -> str:
    line = ascii_line(text)
    # A title line that starts with FIN would be read as the end of the block or the file.
    if line.strip(" ,=").upper().startswith("FIN"):
        line = "-" + line
    return line[: titles.COLUMNS].rstrip() + "\n"


def _nodes(mesh: Mesh, names: Names, real: Real) -> Iterator[Piece]:
    dimension = max(2, mesh.dimension)
    coordinates = Column(mesh.coordinates[:, :dimension], real, b" ", end=b"\n")
    yield f" COOR_{dimension}D\n".encode()
    yield rows([Column(names, _NAME, b" "), coordinates])
    yield _CLOSE


def _cells(mesh: Mesh, nodes: Names, cells: Names) -> Piece:
    """Return the cells in their order. A new block starts at each change of cell type."""
    order = mesh.ordered_cells()
    blocks = mesh.block_of(order)
    kinds = 4 * blocks
    kinds[np.diff(blocks, prepend=-1) != 0] += _OPENS_BLOCK
    kinds[np.diff(blocks, append=-1) != 0] += _CLOSES_BLOCK

    def record(kind: int, ranks: Indices) -> Layout:
        cell_type = mesh.blocks[kind // 4].cell_type
        chosen = order[ranks]
        members = Column(nodes[mesh.connectivity_of(cell_type, chosen)], _NAME, b" ")
        layout: list[bytes | Column] = []
        if kind & _OPENS_BLOCK:
            layout.append(f" {cell_type}\n".encode())
        layout.append(Column(cells[chosen], _NAME, b" "))
        layout += wrapped(members, _NAMES_PER_LINE, b" " * 9)
        if kind & _CLOSES_BLOCK:
            layout.append(_CLOSE)
        return layout

    return mixed(kinds, record)


def _groups(keyword: str, groups: Mapping[str, Indices], names: Names) -> Iterator[Piece]:
    for name, members in zip(group_names(groups), groups.values(), strict=True):
        yield f" {keyword}\n {name}\n".encode()
        yield from flow([names[members]], _NAME, _NAMES_PER_LINE, b" ")
        yield _CLOSE
