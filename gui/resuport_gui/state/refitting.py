"""Keep a choice fitted to its program as selections start afresh and files change."""

from __future__ import annotations

from dataclasses import replace

from resuport import Selection
from resuport.frontend.offers import fitted_selections
from resuport_gui.state.brought import Fit, ProgramUse, taken_back
from resuport_gui.state.choice import Choice
from resuport_gui.state.program import awaits_fitting, fitted, receiver_of
from resuport_gui.state.source import Source


def needs_fitting(choice: Choice) -> bool:
    """Whether all the selections, or a fresh one, still lack what the program needs."""
    return awaits_fitting(choice) or any(each.fresh for each in choice.selections)


def with_fitting(source: Source, choice: Choice) -> Choice:
    """The choice with all that its program needs. It plans, so keep it off the GUI thread."""
    if awaits_fitting(choice):
        choice = fitted(source, choice)
    else:
        for rank, selection in enumerate(choice.selections):
            if selection.fresh:
                choice = _with_one_fitted(source, choice, rank)
    selections = [replace(each, fresh=False) for each in choice.selections]
    return replace(choice, selections=tuple(selections))


def _with_one_fitted(source: Source, choice: Choice, rank: int) -> Choice:
    receiver = receiver_of(choice)
    if choice.program is None or receiver is None:
        return choice
    before = choice.selections[rank].common
    (after,) = fitted_selections(source.study, [before], receiver, choice.options)
    if len(choice.selections) > 1:
        # The cut is shared, and the user has had their say on it.
        after = replace(after, restriction=before.restriction)
    # A result that the user has just chosen stays.
    after = replace(after, result=before.result)
    selections = list(choice.selections)
    selections[rank] = replace(selections[rank], common=after)

    fits = list(choice.program.fits or ())
    if fits and before.restriction == fits[0].after.restriction:
        before = replace(before, restriction=fits[0].before.restriction)
    fits[rank : rank + 1] = [Fit(before, after)]
    program = replace(choice.program, fits=tuple(fits))
    return replace(choice, selections=tuple(selections), program=program)


def for_another_file(source: Source, choice: Choice) -> Choice:
    """The choice without what its program brought for this source, to be fitted to the next.

    If the user has changed any of that since, the choice stays exactly as it is.
    """
    if choice.program is None or len(choice.program.fits or ()) != len(choice.selections):
        return choice
    selections = []
    for selection, fit in zip(choice.selections, choice.program.fits or (), strict=True):
        if _fitted_part(selection.common) != _fitted_part(fit.after):
            return choice
        asked = taken_back(source.study, selection.common, fit)
        selections.append(replace(selection, common=asked))
    return replace(choice, selections=tuple(selections), program=ProgramUse(choice.program.name))


def _fitted_part(selection: Selection) -> Selection:
    """Those choices of a selection that a program may bring."""
    return Selection(
        result=selection.result,
        fields=selection.fields,
        components=selection.components,
        compute=selection.compute,
        sub_point=selection.sub_point,
        restriction=selection.restriction,
    )
