"""Code_Aster's names for the nodes and cells of a MED mesh: N1, M1... by rank, not by label."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.arrays import Indices, Names
from resuport.model.mesh import Mesh, ranks
from resuport.model.study import MeshEntry, Study
from resuport.selection.parts import Entities
from resuport.selection.selection import Selection


def solver_mesh(entry: MeshEntry) -> Mesh:
    """Return the mesh with the solver's names; the entry's own mesh if the names are equal."""
    mesh = entry.mesh
    if not entry.ranked_by_solver:
        return mesh
    ranked = replace(mesh, node_labels=ranks(mesh.node_count), cell_labels=_cell_ranks(mesh))
    if mesh.node_names is None and not np.array_equal(mesh.node_labels, ranked.node_labels):
        mesh = replace(mesh, node_names=ranked.names_of_nodes())
    if mesh.cell_names is None and not np.array_equal(mesh.cell_labels, ranked.cell_labels):
        mesh = replace(mesh, cell_names=ranked.names_of_cells())
    return mesh


def _cell_ranks(mesh: Mesh) -> Indices:
    """Return the solver's number of each cell. It sorts types by dimension, then node count."""
    spans = {
        (block.cell_type.dimension, block.cell_type.node_count): span
        for block, span in mesh.spans()
    }
    cell_ranks = np.zeros(mesh.cell_count, np.int32)
    first = 1
    for shape in sorted(spans):
        count = spans[shape].stop - spans[shape].start
        cell_ranks[spans[shape]] = np.arange(first, first + count)
        first += count
    return cell_ranks


def with_solver_names(study: Study) -> Study:
    """Return the study with the solver's names. No mesh is read until it is needed."""
    return replace(study, meshes=tuple(_renamed(entry) for entry in study.meshes))


def _renamed(entry: MeshEntry) -> MeshEntry:
    if not entry.ranked_by_solver:
        return entry
    return replace(entry, load=lambda: solver_mesh(entry), ranked_by_solver=False)


def with_labels(selection: Selection, entry: MeshEntry) -> Selection:
    """Return a selection with labels in place of the names that only the solver uses."""
    region = selection.region
    restriction = selection.restriction
    if region:
        nodes = _labels(region.nodes, entry, on_nodes=True)
        region = replace(region, nodes=nodes, cells=_labels(region.cells, entry))
    if restriction:
        restriction = replace(restriction, cells=_labels(restriction.cells, entry))
    model = [replace(part, cells=_labels(part.cells, entry)) for part in selection.model]
    elements = [replace(part, cells=_labels(part.cells, entry)) for part in selection.elements]
    return replace(
        selection, region=region, restriction=restriction, model=model, elements=elements
    )


def _labels(names: Entities, entry: MeshEntry, on_nodes: bool = False) -> Entities:
    if not names:
        return names
    mesh = solver_mesh(entry)
    if on_nodes and mesh.node_names is not entry.mesh.node_names:
        return _looked_up(names, mesh.names_of_nodes(), mesh.node_labels)
    if not on_nodes and mesh.cell_names is not entry.mesh.cell_names:
        return _looked_up(names, mesh.names_of_cells(), mesh.cell_labels)
    return names


def _looked_up(wanted: Entities, names: Names, labels: Indices) -> list[int]:
    encoded = [str(name).upper().encode("utf-8", "replace") for name in wanted]
    positions = np.flatnonzero(np.isin(names, encoded))
    found = dict(zip(names[positions].tolist(), labels[positions].tolist(), strict=True))
    for name in encoded:
        if name not in found:
            raise SelectionError(say("the mesh has no node or cell {name}", name=name.decode()))
    return [found[name] for name in encoded]
