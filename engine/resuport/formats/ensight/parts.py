"""A mesh shared out among parts, each with its own list of nodes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from resuport.model.arrays import Indices, no_indices
from resuport.model.cells import CellType
from resuport.model.mesh import Mesh
from resuport.model.naming import distinct
from resuport.model.notice import Notice, counted, listed

NAME_WIDTH = 79


@dataclass(frozen=True)
class Part:
    name: str
    nodes: Indices
    cells: list[tuple[CellType, Indices]]


def cells_by_part(mesh: Mesh, mode: str) -> list[tuple[str, Indices]]:
    """In the exclusive mode a cell goes to its smallest group. Cells in no group make a part named after the mesh."""
    groups = {} if mode == "single" else mesh.cell_groups
    owners = np.full(mesh.cell_count, len(groups), np.int32)
    for rank, members in sorted(
        enumerate(groups.values()), key=lambda pair: (-len(pair[1]), -pair[0])
    ):
        owners[members] = rank
    found = [
        (name, np.sort(members if mode == "overlapping" else members[owners[members] == rank]))
        for rank, (name, members) in enumerate(groups.items())
    ]
    return [*found, (mesh.name, np.flatnonzero(owners == len(groups)))]


def parts_of(mesh: Mesh, mode: str) -> list[Part]:
    found = [(name, cells) for name, cells in cells_by_part(mesh, mode) if len(cells)] or [
        (mesh.name, no_indices())
    ]
    parts, used = [], np.zeros(mesh.node_count, bool)
    for name, (_, cells) in zip(
        distinct((name for name, _ in found), width=NAME_WIDTH), found, strict=True
    ):
        runs = np.split(cells, np.searchsorted(cells, mesh.offsets[1:-1]))
        typed = [
            (block.cell_type, run)
            for block, run in zip(mesh.blocks, runs, strict=False)
            if len(run)
        ]
        corners = np.concatenate(
            [no_indices(), *(mesh.connectivity_of(*pair).ravel("K") for pair in typed)]
        )
        nodes = _distinct(corners, mesh.node_count)
        used[nodes] = True
        parts.append(Part(name, nodes, typed))
    # Nodes of no cell may still have values, so the last part takes them in.
    last = parts.pop()
    return [
        *parts,
        replace(last, nodes=np.sort(np.concatenate([last.nodes, np.flatnonzero(~used)]))),
    ]


def _distinct(nodes: Indices, count: int) -> Indices:
    if len(nodes) < count // 16:
        return np.unique(nodes)
    marked = np.zeros(count, bool)
    marked[nodes] = True
    return np.flatnonzero(marked)


def part_notices(mesh: Mesh, mode: str) -> Iterator[Notice]:
    sizes = dict(
        zip(mesh.cell_groups, (len(cells) for _, cells in cells_by_part(mesh, mode)), strict=False)
    )
    if mode == "single" and mesh.cell_groups:
        count = len(mesh.cell_groups)
        yield Notice(
            "unheld-groups",
            count,
            f"{counted(count, 'cell group')} left out: the mesh is one part.",
        )
    elif cut := [name for name, members in mesh.cell_groups.items() if sizes[name] < len(members)]:
        message = (
            f"The parts of {counted(len(cut), 'group')} lack the cells that smaller groups also have, so that none is "
            f"drawn twice: {listed(cut)}."
        )
        yield Notice("overlapping-groups", len(cut), message)
