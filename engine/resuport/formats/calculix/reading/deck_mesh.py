"""The nodes and the elements of an input deck."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from resuport.errors import SourceError
from resuport.formats.calculix.reading.deck_cards import Card, Cards
from resuport.formats.calculix.reading.deck_numbers import DeckNumbers
from resuport.formats.calculix.tables import ElementType, deck_order, element_type
from resuport.messages import listed, say, say_count
from resuport.model.arrays import Indices, Reals, no_indices
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import MODELLINGS, UNNAMED_MESH, Mesh
from resuport.model.notice import Notice
from resuport.model.topology.assembly import Cells, PositionIndex, sorted_into_blocks

_FOREIGN_KEYWORDS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY")
"""Cards of Abaqus that make or move a mesh. CalculiX does not know them."""

_FOREIGN_PARAMETERS = {"NODE": ("INPUT",), "ELEMENT": ("INPUT",), "NSET": ("ELSET",)}
_NETWORK = "D"
_PLANE = [MODELLINGS.index(each) for each in ("plane-stress", "plane-strain", "axisymmetric")]

Members = dict[str, list[Indices]]
"""For each set, the labels that each of its cards adds."""


@dataclass
class DeckMesh:
    """A mesh with no groups, and the sets that its own cards name."""

    mesh: Mesh
    node_sets: Members = field(default_factory=dict)
    element_sets: Members = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)


class _Elements(NamedTuple):
    """The elements of one card. `heads` are the ranks of their labels among its numbers."""

    type_name: str
    type: ElementType
    numbers: DeckNumbers
    heads: Indices
    labels: Indices
    nodes: Indices


def read_mesh(cards: Cards) -> DeckMesh:
    """The mesh of a deck. As in CalculiX, a node that is defined again takes its last position."""
    _refuse_foreign_cards(cards)
    node_sets: Members = {}
    labels = [no_indices()]
    coordinates = [np.empty((0, 3))]
    for card in cards.named("NODE"):
        own_labels, own_coordinates = _nodes(card)
        labels.append(own_labels)
        coordinates.append(own_coordinates)
        _add(node_sets, card.parameters.get("NSET"), own_labels)
    node_labels, positions = _last_of_each(np.concatenate(labels), np.concatenate(coordinates))
    if not len(node_labels):
        raise SourceError(cards.path, say("this deck holds no mesh: it has no *NODE"))

    element_sets: Members = {}
    lists = []
    unknown: Counter[str] = Counter()
    for card in cards.named("ELEMENT"):
        name = card.required("TYPE")
        known = element_type(name)
        if known is None:
            unknown[name] += sum(bool(fields[-1]) for _, fields in card.lines()) or 1
            _add(element_sets, card.parameters.get("ELSET"), no_indices())
        else:
            lists.append(_elements(card, name, known))
            _add(element_sets, card.parameters.get("ELSET"), lists[-1].labels)
    mesh = _assembled(node_labels, positions, lists, _title(cards))
    notices = [*_unknown_type_notices(unknown), *_surplus_notices(lists)]
    return DeckMesh(mesh, node_sets, element_sets, notices)


def _add(sets: Members, name: str | None, labels: Indices) -> None:
    if name:
        sets.setdefault(name, []).append(labels)


def _title(cards: Cards) -> tuple[str, ...]:
    return tuple(line.text.strip() for card in cards.named("HEADING") for line, _ in card.lines())


def _refuse_foreign_cards(cards: Cards) -> None:
    seen: Counter[str] = Counter()
    for card in cards:
        seen[card.keyword] += 1
        words = [
            name for name in _FOREIGN_PARAMETERS.get(card.keyword, ()) if name in card.parameters
        ]
        if card.keyword == "NODE" and card.parameters.get("SYSTEM", "R") != "R":
            words.append("SYSTEM")
        is_placing = card.keyword in ("SYSTEM", "INSTANCE") and bool(card.data)
        is_second_part = card.keyword in ("PART", "INSTANCE") and seen[card.keyword] > 1
        if words or is_placing or is_second_part or card.keyword in _FOREIGN_KEYWORDS:
            cause = say(
                "{card} makes or places a mesh in a way that CalculiX does not know; "
                "write the deck with plain *NODE and *ELEMENT cards, and without parts",
                card=", ".join([f"*{card.keyword}", *words]),
            )
            raise card.heading.error(cause)


def _nodes(card: Card) -> tuple[Indices, Reals]:
    """A coordinate that is left out is 0. Three more fields may hold the node's normal."""
    numbers = DeckNumbers.of(card.data)
    rows = np.repeat(np.arange(len(numbers.firsts)), numbers.counts)
    table = np.zeros((len(numbers.firsts), 8))
    table[rows, np.minimum(numbers.columns, 7)] = numbers.values
    # Further fields are ignored only if they cannot come from decimal commas.
    is_long = np.bincount(rows[numbers.columns > 3], minlength=len(table)) > 0
    lengths = np.linalg.norm(table[:, 4:], axis=1)
    is_long &= (lengths > 0) | (numbers.counts > 4)
    if any("." in passage.text for passage in card.data):
        is_long &= (numbers.counts != 7) | ~np.isclose(lengths, 1, atol=1e-3)
    wrong = np.flatnonzero(is_long | (numbers.columns[numbers.firsts] > 0))
    if len(wrong):
        cause = say("a node has a number and three coordinates at most, with decimal points")
        raise numbers.error(int(numbers.firsts[wrong[0]]), cause)
    return numbers.labels(numbers.firsts), table[:, 1:4]


def _last_of_each(labels: Indices, coordinates: Reals) -> tuple[Indices, Reals]:
    if (np.diff(labels) > 0).all():
        return labels, coordinates
    _, from_end = np.unique(labels[::-1], return_index=True)
    kept = np.sort(len(labels) - 1 - from_end)
    return labels[kept], coordinates[kept]


def _elements(card: Card, name: str, known: ElementType) -> _Elements:
    numbers = DeckNumbers.of(card.data)
    size = 1 + known.cell_type.node_count
    heads: Indices = np.arange(0, len(numbers.values), size)
    if len(numbers.values) % size or not np.isin(heads, numbers.firsts).all():
        heads = _uneven_heads(numbers, size, name)
    values = numbers.labels(least=0)
    nodes = values[heads[:, None] + 1 + np.argsort(deck_order(known.cell_type))]
    return _Elements(name, known, numbers, heads, numbers.labels(heads), nodes)


def _uneven_heads(numbers: DeckNumbers, size: int, name: str) -> Indices:
    """Where each element starts, if some have more nodes than their type. CalculiX ignores those.

    An element that lacks nodes takes those of the next line, and so seems to have too many. That
    is told by the line that it takes, which is no shorter than its own.
    """
    heads = []
    filled = 0
    first_count = 0
    for first, count in zip(numbers.firsts.tolist(), numbers.counts.tolist(), strict=True):
        if not filled:
            heads.append(first)
            first_count = count
        elif filled + count > size and count >= first_count:
            break
        filled = filled + count if filled + count < size else 0
    if filled:
        cause = say("an element of type {type} needs {count} nodes", type=name, count=size - 1)
        raise numbers.error(heads[-1], cause)
    return np.array(heads)


def _assembled(
    node_labels: Indices, coordinates: Reals, lists: list[_Elements], title: tuple[str, ...]
) -> Mesh:
    labels = np.concatenate([no_indices(), *(each.labels for each in lists)])
    repeat = PositionIndex(labels).repeat()
    nodes = PositionIndex(node_labels)
    parts: list[Cells] = []
    modelling = np.empty(len(labels), np.int8)
    start = 0
    for each in lists:
        stop = start + len(each.labels)
        if repeat is not None and repeat < stop:
            cause = say("element {label} is defined twice", label=int(labels[repeat]))
            raise each.numbers.error(int(each.heads[repeat - start]), cause)
        parts += _cells(each, np.arange(start, stop), nodes)
        modelling[start:stop] = MODELLINGS.index(each.type.modelling)
        start = stop
    blocks, ranks, order = sorted_into_blocks(parts)
    for part in parts:
        # Gmsh calls every face a plane element, wherever it lies.
        is_plane = np.isin(modelling[part.ranks], _PLANE)
        if coordinates[part.connectivity[is_plane], 2].any():
            modelling[np.isin(modelling, _PLANE)] = -1
    is_2d = np.isin(modelling, _PLANE).any() and not coordinates[:, 2].any()
    return Mesh(
        UNNAMED_MESH,
        2 if is_2d else 3,
        coordinates,
        blocks,
        node_labels,
        labels[ranks],
        cell_order=order,
        modelling=modelling[ranks],
        title=title,
    )


def _cells(elements: _Elements, ranks: Indices, nodes: PositionIndex) -> Iterator[Cells]:
    positions = nodes.find(elements.nodes)
    # The inlet or the outlet of a network has node 0 at its open end.
    is_open = np.zeros(positions.shape, bool)
    if elements.type_name == _NETWORK:
        is_open[:, :2] = elements.nodes[:, :2] == 0
        is_open[is_open[:, 0], 1] = False
    missing = np.argwhere((positions < 0) & ~is_open)
    if len(missing):
        row, column = missing[0]
        cause = say(
            "element {label} uses node {node}, which is not defined",
            label=int(elements.labels[row]),
            node=int(elements.nodes[row, column]),
        )
        raise elements.numbers.error(int(elements.heads[row]), cause)
    is_end = is_open.any(axis=1)
    yield Cells(elements.type.cell_type, ranks[~is_end], positions[~is_end])
    if is_end.any():
        along = [0, 2, 1]
        ends = positions[is_end][:, along][~is_open[is_end][:, along]]
        yield Cells(CELL_TYPES["SEG2"], ranks[is_end], ends.reshape(-1, 2))


def _unknown_type_notices(counts: Counter[str]) -> Iterator[Notice]:
    if counts:
        message = say_count(
            counts.total(),
            "{count:,} element of the deck is left out, as its type is not known: {types}.",
            "{count:,} elements of the deck are left out, as their types are not known: {types}.",
            types=listed(counts),
        )
        yield Notice("unreadable-cells", counts.total(), message)


def _surplus_notices(lists: list[_Elements]) -> Iterator[Notice]:
    counts: Counter[str] = Counter()
    for each in lists:
        sizes = np.diff(each.heads, append=len(each.numbers.values))
        counts[each.type_name] += int((sizes > 1 + each.type.cell_type.node_count).sum())
    if counts.total():
        message = say_count(
            counts.total(),
            "{count:,} element lists more nodes than its type has ({types}). As in CalculiX, "
            "the last ones are ignored.",
            "{count:,} elements list more nodes than their types have ({types}). As in CalculiX, "
            "the last ones are ignored.",
            types=listed(+counts),
        )
        yield Notice("surplus-nodes", counts.total(), message)
