"""A recipe as a command line or as Python."""

from __future__ import annotations

import os
import re
import shlex
import subprocess
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import is_dataclass
from typing import Any

from resuport.errors import UsageError
from resuport.formats.registry import format_named
from resuport.planning.selection import Selection
from resuport.recipes.recipe import Recipe, stated
from resuport.remedy import Remedy

_LIST_FLAGS = {
    "region": {
        "nodes": "node",
        "node_groups": "node-group",
        "cells": "cell",
        "cell_groups": "cell-group",
    },
    "restriction": {
        "cell_groups": "restrict-group",
        "cells": "restrict-cell",
        "keep_node_groups": "keep-node-group",
    },
}


def as_command_line(recipe: Recipe) -> str:
    """The `resuport export` line, quoted for this system's shell."""
    words = export_arguments(recipe)
    return (
        subprocess.list2cmdline(["resuport", *words])
        if os.name == "nt"
        else shlex.join(["resuport", *words])
    )


def remedy_flags(remedy: Remedy) -> str:
    """A remedy as flags of `resuport export`, quoted for this system's shell.

    What is reached only by leaving a flag out, such as writing the mesh, gives no text.
    """
    changes: dict[str, Any] = {"format": remedy.format}
    changes |= remedy.options
    changes |= remedy.selection_changes
    words = []
    for name, value in changes.items():
        flag = "--" + {"fields": "field", "components": "component"}.get(name, name)
        flag = flag.replace("_", "-")
        if name == "write_mesh":
            if not value:
                words.append("--no-mesh")
        elif name == "fields" and not value:
            words.append("--no-fields")
        elif value is True:
            words.append(flag)
        elif value is None or value is False or value == ():
            continue
        elif isinstance(value, tuple):
            words += [flag, _joined(value)]
        else:
            words += [flag, str(value)]
    if os.name == "nt":
        return subprocess.list2cmdline(words)
    return shlex.join(words)


def export_arguments(recipe: Recipe) -> list[str]:
    selection, chosen = recipe.selections[0], format_named(recipe.format)
    if (
        len(recipe.selections) > 1
        or selection.skip_unknown
        or any(part.cells for part in selection.model)
    ):
        raise UsageError("the command line cannot say this choice; save it as a recipe")
    pairs: list[tuple[str, Any]] = [
        ("output", recipe.output or f"export{chosen.suffixes[0]}"),
        ("format", chosen.name),
    ]
    pairs += chosen.changed({**recipe.options, **selection.options}).items()
    words = ["export", *("./" * str(path).startswith("-") + str(path) for path in recipe.sources)]
    for name, value in [*pairs, *_flags(selection), *[("strict", True)] * recipe.strict]:
        flag, text = (
            "--" + name.replace("_", "-"),
            _joined(value) if isinstance(value, tuple) else str(value),
        )
        words += (
            [flag]
            if value is True
            else [f"{flag}={text}"]
            if text.startswith("-")
            else [flag, text]
        )
    return words


def _joined(items: Iterable[object]) -> str:
    return ",".join(str(item).replace("\\", "\\\\").replace(",", "\\,") for item in items)


def split_list(text: str) -> list[str]:
    """The items of a list option. A backslash keeps a comma, or a backslash, in a name."""
    return [re.sub(r"\\([,\\])", r"\1", item) for item in re.findall(r"(?:\\[,\\]|[^,])+", text)]


def _flags(selection: Selection) -> Iterator[tuple[str, Any]]:
    for name, value in stated(selection).items():
        if name in _LIST_FLAGS:
            yield from (
                (_LIST_FLAGS[name].get(key, key), item) for key, item in stated(value).items()
            )
        elif name == "steps":
            settings = stated(value)
            yield settings.pop("by"), settings.pop("values")
            yield from settings.items()
        elif name == "model":
            yield from (
                ("model", part.kind + f"={_joined(part.cell_groups)}" * bool(part.cell_groups))
                for part in value
            )
        elif name == "complex_pairs":
            yield from (("complex", pair) for pair in value)
        elif name in ("fields", "components"):
            yield (name[:-1], value) if value else ("no-fields", True)
        elif name != "options":
            yield ("no-mesh", True) if name == "write_mesh" else (name, value)


def as_python(recipe: Recipe) -> str:
    chosen = format_named(recipe.format)
    selections = [_expression(selection, " " * 8) for selection in recipe.selections]
    arguments = [
        "study",
        repr(str(recipe.output or f"export{chosen.suffixes[0]}")),
        selections[0] if len(selections) == 1 else f"[{', '.join(selections)}]",
        f"format={chosen.name!r}",
        *([f"options={options!r}"] if (options := chosen.changed(recipe.options)) else []),
        *["strict=True"] * recipe.strict,
    ]
    sources = ", ".join(repr(str(path)) for path in recipe.sources)
    lines = "".join(f"        {argument},\n" for argument in arguments)
    call = f"    report = resuport.export(\n{lines}    )\n"
    return f"import resuport\n\nwith resuport.open_study({sources}) as study:\n{call}"


def _expression(value: Any, indent: str | None = None) -> str:
    if is_dataclass(value):
        parts = [f"{name}={_expression(item)}" for name, item in stated(value).items()]
        inner = (
            "".join(f"\n{indent}    {part}," for part in parts) + f"\n{indent}"
            if indent and parts
            else ", ".join(parts)
        )
        return f"resuport.{type(value).__name__}({inner})"
    if isinstance(value, tuple):
        return f"[{', '.join(map(_expression, value))}]"
    return repr(dict(value) if isinstance(value, Mapping) else value)
