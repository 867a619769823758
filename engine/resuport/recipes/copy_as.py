""" "Copy as": a recipe as a command line or a Python script, and a remedy as flags."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import is_dataclass, replace
from pathlib import Path
from typing import Any

from resuport.errors import UsageError
from resuport.formats.registry import format_named
from resuport.messages import say
from resuport.quoting import flag_words, shell_line
from resuport.recipes.recipe import Recipe, stated_options
from resuport.recipes.toml_tables import inline
from resuport.remedy import Remedy
from resuport.selection.attributes import attributes_of, defaults_of, stated
from resuport.selection.parts import Steps
from resuport.selection.selection import Selection
from resuport.selection.value_types import Table, join_list


def as_command_line(recipe: Recipe) -> str:
    """The `resuport export` line, quoted for this system's shell."""
    return shell_line(["resuport", *export_arguments(recipe)])


def remedy_flags(remedy: Remedy) -> str:
    """Return a remedy as flags of `resuport export`, quoted for this system's shell.

    A change that only removes a flag, such as `--no-mesh`, gives no text.
    """
    words = _flag("format", remedy.format)
    for name, value in remedy.options.items():
        words += _flag(name, value)
    for name, change in remedy.selection_changes.items():
        words += attribute_flags(Selection, name, change)
    return shell_line(words)


def export_arguments(recipe: Recipe) -> list[str]:
    """The arguments of `resuport` that make the same export as a recipe."""
    chosen = format_named(recipe.format)
    options = dict(recipe.options)
    choices = []
    if len(recipe.selections) == 1 and _has_flags(recipe.selections[0]):
        options |= recipe.selections[0].options
        for name, value in stated(recipe.selections[0]).items():
            choices += attribute_flags(Selection, name, value)
    else:
        for selection in recipe.selections:
            choices += _flag("selection", inline(selection))
    words = ["export", *map(_path_word, recipe.sources)]
    words += _flag("output", _path_word(_output(recipe)))
    words += _flag("format", chosen.name)
    words += _flag("for", recipe.program)
    for name, value in stated_options(replace(recipe, options=options)).items():
        if value is False:
            # No flag turns off what a program turns on.
            raise UsageError(
                say("the command line cannot express this choice; save it as a recipe")
            )
        words += _flag(name, value)
    return [*words, *choices, *_flag("strict", recipe.strict)]


def _has_flags(selection: Selection) -> bool:
    """Whether ordinary flags can express a selection. If not, `--selection` is used."""
    for name in stated(selection).keys() - {"options"}:
        declared = attributes_of(Selection)[name]
        if declared.flag is None and not isinstance(declared.type, Table):
            return False
    if any(part.cells for part in (*selection.model, *selection.elements)):
        return False
    if selection.fields == () and not selection.write_mesh:
        return False
    steps = selection.steps
    if steps and steps.by not in ("time", "frequency", "angle"):
        return stated(steps).keys() == {"by", "values"}
    return True


def _output(recipe: Recipe) -> Path:
    return recipe.output or Path(f"export{format_named(recipe.format).suffixes[0]}")


def _path_word(path: Path) -> str:
    if str(path).startswith("-"):
        return f"./{path}"
    return str(path)


def _flag(name: str, value: Any) -> list[str]:
    flag = "--" + name.replace("_", "-")
    if value is True:
        return [flag]
    if value is None or value is False or value == ():
        return []
    text = str(value)
    if isinstance(value, tuple):
        text = join_list(value)
    return flag_words(flag, text)


def attribute_flags(owner: type, name: str, value: Any) -> list[str]:
    """The flags for one attribute of a selection, or of a part of one."""
    declared = attributes_of(owner)[name]
    words: list[str] = []
    if isinstance(value, Steps):
        words += _flag(value.by, value.values)
        words += _flag("precision", stated(value).get("precision"))
        words += _flag("criterion", stated(value).get("criterion"))
    elif name == "fields" and value == ():
        words += _flag("no_fields", True)
    elif isinstance(declared.type, Table):
        for inner_name, inner_value in stated(value).items():
            words += attribute_flags(declared.type.of, inner_name, inner_value)
    elif declared.flag and declared.type.form == "switch":
        words += _flag(declared.flag.key, value != defaults_of(owner)[name])
    elif declared.flag:
        for text in declared.type.to_flag(value):
            words += _flag(declared.flag.key, text)
    return words


def as_python(recipe: Recipe) -> str:
    """A script that makes the same export as a recipe."""
    chosen = format_named(recipe.format)
    arguments = ["study", repr(str(_output(recipe))), _selections_code(recipe)]
    arguments.append(f"format={chosen.name!r}")
    if recipe.program:
        arguments.append(f"program={recipe.program!r}")
    options = stated_options(recipe)
    if options:
        arguments.append(f"options={options!r}")
    if recipe.strict:
        arguments.append("strict=True")
    sources = ", ".join(repr(str(path)) for path in recipe.sources)
    call = _bracketed("resuport.export(", arguments, ")", depth=1)
    return (
        f"import resuport\n\nwith resuport.open_study({sources}) as study:\n    report = {call}\n"
    )


def _selections_code(recipe: Recipe) -> str:
    if len(recipe.selections) == 1:
        return _selection_code(recipe.selections[0], depth=2)
    items = [_selection_code(selection, depth=3) for selection in recipe.selections]
    return _bracketed("[", items, "]", depth=2)


def _selection_code(selection: Selection, depth: int) -> str:
    return _bracketed("resuport.Selection(", _arguments(selection), ")", depth)


def _bracketed(opening: str, items: list[str], closing: str, depth: int) -> str:
    """Return items in brackets, one to a line, for a statement indented `depth` times."""
    if not items:
        return opening + closing
    indent = "    " * depth
    lines = "".join(f"{indent}    {item},\n" for item in items)
    return f"{opening}\n{lines}{indent}{closing}"


def _arguments(choice: Any) -> list[str]:
    return [f"{name}={_expression(value)}" for name, value in stated(choice).items()]


def _expression(value: Any) -> str:
    if is_dataclass(value):
        return f"resuport.{type(value).__name__}({', '.join(_arguments(value))})"
    if isinstance(value, tuple):
        return f"[{', '.join(map(_expression, value))}]"
    if isinstance(value, Mapping):
        return repr(dict(value))
    return repr(value)
