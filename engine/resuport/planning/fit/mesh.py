"""The mesh as it is written: the cut mesh, converted to the format's cell types."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from resuport.messages import listed, say, say_count
from resuport.model.arrays import Indices, Mask, Values, no_indices, positions_in
from resuport.model.cells import CELL_TYPES, CellType
from resuport.model.mesh import CellBlock, Mesh
from resuport.model.notice import Notice
from resuport.planning.fit.solid_orientation import (
    flat_notices,
    turned_notice,
    volume_signs,
    with_turned,
)
from resuport.planning.format_declaration import Capabilities
from resuport.planning.plan import MeshPlan
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.restriction import CutMesh

_APEX = 4
_COLLAPSED_PYRAMID = [0, 1, 2, 3, *[_APEX] * 4, *range(5, 13), *[_APEX] * 4]
"""The nodes of a pyramid that make a hexahedron whose top face is one point."""


class _KeptCells(NamedTuple):
    """Some cells of the source that are written as one type, with their nodes in the source."""

    cells: Indices
    connectivity: Indices


def plan_mesh(
    cut: CutMesh,
    capabilities: Capabilities,
    format_title: str,
    written: bool,
    diagnostics: Diagnostics,
) -> MeshPlan:
    """Fit a cut mesh to a format."""
    chosen_cells = cut.cells
    if capabilities.labels_in_names:
        cut = _with_labels_from_names(cut, diagnostics)
    if capabilities.boundary != "cells":
        cut = _for_solver(cut, capabilities, format_title, diagnostics)
    plan = _in_held_types(cut, capabilities, format_title, written, diagnostics)
    if written and not plan.whole:
        diagnostics.add(*_emptied_group_notices(cut.labelled, chosen_cells, plan.mesh))
    if written and capabilities.boundary != "cells":
        flat = volume_signs(plan.source)[plan.cells] == 0
        diagnostics.add(*flat_notices(plan.cells[flat], format_title))
    if written and capabilities.positive_solids:
        return _with_positive_solids(plan, diagnostics)
    return plan


def _with_labels_from_names(cut: CutMesh, diagnostics: Diagnostics) -> CutMesh:
    """The cut with the labels that its names hold, unless the user renumbered it."""
    mesh = cut.labelled
    if not mesh.labels_in_names or mesh.node_labels is not cut.source.node_labels:
        return cut
    names = mesh.names_of_nodes()
    labelled = replace(
        mesh,
        node_labels=np.strings.lstrip(names, b"N").astype(np.int64),
        cell_labels=np.strings.lstrip(mesh.names_of_cells(), b"M").astype(np.int64),
    )
    message = say(
        "The labels of mesh {mesh} are taken from its names ({name} is node {label}), as for a "
        "mesh that came from I-DEAS. That is a guess. To choose that node, write {name}.",
        mesh=mesh.name,
        name=names[-1].decode(),
        label=int(labelled.node_labels[-1]),
    )
    diagnostics.add(Notice("guessed-labels", 1, message, loss=False))
    return replace(cut, labelled=labelled)


def _for_solver(
    cut: CutMesh, capabilities: Capabilities, format_title: str, diagnostics: Diagnostics
) -> CutMesh:
    from resuport.planning.fit.boundaries import with_node_sets, with_patches

    if capabilities.boundary == "nodes":
        return with_node_sets(cut, format_title, diagnostics)
    return with_patches(cut, format_title, diagnostics)


def _with_positive_solids(plan: MeshPlan, diagnostics: Diagnostics) -> MeshPlan:
    turned = volume_signs(plan.source)[plan.cells] < 0
    if not turned.any():
        return plan
    diagnostics.add(turned_notice(plan.cells[turned]))
    return replace(plan, mesh=with_turned(plan.mesh, turned))


def _in_held_types(
    cut: CutMesh,
    capabilities: Capabilities,
    format_title: str,
    written: bool,
    diagnostics: Diagnostics,
) -> MeshPlan:
    source = cut.source
    lacks_a_type = any(block.cell_type.name in capabilities.cells for block in source.blocks)
    if not (cut.restricted or cut.modelled or lacks_a_type):
        cells = np.arange(source.cell_count, dtype=np.int32)
        return MeshPlan(source, cut.labelled, cut.nodes, cells, written, whole=True)

    by_type = _fitted(source, cut.cells, capabilities.cells, format_title, diagnostics)
    kept = [part.cells for parts in by_type.values() for part in parts]
    written_cells = np.concatenate([no_indices(), *kept])
    nodes = cut.nodes
    if capabilities.boundary == "patches":
        nodes = _used_nodes(cut, by_type, diagnostics)
    mesh = _extracted(cut.labelled, nodes, written_cells, by_type)
    return MeshPlan(
        source, mesh, nodes, written_cells, written, cut.modelled, side_groups=cut.side_groups
    )


def _used_nodes(
    cut: CutMesh, by_type: Mapping[str, list[_KeptCells]], diagnostics: Diagnostics
) -> Indices:
    used = np.zeros(cut.source.node_count, bool)
    for parts in by_type.values():
        for part in parts:
            used[part.connectivity] = True
    unused = cut.nodes[~used[cut.nodes]]
    if len(unused):
        message = say_count(
            len(unused),
            "{count:,} node that no written cell uses is left out.",
            "{count:,} nodes that no written cell uses are left out.",
        )
        diagnostics.add(Notice("unused-nodes", len(unused), message, loss=False, nodes=unused))
    return cut.nodes[used[cut.nodes]]


def _fitted(
    source: Mesh,
    kept: Mask,
    substitutes: Mapping[str, str | None],
    format_title: str,
    diagnostics: Diagnostics,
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
            diagnostics.add(_changed_type_notice(name, target, cells, format_title))
        if target is not None:
            connectivity = _as_type(block, CELL_TYPES[target])
            if len(rows) < len(block):
                # Column by column, which is how MED files hold it and how writers read it.
                connectivity = connectivity.T[:, rows].T
            by_type[target].append(_KeptCells(cells, connectivity))
    return {name: parts for name, parts in by_type.items() if parts}


def _as_type(block: CellBlock, target: CellType) -> Indices:
    if target.shape is block.cell_type.shape:
        return block.connectivity[:, : target.node_count]
    return block.connectivity[:, _COLLAPSED_PYRAMID[: target.node_count]]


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
    if CELL_TYPES[target].shape is not CELL_TYPES[name].shape:
        message = say_count(
            len(cells),
            "{count:,} {type} cell written as a {target} whose top face is one node: "
            "{format} has no pyramid.",
            "{count:,} {type} cells written as {target} whose top face is one node: "
            "{format} has no pyramid.",
            type=name,
            target=target,
            format=title,
        )
        loss = bool(CELL_TYPES[name].further) and not CELL_TYPES[target].further
        return Notice("collapsed-cells", len(cells), message, loss, cells=cells)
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


def _emptied_group_notices(whole: Mesh, chosen_cells: Mask, written: Mesh) -> list[Notice]:
    """The notice for kept groups of which the format holds no cell."""
    lost = [
        name
        for name, members in whole.cell_groups.items()
        if name not in written.cell_groups and chosen_cells[members].any()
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
        node_names=_taken(mesh.node_names, nodes),
        cell_names=_taken(mesh.cell_names, cells),
        modelling=_taken(mesh.modelling, cells),
        node_groups=_moved_groups(mesh.node_groups, node_positions),
        cell_groups=_moved_groups(mesh.cell_groups, cell_positions),
        cell_order=order,
    )


def _taken(array: Values | None, positions: Indices) -> Values | None:
    if array is None:
        return None
    return array[positions]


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
