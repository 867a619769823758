"""The values that shell completion suggests, including names read from the source file."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeAlias

import click

from resuport.cli.computable import computable_names
from resuport.errors import ResuportError
from resuport.formats.opening import open_study
from resuport.model.study import Study
from resuport.selection.attributes import Flag

Suggest: TypeAlias = Callable[[click.Context], Iterable[str]]
"""Gives the possible values, from the line as it is typed so far."""

_MOST_TEXT_BYTES = 20_000_000
"""A larger text file is too slow to open for completion. A MED file always opens quickly."""

_SAFE_FOR_SHELL = re.compile(r"[\w@][\w@.:+-]*")
"""Only these names are suggested: a shell may insert a name unquoted, and then interpret it."""


def completing(suggest: Suggest) -> Callable[[click.Context, click.Parameter, str], list[str]]:
    """Make a completion function for click. In a list with commas, it completes the last item."""

    def complete(ctx: click.Context, param: click.Parameter, incomplete: str) -> list[str]:
        done, comma, start = incomplete.rpartition(",")
        names = [name for name in dict.fromkeys(suggest(ctx)) if _SAFE_FOR_SHELL.fullmatch(name)]
        if ":" not in start:
            # FIELD:COMPONENT would crowd the list until the colon is typed.
            names = [name for name in names if ":" not in name.rstrip(":")]
        return [done + comma + name for name in names if name.lower().startswith(start.lower())]

    return complete


def words(choices: Iterable[str]) -> Suggest:
    """Suggestions that do not depend on the source."""
    fixed = tuple(choices)
    return lambda ctx: fixed


nothing = words([])


def from_source(names_in: Callable[[Study], Iterable[str]]) -> Suggest:
    """Suggestions that `names_in` finds in the source that is named on the line."""

    def suggest(ctx: click.Context) -> list[str]:
        try:
            # If the line ends in an option with no value yet, click leaves the sources in `args`.
            typed = ctx.params.get("sources") or ctx.args
            paths = [Path(path).expanduser() for path in typed]
            if not paths or not all(map(_opens_quickly, paths)):
                return []
            with open_study(*paths) as study:
                return list(names_in(study))
        except (ResuportError, OSError, RuntimeError):
            return []

    return suggest


def _opens_quickly(path: Path) -> bool:
    if not path.is_file():
        return False
    if path.stat().st_size <= _MOST_TEXT_BYTES:
        return True
    with path.open("rb") as stream:
        return stream.read(4) == b"\x89HDF"


def meshes(study: Study) -> Iterable[str]:
    """The names of the meshes."""
    return [entry.name for entry in study.meshes]


def results(study: Study) -> Iterable[str]:
    """The names of the results."""
    return [result.name for result in study.results]


def fields(study: Study) -> Iterable[str]:
    """The names of the stored fields."""
    for result in study.results:
        yield from (field.name for field in result.fields)


def computed_fields(study: Study) -> Iterable[str]:
    """The names of the fields that can be computed."""
    for result in study.results:
        for names in computable_names(study, result).values():
            yield from names


def components(study: Study) -> Iterable[str]:
    """The names of the components of all the fields, alone and after their field's."""
    for result in study.results:
        for field in result.fields:
            yield from field.components
            yield from (f"{field.name}:{name}" for name in field.components)


def cases(study: Study) -> Iterable[str]:
    """The names of the load cases."""
    for result in study.results:
        yield from (step.case for step in result.steps if step.case)


def node_groups(study: Study) -> Iterable[str]:
    """The names of the groups of nodes."""
    for entry in study.meshes:
        yield from entry.node_group_sizes


def cell_groups(study: Study) -> Iterable[str]:
    """The names of the groups of cells."""
    for entry in study.meshes:
        yield from entry.cell_group_sizes


_SOURCE_NAMES = {
    "meshes": meshes,
    "results": results,
    "fields": fields,
    "computed_fields": computed_fields,
    "components": components,
    "node_groups": node_groups,
    "cell_groups": cell_groups,
}


def for_flag(flag: Flag) -> Suggest:
    """The suggestions that a flag declares."""
    if isinstance(flag.completes, str):
        return from_source(_SOURCE_NAMES[flag.completes])
    return words(flag.completes)
