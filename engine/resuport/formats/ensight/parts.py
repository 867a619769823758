"""The division of a mesh into EnSight parts, each with its own list of nodes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from resuport.messages import listed, say, say_count
from resuport.model.arrays import Indices, no_indices
from resuport.model.cells import CellType
from resuport.model.mesh import Mesh
from resuport.model.naming import distinct, renaming_notices
from resuport.model.notice import Notice
from resuport.remedy import Remedy

NAME_WIDTH = 79
"""The bytes that an item of text holds."""


@dataclass(frozen=True)
class EnsightPart:
    """Some cells, by type, and their nodes: positions in the mesh, ascending."""

    name: str
    nodes: Indices
    cells: dict[CellType, Indices]


def parts_of(mesh: Mesh, mode: str) -> list[EnsightPart]:
    """Return the parts that have cells. Cells in no group form a part named after the mesh."""
    by_group, ungrouped = _cells_by_part(mesh, mode)
    names = [name for name, cells in by_group.items() if len(cells)]
    members = [by_group[name] for name in names]
    if len(ungrouped) or not names:
        names.append(mesh.name)
        members.append(ungrouped)
    parts = []
    used = np.zeros(mesh.node_count, bool)
    for name, cells in zip(distinct(names, width=NAME_WIDTH), members, strict=True):
        parts.append(_part(mesh, name, cells))
        used[parts[-1].nodes] = True
    # Nodes in no cell may still have values, so add them to the last part.
    nodes = np.sort(np.concatenate([parts[-1].nodes, np.flatnonzero(~used)]))
    parts[-1] = replace(parts[-1], nodes=nodes)
    return parts


def _cells_by_part(mesh: Mesh, mode: str) -> tuple[dict[str, Indices], Indices]:
    """Return the cells of each group's part, and the cells that are in no group.

    In the mode `exclusive`, a cell goes only to its smallest group.
    """
    if mode == "single":
        return {}, np.arange(mesh.cell_count)
    groups = list(mesh.cell_groups.values())
    owners = np.full(mesh.cell_count, -1, np.int32)
    for rank in sorted(
        range(len(groups)), key=lambda rank: (len(groups[rank]), rank), reverse=True
    ):
        owners[groups[rank]] = rank
    by_group = {}
    for rank, (name, members) in enumerate(mesh.cell_groups.items()):
        if mode == "exclusive":
            members = members[owners[members] == rank]
        by_group[name] = np.sort(members)
    return by_group, np.flatnonzero(owners < 0)


def _part(mesh: Mesh, name: str, cells: Indices) -> EnsightPart:
    runs = np.split(cells, np.searchsorted(cells, mesh.offsets[1:-1]))
    by_type = {}
    nodes = [no_indices()]
    for block, run in zip(mesh.blocks, runs, strict=False):
        if len(run):
            by_type[block.cell_type] = run
            nodes.append(mesh.connectivity_of(block.cell_type, run).ravel("K"))
    return EnsightPart(name, _each_once(np.concatenate(nodes), mesh.node_count), by_type)


def _each_once(nodes: Indices, node_count: int) -> Indices:
    if len(nodes) < node_count // 16:
        return np.unique(nodes)
    marked = np.zeros(node_count, bool)
    marked[nodes] = True
    return np.flatnonzero(marked)


def part_notices(mesh: Mesh, mode: str) -> Iterator[Notice]:
    """Yield the notices for cell groups that are left out, reduced or renamed."""
    groups = mesh.cell_groups
    if not groups:
        return
    remedy = Remedy(label=say("Keep each group whole"), options={"ensight_parts": "overlapping"})
    if mode == "single":
        message = say_count(
            len(groups),
            "{count:,} cell group left out: the mesh is one part.",
            "{count:,} cell groups left out: the mesh is one part.",
        )
        yield Notice("unheld-groups", len(groups), message, remedy=remedy)
        return
    by_group, _ = _cells_by_part(mesh, mode)
    reduced = [name for name in groups if len(by_group[name]) < len(groups[name])]
    if reduced:
        message = say_count(
            len(reduced),
            "{count:,} group loses the cells that it shares with smaller groups, so that no cell "
            "is drawn twice: {names}.",
            "{count:,} groups lose the cells that they share with smaller groups, so that no cell "
            "is drawn twice: {names}.",
            names=listed(reduced),
        )
        yield Notice("overlapping-groups", len(reduced), message, remedy=remedy)
    rule = say("EnSight takes part names of at most 79 bytes")
    yield from renaming_notices(groups, distinct(groups, width=NAME_WIDTH), "group", rule)
