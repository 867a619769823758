"""The sections of a mesh. Cells of one type that share their groups make one entity."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from resuport.formats.gmsh.tables import (
    NAME_WIDTH,
    REAL,
    TYPE_NUMBERS,
    aster_to_gmsh,
    quotable,
    tag_format,
)
from resuport.formats.writing.output import Piece
from resuport.model.arrays import Indices
from resuport.model.cells import CellType
from resuport.model.mesh import Mesh
from resuport.model.naming import distinct
from resuport.model.topology.families import families_from
from resuport.records import Column, Lookup, rows


class _Entity(NamedTuple):
    dimension: int
    tag: int
    groups: tuple[str, ...]


@dataclass(frozen=True)
class _Run:
    """The cells of one entity, of one type. Gmsh fails on a mix of linear and quadratic cells."""

    entity: _Entity
    cell_type: CellType
    cells: Indices


def group_names(mesh: Mesh) -> list[str]:
    """The names under which the cell groups are written."""
    return distinct(mesh.cell_groups, quotable, NAME_WIDTH)


def mesh_sections(mesh: Mesh) -> Iterator[Piece]:
    """The physical names, entities, nodes and elements."""
    runs = _runs(mesh)
    entities = [run.entity for run in runs] or [_Entity(0, 1, ())]
    group_tags = {name: tag for tag, name in enumerate(mesh.cell_groups, 1)}
    yield _physical_names(mesh, entities, group_tags)
    yield _entities(mesh, entities, group_tags)
    yield from _nodes(mesh, max(entities))
    yield from _elements(mesh, runs)


def _runs(mesh: Mesh) -> list[_Run]:
    numbers, families = families_from(mesh.cell_groups, mesh.cell_count)
    runs: list[_Run] = []
    for block, span in mesh.spans():
        order = np.argsort(numbers[span], kind="stable") + span.start
        present, starts = np.unique(numbers[order], return_index=True)
        for family, cells in zip(present.tolist(), np.split(order, starts[1:]), strict=True):
            entity = _Entity(block.cell_type.dimension, len(runs) + 1, families.get(family, ()))
            runs.append(_Run(entity, block.cell_type, cells))
    return runs


def _section(name: str, lines: list[str]) -> bytes:
    return "\n".join([f"${name}", *lines, f"$End{name}\n"]).encode()


def _physical_names(mesh: Mesh, entities: list[_Entity], group_tags: dict[str, int]) -> bytes:
    """Return $PhysicalNames. A group gets one entry for each dimension of its cells."""
    names = group_names(mesh)
    physical: set[tuple[int, int]] = set()
    for entity in entities:
        physical.update((entity.dimension, group_tags[name]) for name in entity.groups)
    lines = [f'{dimension} {tag} "{names[tag - 1]}"' for dimension, tag in sorted(physical)]
    return _section("PhysicalNames", [str(len(lines)), *lines])


def _entities(mesh: Mesh, entities: list[_Entity], group_tags: dict[str, int]) -> bytes:
    counts = Counter(entity.dimension for entity in entities)
    lowest = mesh.coordinates.min(axis=0).tolist()
    highest = mesh.coordinates.max(axis=0).tolist()
    lines = [" ".join(str(counts[dimension]) for dimension in range(4))]
    for entity in entities:
        groups = [len(entity.groups), *(group_tags[name] for name in entity.groups)]
        if entity.dimension == 0:
            numbers = [entity.tag, *lowest, *groups]
        else:
            boundary_count = 0
            numbers = [entity.tag, *lowest, *highest, *groups, boundary_count]
        lines.append(" ".join(map(str, numbers)))
    return _section("Entities", lines)


def _tag_range(tags: Indices) -> str:
    if not len(tags):
        return "0 0"
    return f"{tags.min()} {tags.max()}"


def _nodes(mesh: Mesh, owner: _Entity) -> Iterator[Piece]:
    tags = mesh.node_labels
    yield f"$Nodes\n1 {len(tags)} {_tag_range(tags)}\n".encode()
    yield f"{owner.dimension} {owner.tag} 0 {len(tags)}\n".encode()
    yield rows([Column(tags, tag_format(tags), end=b"\n")])
    yield rows([Column(mesh.coordinates, REAL, b" ", end=b"\n")])
    yield b"$EndNodes\n"


def _elements(mesh: Mesh, runs: list[_Run]) -> Iterator[Piece]:
    node_tags = Lookup(mesh.node_labels, tag_format(mesh.node_labels).width)
    cell_tag = tag_format(mesh.cell_labels)
    yield f"$Elements\n{len(runs)} {mesh.cell_count} {_tag_range(mesh.cell_labels)}\n".encode()
    for run in runs:
        type_number = TYPE_NUMBERS[run.cell_type.name]
        yield f"{run.entity.dimension} {run.entity.tag} {type_number} {len(run.cells)}\n".encode()
        nodes = mesh.connectivity_of(run.cell_type, run.cells)[:, aster_to_gmsh(run.cell_type)]
        tags = Column(mesh.cell_labels[run.cells], cell_tag)
        yield rows([tags, Column(nodes, node_tags, b" ", end=b"\n")])
    yield b"$EndElements\n"
