"""The geometry file and the variable files, in binary or as text."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from resuport.formats.ensight.parts import NAME_WIDTH, EnsightPart
from resuport.formats.writing.output import Piece
from resuport.formats.writing.titles import WRITER
from resuport.model.arrays import Indices, Values
from resuport.model.cells import CellType
from resuport.model.mesh import Mesh
from resuport.model.naming import fitted
from resuport.records import Column, Integer, Real, rows

UNDEFINED = np.float32(-3.40282e38)
"""The marker of a missing value: almost the lowest number in single precision."""

_SHAPES = {
    "SEG": "bar",
    "TRIA": "tria",
    "QUAD": "quad",
    "TETRA": "tetra",
    "PYRAM": "pyramid",
    "PENTA": "penta",
    "HEXA": "hexa",
}

# EnSight node k is Aster node list[k], from 1.
_ASTER_TO_ENSIGHT = {
    "SEG3": "1 3 2",
    "PENTA15": "1 2 3 4 5 6 7 8 9 13 14 15 10 11 12",
    "HEXA20": "1 2 3 4 5 6 7 8 9 10 11 12 17 18 19 20 13 14 15 16",
}
_REAL = Real.parse("1PE12.5")


@dataclass(frozen=True)
class Encoding:
    """The writing of texts, integers and reals, in binary or as text."""

    binary: bool

    def text(self, line: str) -> bytes:
        """One item of text."""
        raw = fitted(line, NAME_WIDTH).encode()
        if self.binary:
            return raw.ljust(NAME_WIDTH + 1, b"\0")
        return raw + b"\n"

    def integers(self, values: Indices | int) -> Piece:
        """Integers; in text, one row to a line."""
        array = np.atleast_1d(values)
        if self.binary:
            return array.astype("<i4", order="C")
        return rows([Column(array, Integer(10), end=b"\n")])

    def reals(self, values: Values) -> Piece:
        """Reals, column after column."""
        array = values.T.astype("<f4", order="C").ravel()
        if self.binary:
            return array
        return rows([Column(array, _REAL, end=b"\n")])


def geometry(mesh: Mesh, parts: list[EnsightPart], encoding: Encoding) -> Iterator[Piece]:
    """The geometry file."""
    if encoding.binary:
        yield encoding.text("C Binary")
    for line in (WRITER, f"Mesh {mesh.name}", "node id given", "element id given"):
        yield encoding.text(line)
    numbers_in_part = np.empty(mesh.node_count, np.int32)
    for number, part in enumerate(parts, 1):
        numbers_in_part[part.nodes] = np.arange(1, len(part.nodes) + 1)
        yield encoding.text("part")
        yield encoding.integers(number)
        yield encoding.text(part.name)
        yield encoding.text("coordinates")
        yield encoding.integers(len(part.nodes))
        yield encoding.integers(mesh.node_labels[part.nodes])
        yield encoding.reals(mesh.coordinates[part.nodes])
        for cell_type, cells in part.cells.items():
            nodes = mesh.connectivity_of(cell_type, cells)
            if cell_type.name in _ASTER_TO_ENSIGHT:
                nodes = nodes[:, cell_type.node_order(_ASTER_TO_ENSIGHT[cell_type.name])]
            yield encoding.text(_keyword(cell_type))
            yield encoding.integers(len(cells))
            yield encoding.integers(mesh.cell_labels[cells])
            yield encoding.integers(numbers_in_part[nodes])


def variable_file(
    description: str, table: Values, parts: list[EnsightPart], encoding: Encoding, *, nodal: bool
) -> Iterator[Piece]:
    """Yield the file of one variable at one step. A row of `table` with a NaN is undefined.

    Every block of every part is written, because readers show garbage for a missing one.
    """
    undefined = np.asarray(np.isnan(table).any(axis=1))
    table[undefined] = UNDEFINED
    yield encoding.text(description)
    for number, part in enumerate(parts, 1):
        yield encoding.text("part")
        yield encoding.integers(number)
        for keyword, members in _blocks(part, nodal).items():
            if undefined[members].any():
                yield encoding.text(f"{keyword} undef")
                yield encoding.reals(np.array([UNDEFINED]))
            else:
                yield encoding.text(keyword)
            yield encoding.reals(table[members])


def _blocks(part: EnsightPart, nodal: bool) -> dict[str, Indices]:
    if nodal:
        return {"coordinates": part.nodes}
    return {_keyword(cell_type): cells for cell_type, cells in part.cells.items()}


def _keyword(cell_type: CellType) -> str:
    if cell_type.dimension == 0:
        return "point"
    return f"{_SHAPES[cell_type.shape.name]}{cell_type.node_count}"
