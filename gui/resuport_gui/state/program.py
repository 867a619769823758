"""The program that will read the file: choosing one, and fitting the choice to it."""

from __future__ import annotations

from dataclasses import replace

from resuport import Notice, Selection
from resuport.frontend.files import FORMATS, Format, Option, Options, OptionValue
from resuport.frontend.offers import (
    RECEIVERS,
    UNNAMED_RECEIVERS,
    Receiver,
    changes_selections,
    fitted_selections,
    program_notices,
)
from resuport_gui.state.brought import Fit, ProgramUse, taken_back
from resuport_gui.state.choice import Choice
from resuport_gui.state.source import Source

OFFERED_RECEIVERS = (*RECEIVERS, *UNNAMED_RECEIVERS)


def receiver_of(choice: Choice) -> Receiver | None:
    """The program that a choice is for, with its format.

    Where none was chosen, or the options have left it, one that asks for just these options stands
    in. There may be none.
    """
    own = [each for each in OFFERED_RECEIVERS if each.format.name == choice.format]
    values = option_values(FORMATS[choice.format], choice.current_options)
    fitting = [each for each in own if each.program.options.items() <= values.items()]
    for receiver in own:
        is_chosen = choice.program is not None and receiver.program.name == choice.program.name
        if is_chosen and (receiver in fitting or changes_selections(receiver.program)):
            return receiver
    plain = [each for each in fitting if not changes_selections(each.program)]
    return max(plain, key=lambda each: len(each.program.options), default=None)


def option_values(declared: Format, given: Options) -> dict[str, OptionValue]:
    """The value of every option of a format, unchecked: as given, or else its default."""
    defaults = {option.name: option.default for option in declared.options}
    return {**defaults, **given}


def applies(option: Option, values: Options) -> bool:
    """Whether an option has any effect, given the values of all the format's options."""
    if option.requires is None:
        return True
    other, needed = option.requires
    return values[other] == needed


def options_in_force(declared: Format, given: Options) -> dict[str, OptionValue]:
    """The given options, without those at their default and those that do not apply."""
    values = option_values(declared, given)
    in_force = {}
    for option in declared.options:
        if applies(option, values) and values[option.name] not in (option.default, None):
            in_force[option.name] = values[option.name]
    return in_force


def mesh_is_optional(choice: Choice) -> bool:
    """Whether the format can hold values without their mesh."""
    declared = FORMATS[choice.format]
    return not declared.capabilities(option_values(declared, choice.current_options)).needs_mesh


def for_receiver(source: Source | None, choice: Choice, receiver: Receiver) -> Choice:
    """The choice for another program, without what the earlier one brought. It awaits fitting."""
    own_options: dict[str, OptionValue] = {}
    if receiver.format.name == choice.format:
        own_options = _own_options(choice)
    options = options_in_force(receiver.format, {**own_options, **receiver.program.options})
    if source is not None:
        choice = _without_brought(source, choice)
    choice = choice.with_format(receiver.format.name, options)
    if not receiver.program.name:
        return replace(choice, program=None)
    return replace(choice, program=ProgramUse(receiver.program.name))


def _own_options(choice: Choice) -> dict[str, OptionValue]:
    options = dict(choice.current_options)
    earlier = receiver_of(choice)
    if earlier is not None:
        for name, value in earlier.program.options.items():
            if options.get(name) == value:
                del options[name]
    return options


def _without_brought(source: Source, choice: Choice) -> Choice:
    if choice.program is None or not choice.program.fits:
        return choice
    fits = choice.program.fits
    selections = []
    for rank, selection in enumerate(choice.selections):
        fit = _fit_of(selection.common, rank, fits)
        common = taken_back(source.study, selection.common, fit)
        selections.append(replace(selection, common=common))
    return replace(choice, selections=tuple(selections))


def _fit_of(selection: Selection, rank: int, fits: tuple[Fit, ...]) -> Fit:
    """Selections may have been added, copied or removed since they were fitted."""
    untouched = [fit for fit in fits if fit.after == selection]
    if rank < len(fits) and (fits[rank] in untouched or not untouched):
        return fits[rank]
    if untouched:
        return untouched[0]
    return Fit(selection, selection)


def brought_notices(source: Source, choice: Choice) -> list[Notice]:
    """What the program changed in the selections, as long as the user has left it so."""
    receiver = receiver_of(choice)
    if receiver is None or choice.program is None:
        return []
    lasting = []
    for fit in choice.program.fits or ():
        if any(fit.holds_in(each.common) for each in choice.selections):
            lasting.append(fit)
    asked = [fit.before for fit in lasting]
    return program_notices(source.study, asked, [fit.after for fit in lasting], receiver.program)


def awaits_fitting(choice: Choice) -> bool:
    """Whether the choice is for a program to which its selections have not been fitted yet."""
    return choice.program is not None and choice.program.fits is None


def fitted(source: Source, choice: Choice) -> Choice:
    """The choice with all that its program needs. It plans, so keep it off the GUI thread."""
    assert choice.program is not None
    asked = tuple(each.common for each in choice.selections)
    receiver = receiver_of(choice)
    needed = asked
    if receiver is not None:
        needed = fitted_selections(source.study, asked, receiver, choice.options)
    selections = [
        replace(each, common=common) for each, common in zip(choice.selections, needed, strict=True)
    ]
    fits = tuple(map(Fit, asked, needed))
    return replace(choice, selections=tuple(selections), program=replace(choice.program, fits=fits))
