"""Write an EnSight Gold case, in the subset that every tested reader gets right."""

from __future__ import annotations

import os
import zlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from resuport.errors import SelectionError
from resuport.formats.ensight.parts import NAME_WIDTH, Part, part_notices, parts_of
from resuport.formats.losses import guess_notices, integer_notices, node_group_notices
from resuport.formats.output import Output, Piece
from resuport.formats.timeline import Timeline, Variable, columns_of
from resuport.formats.titles import WRITER
from resuport.model.arrays import Indices, Values
from resuport.model.cells import CellType
from resuport.model.mesh import Mesh
from resuport.model.naming import distinct, fitted, identifier, renaming_notices
from resuport.model.notice import Notice, counted
from resuport.model.step import Step
from resuport.planning.plan import Plan
from resuport.records import Column, Integer, Real, rows

_SHAPES = {
    "SEG": "bar",
    "TRIA": "tria",
    "QUAD": "quad",
    "TETRA": "tetra",
    "PYRAM": "pyramid",
    "PENTA": "penta",
    "HEXA": "hexa",
}
_ASTER_TO_ENSIGHT = {
    "SEG3": [0, 2, 1],
    "PENTA15": [*range(9), 12, 13, 14, 9, 10, 11],
    "HEXA20": [*range(12), 16, 17, 18, 19, 12, 13, 14, 15],
}
_KINDS = {"scalar": "scalar", "vector": "vector", "tensor": "tensor symm"}
_UNDEFINED = np.float32(-3.40282e38)


@dataclass(frozen=True)
class _Encoding:
    binary: bool

    def text(self, line: str) -> bytes:
        raw = fitted(line, NAME_WIDTH).encode()
        return raw.ljust(80, b"\0") if self.binary else raw + b"\n"

    def integers(self, values: Indices | int) -> Piece:
        """In text, one row to a line."""
        array = np.atleast_1d(values)
        return (
            array.astype("<i4", order="C")
            if self.binary
            else rows([Column(array, Integer(10), end=b"\n")])
        )

    def reals(self, values: Values) -> Piece:
        """Column after column."""
        array = values.T.astype("<f4", order="C").ravel()
        return array if self.binary else rows([Column(array, Real.parse("1PE12.5"), end=b"\n")])


def _keyword(cell_type: CellType) -> str:
    return (
        f"{_SHAPES[cell_type.shape.name]}{cell_type.node_count}" if cell_type.dimension else "point"
    )


def _timeline(plan: Plan) -> Timeline:
    return Timeline(plan, identifier, 19)


def _stem(case: str) -> str:
    """Readers want plain file names. A checksum keeps apart two cases whose plain names would be the same."""
    stem = case.removesuffix(".case")
    return (
        stem
        if identifier(stem) == stem
        else f"{identifier(stem)}_{zlib.crc32(os.fsencode(stem)):08x}"
    )


def write(plan: Plan, output: Output) -> None:
    mesh, timeline, stem = plan.mesh, _timeline(plan), _stem(output.name)
    encoding, parts = (
        _Encoding(plan.options["ensight_encoding"] == "binary"),
        parts_of(mesh, str(plan.options["ensight_parts"])),
    )
    digits = max(4, len(str(len(timeline.frames))))
    output.write([_case(timeline, stem, digits).encode()])
    output.write(_geometry(mesh, parts, encoding), f"{stem}.geo")
    for variable in timeline.variables:
        field, overflows = variable.field, 0
        count = mesh.node_count if field.location == "nodes" else mesh.cell_count
        for number, frame in enumerate(timeline.frames[: 1 if variable.lone else None]):
            held = frame.values.get(variable)
            table = (
                held[0].dense(held[1], count)
                if held
                else np.full((count, len(field.components)), np.nan)
            )
            large = np.abs(table) > -_UNDEFINED
            overflows += int(large.sum())
            table[large] *= np.inf
            for name, bundle in zip(variable.names, variable.bundles, strict=True):
                pieces = _values(
                    columns_of(table, bundle.slots), parts, field.location == "nodes", encoding
                )
                ending = "var" if variable.lone else f"{number:0{digits}d}"
                output.write(
                    [encoding.text(_description(name, held and held[1], variable)), *pieces],
                    f"{stem}.{name}.{ending}",
                )
        if overflows:
            message = f"{counted(overflows, 'value')} of {field.name} too large for single precision, written as infinite."
            output.notices.append(Notice("overflow", overflows, message))


def _description(name: str, step: Step | None, variable: Variable) -> str:
    if step is None or variable.lone:
        return name
    return " ".join(
        [name, f"order {step.order}", *(f"{key} {value}" for key, value in step.access.items())]
    )


def _case(timeline: Timeline, stem: str, digits: int) -> str:
    lines = [
        "FORMAT",
        "type: ensight gold",
        "GEOMETRY",
        f"model: {stem}.geo",
        *["VARIABLE"] * bool(timeline.variables),
    ]
    for variable in timeline.variables:
        place = "node" if variable.field.location == "nodes" else "element"
        clock, ending = ("", "var") if variable.lone else ("1 ", "*" * digits)
        for name, bundle in zip(variable.names, variable.bundles, strict=True):
            lines.append(f"{_KINDS[bundle.kind]} per {place}: {clock}{name} {stem}.{name}.{ending}")
    if timeline.frames[0].step:
        lines += [
            "TIME",
            "time set: 1",
            f"number of steps: {len(timeline.frames)}",
            "filename start number: 0",
        ]
        lines += [
            "filename increment: 1",
            "time values:",
            *(repr(frame.time) for frame in timeline.frames),
        ]
    return "\n".join(lines) + "\n"


def _geometry(mesh: Mesh, parts: list[Part], encoding: _Encoding) -> Iterator[Piece]:
    heading = ("C Binary",) * encoding.binary + (
        WRITER,
        f"Mesh {mesh.name}",
        "node id given",
        "element id given",
    )
    yield b"".join(map(encoding.text, heading))
    local = np.empty(mesh.node_count, np.int32)
    for number, part in enumerate(parts, 1):
        local[part.nodes] = np.arange(1, len(part.nodes) + 1)
        yield from (encoding.text("part"), encoding.integers(number), encoding.text(part.name))
        yield from (encoding.text("coordinates"), encoding.integers(len(part.nodes)))
        yield from (
            encoding.integers(mesh.node_labels[part.nodes]),
            encoding.reals(mesh.coordinates[part.nodes]),
        )
        for cell_type, cells in part.cells:
            nodes = mesh.connectivity_of(cell_type, cells)[
                :, _ASTER_TO_ENSIGHT.get(cell_type.name, slice(None))
            ]
            yield from (encoding.text(_keyword(cell_type)), encoding.integers(len(cells)))
            yield from (encoding.integers(mesh.cell_labels[cells]), encoding.integers(local[nodes]))


def _values(table: Values, parts: list[Part], nodal: bool, encoding: _Encoding) -> Iterator[Piece]:
    """Every block of every part is written: readers leave garbage where one is left out."""
    undefined = np.asarray(np.isnan(table).any(axis=1))
    table[undefined] = _UNDEFINED
    for number, part in enumerate(parts, 1):
        blocks = (
            [("coordinates", part.nodes)]
            if nodal
            else [(_keyword(kind), cells) for kind, cells in part.cells]
        )
        yield from (encoding.text("part"), encoding.integers(number))
        for keyword, members in blocks:
            if undefined[members].any():
                yield from (
                    encoding.text(f"{keyword} undef"),
                    encoding.reals(np.array([_UNDEFINED])),
                )
            else:
                yield encoding.text(keyword)
            yield encoding.reals(table[members])


def review(plan: Plan) -> Iterator[Notice]:
    mesh, timeline, digits = (
        plan.mesh,
        _timeline(plan),
        7 if plan.options["ensight_encoding"] == "binary" else 6,
    )
    if max(mesh.node_labels.max(initial=0), mesh.cell_labels.max(initial=0)) >= 2**31:
        raise SelectionError(
            "EnSight holds labels up to 2,147,483,647; cut the mesh and renumber it", "restriction"
        )
    yield Notice(
        "rounded",
        1,
        f"EnSight keeps about {digits} digits of each coordinate and value.",
        loss=False,
    )
    yield from part_notices(mesh, str(plan.options["ensight_parts"]))
    yield from renaming_notices(
        mesh.cell_groups, distinct(mesh.cell_groups, width=NAME_WIDTH), "group", "79 bytes fit"
    )
    yield from node_group_notices(plan)
    yield from integer_notices(plan, digits)
    yield from timeline.variable_notices("EnSight takes 19 letters, digits or _")
    yield from timeline.clock_notices()
    yield from guess_notices(plan)
