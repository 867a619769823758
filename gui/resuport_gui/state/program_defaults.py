"""Apply what a program needs to the selections, and remove it when the program changes."""

from __future__ import annotations

from dataclasses import replace

from resuport import Notice, Selection
from resuport.frontend import (
    OptionValue,
    Receiver,
    fitted_selections,
    program_notices,
    with_change,
    without_repeated_stress,
)
from resuport_gui.state.choice import Choice, Fit, ProgramUse
from resuport_gui.state.program import options_in_force, receiver_of
from resuport_gui.state.selections import WizardSelection
from resuport_gui.state.settings import wizard_defaults
from resuport_gui.state.source import Source


def needs_fitting(choice: Choice) -> bool:
    """Whether some selection does not have the program's defaults yet."""
    is_new_program = choice.program is not None and choice.program.fits is None
    return is_new_program or any(each.needs_defaults for each in choice.selections)


def with_fitting(source: Source, choice: Choice) -> Choice:
    """The choice with the program's defaults. This makes plans: call it off the GUI thread."""
    selections = [replace(each, needs_defaults=False) for each in choice.selections]
    if choice.program is None:
        return replace(choice, selections=tuple(selections))
    is_new_program = choice.program.fits is None
    fits = list(choice.program.fits or ())
    for rank, selection in enumerate(choice.selections):
        if not (is_new_program or selection.needs_defaults):
            continue
        before = selection.common
        if before.is_sampled:
            common = _sampled_defaults(source, selection)
            selections[rank] = replace(selections[rank], common=common)
            fits[rank : rank + 1] = [Fit(common, common)]
            continue
        after = _with_defaults(source, choice, before)
        if not is_new_program:
            # The user has just chosen this result.
            after = replace(after, result=before.result)
        selections[rank] = replace(selections[rank], common=after)
        fits[rank : rank + 1] = [Fit(before, after)]
    program = replace(choice.program, fits=tuple(fits))
    return replace(choice, selections=tuple(selections), program=program)


def _with_defaults(source: Source, choice: Choice, selection: Selection) -> Selection:
    receiver = receiver_of(choice)
    (fitted,) = fitted_selections(source.study, [selection], receiver, choice.options)
    is_viewer = receiver.program.at_nodes
    return without_repeated_stress(source.study, selection, fitted, stored_too=is_viewer)


def made_for(source: Source, choice: Choice, program: str) -> Choice:
    """The choice of a recipe that was saved for a program. This makes plans.

    A recipe does not say which fields were the program's defaults. They are found again, so that
    choosing another program removes them. The selections do not change.
    """
    choice = replace(choice, program=ProgramUse(program, fits=()))
    fits = []
    for each in choice.selections:
        saved = each.common
        fit = Fit(saved, saved)
        if not saved.is_sampled:
            before = replace(saved, fields=None, components=(), compute=(), compute_on=())
            if saved.sub_point in ("faces", "max"):
                before = replace(before, sub_point=None)
            after = _with_defaults(source, choice, before)
            fit = Fit(before, replace(after, result=saved.result))
        fits.append(fit)
    return replace(choice, program=ProgramUse(program, tuple(fits)))


def _sampled_defaults(source: Source, selection: WizardSelection) -> Selection:
    """The fields of a path, a wall, a total or another mesh are at nodes, so any program suits."""
    from resuport.frontend.samples import with_sampled_fields

    if selection.needs_defaults:
        return with_sampled_fields(source.study, selection.common)
    return selection.common


def for_another_file(source: Source, choice: Choice) -> Choice:
    """The choice without the program's defaults, so that they are made again for the next file.

    If the user has edited the fields since, the choice stays as it is.
    """
    if choice.program is None or len(choice.program.fits or ()) != len(choice.selections):
        return choice
    for selection, fit in zip(choice.selections, choice.program.fits or (), strict=True):
        common = selection.common
        same_details = (
            common.components == fit.after.components and common.compute == fit.after.compute
        )
        if not (fit.holds_in(common) and same_details):
            return choice
    return replace(_without_defaults(source, choice), program=ProgramUse(choice.program.name))


def for_receiver(source: Source | None, choice: Choice, receiver: Receiver) -> Choice:
    """The choice for another program, without the defaults of the previous one.

    `with_fitting` applies the new program's defaults afterwards.
    """
    own_options = wizard_defaults(receiver.format.name)
    if receiver.format.name == choice.format:
        own_options = _own_options(choice)
    options = options_in_force(receiver.format, {**own_options, **receiver.program.options})
    if source is not None:
        choice = _without_defaults(source, choice)
    choice = choice.with_format(receiver.format.name, options)
    return replace(choice, program=ProgramUse(receiver.program.name))


def _own_options(choice: Choice) -> dict[str, OptionValue]:
    """The options that the user set, without those that came from the program."""
    options = dict(choice.current_options)
    for name, value in receiver_of(choice).program.options.items():
        if options.get(name) == value:
            del options[name]
    return options


def _without_defaults(source: Source, choice: Choice) -> Choice:
    if choice.program is None or not choice.program.fits:
        return choice
    fits = choice.program.fits
    selections = []
    for rank, selection in enumerate(choice.selections):
        fit = _fit_of(selection.common, rank, fits)
        common = selection.common
        if common.mesh == fit.after.mesh and not common.is_sampled:
            common = with_change(source.study, common, fit.after, fit.before)
        selections.append(replace(selection, common=common))
    return replace(choice, selections=tuple(selections))


def _fit_of(selection: Selection, rank: int, fits: tuple[Fit, ...]) -> Fit:
    """The fit of a selection. Selections may have been added or removed since it was made."""
    untouched = [fit for fit in fits if fit.after == selection]
    if rank < len(fits) and (fits[rank] in untouched or not untouched):
        return fits[rank]
    if untouched:
        return untouched[0]
    return Fit(selection, selection)


def program_default_notices(source: Source, choice: Choice) -> list[Notice]:
    """The notices about the program's defaults that the user has not edited since."""
    receiver = receiver_of(choice)
    if choice.program is None:
        return []
    lasting = []
    for fit in choice.program.fits or ():
        if any(fit.holds_in(each.common) for each in choice.selections):
            lasting.append(fit)
    asked = [fit.before for fit in lasting]
    return program_notices(source.study, asked, [fit.after for fit in lasting], receiver.program)
