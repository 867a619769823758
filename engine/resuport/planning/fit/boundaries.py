"""Boundary cells and their groups, converted for CalculiX or for a finite volume solver."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import listed, say, say_count
from resuport.model.arrays import Indices, Mask
from resuport.model.mesh import MODELLINGS, Mesh
from resuport.model.naming import ascii_line, distinct, renaming_notices
from resuport.model.notice import Notice
from resuport.model.topology.sides import Sides
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.restriction import CutMesh

Groups = dict[str, Indices]

_STRUCTURAL = [MODELLINGS.index(kind) for kind in ("shell", "beam", "discrete")]
_NOT_IN_A_NAME = re.compile(r"[^\w.+-]", re.ASCII)
_LONGEST_NAME = 40
_RELATIVE_TEMPERATURE = 2


def with_node_sets(cut: CutMesh, title: str, diagnostics: Diagnostics) -> CutMesh:
    """The cut without the cells that only bound others. Their groups become groups of nodes.

    A solver that knows nothing of the model would take each for a shell, a beam or a mass.
    """
    mesh = cut.labelled
    bounding = _bounding_cells(cut)
    kept = cut.cells & ~bounding
    node_groups = dict(mesh.node_groups)
    cell_groups = {}
    converted = []
    for name, members in mesh.cell_groups.items():
        if kept[members].any() or not bounding[members].any():
            cell_groups[name] = members
        else:
            nodes = np.flatnonzero(mesh.nodes_of(_marked(members, mesh) & bounding))
            converted.append(_add_node_group(node_groups, name, nodes))
    diagnostics.add(*_bounding_notices(np.flatnonzero(bounding), converted, title))
    side_groups = _side_groups(mesh, bounding)
    mesh = replace(
        mesh,
        node_groups=_with_plain_names(node_groups, title, diagnostics),
        cell_groups=_with_plain_names(cell_groups, title, diagnostics),
    )
    return replace(cut, labelled=mesh, cells=kept, restricted=True, side_groups=side_groups)


def _side_groups(mesh: Mesh, bounding: Mask) -> Groups:
    """The bounding faces and edges of each group that has any."""
    is_side = bounding & mesh.cells_of_dimension(1, 2)
    groups = {name: members[is_side[members]] for name, members in mesh.cell_groups.items()}
    groups = {name: members for name, members in groups.items() if len(members)}
    names = distinct(groups, _plain_name, _LONGEST_NAME, fold_case=True)
    return dict(zip(names, groups.values(), strict=True))


def _bounding_cells(cut: CutMesh) -> Mask:
    """The cells that are a face, edge or node of another, unless the model makes them elements."""
    bounding = np.zeros(cut.source.cell_count, bool)
    for dimension in (0, 1, 2):
        if (cut.cells & cut.source.cells_of_dimension(dimension)).any():
            bounding[Sides(cut.source, dimension, cut.cells).matches().cells] = True
    if cut.modelled and cut.labelled.modelling is not None:
        bounding &= ~np.isin(cut.labelled.modelling, _STRUCTURAL)
    return bounding


def _marked(cells: Indices, mesh: Mesh) -> Mask:
    mask = np.zeros(mesh.cell_count, bool)
    mask[cells] = True
    return mask


def _add_node_group(groups: Groups, name: str, nodes: Indices) -> str:
    """Add a group unless it is there already, and give its name."""
    if name in groups and np.array_equal(np.sort(groups[name]), nodes):
        return name
    (own_name,) = distinct([name], taken=groups)
    groups[own_name] = nodes
    return own_name


def _bounding_notices(cells: Indices, converted: list[str], title: str) -> list[Notice]:
    notices = []
    if len(cells):
        message = say_count(
            len(cells),
            "{count:,} cell that is a face, an edge or a node of another is left out: {format} "
            "would take it for a shell, a beam or a mass. To keep it, state its kind of element in "
            "the model.",
            "{count:,} cells that are faces, edges or nodes of others are left out: {format} would "
            "take them for shells, beams or masses. To keep them, state their kind of element in "
            "the model.",
            format=title,
        )
        notices.append(Notice("dropped-cells", len(cells), message, cells=cells))
    if converted:
        message = say_count(
            len(converted),
            "{count:,} group of such cells is written as the group of their nodes: {names}.",
            "{count:,} groups of such cells are written as groups of their nodes: {names}.",
            names=listed(converted),
        )
        notices.append(Notice("groups-as-nodes", len(converted), message, loss=False))
    return notices


def with_patches(cut: CutMesh, title: str, diagnostics: Diagnostics) -> CutMesh:
    """The cut as a finite volume mesh: its groups are zones of solids, and patches of their faces.

    A face is written once, in one group, and only if it is that of a solid.
    """
    mesh = cut.labelled
    solids = cut.cells & mesh.cells_of_dimension(3)
    if not solids.any():
        message = say("{format} needs solid cells, and there is none to write", format=title)
        diagnostics.refuse(SelectionError(message, "format"))
        return cut
    sides = Sides(cut.source, 2, cut.cells)
    faces = np.flatnonzero(cut.cells & mesh.cells_of_dimension(2))
    owners = np.bincount(sides.matches().cells, minlength=mesh.cell_count)
    first_duplicates = np.arange(mesh.cell_count)
    first_duplicates[faces] = sides.first_duplicates(faces)
    unused = faces[(owners[faces] == 0) | (first_duplicates[faces] != faces)]
    diagnostics.add(*_unused_face_notices(unused, title), *_node_group_notices(mesh, title))
    overlapping = sides.duplicates() & solids
    overlapping[sides.shared_by_three() // sides.stride] = True
    diagnostics.add(*_overlap_notices(np.flatnonzero(overlapping), title))

    kept = cut.cells.copy()
    kept[unused] = False
    groups = _of_one_kind(mesh.cell_groups, solids, owners, first_duplicates, title, diagnostics)
    groups = _without_shared_faces(groups, owners > 0, title, diagnostics)
    mesh = replace(mesh, node_groups={}, cell_groups=_with_plain_names(groups, title, diagnostics))
    mesh = _with_inner_faces_first(mesh, solids, owners > 1, title, diagnostics)
    return replace(cut, labelled=_with_temperature_mode(mesh), cells=kept, restricted=True)


def _with_temperature_mode(mesh: Mesh) -> Mesh:
    """The mesh with a temperature mode in its units. The solver's reader fails without one."""
    if mesh.units is None or mesh.units.temperature_mode is not None:
        return mesh
    return replace(mesh, units=replace(mesh.units, temperature_mode=_RELATIVE_TEMPERATURE))


def _overlap_notices(cells: Indices, title: str) -> list[Notice]:
    if not len(cells):
        return []
    message = say(
        "Some solids overlap: {count:,} are duplicates, or share one face with two other "
        "solids. {format} refuses such a mesh: cut it to one set of solids.",
        count=len(cells),
        format=title,
    )
    return [Notice("overlapping-cells", len(cells), message, loss=False, cells=cells)]


def _unused_face_notices(unused: Indices, title: str) -> list[Notice]:
    if not len(unused):
        return []
    message = say_count(
        len(unused),
        "{count:,} face that is on no solid, or is a duplicate, is left out: {format} cannot "
        "use it.",
        "{count:,} faces that are on no solid, or are duplicates, are left out: {format} "
        "cannot use them.",
        format=title,
    )
    return [Notice("dropped-cells", len(unused), message, cells=unused)]


def _node_group_notices(mesh: Mesh, title: str) -> list[Notice]:
    if not mesh.node_groups:
        return []
    message = say_count(
        len(mesh.node_groups),
        "{count:,} node group left out, as {format} reads none: {names}.",
        "{count:,} node groups left out, as {format} reads none: {names}.",
        format=title,
        names=listed(mesh.node_groups),
    )
    return [Notice("unheld-groups", len(mesh.node_groups), message, loss=False)]


def _of_one_kind(
    groups: Mapping[str, Indices],
    solids: Mask,
    owners: Indices,
    first_duplicates: Indices,
    title: str,
    diagnostics: Diagnostics,
) -> Groups:
    """Each group split into its solids, its outer faces and its inner faces.

    The first part keeps the name. A group with none stays, so that the plan reports its loss.
    """
    kinds = {"": solids, "_faces": owners == 1, "_inner": owners > 1}
    split = dict(groups)
    added = []
    for name, members in groups.items():
        parts = {
            suffix: np.unique(first_duplicates[members[of[members]]])
            for suffix, of in kinds.items()
        }
        suffixes = [suffix for suffix, part in parts.items() if len(part)]
        if suffixes:
            split[name] = parts[suffixes[0]]
        for suffix in suffixes[1:]:
            (own_name,) = distinct([name + suffix], taken=split)
            split[own_name] = parts[suffix]
            added.append(own_name)
    if added:
        message = say_count(
            len(added),
            "{count:,} group added, as {format} keeps solids, outer faces and inner faces apart: "
            "{names}.",
            "{count:,} groups added, as {format} keeps solids, outer faces and inner faces apart: "
            "{names}.",
            format=title,
            names=listed(added),
        )
        diagnostics.add(Notice("split-groups", len(added), message, loss=False))
    return split


def _without_shared_faces(
    groups: Groups, faces: Mask, title: str, diagnostics: Diagnostics
) -> Groups:
    """The groups, with each face kept only in the smallest of its groups."""
    taken = np.zeros(len(faces), bool)
    shared = np.zeros(len(faces), bool)
    exclusive = dict(groups)
    reduced = []
    for name in sorted(groups, key=lambda name: len(groups[name])):
        members = groups[name]
        if taken[members].any():
            shared[members] |= taken[members]
            exclusive[name] = members[~taken[members]]
            reduced.append(name)
        taken[members] = faces[members]
    if reduced:
        cells = np.flatnonzero(shared)
        message = say_count(
            len(cells),
            "{count:,} face is in several groups, but {format} allows only one: it stays in the "
            "smallest, and is removed from {names}.",
            "{count:,} faces are in several groups, but {format} allows only one: each stays in "
            "the smallest, and is removed from {names}.",
            format=title,
            names=listed(reduced),
        )
        diagnostics.add(Notice("shared-faces", len(cells), message, cells=cells))
    return exclusive


def _with_inner_faces_first(
    mesh: Mesh, solids: Mask, inner: Mask, title: str, diagnostics: Diagnostics
) -> Mesh:
    """Renumber the cells if an inner face comes after the last solid. The solver needs this."""
    if mesh.cell_labels[inner].max(initial=0) <= mesh.cell_labels[solids].max():
        return mesh
    message = say(
        "The cells are renumbered, because {format} needs inner faces before the last solid.",
        format=title,
    )
    diagnostics.add(Notice("relabelled", mesh.cell_count, message, loss=False))
    return replace(mesh, cell_labels=np.arange(1, mesh.cell_count + 1))


def _with_plain_names(groups: Groups, title: str, diagnostics: Diagnostics) -> Groups:
    """The groups under names that the solver accepts: no blank, comma or leading digit."""
    names = distinct(groups, _plain_name, _LONGEST_NAME, fold_case=True)
    rule = say("{format} needs unique names with no blank or special character", format=title)
    diagnostics.add(*renaming_notices(groups, names, "group", rule))
    return dict(zip(names, groups.values(), strict=True))


def _plain_name(name: str) -> str:
    word = _NOT_IN_A_NAME.sub("_", ascii_line(name))
    if word[:1].isalpha() or word.startswith("_"):
        return word
    return "X" + word
