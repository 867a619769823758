"""Find the program of a choice, and the options of its format that apply."""

from __future__ import annotations

from resuport.frontend import (
    FORMATS,
    RECEIVERS,
    Format,
    Option,
    Options,
    OptionValue,
    Program,
    Receiver,
    changes_selections,
    say,
)
from resuport_gui.state.choice import Choice

_OTHER_PROGRAM = Program(
    name="",
    title=say("Any other program"),
    purpose="table",
    remark=say("Your choices are written as they are, with nothing added for a program."),
)

OFFERED_RECEIVERS = (*RECEIVERS, *(Receiver(_OTHER_PROGRAM, each) for each in FORMATS.values()))


def receiver_of(choice: Choice) -> Receiver:
    """The program of a choice, with its format.

    If no program was chosen, or the options no longer suit it, this returns a program that needs
    only these options.
    """
    own = [each for each in OFFERED_RECEIVERS if each.format.name == choice.format]
    values = option_values(FORMATS[choice.format], choice.current_options)
    fitting = [each for each in own if each.program.options.items() <= values.items()]
    for receiver in own:
        is_chosen = choice.program is not None and receiver.program.name == choice.program.name
        if is_chosen and (receiver in fitting or changes_selections(receiver.program)):
            return receiver
    plain = [each for each in fitting if not changes_selections(each.program)]
    return max(plain, key=lambda each: len(each.program.options))


def option_values(declared: Format, given: Options) -> dict[str, OptionValue]:
    """The given or default value of every option of a format. The values are not checked."""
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
    """Whether the format can hold values both with and without their mesh."""
    declared = FORMATS[choice.format]
    capabilities = declared.capabilities(option_values(declared, choice.current_options))
    return not capabilities.needs_mesh and capabilities.mesh_alone is None


def needs_field_names(choice: Choice) -> bool:
    """Whether the format writes only the fields that a selection names."""
    declared = FORMATS[choice.format]
    capabilities = declared.capabilities(option_values(declared, choice.current_options))
    return capabilities.mesh_alone is not None


def program_name(choice: Choice) -> str:
    """The name of the chosen program; empty if there is none, or the options do not suit it."""
    receiver = receiver_of(choice)
    if choice.program is None or receiver.program.name != choice.program.name:
        return ""
    return choice.program.name
