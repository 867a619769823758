"""The mesh as it will be written: cut down by the restriction and the model, then fitted to the format."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from resuport.errors import SelectionError
from resuport.model.arrays import Indices, Mask, no_indices, positions_in
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import MODELLINGS, CellBlock, Mesh, ranks
from resuport.model.notice import Notice, counted, listed
from resuport.planning.declaration import Capabilities
from resuport.planning.lookup import Findings
from resuport.planning.region import Finder
from resuport.planning.selection import ModelPart, Restriction

# Each kind also takes the cells of its boundary, as Code_Aster's modellings do.
_MODEL_DIMENSIONS = {"3d": (1, 2, 3), "beam": (1,), "discrete": (0, 1)}
_SURFACE_DIMENSIONS = (1, 2)


@dataclass(frozen=True, eq=False)
class MeshPlan:
    """`nodes` and `cells` give the position in `source` of each node and cell of `mesh`.

    `written` is false when only values go out.
    """

    source: Mesh
    mesh: Mesh
    nodes: Indices
    cells: Indices
    written: bool


def plan_mesh(
    finder: Finder,
    restriction: Restriction | None,
    model: Sequence[ModelPart],
    capabilities: Capabilities,
    format_title: str,
    written: bool,
) -> MeshPlan:
    source, findings = finder.mesh, finder.findings
    chosen, mesh = np.ones(source.cell_count, bool), source
    nodes: Indices = np.arange(source.node_count, dtype=np.int32)
    if restriction:
        chosen, nodes, mesh = _restricted(finder, restriction)
    modelling = _modelling(replace(finder, subject="model"), model) if model else None
    if modelling is not None:
        idle = np.flatnonzero(chosen & (modelling < 0))
        chosen, mesh = chosen & (modelling >= 0), replace(mesh, modelling=modelling)
        if not chosen.any():
            raise SelectionError("no cell that is kept suits the model", "model")
        if len(idle):
            message = f"{counted(len(idle), 'cell')} in no part of the model left out."
            findings.add(Notice("outside-model", len(idle), message, loss=False, cells=idle))

    changed = any(block.cell_type.name in capabilities.cells for block in source.blocks)
    if restriction or modelling is not None or changed:
        cells, blocks = _fitted(source, chosen, capabilities.cells, format_title, findings)
        groups, mesh = list(mesh.cell_groups), _extracted(mesh, nodes, cells, blocks)
        lost = [
            name
            for name in groups
            if name not in mesh.cell_groups and chosen[source.cell_groups[name]].any()
        ]
        if lost and written:
            message = f"{counted(len(lost), 'cell group')} left out, having no cell that is written: {listed(lost)}."
            findings.add(Notice("empty-groups", len(lost), message))
    else:
        cells = np.arange(source.cell_count, dtype=np.int32)
    return MeshPlan(source, mesh, nodes, cells, written)


def _restricted(finder: Finder, restriction: Restriction) -> tuple[Mask, Indices, Mesh]:
    """The kept cells and nodes, and the whole mesh with the labels and groups that they will have."""
    mesh = finder.mesh
    listed_groups = finder.cell_groups(restriction.cell_groups)
    chosen = finder.cells(restriction.cells, listed_groups)
    if not chosen.any():
        raise SelectionError(
            "the cut mesh is empty: choose a cell group, or some cells", "restriction"
        )
    used = mesh.nodes_of(chosen)
    node_groups = finder.node_groups(restriction.keep_node_groups)
    for name in node_groups:
        if len(outside := mesh.node_groups[name][~used[mesh.node_groups[name]]]):
            message = (
                f"Node group {name} loses {counted(len(outside), 'node')} outside the kept cells."
            )
            finder.findings.add(
                Notice("cut-group", len(outside), message, loss=False, nodes=outside)
            )
    if not restriction.keep_all_cell_groups:
        mesh = replace(mesh, cell_groups={name: mesh.cell_groups[name] for name in listed_groups})
    if not restriction.keep_all_node_groups:
        mesh = replace(mesh, node_groups={name: mesh.node_groups[name] for name in node_groups})
    if not restriction.renumber:
        return chosen, np.flatnonzero(used), mesh
    cells = mesh.ordered_cells()[chosen[mesh.ordered_cells()]]
    nodes = _by_first_appearance(mesh, cells)
    return (
        chosen,
        nodes,
        replace(
            mesh,
            node_labels=positions_in(nodes, mesh.node_count) + 1,
            cell_labels=positions_in(cells, mesh.cell_count) + 1,
            node_names=mesh.names_of_nodes(),
            cell_names=mesh.names_of_cells(),
            title=(),
        ),
    )


def _by_first_appearance(mesh: Mesh, cells: Indices) -> Indices:
    never, widest = np.iinfo(np.int64).max, max(block.cell_type.node_count for block in mesh.blocks)
    first = np.full(mesh.node_count, never)
    turn = positions_in(cells, mesh.cell_count).astype(np.int64)
    for block, span in mesh.spans():
        rows = np.flatnonzero(turn[span] >= 0)
        for slot, column in enumerate(block.connectivity.T):
            np.minimum.at(first, column[rows], turn[span][rows] * widest + slot)
    return np.argsort(first, kind="stable")[: np.count_nonzero(first < never)]


def _modelling(finder: Finder, model: Sequence[ModelPart]) -> Indices:
    """The rank of each cell's modelling, or -1. A later part overrides an earlier; one on all cells comes first."""
    mesh = finder.mesh
    kinds = np.full(mesh.cell_count, -1, np.int8)
    for part in sorted(model, key=lambda part: bool(part.cells or part.cell_groups)):
        cells = (
            finder.cells(part.cells, part.cell_groups)
            if part.cells or part.cell_groups
            else np.ones(len(kinds), bool)
        )
        for block, span in mesh.spans():
            cells[span] &= block.cell_type.dimension in _MODEL_DIMENSIONS.get(
                part.kind, _SURFACE_DIMENSIONS
            )
        if not cells.any():
            finder.findings.unknown(
                f"no cell of the {part.kind} part of the model has a shape that suits it", "model"
            )
        kinds[cells] = MODELLINGS.index(part.kind)
    return kinds


def _fitted(
    source: Mesh,
    chosen: Mask,
    substitutes: Mapping[str, str | None],
    format_title: str,
    findings: Findings,
) -> tuple[Indices, tuple[CellBlock, ...]]:
    """The cells that the format can hold, and their blocks over the source's nodes."""
    parts = defaultdict(list)
    for block, span in source.spans():
        name, rows = block.cell_type.name, np.flatnonzero(chosen[span])
        target, cells = substitutes.get(name, name), rows + span.start
        if len(rows) and target != name:
            fate = (
                f"written as {target}, without their last nodes"
                if target
                else "left out, with their values"
            )
            message = (
                f"{counted(len(rows), name + ' cell')} {fate}: {format_title} has no such type."
            )
            findings.add(
                Notice(
                    "degraded-cells" if target else "dropped-cells", len(rows), message, cells=cells
                )
            )
        if len(rows) and target:
            nodes = block.connectivity[:, : CELL_TYPES[target].node_count]
            parts[target].append((cells, nodes if len(rows) == len(block) else nodes.T[:, rows].T))
    names = [name for name in CELL_TYPES if name in parts]
    tables = ([table for _, table in parts[name]] for name in names)
    blocks = (
        CellBlock(CELL_TYPES[name], np.concatenate(table) if len(table) > 1 else table[0])
        for name, table in zip(names, tables, strict=True)
    )
    return np.concatenate(
        [no_indices(), *(cells for name in names for cells, _ in parts[name])]
    ), tuple(blocks)


def _extracted(mesh: Mesh, nodes: Indices, cells: Indices, blocks: tuple[CellBlock, ...]) -> Mesh:
    node_positions, cell_positions = (
        positions_in(nodes, mesh.node_count),
        positions_in(cells, mesh.cell_count),
    )
    order = _kept(mesh.ordered_cells(), cell_positions)
    return replace(
        mesh,
        coordinates=mesh.coordinates[nodes],
        blocks=tuple(
            CellBlock(block.cell_type, node_positions[block.connectivity]) for block in blocks
        ),
        node_labels=mesh.node_labels[nodes],
        cell_labels=mesh.cell_labels[cells],
        node_names=None if mesh.node_names is None else mesh.node_names[nodes],
        cell_names=None if mesh.cell_names is None else mesh.cell_names[cells],
        modelling=None if mesh.modelling is None else mesh.modelling[cells],
        node_groups=_cut(mesh.node_groups, node_positions),
        cell_groups=_cut(mesh.cell_groups, cell_positions),
        cell_order=None if np.array_equal(order + 1, ranks(len(order))) else order,
    )


def _kept(members: Indices, positions: Indices) -> Indices:
    moved = positions[members]
    kept: Indices = moved[moved >= 0]
    return kept


def _cut(groups: Mapping[str, Indices], positions: Indices) -> dict[str, Indices]:
    return {
        name: kept for name, members in groups.items() if len(kept := _kept(members, positions))
    }
