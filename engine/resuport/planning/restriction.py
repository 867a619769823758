"""The mesh as it will be written: what is kept of it, fitted to the format's types of cell."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from resuport.messages import listed, say_count
from resuport.model.arrays import Indices, Mask, no_indices, positions_in
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock, Mesh
from resuport.model.notice import Notice
from resuport.planning.cut import Cut
from resuport.planning.declaration import Capabilities
from resuport.planning.lookup import Findings


@dataclass(frozen=True, eq=False)
class MeshPlan:
    """A mesh as it is written, and where it comes from.

    - `nodes` and `cells` give the position in `source` of each node and cell of `mesh`.
    - `written` is false when only values go out.
    - `modelled` is true when the user gave a model.
    - `whole` is true when every node and cell keeps its position.
    """

    source: Mesh
    mesh: Mesh
    nodes: Indices
    cells: Indices
    written: bool
    modelled: bool = False
    whole: bool = False

    @cached_property
    def node_positions(self) -> Indices:
        """The position in `mesh` of each node of the source, or -1."""
        return positions_in(self.nodes, self.source.node_count)

    @cached_property
    def cell_positions(self) -> Indices:
        """The position in `mesh` of each cell of the source, or -1."""
        return positions_in(self.cells, self.source.cell_count)


@dataclass(frozen=True)
class _KeptCells:
    """Some cells of the source that are written as one type, with their nodes in the source."""

    cells: Indices
    connectivity: Indices


def plan_mesh(
    cut: Cut, capabilities: Capabilities, format_title: str, written: bool, findings: Findings
) -> MeshPlan:
    """Fit a cut mesh to a format."""
    source = cut.source
    lacks_a_type = any(block.cell_type.name in capabilities.cells for block in source.blocks)
    if not (cut.restricted or cut.modelled or lacks_a_type):
        cells = np.arange(source.cell_count, dtype=np.int32)
        return MeshPlan(source, cut.labelled, cut.nodes, cells, written, whole=True)

    by_type = _fitted(source, cut.cells, capabilities.cells, format_title, findings)
    kept = [part.cells for parts in by_type.values() for part in parts]
    written_cells = np.concatenate([no_indices(), *kept])
    mesh = _extracted(cut.labelled, cut.nodes, written_cells, by_type)
    if written:
        findings.add(*_emptied_group_notices(cut, mesh))
    return MeshPlan(source, mesh, cut.nodes, written_cells, written, cut.modelled)


def _fitted(
    source: Mesh,
    kept: Mask,
    substitutes: Mapping[str, str | None],
    format_title: str,
    findings: Findings,
) -> dict[str, list[_KeptCells]]:
    """The kept cells by the type that they are written as, in the order of `CELL_TYPES`."""
    by_type: dict[str, list[_KeptCells]] = {name: [] for name in CELL_TYPES}
    for block, span in source.spans():
        rows = np.flatnonzero(kept[span])
        if not len(rows):
            continue
        name = block.cell_type.name
        cells = rows + span.start
        target = substitutes.get(name, name)
        if target != name:
            findings.add(_changed_type_notice(name, target, cells, format_title))
        if target is not None:
            connectivity = block.connectivity[:, : CELL_TYPES[target].node_count]
            if len(rows) < len(block):
                # Column by column, which is how MED files hold it and how writers read it.
                connectivity = connectivity.T[:, rows].T
            by_type[target].append(_KeptCells(cells, connectivity))
    return {name: parts for name, parts in by_type.items() if parts}


def _changed_type_notice(name: str, target: str | None, cells: Indices, title: str) -> Notice:
    if target is None:
        message = say_count(
            len(cells),
            "{count:,} {type} cell left out, with its values: {format} has no such type.",
            "{count:,} {type} cells left out, with their values: {format} has no such type.",
            type=name,
            format=title,
        )
        return Notice("dropped-cells", len(cells), message, cells=cells)
    message = say_count(
        len(cells),
        "{count:,} {type} cell written as {target}, without its last nodes: "
        "{format} has no such type.",
        "{count:,} {type} cells written as {target}, without their last nodes: "
        "{format} has no such type.",
        type=name,
        target=target,
        format=title,
    )
    return Notice("degraded-cells", len(cells), message, cells=cells)


def _emptied_group_notices(cut: Cut, mesh: Mesh) -> list[Notice]:
    """For groups that the user kept, and of which the format holds no cell."""
    lost = [
        name
        for name, members in cut.labelled.cell_groups.items()
        if name not in mesh.cell_groups and cut.cells[members].any()
    ]
    if not lost:
        return []
    message = say_count(
        len(lost),
        "{count:,} cell group left out, having no cell that is written: {names}.",
        "{count:,} cell groups left out, having no cell that is written: {names}.",
        names=listed(lost),
    )
    return [Notice("empty-groups", len(lost), message)]


def _extracted(
    mesh: Mesh, nodes: Indices, cells: Indices, by_type: Mapping[str, list[_KeptCells]]
) -> Mesh:
    node_positions = positions_in(nodes, mesh.node_count)
    cell_positions = positions_in(cells, mesh.cell_count)
    blocks = [
        CellBlock(CELL_TYPES[name], node_positions[_connectivity(parts)])
        for name, parts in by_type.items()
    ]
    order: Indices | None = _moved(mesh.ordered_cells(), cell_positions)
    if order is not None and (np.diff(order) > 0).all():
        order = None
    return replace(
        mesh,
        coordinates=mesh.coordinates[nodes],
        blocks=tuple(blocks),
        node_labels=mesh.node_labels[nodes],
        cell_labels=mesh.cell_labels[cells],
        node_names=None if mesh.node_names is None else mesh.node_names[nodes],
        cell_names=None if mesh.cell_names is None else mesh.cell_names[cells],
        modelling=None if mesh.modelling is None else mesh.modelling[cells],
        node_groups=_moved_groups(mesh.node_groups, node_positions),
        cell_groups=_moved_groups(mesh.cell_groups, cell_positions),
        cell_order=order,
    )


def _connectivity(parts: list[_KeptCells]) -> Indices:
    if len(parts) == 1:
        return parts[0].connectivity
    return np.concatenate([part.connectivity for part in parts])


def _moved(members: Indices, positions: Indices) -> Indices:
    """The new positions of the members that are kept."""
    moved = positions[members]
    kept: Indices = moved[moved >= 0]
    return kept


def _moved_groups(groups: Mapping[str, Indices], positions: Indices) -> dict[str, Indices]:
    moved = {name: _moved(members, positions) for name, members in groups.items()}
    return {name: members for name, members in moved.items() if len(members)}
