"""One of the wizard's selections after a remedy has changed the engine's that it stands for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from resuport import Selection
from resuport.frontend import offered
from resuport.frontend.offers import FieldMenu
from resuport_gui.state.selections import WizardSelection, for_stored_fields
from resuport_gui.state.source import Source

_FOR_ALL_RESULTS = ("write_mesh", "compute_on", "sub_point", "part", "options")
"""The choices that the pages have one control for, whatever the result."""


def remedied(
    source: Source,
    selection: WizardSelection,
    before: Sequence[Selection],
    after: Sequence[Selection],
) -> WizardSelection:
    """A selection that is spelt as one for each result, once `before` have become `after`.

    It stays one selection, and each result keeps its steps.
    """
    common = selection.common
    reticked = []
    for earlier, later in zip(before, after, strict=True):
        common = _with_shared_changes(common, earlier, later)
        if later.fields != earlier.fields or later.components != earlier.components:
            reticked.append(later)
    if reticked:
        common = _with_ticks_of(source, common, reticked, selection.common.compute)
    return replace(selection, common=common)


def _with_shared_changes(common: Selection, earlier: Selection, later: Selection) -> Selection:
    changes: dict[str, Any] = {}
    for name in _FOR_ALL_RESULTS:
        if getattr(later, name) != getattr(earlier, name):
            changes[name] = getattr(later, name)
    new_words = [word for word in later.compute if word not in common.compute]
    return replace(common, compute=[*common.compute, *new_words], **changes)


def _with_ticks_of(
    source: Source, common: Selection, pieces: Sequence[Selection], computed: Sequence[str]
) -> Selection:
    """The result of each piece takes its fields. The others get no more than was `computed`."""
    stored = offered(source.study, for_stored_fields(common))
    if stored.entry is None:
        return common
    menu = FieldMenu(stored.catalogue.results, stored.entry)
    ticks = dict(menu.ticks(replace(common, compute=computed)))
    for piece in pieces:
        ticks = {key: ticked for key, ticked in ticks.items() if key.result != piece.result}
        ticks |= {
            key: ticked for key, ticked in menu.ticks(piece).items() if key.result == piece.result
        }
    return menu.with_ticks(common, ticks)
