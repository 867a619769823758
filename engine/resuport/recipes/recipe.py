"""Recipes: a choice saved as TOML, with paths relative to the file. Its keys are the attributes of `Selection`."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields, is_dataclass
from pathlib import Path
from typing import Any

import tomli_w

from resuport.errors import OutputError, SelectionError, SourceError, UsageError
from resuport.exporting.staging import StagedOutput, output_error
from resuport.formats.registry import format_for, format_named
from resuport.limits import MAX_NESTING
from resuport.planning.declaration import Options
from resuport.planning.lookup import not_found
from resuport.planning.selection import ModelPart, Region, Restriction, Selection, Steps
from resuport.recipes.script import check_nesting, read_script

VERSION = 1

_TABLES = {"steps": Steps, "region": Region, "restriction": Restriction}
_KEYWORDS = ("analysis", "part", "by", "criterion", "kind")


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """Everything that an export needs."""

    sources: tuple[Path, ...] = ()
    output: Path | None = None
    format: str = "ideas"
    options: Options = field(default_factory=dict, hash=False)
    selections: tuple[Selection, ...] = (Selection(),)
    strict: bool = False


def stated(choice: Any) -> dict[str, Any]:
    """The attributes of a selection, or of a part of one, that differ from their defaults."""
    return {
        each.name: value
        for each in fields(choice)
        if (value := getattr(choice, each.name))
        != (each.default if each.default_factory is MISSING else each.default_factory())
    }


def save_recipe(recipe: Recipe, path: str | os.PathLike[str], *, force: bool = False) -> None:

    target = Path(path)
    document: dict[str, Any] = {"resuport_recipe": VERSION}
    document["sources"] = [_relative(source, target) for source in recipe.sources]
    document |= {"output": _relative(recipe.output, target)} if recipe.output else {}
    document |= {"format": recipe.format, **({"strict": True} if recipe.strict else {})}
    document |= (
        {"options": options}
        if (options := format_named(recipe.format).changed(recipe.options))
        else {}
    )
    # Each value on one line, and each selection under its own heading, reads better than the library's own layout.
    text = "".join(f"{key} = {_inline(value)}\n" for key, value in document.items())
    for selection in recipe.selections:
        text += "\n[[selection]]\n" + "".join(
            f"{key} = {_inline(value)}\n" for key, value in stated(selection).items()
        )
    try:
        with StagedOutput(
            target, [*recipe.sources, *filter(None, [recipe.output])], force
        ) as output:
            output.write([text.encode()])
            output.commit()
    except OSError as error:
        raise output_error(target, error) from None
    except UnicodeEncodeError:
        raise OutputError(
            f"{target}: a path or a name is not valid Unicode, which TOML needs"
        ) from None


def _inline(value: Any) -> str:
    value = stated(value) if is_dataclass(value) else value
    if isinstance(value, Mapping):
        pairs = (f"{key} = {_inline(item)}" for key, item in value.items() if item is not None)
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, tuple | list):
        return "[" + ", ".join(_inline(item) for item in value) + "]"
    return tomli_w.dumps({"x": value})[4:-1]


def lasting_path(path: Path) -> Path:
    """Folders are resolved, since ".." does not undo a link. A linked file may stand for the latest run, so stays."""
    return path.absolute().parent.resolve() / path.name


def _relative(path: Path, recipe: Path) -> str:
    real = lasting_path(path)
    try:
        return Path(os.path.relpath(real, recipe.absolute().parent.resolve())).as_posix()
    except ValueError:  # On Windows, another drive.
        return real.as_posix()


def load_recipe(path: str | os.PathLike[str]) -> Recipe:
    source = Path(path)
    text = read_script(source)
    check_nesting(text, source)
    if any(
        line.partition("=")[0].partition("#")[0].count(".") > MAX_NESTING
        and re.match(r"\s*\[*\s*[A-Za-z_]", line)
        for line in text.split("\n")
    ):
        raise SourceError(source, f"a key has more than {MAX_NESTING} parts, which is the limit")
    try:
        return _recipe(tomllib.loads(text), source.parent)
    except (tomllib.TOMLDecodeError, ValueError, RecursionError) as error:
        raise SourceError(source, f"this is not valid TOML: {error}") from None
    except SelectionError as error:
        raise SourceError(source, str(error)) from None


def _table(value: Any, what: str, known: list[str] | None = None) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise UsageError(f"{what} must be a table, not {value!r}")
    table = {key.lower().replace("-", "_"): item for key, item in value.items()}
    for key in table:
        if known is not None and key not in known:
            raise UsageError(f"in {what}, {not_found('key', key, known)}")
    return {
        key: item.lower() if key in _KEYWORDS and isinstance(item, str) else item
        for key, item in table.items()
    }


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _recipe(document: dict[str, Any], folder: Path) -> Recipe:
    version = _table(document, "the recipe").get("resuport_recipe")
    if type(version) is not int or version < 1:
        raise UsageError(
            f"this is not a Resuport recipe: it lacks the line resuport_recipe = {VERSION}"
        )
    if version > VERSION:
        raise UsageError(
            f"this recipe is of version {version}, from a later Resuport; this one reads up to {VERSION}"
        )
    top = _table(
        document,
        "the recipe",
        ["resuport_recipe", "sources", "output", "format", "strict", "options", "selection"],
    )

    def path(text: Any) -> Path:
        if not isinstance(text, str) or not text or "\0" in text:
            raise UsageError(f"a path must be a text, not {text!r}")
        return folder / (text if (folder / text).exists() else text.replace("\\", "/"))

    output = path(top["output"]) if "output" in top else None
    chosen = (
        format_for(output)
        if output and "format" not in top
        else format_named(str(top.get("format", "ideas")))
    )
    if not isinstance(top.get("strict", False), bool):
        raise UsageError("strict takes true or false")
    # A file cut short just before its choices would otherwise export everything.
    if not top.get("selection"):
        raise UsageError("the recipe has no [[selection]]; it may be cut short")
    return Recipe(
        sources=tuple(map(path, _listed(top.get("sources", [])))),
        output=output,
        format=chosen.name,
        options=chosen.changed(_table(top.get("options", {}), "options")),
        selections=tuple(
            _built(Selection, table, "a selection") for table in _listed(top["selection"])
        ),
        strict=top.get("strict", False),
    )


def _built(kind: Any, value: Any, what: str) -> Any:
    table = _table(value, what, [each.name for each in fields(kind)])
    for each in fields(kind):
        if each.default is MISSING and each.default_factory is MISSING and each.name not in table:
            raise UsageError(f"in {what}, the key {each.name} is missing")
    table |= {key: _built(part, table[key], key) for key, part in _TABLES.items() if key in table}
    if "model" in table:
        table["model"] = [_built(ModelPart, part, "model") for part in _listed(table["model"])]
    if "options" in table:
        table["options"] = _table(table["options"], "options")
    return kind(**table)
