"""The region or the cut as one editable list, which typed labels, ticked groups and picks in the view all feed."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from resuport import Region, Restriction, Selection
from resuport.frontend import Finder, Indices, Mask

Gesture: TypeAlias = Literal["replace", "add", "remove", "toggle"]


def lists_of(selection: Selection, cutting: bool) -> Region:
    if not cutting:
        return selection.region or Region()
    cut = selection.restriction or Restriction()
    return Region(cells=cut.cells, cell_groups=cut.cell_groups, node_groups=cut.keep_node_groups)


def with_lists(selection: Selection, cutting: bool, lists: Region) -> Selection:
    """The selection with these lists as its cut, or as its region."""
    if not cutting:
        return replace(selection, region=lists)
    cut = replace(
        selection.restriction or Restriction(),
        cells=lists.cells,
        cell_groups=lists.cell_groups,
        keep_node_groups=lists.node_groups,
    )
    return replace(selection, restriction=cut)


def words_in(text: str) -> tuple[str, ...]:
    """`1-40, 77 N12` in its items."""
    return tuple(re.findall(r"[^\s,;]+", re.sub(r"(?<=\d)\s*[-–]\s*(?=\d)", "-", text)))


def as_ranges(labels: Indices) -> tuple[str, ...]:
    if not len(labels):
        return ()
    ordered = np.sort(labels)
    breaks = np.flatnonzero(np.diff(ordered) != 1)
    starts, ends = (
        ordered[np.append(0, breaks + 1)].tolist(),
        ordered[np.append(breaks, -1)].tolist(),
    )
    return tuple(
        str(start) if start == end else f"{start}-{end}"
        for start, end in zip(starts, ends, strict=True)
    )


def with_entities(
    lists: Region, finder: Finder, nodes: bool, picked: Indices, gesture: Gesture
) -> Region:
    """A group that loses a member is spelt out as labels."""
    mesh, find = finder.mesh, finder.nodes if nodes else finder.cells
    if gesture == "replace":
        lists = Region()
    words, groups = (lists.nodes, lists.node_groups) if nodes else (lists.cells, lists.cell_groups)
    groups = (finder.node_groups if nodes else finder.cell_groups)(groups)
    typed: Mask = find(words, ())
    if gesture == "remove" or (gesture == "toggle" and find(words, groups)[picked].all()):
        gone = np.zeros(len(typed), bool)
        gone[picked] = True
        broken = [
            name
            for name in groups
            if gone[(mesh.node_groups if nodes else mesh.cell_groups)[name]].any()
        ]
        typed, groups = find(words, broken) & ~gone, [name for name in groups if name not in broken]
    else:
        typed[picked] = True
    ranges = as_ranges((mesh.node_labels if nodes else mesh.cell_labels)[typed])
    return (
        replace(lists, nodes=ranges, node_groups=groups)
        if nodes
        else replace(lists, cells=ranges, cell_groups=groups)
    )


def with_groups(lists: Region, finder: Finder, picked: Sequence[str], gesture: Gesture) -> Region:
    if gesture == "replace":
        return Region(cell_groups=picked)
    names = finder.cell_groups(lists.cell_groups)
    if gesture == "remove" or (gesture == "toggle" and set(picked) <= set(names)):
        return replace(lists, cell_groups=[name for name in names if name not in picked])
    return replace(lists, cell_groups=list(dict.fromkeys([*names, *picked])))
