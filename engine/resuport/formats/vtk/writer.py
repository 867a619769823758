"""Write VTK's XML files, with their arrays appended raw. VTK itself is not needed."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from html import escape
from pathlib import PurePath

import numpy as np

from resuport.errors import OutputError
from resuport.formats.losses import guess_notices
from resuport.formats.output import Output, Piece
from resuport.formats.timeline import Frame, Timeline, columns_of
from resuport.model.arrays import Indices, Values
from resuport.model.cells import CELL_TYPES, CellType
from resuport.model.families import families_from
from resuport.model.mesh import Mesh
from resuport.model.naming import distinct, one_line
from resuport.model.notice import Notice, counted
from resuport.planning.plan import Plan

_TYPE_NUMBERS = dict(
    zip(
        CELL_TYPES,
        (1, 3, 21, 35, 5, 9, 22, 34, 23, 28, 10, 14, 13, 12, 24, 27, 26, 32, 25, 29),
        strict=True,
    )
)

# VTK node k is Aster node list[k], from 1.
_ASTER_TO_VTK = {
    "PENTA": "1 2 3 4 5 6 7 8 9 13 14 15 10 11 12 16 17 18",
    "HEXA": "1 2 3 4 5 6 7 8 9 10 11 12 17 18 19 20 13 14 15 16 25 23 22 24 21 26 27",
}
_WEDGE_BEFORE_9_7 = "1 3 2 4 6 5 9 8 7 15 14 13 10 12 11 18 17 16"
_TENSOR_ORDER = (0, 1, 2, 3, 5, 4)
_AXES = {"vector": ("X", "Y", "Z"), "tensor": ("XX", "YY", "ZZ", "XY", "YZ", "XZ"), "scalar": ("",)}
_TYPE_NAMES = {"<f8": "Float64", "<i8": "Int64", "<i4": "Int32", "u1": "UInt8"}
_MOST_GROUP_ARRAYS = 250


@dataclass(frozen=True)
class _Array:
    """`values` is called only when the array's turn comes, so that one array at a time is in memory."""

    section: str
    name: str
    dtype: str
    shape: tuple[int, ...]
    values: Callable[[], Values]
    components: Sequence[str] = ()

    @property
    def size(self) -> int:
        return math.prod(self.shape) * np.dtype(self.dtype).itemsize


def _held(section: str, name: str, dtype: str, values: Values) -> _Array:
    stored = np.ascontiguousarray(values, dtype)
    return _Array(section, name, dtype, stored.shape, lambda: stored)


def write(plan: Plan, output: Output) -> None:
    frames, path = Timeline(plan, one_line).frames, PurePath(output.name)
    single = path.suffix.lower() == ".vtu"
    if single and len(frames) > 1:
        raise OutputError(
            f"{output.name}: a .vtu file holds one step, not {len(frames):,}; name a .pvd file instead"
        )
    names = (
        [output.name]
        if single
        else [f"{path.stem}_{number:04d}.vtu" for number in range(len(frames))]
    )
    if not single:
        lines = (
            f'<DataSet timestep="{f.time!r}" file="{escape(name)}"/>\n'
            for f, name in zip(frames, names, strict=True)
        )
        output.write(
            [f"{_opening('Collection')}{''.join(lines)}</Collection>\n</VTKFile>\n".encode()]
        )
    fixed = _mesh_arrays(plan.mesh, plan.options["vtk_wedges"] == "9.6")
    for frame, name in zip(frames, names, strict=True):
        output.write(_grid(plan.mesh, [*_frame_arrays(plan.mesh, frame), *fixed]), name)


def _opening(kind: str) -> str:
    attributes = f'type="{kind}" version="1.0" byte_order="LittleEndian" header_type="UInt64"'
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile {attributes}>\n<{kind}>\n'


def _order(cell_type: CellType, old_wedges: bool) -> Indices:
    shape = cell_type.shape.name
    return cell_type.node_order(
        _WEDGE_BEFORE_9_7 if old_wedges and shape == "PENTA" else _ASTER_TO_VTK.get(shape)
    )


def _mesh_arrays(mesh: Mesh, old_wedges: bool) -> list[_Array]:
    counts, types = np.diff(mesh.offsets), [block.cell_type for block in mesh.blocks]
    nodes = [
        block.connectivity[:, _order(block.cell_type, old_wedges)].ravel() for block in mesh.blocks
    ]
    return [
        _held("Points", "Points", "<f8", mesh.coordinates),
        _held("Cells", "connectivity", "<i4", np.concatenate([np.empty(0, np.int32), *nodes])),
        _held(
            "Cells",
            "offsets",
            "<i8",
            np.repeat([each.node_count for each in types], counts).cumsum(),
        ),
        _held(
            "Cells", "types", "u1", np.repeat([_TYPE_NUMBERS[each.name] for each in types], counts)
        ),
        _held("PointData", "node_label", "<i8", mesh.node_labels),
        _held("CellData", "cell_label", "<i8", mesh.cell_labels),
        *_group_arrays("PointData", "node", mesh.node_groups, mesh.node_count),
        *_group_arrays("CellData", "cell", mesh.cell_groups, mesh.cell_count),
    ]


def _group_arrays(
    section: str, kind: str, groups: Mapping[str, Indices], count: int
) -> Iterator[_Array]:
    """One array of 0 and 1 per group. Past a few hundred: one of families, and the list of each group's families."""

    def marks(members: Indices) -> Values:
        marked = np.zeros(count, np.uint8)
        marked[members] = 1
        return marked

    if len(groups) <= _MOST_GROUP_ARRAYS:
        for name, members in groups.items():
            yield _Array(section, f"group_{name}", "u1", (count,), partial(marks, members))
        return
    numbers, _ = families_from(groups, count)
    yield _held(section, f"{kind}_family", "<i4", numbers)
    for name, members in groups.items():
        yield _held("FieldData", f"{kind}_group_{name}", "<i4", np.unique(numbers[members]))


def _frame_arrays(mesh: Mesh, frame: Frame) -> Iterator[_Array]:
    if frame.step:
        for name, value in {"order": frame.step.order, **frame.step.access}.items():
            if not isinstance(value, str):
                yield _held(
                    "FieldData",
                    name,
                    "<f8" if isinstance(value, float) else "<i8",
                    np.array([value]),
                )
    for variable, (field, step) in frame.values.items():
        section, count = (
            ("PointData", mesh.node_count)
            if field.location == "nodes"
            else ("CellData", mesh.cell_count)
        )
        table = cache(partial(field.dense, step, count))
        for name, bundle in zip(variable.names, variable.bundles, strict=True):
            slots = (
                tuple(bundle.slots[rank] for rank in _TENSOR_ORDER)
                if bundle.kind == "tensor"
                else bundle.slots
            )
            names = [
                axis if slot is None else field.components[slot]
                for slot, axis in zip(slots, _AXES[bundle.kind], strict=True)
            ]
            yield _Array(
                section,
                name,
                "<f8",
                (count, len(slots)),
                partial(_bundle_values, table, slots),
                names,
            )


def _bundle_values(table: Callable[[], Values], slots: tuple[int | None, ...]) -> Values:
    values = columns_of(table(), slots)
    if None in slots:
        values[np.isnan(values).any(axis=1)] = np.nan
    return values


def _grid(mesh: Mesh, arrays: list[_Array]) -> Iterator[Piece]:
    sections = ("FieldData", "PointData", "CellData", "Points", "Cells")
    arrays.sort(key=lambda array: sections.index(array.section))
    text, offset = _opening("UnstructuredGrid"), 0
    for section in sections:
        members = [array for array in arrays if array.section == section]
        text += (
            f'<Piece NumberOfPoints="{mesh.node_count}" NumberOfCells="{mesh.cell_count}">\n'
            * (section == "PointData")
        )
        text += f"<{section}>\n"
        for array, name in zip(
            members, distinct((array.name for array in members), one_line), strict=True
        ):
            names = "".join(
                f' ComponentName{k}="{escape(one_line(each))}"'
                for k, each in enumerate(array.components)
            )
            text += (
                f'<DataArray type="{_TYPE_NAMES[array.dtype]}" Name="{escape(name)}" NumberOfTuples="{array.shape[0]}" '
                f'NumberOfComponents="{math.prod(array.shape[1:])}"{names} format="appended" offset="{offset}"/>\n'
            )
            offset += 8 + array.size
        text += f"</{section}>\n"
    yield (text + '</Piece>\n</UnstructuredGrid>\n<AppendedData encoding="raw">\n_').encode()
    while arrays:
        array = arrays.pop(0)
        yield from (np.array([array.size], "<u8"), array.values())
    yield b"\n</AppendedData>\n</VTKFile>\n"


def review(plan: Plan) -> Iterator[Notice]:
    timeline = Timeline(plan, one_line)
    yield from timeline.variable_notices("arrays need distinct names")
    yield from timeline.clock_notices()
    yield from guess_notices(plan)
    for kind, groups in (("node", plan.mesh.node_groups), ("cell", plan.mesh.cell_groups)):
        if len(groups) > _MOST_GROUP_ARRAYS:
            message = (
                f"{counted(len(groups), kind + ' group')} are too many for an array each: see the array {kind}_family, "
                "and each group's families in the field data."
            )
            yield Notice("many-groups", len(groups), message, loss=False)
