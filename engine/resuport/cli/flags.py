"""The flags of `resuport export`, read as a recipe."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, get_args

from resuport.cli.export_options import choosing_names
from resuport.cli.format_options import FORMAT_OPTIONS
from resuport.errors import UsageError
from resuport.exporting.descriptors import is_stream
from resuport.exporting.programs import receiver_for
from resuport.formats.registry import format_for, format_named
from resuport.messages import say
from resuport.planning.declaration import Format, OptionValue
from resuport.planning.selection import Access, ModelPart, Region, Restriction, Selection, Steps
from resuport.recipes.recipe import Recipe, parse_selection
from resuport.recipes.spelling import split_list

REAL_ACCESSES = ("time", "frequency", "angle")
"""The ways to choose steps by a real number."""


class Flags(dict[str, Any]):
    """What was typed, by each option's name. The engine checks the values."""

    def has(self, name: str) -> bool:
        """Whether an option was given, even as 0 or as an empty text."""
        return self[name] is not False and self[name] not in (None, ())

    def list_of(self, name: str) -> list[str]:
        """The items of a list option, whether it was repeated or holds commas."""
        items = []
        for text in self[name]:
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


def flag_of(name: str) -> str:
    """An option's name as it is typed."""
    return "--" + name.replace("_", "-")


def recipe_of(sources: Sequence[Path], output: Path, flags: Flags) -> Recipe:
    """The export that the flags ask for. A stream is no file, so the recipe names no output."""
    chosen = _format(output, flags)
    options = _format_options(flags)
    if flags["program"] is None:
        settings = chosen.settings(options)
        options = chosen.changed(options)
    else:
        # Even a default is kept, since it may be there to override the program's own choice.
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
        raise UsageError(say("a stream has no suffix to name its format; give --format"), "format")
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
    for name in choosing_names():
        flags.refuse_together("selection", name)
    return tuple(map(parse_selection, flags["selection"]))


def _selection(flags: Flags) -> Selection:
    flags.refuse_together("no_fields", "field")
    flags.refuse_together("no_fields", "compute")
    flags.refuse_together("no_fields", "envelope")
    pairs: list[Any] = [split_list(pair) for pair in flags["complex"]]
    return Selection(
        mesh=flags["mesh"],
        result=flags["result"],
        analysis=flags["analysis"],
        units=flags["units"],
        write_mesh=not flags["no_mesh"],
        compute=flags.list_of("compute"),
        compute_on=flags.list_of("compute_on"),
        fields=_fields(flags),
        components=flags.list_of("component"),
        steps=_steps(flags),
        envelope=flags["envelope"],
        region=_region(flags),
        restriction=_restriction(flags),
        model=[_model_part(text) for text in flags["model"]],
        subtitle=flags["subtitle"],
        sub_point=_sub_point(flags["sub_point"]),
        complex_pairs=pairs,
        part=flags["part"],
    )


def _fields(flags: Flags) -> list[str] | None:
    if flags["no_fields"]:
        return []
    return flags.list_of("field") or None


def _sub_point(text: str | None) -> Any:
    """A number, or else a word for the selection to check."""
    if text is not None and text.isascii() and text.isdigit() and len(text) < 20:
        return int(text)
    return text


def _model_part(text: str) -> ModelPart:
    kind, _, groups = text.partition("=")
    modelling: Any = kind.lower()
    return ModelPart(modelling, split_list(groups))


def _region(flags: Flags) -> Region | None:
    region = Region(
        nodes=flags.list_of("node"),
        node_groups=flags.list_of("node_group"),
        cells=flags.list_of("cell"),
        cell_groups=flags.list_of("cell_group"),
    )
    if region == Region():
        return None
    return region


def _restriction(flags: Flags) -> Restriction | None:
    restriction = Restriction(
        cell_groups=flags.list_of("restrict_group"),
        cells=flags.list_of("restrict_cell"),
        keep_node_groups=flags.list_of("keep_node_group"),
        keep_all_cell_groups=flags["keep_all_cell_groups"],
        keep_all_node_groups=flags["keep_all_node_groups"],
        renumber=flags["renumber"],
    )
    if restriction.cell_groups or restriction.cells:
        return restriction
    if restriction != Restriction():
        raise UsageError(
            say("--renumber and the --keep options need --restrict-group or --restrict-cell")
        )
    return None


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
