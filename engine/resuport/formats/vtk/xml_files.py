"""The text of VTK's XML files, with their arrays appended raw. VTK itself is not needed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Literal, TypeAlias, get_args

import numpy as np

from resuport.formats.writing.output import Piece
from resuport.model.arrays import Values
from resuport.model.naming import distinct, one_line

GridSection: TypeAlias = Literal["FieldData", "PointData", "CellData", "Points", "Cells"]
"""The parts of a grid, in file order."""

_DTYPES = {"Float64": "<f8", "Int64": "<i8", "Int32": "<i4", "UInt8": "u1"}
_SIZE_BYTES = 8
_NOT_IN_XML = str.maketrans("\ufffe\uffff", "  ")


@dataclass(frozen=True, kw_only=True)
class GridArray:
    """One array of a grid. `type` is VTK's name for its items, and `size` is in bytes.

    `values` is called only when its turn comes, so that one array at a time is in memory.
    """

    section: GridSection
    name: str
    type: str
    rows: int
    columns: int = 1
    size: int
    values: Callable[[], Values]
    components: Sequence[str] = ()


def array_of(section: GridSection, name: str, type: str, values: Values) -> GridArray:
    """An array of numbers that are in memory."""
    stored = np.ascontiguousarray(values, _DTYPES[type])
    return GridArray(
        section=section,
        name=name,
        type=type,
        rows=len(stored),
        columns=int(np.prod(stored.shape[1:])),
        size=stored.nbytes,
        values=lambda: stored,
    )


def xml_line(text: str) -> str:
    """A text with a blank for each character that an XML attribute cannot hold."""
    return one_line(text).translate(_NOT_IN_XML)


def collection(times: Mapping[str, float]) -> bytes:
    """A `.pvd` file, from the time of each file that it lists."""
    lines = [
        f'<DataSet timestep="{time!r}" file="{escape(name)}"/>\n' for name, time in times.items()
    ]
    return "".join([_opening("Collection"), *lines, "</Collection>\n</VTKFile>\n"]).encode()


def grid(node_count: int, cell_count: int, arrays: list[GridArray]) -> Iterator[Piece]:
    """Yield a `.vtu` file. Each array is removed from `arrays` once written, to free memory."""
    arrays.sort(key=lambda array: get_args(GridSection).index(array.section))
    yield _description(node_count, cell_count, arrays).encode()
    while arrays:
        array = arrays.pop(0)
        yield np.array([array.size], "<u8")
        yield array.values()
    yield b"\n</AppendedData>\n</VTKFile>\n"


def _opening(kind: str) -> str:
    attributes = f'type="{kind}" version="1.0" byte_order="LittleEndian" header_type="UInt64"'
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile {attributes}>\n<{kind}>\n'


def _description(node_count: int, cell_count: int, arrays: list[GridArray]) -> str:
    lines = []
    offset = 0
    for section in get_args(GridSection):
        if section == "PointData":
            lines.append(f'<Piece NumberOfPoints="{node_count}" NumberOfCells="{cell_count}">')
        lines.append(f"<{section}>")
        members = [array for array in arrays if array.section == section]
        names = distinct((array.name for array in members), xml_line)
        for array, name in zip(members, names, strict=True):
            lines.append(_array_element(array, name, offset))
            offset += _SIZE_BYTES + array.size
        lines.append(f"</{section}>")
    lines += ["</Piece>", "</UnstructuredGrid>", '<AppendedData encoding="raw">', "_"]
    return _opening("UnstructuredGrid") + "\n".join(lines)


def _array_element(array: GridArray, name: str, offset: int) -> str:
    attributes: dict[str, object] = {
        "type": array.type,
        "Name": name,
        "NumberOfTuples": array.rows,
        "NumberOfComponents": array.columns,
    }
    for rank, component in enumerate(array.components):
        attributes[f"ComponentName{rank}"] = xml_line(component)
    attributes["format"] = "appended"
    attributes["offset"] = offset
    text = " ".join(f'{key}="{escape(str(value))}"' for key, value in attributes.items())
    return f"<DataArray {text}/>"
