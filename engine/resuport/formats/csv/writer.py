"""Write one table per field, with one row per step and point. With no field, the table is that of the nodes."""

from __future__ import annotations

import codecs
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import PurePath

import numpy as np

from resuport.formats.losses import guess_notices
from resuport.formats.output import Output, Piece
from resuport.model.arrays import Indices, Reals, Values
from resuport.model.field import Field, Patch
from resuport.model.interpolation import shape_values
from resuport.model.mesh import Mesh
from resuport.model.naming import distinct, identifier, one_line
from resuport.model.notice import Notice, counted
from resuport.model.step import Parameter
from resuport.planning.plan import Block, Plan
from resuport.records import Column, Integer, Layout, Real, squeezed

_KEYS = {
    "nodes": ["node"],
    "cell_nodes": ["cell", "node"],
    "gauss_points": ["cell", "point"],
    "cells": ["cell"],
}
_DOUBLE, _SINGLE = Real.parse("1PE24.16", keep_letter=True), Real.parse("1PE15.8")

# Rows lose their blanks, and may have their points made commas. These stand for the blanks and points of texts.
_SHIELD = bytes.maketrans(b" .", b"\1\2")


@dataclass(frozen=True)
class _Dialect:
    separator: str

    def cell(self, value: Parameter | None) -> str:
        if not isinstance(value, str):
            return (
                ""
                if value is None
                else repr(value).replace(".", "," if self.separator == ";" else ".")
            )
        text = one_line(value)
        # A spreadsheet would run a text that starts like a formula.
        text = "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
        return '"' + text.replace('"', '""') + '"' if set(text) & set(',;"') else text

    def heading(self, names: Iterable[str]) -> bytes:
        line = self.separator.join(map(self.cell, distinct(names))) + "\n"
        # Without the mark, Excel reads UTF-8 as the local code page.
        return line.encode() if line.isascii() else codecs.BOM_UTF8 + line.encode()

    def rows(
        self, constants: Iterable[Parameter | None], labels: Indices, columns: Layout
    ) -> Piece:
        start = (
            "".join(self.cell(value) + self.separator for value in constants)
            .encode()
            .translate(_SHIELD)
        )
        table = bytes.maketrans(b"\1\2.", b" ." + (b"," if self.separator == ";" else b"."))
        return squeezed([start, Column(labels, Integer(10)), *columns, b"\n"], b" ", table)

    def numbers(self, values: Values) -> Column:
        form = (
            Integer(20)
            if values.dtype.kind in "iu"
            else _SINGLE
            if values.dtype == np.float32
            else _DOUBLE
        )
        return Column(values, form, self.separator.encode())


def write(plan: Plan, output: Output) -> None:
    dialect, path = _Dialect(";" if plan.options["csv_semicolons"] else ","), PurePath(output.name)
    tables: dict[tuple[str, str, tuple[str, ...], int], list[tuple[Block, Field]]] = defaultdict(
        list
    )
    for block in plan.blocks:
        for field in block.result.fields:
            # One layer or one part of a field is another table than another layer or part.
            name = "_".join(
                map(
                    str, filter(None, [field.name, block.selection.sub_point, block.selection.part])
                )
            )
            tables[block.result.name, name, field.components, id(block.mesh)].append((block, field))
    if not tables:
        nodes = dialect.rows((), plan.mesh.node_labels, [dialect.numbers(plan.mesh.coordinates)])
        output.write([dialect.heading(["node", "x", "y", "z"]), nodes])
    several = len({result for result, *_ in tables}) > 1
    names = distinct(
        (f"{key[0]}_{key[1]}" if several else key[1] for key in tables),
        identifier,
        80,
        fold_case=True,
    )
    for name, members in zip(names, tables.values(), strict=True):
        output.write(
            _table(members, dialect),
            f"{path.stem}_{name}{path.suffix}" if len(tables) > 1 else None,
        )


def _table(members: list[tuple[Block, Field]], dialect: _Dialect) -> Iterator[Piece]:
    mesh, first = members[0][0].mesh, members[0][1]
    steps = [(field, step) for _, field in members for step in field.steps]
    access = list(dict.fromkeys(name for _, step in steps for name in step.access))
    repeated = len({step.order for _, step in steps}) < len({step for _, step in steps})
    access = ["iteration"] * repeated + access
    layered = any(patch.sub_points > 1 for field, step in steps for patch in field.patches(step))
    components = [
        name + part
        for name in first.components
        for part in (("_real", "_imag") if first.is_complex else ("",))
    ]
    axes = [] if mesh.placeholder else ["x", "y", "z"]
    yield dialect.heading(
        ["step", *access, *_KEYS[first.location], *["sub_point"] * layered, *axes, *components]
    )
    for field, step in steps:
        for patch in field.patches(step):
            for entities, values in patch.chunks(len(field.components)):
                owners, points, sub_points = np.indices(values.shape[:3]).reshape(3, -1)
                keys: list[Indices] = [sub_points + 1] * layered
                if patch.cell_type and field.location == "cell_nodes":
                    keys.insert(
                        0,
                        mesh.node_labels[
                            mesh.connectivity_of(patch.cell_type, entities)[owners, points]
                        ],
                    )
                elif field.location == "gauss_points":
                    keys.insert(0, points + 1)
                columns: list[bytes | Column] = [dialect.numbers(key) for key in keys]
                columns += (
                    [dialect.numbers(_places(mesh, field, patch, entities)[owners, points])]
                    if axes
                    else []
                )
                for rank, column in enumerate(values.reshape(len(owners), -1).T):
                    for part in (column.real, column.imag) if field.is_complex else (column,):
                        columns.append(
                            dialect.separator.encode()
                            if rank in patch.absent
                            else dialect.numbers(part)
                        )
                labels = (mesh.cell_labels if patch.cell_type else mesh.node_labels)[entities][
                    owners
                ]
                yield dialect.rows(
                    [step.order, *(getattr(step, name) for name in access)], labels, columns
                )


def _shapes(patch: Patch) -> Reals | None:
    return shape_values(patch.cell_type, patch.rule) if patch.cell_type and patch.rule else None


def _places(mesh: Mesh, field: Field, patch: Patch, entities: Indices) -> Reals:
    """(entities, points, 3). A value of a whole cell lies at the mean of its corners."""
    if patch.cell_type is None:
        return mesh.coordinates[entities, None]
    nodes = mesh.coordinates[mesh.connectivity_of(patch.cell_type, entities)]
    if field.location == "cell_nodes":
        return nodes
    shapes = _shapes(patch)
    centres: Reals = nodes[:, : patch.cell_type.corner_count].mean(axis=1, keepdims=True)
    return centres.repeat(patch.points, axis=1) if shapes is None else shapes @ nodes


def review(plan: Plan) -> Iterator[Notice]:
    yield from guess_notices(plan)
    if plan.meshes[0].written and (count := plan.mesh.cell_count):
        message = (
            f"A table has no place for the mesh's {counted(count, 'cell')}; no value is affected. "
            "Leave the mesh out (--no-mesh) if you need the values only."
        )
        yield Notice("unheld-cells", count, message)
    for field in (field for field in plan.fields if field.location == "gauss_points"):
        patches = field.patches(field.steps[-1])
        if count := sum(
            len(patch) for patch in patches if patch.points > 1 and _shapes(patch) is None
        ):
            message = f"{field.name} has no point positions on {counted(count, 'cell')}; x, y, z give the centre."
            yield Notice("unplaced-points", count, message)
