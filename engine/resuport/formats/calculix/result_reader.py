"""Open a CalculiX result, with the groups of its input deck."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from resuport.errors import SourceError
from resuport.formats.calculix.deck_reader import grouped_mesh
from resuport.formats.calculix.reading.deck_cards import Card, Cards, file_in_any_case
from resuport.formats.calculix.reading.frd_file import ResultFile
from resuport.formats.calculix.reading.frd_frames import (
    results_of,
    unfinished_notices,
    whole_frames,
)
from resuport.formats.calculix.reading.frd_index import FrdIndex, read_index
from resuport.formats.calculix.reading.frd_mesh import read_mesh
from resuport.formats.calculix.reading.frd_values import FrdValueReader
from resuport.formats.calculix.reading.matching import Match
from resuport.messages import joined, listed, say
from resuport.model.mesh import Mesh
from resuport.model.naming import one_line
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.study import MeshEntry, Study

_NODE_REQUESTS = ("NODEFILE", "NODEOUTPUT")
_ELEMENT_REQUESTS = ("ELFILE", "ELEMENTOUTPUT")
_OUTPUT_KEYWORDS = (*_NODE_REQUESTS, *_ELEMENT_REQUESTS)

_NODE_VECTORS = ("DISP", "VELO", "FORC")
"""How the names of the blocks start that a *TRANSFORM applies to."""


@dataclass
class _Grouped:
    """The mesh of a result after the search for its deck.

    `cards` are those of the deck that fits. `files` has every file that was looked at.
    """

    mesh: Mesh
    notices: list[Notice] = field(default_factory=list)
    cards: list[Card] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)


def read(path: Path, meshes: Sequence[MeshEntry] = (), companions: Sequence[Path] = ()) -> Study:
    """The study in a `.frd` file.

    Its groups come from one of the decks in `companions`, or else from the deck beside it.
    """
    file = ResultFile(path)
    index = read_index(file)
    bare_mesh, mesh_notices = read_mesh(file, index)
    if companions:
        grouped = _with_given_deck(bare_mesh, path, companions)
    else:
        grouped = _with_deck_beside(bare_mesh, path)
    mesh = grouped.mesh

    frames = whole_frames(index)
    names = {name for frame in frames for name in frame.blocks}
    as_stored = ["STRESS"] if _asks_section_forces(grouped.cards, mesh) else []
    notices = [*unfinished_notices(index, frames, path.name), *_skipped_block_notices(index)]
    notices += _meaning_notices(grouped.cards, mesh, names)
    results = results_of(frames, mesh.name, FrdValueReader(file, mesh), as_stored)
    return Study(
        paths=(path,),
        description=joined([say("CalculiX result"), _version(index)]),
        meshes=(MeshEntry.of(mesh, (*mesh_notices, *grouped.notices)),),
        results=tuple(_with_stated_axes(result, grouped.cards) for result in results),
        notices=tuple(notices),
        other_inputs=tuple(grouped.files),
    )


def _version(index: FrdIndex) -> str:
    return f"({one_line(index.version)})" if index.version else ""


def _with_deck(mesh: Mesh, path: Path, cards: Cards) -> _Grouped:
    deck, deck_notices = grouped_mesh(cards)
    match = Match(deck, mesh)
    difference = match.difference()
    if difference is not None:
        cause = say("this is not the deck of {file}: {reason}", file=path.name, reason=difference)
        raise SourceError(cards.path, cause)
    grouped, notices = match.grouped()
    count = len(grouped.node_groups) + len(grouped.cell_groups)
    message = say("The groups are the sets of {deck}.", deck=cards.path.name)
    # What the mesh of the deck lacks is no loss: the result has its own.
    about_sets = [notice for notice in deck_notices if not notice.loss]
    used = Notice("deck-used", count, message, loss=False)
    return _Grouped(grouped, [used, *notices, *about_sets], list(cards), cards.files)


def _with_given_deck(mesh: Mesh, path: Path, decks: Sequence[Path]) -> _Grouped:
    """The deck of the same name is tried first. It is an error if none fits."""
    every = [Cards(deck) for deck in sorted(decks, key=lambda deck: deck.stem != path.stem)]
    errors = []
    for cards in every:
        try:
            grouped = _with_deck(mesh, path, cards)
        except SourceError as error:
            errors.append(error)
        else:
            grouped.files = [file for each in every for file in each.files]
            return grouped
    raise errors[0]


def _with_deck_beside(mesh: Mesh, path: Path) -> _Grouped:
    """The mesh with the groups of the deck beside the result. A bad deck gives only a notice."""
    deck = file_in_any_case(path.with_suffix(".inp"))
    if deck is None or deck == path:
        return _Grouped(mesh)
    cards = Cards(deck)
    try:
        return _with_deck(mesh, path, cards)
    except SourceError as error:
        message = say(
            "The result has no groups, as the deck beside it cannot be used: {cause}.",
            cause=error.wording,
        )
        return _Grouped(mesh, [Notice("deck-not-used", 1, message, loss=False)], files=cards.files)


def _asks_section_forces(cards: Sequence[Card], mesh: Mesh) -> bool:
    requests = [card for card in cards if card.keyword in _OUTPUT_KEYWORDS]
    is_asked = any("SECTIONFORCES" in card.parameters for card in requests)
    return is_asked and bool(mesh.cells_of_dimension(1).any())


def _with_stated_axes(result: Result, cards: Sequence[Card]) -> Result:
    """The result with the axes of each field."""
    of_nodes = _axes_of(cards, _NODE_REQUESTS, "TRANSFORM")
    of_elements = _axes_of(cards, _ELEMENT_REQUESTS, "ORIENTATION")
    fields = []
    for each in result.fields:
        axes = of_nodes if each.native_name.startswith(_NODE_VECTORS) else of_elements
        fields.append(replace(each, stated_axes=axes if len(each.components) > 1 else None))
    return replace(result, fields=tuple(fields))


def _axes_of(
    cards: Sequence[Card], requests: tuple[str, ...], axes_keyword: str
) -> Literal["global", "local"] | None:
    """The axes of what some cards ask for. By default they are global, on shells and beams too."""
    if all(card.parameters.get("GLOBAL") != "NO" for card in cards if card.keyword in requests):
        return "global"
    return "local" if any(card.keyword == axes_keyword for card in cards) else None


def _meaning_notices(cards: Sequence[Card], mesh: Mesh, blocks: set[str]) -> Iterator[Notice]:
    """The notices for values whose meaning only the deck tells."""
    if "STRESS" in blocks and not cards and mesh.cells_of_dimension(1).any():
        message = say(
            "STRESS is read as a stress on beams too. That is a guess: it holds forces and moments "
            "if the deck asks for SECTION FORCES. Open the deck together with the result to "
            "remove the doubt."
        )
        yield Notice("guessed-beam-stress", 1, message, loss=False)
    if "STRESS" in blocks and _asks_section_forces(cards, mesh):
        message = say(
            "The deck asks for SECTION FORCES, so on beams STRESS holds forces and moments. "
            "It keeps its stored names, and no equivalent stress is computed from it."
        )
        yield Notice("section-forces", 1, message, loss=False)
    requests = [card for card in cards if card.keyword in _OUTPUT_KEYWORDS]
    has_axes = any(card.keyword in ("TRANSFORM", "ORIENTATION") for card in cards)
    if has_axes and any(card.parameters.get("GLOBAL") == "NO" for card in requests):
        message = say(
            "The deck asks for GLOBAL=NO, so where it has a *TRANSFORM or an *ORIENTATION, "
            "components named X, Y and Z are in those local axes."
        )
        yield Notice("local-axes", 1, message, loss=False)
    types = [card.parameters.get("TYPE", "") for card in cards if card.keyword == "ELEMENT"]
    is_expanded = not mesh.cells_of_dimension(2).any()
    if "FORC" in blocks and is_expanded and any(name.startswith("CAX") for name in types):
        message = say(
            "CalculiX expanded the axisymmetric elements into a sector of 2 degrees, and the "
            "nodal forces are those of that sector. A whole ring has 180 times as much."
        )
        yield Notice("sector-forces", 1, message, loss=False, field_names=("FORC_NODA",))


def _skipped_block_notices(index: FrdIndex) -> Iterator[Notice]:
    names = tuple(dict.fromkeys(index.not_at_nodes))
    if names:
        message = say("Blocks that are not at nodes are left out: {names}.", names=listed(names))
        yield Notice("unreadable-field", len(names), message, field_names=names)
