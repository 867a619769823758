"""Conversion of the flags of `resuport export` to a recipe."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, get_args

from resuport.cli.arguments.export_options import selection_option_names
from resuport.cli.arguments.format_options import FORMAT_OPTIONS
from resuport.errors import UsageError
from resuport.exporting.descriptors import is_stream
from resuport.exporting.programs import receiver_for
from resuport.formats.registry import format_for, format_named
from resuport.messages import say
from resuport.planning.format_declaration import Format
from resuport.recipes.recipe import Recipe, parse_selection
from resuport.selection.attributes import attributes_of, defaults_of
from resuport.selection.parts import Access, Steps
from resuport.selection.selection import Selection
from resuport.selection.value_types import OptionValue, Table, looks_like_decimals, split_list

REAL_ACCESSES = ("time", "frequency", "angle")
"""The ways to choose steps by a real number."""


class Flags(dict[str, Any]):
    """The typed value of each option, by its name. The engine checks the values."""

    def has(self, name: str) -> bool:
        """Whether an option was given, even as 0 or as an empty text."""
        return self[name] is not False and self[name] not in (None, ())

    def list_of(self, name: str) -> list[str]:
        """The items of a list option, whether it was repeated or holds commas."""
        items = []
        for text in self[name]:
            _refuse_decimal_comma(flag_of(name), text)
            items += split_list(text)
        if self[name] and not items:
            raise UsageError(say("{flag} is empty", flag=flag_of(name)))
        return items

    def refuse_together(self, first: str, second: str) -> None:
        """Refuse two options that contradict each other, if both are given."""
        if self.has(first) and self.has(second):
            raise UsageError(
                say(
                    "{first} and {second} exclude each other",
                    first=flag_of(first),
                    second=flag_of(second),
                )
            )


def _refuse_decimal_comma(flag: str, text: str) -> None:
    """Refuse a list such as `@sphere:0:0:0:2,5`: a radius of 2.5, or of 2 and the label 5."""
    for item, next_item in pairwise(split_list(text)):
        if looks_like_decimals(item, next_item):
            message = say(
                "{flag} {text}: this looks like a decimal comma, but a comma separates the items "
                "of a list. Write decimals with a point ({number}), or give {flag} once per item",
                flag=flag,
                text=text,
                number=f"{item.rpartition(':')[2]}.{next_item.partition(':')[0]}",
            )
            raise UsageError(message)


def flag_of(name: str) -> str:
    """Return the flag of an option: `--no-mesh` for `no_mesh`."""
    return "--" + name.replace("_", "-")


def recipe_of(sources: Sequence[Path], output: Path, flags: Flags) -> Recipe:
    """Return the recipe that the flags describe. It names no output if that is a stream."""
    chosen = _format(output, flags)
    options = _format_options(flags)
    if flags["program"] is None:
        settings = chosen.settings(options)
        options = chosen.changed(options)
    else:
        # Keep a default value too: it may be given to override the program's choice.
        receiver = receiver_for(flags["program"], chosen.name)
        settings = chosen.settings(receiver.options_with(options))
        options = {name: settings[name] for name in options}
    if not chosen.capabilities(settings).parameters:
        flags.refuse_together("no_fields", "no_mesh")
    return Recipe(
        sources=tuple(sources),
        output=None if is_stream(output) else output,
        format=chosen.name,
        options=options,
        program=flags["program"],
        selections=_selections(flags),
        strict=flags["strict"],
    )


def _format(output: Path, flags: Flags) -> Format:
    if flags["format"]:
        return format_named(flags["format"])
    if flags["program"] is not None:
        return receiver_for(flags["program"], output=output).format
    if is_stream(output) and not output.suffix:
        raise UsageError(
            say("the output is a stream, so no suffix gives its format; give --format"), "format"
        )
    return format_for(output)


def _format_options(flags: Flags) -> Mapping[str, OptionValue]:
    options: dict[str, OptionValue] = {}
    for name, option in FORMAT_OPTIONS.items():
        if not flags.has(name):
            continue
        if option.kind == "list":
            options[name] = flags.list_of(name)
        else:
            options[name] = flags[name]
    return options


def _selections(flags: Flags) -> tuple[Selection, ...]:
    if not flags["selection"]:
        return (_selection(flags),)
    for name in selection_option_names():
        flags.refuse_together("selection", name)
    return tuple(map(parse_selection, flags["selection"]))


def _selection(flags: Flags) -> Selection:
    values = _given_attributes(Selection, flags)
    values["steps"] = _steps(flags)
    if flags["no_fields"]:
        for name in ("field", "compute", "envelope"):
            flags.refuse_together("no_fields", name)
        values["fields"] = ()
    restriction = values.get("restriction")
    if restriction and not restriction.cell_groups and not restriction.cells:
        raise UsageError(
            say("--renumber and the --keep options need --restrict-group or --restrict-cell")
        )
    return Selection(**values)


def _given_attributes(owner: type, flags: Flags) -> dict[str, Any]:
    """Return the values of the attributes of `owner` whose flags were given."""
    values: dict[str, Any] = {}
    for name, declared in attributes_of(owner).items():
        if isinstance(declared.type, Table):
            inner = _given_attributes(declared.type.of, flags)
            if inner:
                values[name] = declared.type.of(**inner)
        elif declared.flag is None or not flags.has(declared.flag.key):
            continue
        elif declared.type.form == "switch":
            values[name] = not defaults_of(owner)[name]
        elif declared.type.form == "list":
            values[name] = declared.type.from_flag(flags.list_of(declared.flag.key))
        else:
            values[name] = declared.type.from_flag(flags[declared.flag.key])
    return values


def _steps(flags: Flags) -> Steps | None:
    used = [name for name in get_args(Access) if flags[name]]
    if len(used) > 1:
        flags.refuse_together(used[0], used[1])
    settings = {name: flags[name] for name in ("precision", "criterion") if flags[name] is not None}
    if settings and not set(used) & set(REAL_ACCESSES):
        raise UsageError(say("--precision and --criterion need --time, --frequency or --angle"))
    if not used:
        return None
    return Steps(used[0], flags.list_of(used[0]), **settings)
