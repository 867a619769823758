"""Write a Gmsh mesh and its views. Cells of one type that share their groups make one entity."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from resuport.errors import SelectionError
from resuport.formats.losses import filled_notices, node_group_notices
from resuport.formats.output import Output, Piece
from resuport.formats.timeline import Timeline, columns_of, usual_bundles
from resuport.model.arrays import Indices
from resuport.model.cells import CELL_TYPES, CellType
from resuport.model.families import families_from
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.naming import distinct, one_line, renaming_notices
from resuport.model.notice import Notice
from resuport.model.quantities import Bundle
from resuport.model.step import Step
from resuport.planning.plan import Block, Plan
from resuport.records import Column, Integer, Lookup, Real, rows

_TYPE_NUMBERS = dict(
    zip(
        CELL_TYPES,
        (15, 1, 8, 26, 2, 3, 9, 0, 16, 10, 4, 7, 6, 5, 11, 19, 18, 13, 17, 12),
        strict=True,
    )
)

# Gmsh node k is Aster node list[k], from 1.
_ASTER_TO_GMSH = {
    "TETRA": "1 2 3 4 5 6 7 8 10 9",
    "PYRAM": "1 2 3 4 5 6 9 10 7 11 8 12 13",
    "PENTA": "1 2 3 4 5 6 7 9 10 8 11 12 13 15 14 16 18 17",
    "HEXA": "1 2 3 4 5 6 7 8 9 12 13 10 14 11 15 16 17 20 18 19 21 22 25 23 24 26 27",
}
_FULL_TENSOR = (0, 3, 4, 3, 1, 5, 4, 5, 2)
_SECTIONS = {"nodes": "NodeData", "cells": "ElementData", "cell_nodes": "ElementNodeData"}
_REAL = Real.parse("1PE24.16", keep_letter=True)
_NAME_WIDTH = 120


@dataclass(frozen=True)
class _Run:
    """The cells of one entity. Gmsh's own functions go wrong on an entity that mixes linear and quadratic cells."""

    entity: tuple[int, int]
    cell_type: CellType
    cells: Indices


def _order(cell_type: CellType) -> Indices:
    return cell_type.node_order(_ASTER_TO_GMSH.get(cell_type.shape.name))


def _quotable(name: str) -> str:
    return one_line(name).replace('"', "'")


def _bundles(block: Block, field: Field) -> list[Bundle]:
    kind, count = block.options["gmsh_components"], len(field.components)
    if kind == "auto":
        return usual_bundles(block, field)
    if kind == "scalar":
        return [Bundle("scalar", name, (rank,)) for rank, name in enumerate(field.components)]
    plane, full = (2, 3) if kind == "vector" else (4, 6)
    if count not in (plane, full):
        raise SelectionError(
            f"a {kind} has {plane} or {full} components; {field.name} has {count}",
            "gmsh_components",
        )
    return [
        Bundle(
            "vector" if kind == "vector" else "tensor",
            str(kind),
            (*range(count), *[None] * (full - count)),
        )
    ]


def _timeline(plan: Plan) -> Timeline:
    return Timeline(plan, _quotable, _NAME_WIDTH, _bundles)


def write(plan: Plan, output: Output) -> None:
    output.write(_sections(plan))


def _sections(plan: Plan) -> Iterator[Piece]:
    yield b"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
    yield from _mesh(plan.mesh)
    timeline = _timeline(plan)
    for variable in timeline.variables:
        held = [frame.values[variable] for frame in timeline.frames if variable in frame.values]
        for name, bundle in zip(variable.names, variable.bundles, strict=True):
            for index, (field, step) in enumerate(held[: 1 if variable.lone else None]):
                yield from _view(plan.mesh, name, bundle, field, step, index)


def _tag(labels: Indices) -> Integer:
    return Integer(len(str(labels.max(initial=1))))


def _mesh(mesh: Mesh) -> Iterator[Piece]:
    numbers, families = families_from(mesh.cell_groups, mesh.cell_count)
    runs: list[_Run] = []
    entities: dict[tuple[int, int], tuple[str, ...]] = {}
    for block, span in mesh.spans():
        order = np.argsort(numbers[span], kind="stable") + span.start
        present, starts = np.unique(numbers[order], return_index=True)
        for family, cells in zip(present.tolist(), np.split(order, starts[1:]), strict=True):
            runs.append(_Run((block.cell_type.dimension, len(runs) + 1), block.cell_type, cells))
            entities[runs[-1].entity] = families.get(family, ())
    entities = entities or {(0, 1): ()}
    yield _groups(mesh, entities).encode()

    labels, (dimension, tag) = mesh.node_labels, max(entities)
    yield f"$Nodes\n1 {len(labels)} {labels.min()} {labels.max()}\n{dimension} {tag} 0 {len(labels)}\n".encode()
    yield rows([Column(labels, _tag(labels), end=b"\n")])
    yield rows([Column(mesh.coordinates, _REAL, b" ", end=b"\n")])
    extremes = (mesh.cell_labels.min(), mesh.cell_labels.max()) if runs else (0, 0)
    yield f"$EndNodes\n$Elements\n{len(runs)} {mesh.cell_count} {extremes[0]} {extremes[1]}\n".encode()
    node_tags, cell_tag = Lookup(labels, _tag(labels).width), _tag(mesh.cell_labels)
    for run in runs:
        yield f"{run.entity[0]} {run.entity[1]} {_TYPE_NUMBERS[run.cell_type.name]} {len(run.cells)}\n".encode()
        nodes = mesh.connectivity_of(run.cell_type, run.cells)[:, _order(run.cell_type)]
        yield rows(
            [
                Column(mesh.cell_labels[run.cells], cell_tag),
                Column(nodes, node_tags, b" ", end=b"\n"),
            ]
        )
    yield b"$EndElements\n"


def _groups(mesh: Mesh, entities: dict[tuple[int, int], tuple[str, ...]]) -> str:
    """A group of several dimensions becomes one physical group in each, under one name."""
    tags = {name: tag for tag, name in enumerate(mesh.cell_groups, 1)}
    names = distinct(mesh.cell_groups, _quotable, _NAME_WIDTH)
    physical = sorted(
        {(dimension, tags[name]) for (dimension, _), groups in entities.items() for name in groups}
    )
    lines = [
        "$PhysicalNames",
        str(len(physical)),
        *(f'{d} {tag} "{names[tag - 1]}"' for d, tag in physical),
    ]
    counts = Counter(dimension for dimension, _ in entities)
    lines += [
        "$EndPhysicalNames",
        "$Entities",
        " ".join(str(counts[dimension]) for dimension in range(4)),
    ]
    box = [*mesh.coordinates.min(axis=0).tolist(), *mesh.coordinates.max(axis=0).tolist()]
    for (dimension, tag), groups in entities.items():
        place, boundary = (box, [0]) if dimension else (box[:3], [])
        lines.append(
            " ".join(
                map(str, [tag, *place, len(groups), *(tags[name] for name in groups), *boundary])
            )
        )
    return "\n".join([*lines, "$EndEntities\n"])


def _view(
    mesh: Mesh, name: str, bundle: Bundle, field: Field, step: Step, index: int
) -> Iterator[Piece]:
    slots = (
        tuple(bundle.slots[rank] for rank in _FULL_TENSOR)
        if bundle.kind == "tensor"
        else bundle.slots
    )
    patches = [patch for patch in field.patches(step) if not set(slots) - {None} <= patch.absent]
    section, labels = (
        _SECTIONS[field.location],
        mesh.node_labels if field.location == "nodes" else mesh.cell_labels,
    )
    time, tag = float(step.order) if step.value is None else step.value, _tag(labels)
    yield f'${section}\n1\n"{name}"\n1\n{time!r}\n3\n{index}\n{len(slots)}\n{sum(map(len, patches))}\n'.encode()
    for patch in patches:
        order = (
            _order(patch.cell_type) if patch.cell_type and field.location == "cell_nodes" else None
        )
        for entities, values in patch.chunks(len(field.components)):
            table = columns_of(values if order is None else values[:, order], slots).reshape(
                len(entities), -1
            )
            count = b"" if order is None else b" %d" % len(order)
            yield rows(
                [Column(labels[entities], tag), count, Column(table, _REAL, b" ", end=b"\n")]
            )
    yield f"$End{section}\n".encode()


def review(plan: Plan) -> Iterator[Notice]:
    rule, groups = "Gmsh takes short, distinct names without double quotes", plan.mesh.cell_groups
    yield from _timeline(plan).variable_notices(rule)
    yield from renaming_notices(groups, distinct(groups, _quotable, _NAME_WIDTH), "group", rule)
    yield from node_group_notices(plan)
    yield from filled_notices(plan)
