"""The sets and the surfaces of an input deck, as groups."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

import numpy as np

from resuport.formats.calculix.reading.deck_cards import Card, Cards, Passage, plain_name
from resuport.formats.calculix.reading.deck_mesh import Members
from resuport.formats.calculix.reading.deck_numbers import DeckNumbers
from resuport.formats.calculix.tables import sides_of
from resuport.messages import listed, say, say_count
from resuport.model.arrays import Indices, no_indices
from resuport.model.mesh import MODELLINGS, Mesh
from resuport.model.naming import distinct
from resuport.model.notice import Notice
from resuport.model.topology.assembly import PositionIndex, first_of_each

Groups = dict[str, Indices]

_NOT_OF_A_LABEL = re.compile(r"[^\d\s,]", re.ASCII)
_LABEL = re.compile(r"\+?\d{1,10}", re.ASCII)
_SIDE = re.compile(r"S(\d)", re.ASCII)
_SHELL = MODELLINGS.index("shell")


class Sets:
    """The sets of nodes, or those of elements. `undefined` names those that list unknown labels."""

    def __init__(self, labels: Indices, given: Members) -> None:
        self._labels = labels
        self._directory = PositionIndex(labels)
        self.undefined: dict[str, None] = {}
        self._members = {
            name: [self._directory.find(part) for part in parts] for name, parts in given.items()
        }

    def read(self, card: Card) -> None:
        """Add the members that a *NSET or *ELSET card lists."""
        name = card.required(card.keyword)
        parts = self._members.setdefault(name, [])
        if any(parameter.startswith("GEN") for parameter in card.parameters):
            parts += self._generated(card)
        elif any(_NOT_OF_A_LABEL.search(passage.text) for passage in card.data):
            parts += [self.named(line, fields, name) for line, fields in card.lines()]
        else:
            parts.append(self._known(DeckNumbers.of(card.data).labels(least=0), name))

    def named(self, line: Passage, words: list[str], owner: str) -> Indices:
        """The positions that labels and names of sets stand for."""
        parts = [no_indices()]
        for word in filter(None, words):
            if _LABEL.fullmatch(word):
                parts.append(self._known(np.array([int(word)]), owner))
            elif plain_name(word) in self._members:
                parts.append(self._joined(plain_name(word)))
            else:
                cause = say("{word!r} is neither a number nor a set defined before", word=word[:80])
                raise line.error(cause)
        return np.concatenate(parts)

    def groups(self) -> Groups:
        """The positions of the members of each set that has any."""
        groups = {name: self._joined(name) for name in self._members}
        return {name: members for name, members in groups.items() if len(members)}

    def _joined(self, name: str) -> Indices:
        return first_of_each(np.concatenate([no_indices(), *self._members[name]]))

    def _known(self, labels: Indices, owner: str) -> Indices:
        positions = self._directory.find(labels)
        if (positions < 0).any():
            self.undefined[owner] = None
        known: Indices = positions[positions >= 0]
        return known

    def _generated(self, card: Card) -> Iterator[Indices]:
        """A range may pass over labels that are not used."""
        numbers = DeckNumbers.of(card.data)
        labels = numbers.labels().tolist()
        for start, count in zip(numbers.firsts.tolist(), numbers.counts.tolist(), strict=True):
            first, last, step = [*labels[start : start + count], 1, 1][:3]
            if count not in (2, 3) or last < first:
                cause = say("GENERATE takes a first number, a last number and an increment")
                raise numbers.error(start, cause)
            if (last - first) // step < len(self._labels):
                positions = self._directory.find(np.arange(first, last + 1, step))
                yield positions[positions >= 0]
            else:
                is_within = (self._labels >= first) & (self._labels <= last)
                yield np.flatnonzero(is_within & ((self._labels - first) % step == 0))


def surface_groups(cards: Cards, mesh: Mesh, nodes: Sets, elements: Sets) -> Groups:
    """The nodes of each *SURFACE."""
    parts: Members = {}
    for card in cards.named("SURFACE"):
        name = card.required("NAME")
        own = parts.setdefault(name, [no_indices()])
        if card.parameters.get("TYPE") == "NODE":
            own += [nodes.named(line, fields[:1], name) for line, fields in card.lines()]
        elif card.parameters.get("TYPE", "ELEMENT") == "ELEMENT":
            by_side: Members = {}
            for line, fields in card.lines():
                side = plain_name("".join(fields[1:2]))
                by_side.setdefault(side, []).append(elements.named(line, fields[:1], name))
            for side, cells in by_side.items():
                own += _side_nodes(mesh, np.concatenate(cells), side)
    groups = {name: np.unique(np.concatenate(own)) for name, own in parts.items()}
    return {name: members for name, members in groups.items() if len(members)}


def _side_nodes(mesh: Mesh, cells: Indices, side: str) -> Iterator[Indices]:
    """S1 and S2 of a shell are its two faces, and its edges start at S3."""
    assert mesh.modelling is not None
    numbered = _SIDE.fullmatch(side)
    ranks = np.full(len(cells), int(numbered[1]) - 1 if numbered else -1)
    ranks[mesh.modelling[cells] == _SHELL] -= 2
    blocks = mesh.block_of(cells)
    for block_rank, rank in {*zip(blocks.tolist(), ranks.tolist(), strict=True)}:
        cell_type = mesh.blocks[block_rank].cell_type
        nodes = mesh.connectivity_of(cell_type, cells[(blocks == block_rank) & (ranks == rank)])
        sides = sides_of(cell_type)
        if 0 <= rank < len(sides):
            further = enumerate(cell_type.further, cell_type.corner_count)
            middles = [node for node, parents in further if set(parents) <= set(sides[rank])]
            yield nodes[:, [*sides[rank], *middles]].ravel()
        elif cell_type.dimension < 3:
            yield nodes.ravel()


def with_surfaces(groups: Groups, surfaces: Mapping[str, Indices]) -> tuple[Groups, list[Notice]]:
    """The node groups with one more for each surface, unless an equal one has its name."""
    new = {
        name: nodes
        for name, nodes in surfaces.items()
        if not np.array_equal(np.sort(groups.get(name, no_indices())), nodes)
    }
    if not new:
        return groups, []
    names = distinct(new, taken=groups)
    message = say_count(
        len(names),
        "{count:,} surface of the deck is read as the group of its nodes: {names}.",
        "{count:,} surfaces of the deck are read as groups of their nodes: {names}.",
        names=listed(names),
    )
    notice = Notice("surfaces-as-nodes", len(names), message, loss=False)
    return groups | dict(zip(names, new.values(), strict=True)), [notice]


def undefined_notices(*all_sets: Sets) -> list[Notice]:
    """The notice for the sets that list what the deck does not define."""
    names = [name for sets in all_sets for name in sets.undefined]
    if not names:
        return []
    message = say_count(
        len(names),
        "{count:,} set lists nodes or elements that are not in the mesh, and loses them: {names}.",
        "{count:,} sets list nodes or elements that are not in the mesh, and lose them: {names}.",
        names=listed(names),
    )
    return [Notice("undefined-members", len(names), message, loss=False)]
