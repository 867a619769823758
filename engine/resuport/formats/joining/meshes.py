"""Joins the equal meshes of several files into one mesh."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from resuport.formats.joining.results import continued
from resuport.model.arrays import Indices, Values
from resuport.model.mesh import Mesh
from resuport.model.study import MeshEntry, Study


def joined_study(separate: Study, files: Sequence[Study]) -> Study:
    """The study with one entry for equal meshes, and one result for a run in several files.

    `separate` has the meshes and the results of the `files`, in turn, under distinct names.
    """
    entries = iter(separate.meshes)
    by_file = [[next(entries) for _ in file.meshes] for file in files]
    meshes = []
    new_names: dict[str, str] = {}
    for equals in _equal_meshes(by_file):
        # An export names the mesh as the file of its results does.
        kept = next((entry for entry in equals if separate.results_on(entry.name)), equals[0])
        meshes.append(_one_entry(kept, equals))
        new_names |= {entry.name: kept.name for entry in equals}

    moved = [replace(each, mesh=new_names.get(each.mesh, each.mesh)) for each in separate.results]
    origins = [(file.paths[0], result.name) for file in files for result in file.results]
    results, notices = continued(moved, origins)
    for rank, entry in enumerate(meshes):
        if notices[entry.name]:
            meshes[rank] = replace(entry, notices=(*entry.notices, *notices[entry.name]))
    return replace(separate, meshes=tuple(meshes), results=tuple(results), separate=separate)


def _equal_meshes(by_file: Sequence[Sequence[MeshEntry]]) -> list[list[MeshEntry]]:
    """The meshes, in sets of equal ones. Two meshes of one file are never in the same set."""
    sets: list[list[MeshEntry]] = []
    for entries in by_file:
        free = list(sets)
        for entry in entries:
            # Of several equal meshes, the one with the same name is tried first.
            free.sort(key=lambda each: not entry.name.startswith(each[0].name))
            equals = next((each for each in free if _belongs(entry, each)), None)
            if equals is None:
                sets.append([entry])
            else:
                equals.append(entry)
                free.remove(equals)
    return sets


def _belongs(entry: MeshEntry, equals: Sequence[MeshEntry]) -> bool:
    """Whether a mesh equals those of a set. Its arrays are read only if the counts agree."""
    first = equals[0]
    if entry.placeholder or first.placeholder or _counts(entry) != _counts(first):
        return False
    if not _have_equal_arrays(entry.mesh, first.mesh):
        return False
    return all(_groups_agree(entry.mesh, other.mesh) for other in equals)


def _counts(entry: MeshEntry) -> tuple[object, ...]:
    return (entry.dimension, entry.node_count, dict(entry.cell_counts), entry.units)


def _have_equal_arrays(first: Mesh, second: Mesh) -> bool:
    return all(map(np.array_equal, _arrays(first), _arrays(second)))


def _arrays(mesh: Mesh) -> list[Values]:
    return [
        mesh.coordinates,
        *(block.connectivity for block in mesh.blocks),
        mesh.node_labels,
        mesh.cell_labels,
        mesh.names_of_nodes(),
        mesh.names_of_cells(),
    ]


def _groups_agree(first: Mesh, second: Mesh) -> bool:
    """Whether the groups that both have are the same. A later run may have added others."""
    if not _common_groups_agree(first.node_groups, second.node_groups):
        return False
    return _common_groups_agree(first.cell_groups, second.cell_groups)


def _common_groups_agree(first: Mapping[str, Indices], second: Mapping[str, Indices]) -> bool:
    common = first.keys() & second.keys()
    return all(np.array_equal(np.sort(first[name]), np.sort(second[name])) for name in common)


def _one_entry(kept: MeshEntry, equals: Sequence[MeshEntry]) -> MeshEntry:
    """The kept entry, with the groups and the notices of its equals."""
    if len(equals) == 1:
        return kept
    node_groups = dict(kept.mesh.node_groups)
    cell_groups = dict(kept.mesh.cell_groups)
    for entry in equals:
        for name, members in entry.mesh.node_groups.items():
            node_groups.setdefault(name, members)
        for name, members in entry.mesh.cell_groups.items():
            cell_groups.setdefault(name, members)
    mesh = replace(kept.mesh, node_groups=node_groups, cell_groups=cell_groups)
    notices = {notice.message: notice for entry in equals for notice in entry.notices}
    joined = MeshEntry.of(mesh, tuple(notices.values()))
    return replace(joined, ranked_by_solver=kept.ranked_by_solver)
