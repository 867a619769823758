"""Find nodes and cells for the pick tools. Cells are neighbours if they share a node."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from resuport.model.arrays import Indices, Mask
from resuport.model.field import Field
from resuport.model.mesh import Mesh, cells_at
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.region import EntityFinder
from resuport.planning.resolve.resolution import ResolvedSelection
from resuport.viewing.fields import source_of


def grown_cells(mesh: Mesh, cells: Mask) -> Mask:
    """The cells with one more layer. Solids gain only solids, shells only shells, and so on."""
    grown = cells.copy()
    for dimension in mesh.dimensions_of(np.flatnonzero(cells)):
        alike = mesh.cells_of_dimension(dimension)
        grown |= alike & cells_at(mesh, mesh.nodes_of(cells & alike))
    return grown


def shrunk_cells(mesh: Mesh, cells: Mask) -> Mask:
    """The cells, without those that touch an unmarked cell of the same dimension."""
    shrunk = cells.copy()
    for dimension in mesh.dimensions_of(np.flatnonzero(cells)):
        alike = mesh.cells_of_dimension(dimension)
        shrunk &= ~(alike & cells_at(mesh, mesh.nodes_of(alike & ~cells)))
    return shrunk


def grown_nodes(mesh: Mesh, nodes: Mask) -> Mask:
    """The nodes, with all those of the cells around them."""
    return nodes | mesh.nodes_of(cells_at(mesh, nodes))


def shrunk_nodes(mesh: Mesh, nodes: Mask) -> Mask:
    """The nodes, without those that share a cell with an unmarked node."""
    return nodes & ~grown_nodes(mesh, ~nodes)


def connected_part(mesh: Mesh, cell: int, among: Mask) -> Mask:
    """The cells that are connected to `cell` through cells of `among`."""
    roots: Indices = np.arange(mesh.node_count)
    first_nodes = np.zeros(mesh.cell_count, np.int64)
    for block, span in mesh.spans():
        first_nodes[span] = block.connectivity[:, 0]
        first, *others = block.connectivity[among[span]].T
        for column in others:
            roots = merged_sets(roots, first, column)
    part: Mask = among & (roots[first_nodes] == roots[first_nodes[cell]])
    return part


def merged_sets(roots: Indices, firsts: Indices, seconds: Indices) -> Indices:
    """Merge the set of each item of `firsts` with that of the same item of `seconds`.

    `roots` gives, for each item, the smallest item of its set; start with `arange(count)`. Returns
    the new roots.
    """
    roots = roots.copy()
    while True:
        firsts = roots[firsts]
        seconds = roots[seconds]
        apart = firsts != seconds
        if not apart.any():
            return roots
        firsts = firsts[apart]
        seconds = seconds[apart]
        np.minimum.at(roots, np.maximum(firsts, seconds), np.minimum(firsts, seconds))
        roots = _flattened(roots)


def _flattened(parents: Indices) -> Indices:
    while True:
        grandparents = parents[parents]
        if np.array_equal(grandparents, parents):
            return parents
        parents = grandparents


def lenient_finder(selections: Sequence[ResolvedSelection]) -> EntityFinder:
    """A finder on the mesh of these selections. It skips unknown names, as they are being typed."""
    entry = selections[0].entry
    assert entry is not None
    carriers: list[Field] = []
    for resolved in selections:
        for result in resolved.chosen:
            for chosen in result.fields:
                carriers.append(source_of(chosen))
    return EntityFinder(entry.mesh, Diagnostics(skip_unknown=True), carriers, "region")
