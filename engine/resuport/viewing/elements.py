"""The kinds of element in a result, counted for `resuport info` and the wizard's Source page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from resuport.errors import SourceError
from resuport.messages import joined, say
from resuport.model.elements import ELEMENTS, UNKNOWN, Element
from resuport.model.finite_elements.element_kinds import CellKinds, cell_kinds, kinds_shown_by
from resuport.model.result import Result
from resuport.model.study import Study


class ElementCount(NamedTuple):
    """The number of cells of one kind, and how many of them only exact zeros suggest."""

    element: Element
    cells: int
    guessed: int


def element_counts(kinds: CellKinds) -> tuple[ElementCount, ...]:
    """The kinds that occur, the most frequent first."""
    guesses = np.bincount(kinds.ranks[kinds.guessed], minlength=len(ELEMENTS)).tolist()
    counts = []
    for element, cells in kinds.counts().items():
        variants = [rank for rank, each in enumerate(ELEMENTS) if each.name == element.name]
        counts.append(ElementCount(element, cells, sum(guesses[rank] for rank in variants)))
    return tuple(sorted(counts, key=lambda count: -count.cells))


def stored_element_counts(study: Study, result: Result) -> tuple[ElementCount, ...]:
    """The kinds that the fields of a result show; none if its mesh is missing or damaged."""
    entry = next(entry for entry in study.meshes if entry.name == result.mesh)
    if entry.placeholder:
        return ()
    try:
        last_steps = [replace(field, steps=field.steps[-1:]) for field in result.fields]
        kinds = kinds_shown_by(last_steps, entry.mesh)
        # Only a doubt is worth looking into the other steps of a long history.
        if kinds.guessed.any() or kinds.cells_of(UNKNOWN).any():
            kinds = cell_kinds(result, entry.mesh)
        return element_counts(kinds)
    except SourceError:
        # The names in a damaged file are still worth listing. An export tells of the damage.
        return ()


def elements_text(counts: Sequence[ElementCount]) -> str:
    """A message such as `shell (120), reinforcement grid (40, a guess)`."""
    return joined(map(_count_text, counts), ", ")


def _count_text(count: ElementCount) -> str:
    title = count.element.title
    if not count.guessed:
        return say("{kind} ({cells:,})", kind=title, cells=count.cells)
    if count.guessed == count.cells:
        return say("{kind} ({cells:,}, a guess)", kind=title, cells=count.cells)
    return say(
        "{kind} ({cells:,}, a guess for {guessed:,})",
        kind=title,
        cells=count.cells,
        guessed=count.guessed,
    )
