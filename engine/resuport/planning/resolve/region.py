"""Nodes and cells named by label, name, group or shape."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import joined, say
from resuport.model.arrays import Indices, Mask, Names, Reals
from resuport.model.field import Field
from resuport.model.mesh import Mesh, cells_at
from resuport.model.notice import Notice
from resuport.planning.resolve.lookup import Diagnostics, matches, not_found
from resuport.planning.resolve.shapes import Near, OuterSkin, Shape, distances, parse_shape
from resuport.selection.parts import Entities, Region

_LABELS = re.compile(r"(\d{1,18})(?:\s*-\s*(\d{1,18}))?", re.ASCII)
_DIMENSION = re.compile(r"@([0-3])d", re.IGNORECASE)


class RegionMasks(NamedTuple):
    """The nodes and the cells of the source mesh that get values; None for all."""

    nodes: Mask | None = None
    cells: Mask | None = None

    @property
    def names_nodes_only(self) -> bool:
        """Whether the region names only nodes. Fields on cells are then written whole."""
        return self.nodes is not None and self.cells is None


class _Entities(NamedTuple):
    """The nodes or the cells of a mesh, so that one search serves both."""

    are_nodes: bool
    noun: str
    group_noun: str
    labels: Indices
    groups: Mapping[str, Indices]
    names: Callable[[], Names]
    places: Callable[[], Reals]


def _nodes_of(mesh: Mesh) -> _Entities:
    return _Entities(
        are_nodes=True,
        noun=say("node"),
        group_noun=say("node group"),
        labels=mesh.node_labels,
        groups=mesh.node_groups,
        names=mesh.names_of_nodes,
        places=lambda: mesh.coordinates,
    )


def _cells_of(mesh: Mesh) -> _Entities:
    return _Entities(
        are_nodes=False,
        noun=say("cell"),
        group_noun=say("cell group"),
        labels=mesh.cell_labels,
        groups=mesh.cell_groups,
        names=mesh.names_of_cells,
        places=lambda: mesh.cell_centres,
    )


@dataclass
class EntityFinder:
    """Finds the nodes and cells that a choice names.

    `fields` are the chosen ones, which `@fields` refers to. `subject` says which choice a mistake
    lies in.
    """

    mesh: Mesh
    diagnostics: Diagnostics
    fields: Sequence[Field]
    subject: str

    def node_groups(self, names: Sequence[str]) -> list[str]:
        """The node groups that typed names stand for."""
        return self._groups(_nodes_of(self.mesh), names)

    def cell_groups(self, names: Sequence[str]) -> list[str]:
        """The cell groups that typed names stand for."""
        return self._groups(_cells_of(self.mesh), names)

    def nodes(self, tokens: Entities, groups: Sequence[str]) -> Mask:
        """The nodes of a list and of some groups."""
        return self._find(_nodes_of(self.mesh), tokens, groups)

    def cells(self, tokens: Entities, groups: Sequence[str]) -> Mask:
        """The cells of a list and of some groups."""
        return self._find(_cells_of(self.mesh), tokens, groups)

    def _groups(self, entities: _Entities, names: Sequence[str]) -> list[str]:
        found = []
        for name in names:
            fitting = matches(name, entities.groups)
            if not fitting:
                self.diagnostics.unknown(self._no_group(entities, name), self.subject)
            found += fitting
        return list(dict.fromkeys(found))

    def _no_group(self, entities: _Entities, name: str) -> str:
        message = not_found(entities.group_noun, name, entities.groups)
        others = _nodes_of(self.mesh)
        if entities.are_nodes:
            others = _cells_of(self.mesh)
        if name not in others.groups:
            return message
        return joined([message, say("({name} is a {kind})", name=name, kind=others.group_noun)])

    def _find(self, entities: _Entities, tokens: Entities, groups: Sequence[str]) -> Mask:
        chosen = np.zeros(len(entities.labels), bool)
        labels = []
        names = []
        for word in (str(token).strip() for token in tokens):
            if _LABELS.fullmatch(word):
                labels.append(word)
            elif (marked := self._by_shortcut(entities, word)) is not None:
                chosen |= marked
            else:
                names.append(word)
        if labels:
            chosen |= self._by_label(entities, labels)
        if names:
            chosen |= self._by_name(entities, names)
        for name in self._groups(entities, groups):
            chosen[entities.groups[name]] = True
        return chosen

    def _by_shortcut(self, entities: _Entities, word: str) -> Mask | None:
        """The nodes or cells of a shortcut such as `@skin`; None if the word is a name."""
        if not word.startswith("@"):
            return None
        shape = parse_shape(word, self.subject)
        if shape is not None:
            return self._by_shape(entities, shape, word)
        if entities.are_nodes:
            return None
        dimension = _DIMENSION.fullmatch(word)
        if dimension:
            return self.mesh.cells_of_dimension(int(dimension[1]))
        if word.lower() == "@fields":
            return self._cells_with_values()
        return None

    def _by_shape(self, entities: _Entities, shape: Shape, word: str) -> Mask:
        if self.mesh.placeholder:
            message = say("{shape} needs a mesh, and the source holds results only", shape=word)
            raise SelectionError(message, self.subject)
        if isinstance(shape, OuterSkin):
            from resuport.model.topology.sides import outer_surface

            surface = outer_surface(self.mesh)
            inside = surface.nodes if entities.are_nodes else surface.cells
        elif isinstance(shape, Near):
            inside = self._nearest(entities, shape, word)
        else:
            inside = shape.contains(entities.places())
        if not inside.any():
            message = say("no {noun} lies in {shape}", noun=entities.noun, shape=word)
            self.diagnostics.unknown(message, self.subject)
        return inside

    def _nearest(self, entities: _Entities, near: Near, word: str) -> Mask:
        chosen = np.zeros(len(entities.labels), bool)
        if not len(chosen):
            return chosen
        lengths = distances(entities.places(), near.point)
        nearest = int(np.nanargmin(lengths))
        chosen[nearest] = True
        message = say(
            "{shape} is {noun} {label}, at a distance of {distance:.6g}.",
            shape=word,
            noun=entities.noun,
            label=int(entities.labels[nearest]),
            distance=float(lengths[nearest]),
        )
        position = np.array([nearest])
        if entities.are_nodes:
            self.diagnostics.add(Notice("nearest", 1, message, loss=False, nodes=position))
        else:
            self.diagnostics.add(Notice("nearest", 1, message, loss=False, cells=position))
        return chosen

    def _cells_with_values(self) -> Mask:
        """The cells with a value. If all the fields are nodal, those with values at all nodes."""
        on_cells = [field for field in self.fields if field.location != "nodes"]
        if on_cells:
            return _valued(on_cells, self.mesh.cell_count)
        valued_nodes = _valued(self.fields, self.mesh.node_count)
        return ~cells_at(self.mesh, ~valued_nodes)

    def _by_label(self, entities: _Entities, words: list[str]) -> Mask:
        chosen = np.zeros(len(entities.labels), bool)
        order = np.argsort(entities.labels, kind="stable")
        ascending = entities.labels[order]
        bounds = np.array([_label_bounds(word) for word in words])
        spans = np.searchsorted(ascending, bounds).tolist()
        for word, (start, stop) in zip(words, spans, strict=True):
            chosen[order[start:stop]] = True
            if start >= stop:
                neighbours = ascending[max(start - 1, 0) : start + 1].tolist()
                self.diagnostics.unknown(_no_label(entities, word, neighbours), self.subject)
        return chosen

    def _by_name(self, entities: _Entities, words: list[str]) -> Mask:
        wanted = [word.encode("utf-8", "replace") for word in words]
        names = entities.names()
        chosen: Mask = np.isin(names, wanted)
        missing = sorted(set(wanted) - set(names[chosen].tolist()))
        if not missing:
            return chosen
        capitals = np.strings.upper(names)
        for name in missing:
            similar = np.flatnonzero(capitals == name.upper())
            if len(similar) == 1:
                chosen[similar] = True
            else:
                self.diagnostics.unknown(_no_name(entities, name.decode(), names), self.subject)
        return chosen


def _valued(fields: Sequence[Field], count: int) -> Mask:
    valued = np.zeros(count, bool)
    for field in fields:
        for patch in field.layouts():
            valued[patch.entities] = True
    return valued


def _label_bounds(word: str) -> tuple[int, int]:
    """The first label of `7` or `7-9`, and the one after its last."""
    first, _, last = word.partition("-")
    return int(first), int(last or first) + 1


def _no_label(entities: _Entities, word: str, neighbours: list[int]) -> str:
    nearest: str = joined(neighbours) or say("none")
    if len(neighbours) == 2:
        nearest = say("{first} and {second}", first=neighbours[0], second=neighbours[1])
    return say(
        "no {noun} labelled {label}; nearest: {nearest}",
        noun=entities.noun,
        label=word,
        nearest=nearest,
    )


def _no_name(entities: _Entities, name: str, names: Names) -> str:
    message = say("no {noun} named {name!r}", noun=entities.noun, name=name)
    if matches(name, entities.groups):
        hint = say("it is a {noun}, so give it as a group", noun=entities.group_noun)
        return joined([message, hint], "; ")
    if not len(names):
        return message
    return joined([message, say("names here are like {name}", name=names[0].decode())], "; ")


def region_masks(region: Region | None, finder: EntityFinder) -> RegionMasks:
    """The nodes and the cells that get values. The nodes of the region's cells are among them."""
    if region is None:
        return RegionMasks()
    cells = finder.cells(region.cells, region.cell_groups)
    nodes = finder.nodes(region.nodes, region.node_groups) | finder.mesh.nodes_of(cells)
    if not nodes.any():
        if not finder.diagnostics.skip_unknown:
            message = say("the region is empty: choose a group, or some nodes or cells")
            finder.diagnostics.refuse(SelectionError(message, "region"))
        return RegionMasks(nodes, cells)
    if region.cells or region.cell_groups:
        return RegionMasks(nodes, cells)
    return RegionMasks(nodes)
