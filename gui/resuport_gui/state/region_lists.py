"""Edit the lists of a region or a cut: labels, groups and shapes, typed or picked."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from resuport import Region, Restriction, Selection, UsageError
from resuport.frontend import Indices, Mask
from resuport.frontend.drawing import EntityFinder, Shape, parse_shape

Gesture: TypeAlias = Literal["replace", "add", "remove", "toggle"]


@dataclass(frozen=True)
class ListedShape:
    """A shape, and its index (`rank`) in the list of nodes or of cells."""

    shape: Shape
    of_nodes: bool
    rank: int


def lists_of(selection: Selection, cutting: bool) -> Region:
    """The lists of a selection's cut if `cutting` is true, else those of its region."""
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
    """The items of a typed list, such as `1-40, 77 N12`."""
    tight = re.sub(r"(?<=\d)\s*[-–]\s*(?=\d)", "-", text)
    # In a shape, a comma between two digits is a decimal comma.
    return tuple(re.findall(r"@\w+:(?:\d,(?=\d)|[^\s,;])*|[^\s,;]+", tight))


def words_of(lists: Region, of_nodes: bool) -> list[str]:
    """The labels, names and shapes that the lists give for nodes, or for cells."""
    if of_nodes:
        return list(map(str, lists.nodes))
    return list(map(str, lists.cells))


def with_words(lists: Region, of_nodes: bool, words: Sequence[str]) -> Region:
    """The lists with these words for their nodes, or for their cells."""
    if of_nodes:
        return replace(lists, nodes=words)
    return replace(lists, cells=words)


def shapes_in(lists: Region) -> list[ListedShape]:
    """The shapes in the lists. A shape that is misspelt or incomplete is ignored."""
    shapes = []
    for of_nodes in (False, True):
        for rank, word in enumerate(words_of(lists, of_nodes)):
            if not word.startswith("@"):
                continue
            with suppress(UsageError):
                shape = parse_shape(word)
                if shape is not None:
                    shapes.append(ListedShape(shape, of_nodes, rank))
    return shapes


def with_shape(lists: Region, listed: ListedShape) -> Region:
    """The lists with this shape at its index. It replaces the word there, or is added last."""
    words = words_of(lists, listed.of_nodes)
    words[listed.rank : listed.rank + 1] = [str(listed.shape)]
    return with_words(lists, listed.of_nodes, words)


def without_shape(lists: Region, listed: ListedShape) -> Region:
    """The lists without the word of this shape."""
    words = words_of(lists, listed.of_nodes)
    del words[listed.rank]
    return with_words(lists, listed.of_nodes, words)


def as_ranges(labels: Indices) -> list[str]:
    """Labels as words, such as `1-3` and `7`."""
    if not len(labels):
        return []
    ordered = np.sort(labels)
    breaks = np.flatnonzero(np.diff(ordered) != 1)
    starts = ordered[np.append(0, breaks + 1)].tolist()
    ends = ordered[np.append(breaks, -1)].tolist()
    return list(map(_range_word, starts, ends))


def _range_word(start: int, end: int) -> str:
    if start == end:
        return str(start)
    return f"{start}-{end}"


class ListEditor:
    """Edits the nodes, or the cells, that some lists name."""

    def __init__(self, lists: Region, finder: EntityFinder, *, of_nodes: bool) -> None:
        self._lists = lists
        self._of_nodes = of_nodes
        self._words = words_of(lists, of_nodes)
        if of_nodes:
            self._find = finder.nodes
            self._labels = finder.mesh.node_labels
            self._groups = finder.node_groups(lists.node_groups)
        else:
            self._find = finder.cells
            self._labels = finder.mesh.cell_labels
            self._groups = finder.cell_groups(lists.cell_groups)

    def named(self) -> Mask:
        """A mask of all the nodes or cells in the lists: by label, by shape or by group."""
        return self._find(self._words, self._groups)

    def after(self, gesture: Gesture, picked: Indices) -> Region:
        """The lists after a pick."""
        if gesture == "replace":
            return with_words(Region(), self._of_nodes, as_ranges(self._labels[picked]))
        if gesture == "remove" or (gesture == "toggle" and self.named()[picked].all()):
            return self._without(picked)
        shortcuts = self._shortcuts()
        labelled = self._find([word for word in self._words if not word.startswith("@")], ())
        labelled[picked] = True
        return self._with_members(shortcuts, labelled, self._groups)

    def _without(self, picked: Indices) -> Region:
        """Remove the picked members. A group or a shape that has one is replaced by its labels."""
        shortcuts = [word for word in self._shortcuts() if not self._find([word], ())[picked].any()]
        groups = [name for name in self._groups if not self._find((), [name])[picked].any()]
        labelled = self._find(
            [word for word in self._words if word not in shortcuts],
            [name for name in self._groups if name not in groups],
        )
        labelled[picked] = False
        return self._with_members(shortcuts, labelled, groups)

    def _shortcuts(self) -> list[str]:
        return [word for word in self._words if word.startswith("@")]

    def _with_members(self, shortcuts: list[str], labelled: Mask, groups: list[str]) -> Region:
        words = [*shortcuts, *as_ranges(self._labels[labelled])]
        if self._of_nodes:
            return replace(self._lists, nodes=words, node_groups=groups)
        return replace(self._lists, cells=words, cell_groups=groups)


def with_groups(
    lists: Region, finder: EntityFinder, picked: Sequence[str], gesture: Gesture
) -> Region:
    """The lists after a pick of cell groups."""
    if gesture == "replace":
        return Region(cell_groups=picked)
    names = finder.cell_groups(lists.cell_groups)
    if gesture == "remove" or (gesture == "toggle" and set(picked) <= set(names)):
        return replace(lists, cell_groups=[name for name in names if name not in picked])
    return replace(lists, cell_groups=list(dict.fromkeys([*names, *picked])))
