"""Give the current selection a path, a wall, a total or another mesh, with fields that suit it."""

from __future__ import annotations

from dataclasses import replace

from resuport import Selection
from resuport.frontend import with_change
from resuport.frontend.samples import (
    sample_kind,
    with_sampled_fields,
    without_sampling,
)
from resuport_gui.state.choice import Fit
from resuport_gui.state.state import State


def set_sampling(state: State, selection: Selection, typing: object = None) -> None:
    """Make this the current selection, as one step to undo.

    If its kind of sampling is new, only the fields that suit that kind stay ticked.
    """
    if state.study is None:
        return
    if sample_kind(selection) == sample_kind(state.selection):
        state.edit(selection, typing)
        return
    if state.selection.linearise or state.selection.total is not None:
        # These are components of the wall or of the total, which no other field has.
        selection = replace(selection, components=())
    if selection.is_sampled:
        selection = replace(selection, deform=None)
    before = with_earlier_fields(state, selection)
    after = with_sampled_fields(state.study, before)
    fit = None
    if after != before:
        fit = Fit(without_sampling(before), without_sampling(after))
    state.choose(replace(state.choice.with_selection(after), sampling_fit=fit))


def with_earlier_fields(state: State, selection: Selection) -> Selection:
    """The selection with the fields it had before any sampling, unless they were edited since."""
    fit = state.choice.sampling_fit
    if state.study is None or fit is None or not fit.holds_in(selection):
        return selection
    return with_change(state.study, selection, fit.after, fit.before)
