"""Recipes: a choice saved as TOML, with paths relative to the file."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from resuport.errors import OutputError, SelectionError, SourceError, UsageError
from resuport.exporting.plans import make_plan
from resuport.exporting.programs import fitted_selections, plan_for, receiver_for
from resuport.exporting.running import write_bytes
from resuport.formats.registry import format_for, format_named
from resuport.limits import MAX_NESTING
from resuport.messages import say
from resuport.model.notice import Notice
from resuport.model.study import Study
from resuport.planning.format_declaration import Format
from resuport.planning.plan import Plan
from resuport.recipes import versions
from resuport.recipes.mesh_records import MeshRecord, other_mesh_notices, records_of
from resuport.recipes.script_file import check_nesting, read_script
from resuport.recipes.toml_tables import (
    arguments_for,
    as_list,
    lines_of,
    selection_of,
    table_of,
)
from resuport.selection.attributes import stated
from resuport.selection.selection import Selection
from resuport.selection.value_types import Options, OptionValue

_KEYS = (
    *("resuport_recipe", "sources", "output", "format", "strict", "options"),
    *("selection", "mesh_record", "program", "made_for", "notice"),
)
_NOTICE_KEYS = {"kind": str, "count": int, "message": str, "loss": bool}


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """Everything that an export needs.

    - `mesh_records` describe the mesh on which labels were chosen. `save_recipe` makes them.
    - `program` names the program that will read the file. Its defaults complete the choices.
    - `made_for` names a program that the choices already suit. It does not change the export.
    - `notices` come from the IMPR_RESU call that gave the recipe. The plan gets them too.
    """

    sources: tuple[Path, ...] = ()
    output: Path | None = None
    format: str = "ideas"
    options: Options = field(default_factory=dict, hash=False)
    selections: tuple[Selection, ...] = (Selection(),)
    strict: bool = False
    mesh_records: tuple[MeshRecord, ...] = ()
    program: str | None = None
    made_for: str | None = None
    notices: tuple[Notice, ...] = field(default=(), compare=False)


def inputs_of(recipe: Recipe) -> list[Path]:
    """The files that a recipe reads: its sources, and the meshes that it maps onto."""
    return [*recipe.sources, *(Path(each.onto) for each in recipe.selections if each.onto)]


def _with_path(selection: Selection, change: Callable[[str], Path | str]) -> Selection:
    """The selection with the path of its other mesh changed, if it has one."""
    if selection.onto is None:
        return selection
    return replace(selection, onto=str(change(selection.onto)))


def stated_options(recipe: Recipe) -> dict[str, OptionValue]:
    """Return the options that differ from their defaults, or override those of the program."""
    chosen = format_named(recipe.format)
    if recipe.program is None:
        return chosen.changed(recipe.options)
    receiver = receiver_for(recipe.program, recipe.format)
    complete = receiver.options_with(recipe.options)
    settings = chosen.settings(complete)
    significant = chosen.changed(complete).keys() | receiver.program.options.keys()
    given = {name for name, value in recipe.options.items() if value is not None}
    return {name: value for name, value in settings.items() if name in given & significant}


def without_program(recipe: Recipe, study: Study) -> Recipe:
    """Return the same recipe, with the defaults of its program written as ordinary choices."""
    if recipe.program is None:
        return recipe
    receiver = receiver_for(recipe.program, recipe.format)
    options = receiver.options_with(recipe.options)
    selections = fitted_selections(study, recipe.selections, receiver, options)
    return replace(recipe, options=options, selections=selections, program=None)


def with_mesh_records(recipe: Recipe, study: Study) -> Recipe:
    """Return the recipe with a record of the nodes and cells that its labels name in a study."""
    return replace(recipe, mesh_records=records_of(recipe.selections, study))


def mesh_notices(recipe: Recipe, study: Study) -> tuple[Notice, ...]:
    """Return a loss notice if the recipe's labels name other nodes or cells than they did."""
    return other_mesh_notices(recipe.selections, recipe.mesh_records, study)


def plan_recipe(study: Study, recipe: Recipe) -> Plan:
    """The plan of a recipe, with a loss notice if its labels were chosen on another mesh."""
    if recipe.program is None:
        plan = make_plan(study, recipe.selections, format=recipe.format, options=recipe.options)
    else:
        receiver = receiver_for(recipe.program, recipe.format)
        plan = plan_for(study, recipe.selections, receiver, recipe.options)
    return replace(plan, notices=(*mesh_notices(recipe, study), *recipe.notices, *plan.notices))


def save_recipe(
    recipe: Recipe,
    path: str | os.PathLike[str],
    *,
    force: bool = False,
    study: Study | None = None,
) -> None:
    """Write a recipe. Give its `study` to record which nodes and cells its labels name."""
    target = Path(path)
    inputs = inputs_of(recipe)
    if recipe.output:
        inputs.append(recipe.output)
    if study:
        recipe = with_mesh_records(recipe, study)
        inputs += [*study.paths, *study.other_inputs]
    try:
        write_bytes(target, _text(recipe, target).encode(), inputs=inputs, force=force)
    except UnicodeEncodeError:
        message = say(
            "{path}: a path or a name is not valid Unicode, which TOML needs", path=str(target)
        )
        raise OutputError(message) from None


def _text(recipe: Recipe, target: Path) -> str:
    head: dict[str, Any] = {"resuport_recipe": _version_for(recipe)}
    head["sources"] = [_relative(source, target) for source in recipe.sources]
    if recipe.output:
        head["output"] = _relative(recipe.output, target)
    if recipe.program:
        head["program"] = recipe.program
    if recipe.made_for:
        head["made_for"] = recipe.made_for
    head["format"] = recipe.format
    if recipe.strict:
        head["strict"] = True
    options = stated_options(recipe)
    if options:
        head["options"] = options
    text = lines_of(head)
    # The notices and the records come first, so that a file cut short cannot lose them.
    for notice in recipe.notices:
        text += "\n[[notice]]\n" + lines_of({key: getattr(notice, key) for key in _NOTICE_KEYS})
    for record in recipe.mesh_records:
        text += "\n[[mesh_record]]\n" + lines_of(stated(record))
    for selection in recipe.selections:
        saved = _with_path(selection, lambda path: _relative(Path(path), target))
        text += "\n[[selection]]\n" + lines_of(stated(saved))
    return text


def _version_for(recipe: Recipe) -> int:
    """The earliest version of the format that holds every key and value of a recipe."""
    needed = [versions.of_format(recipe.format), versions.of_options(stated_options(recipe))]
    needed += map(versions.of_selection, recipe.selections)
    if recipe.mesh_records:
        needed.append(2)
    if recipe.program:
        needed.append(versions.of_program(recipe.program))
    if recipe.made_for or recipe.notices:
        needed.append(3)
    return max(needed)


def lasting_path(path: Path) -> Path:
    """Return an absolute path that stays valid in a recipe.

    Folders are resolved, because ".." does not undo a link. A link to a file is kept, because it
    may always point to the latest run.
    """
    return path.absolute().parent.resolve() / path.name


def _relative(path: Path, recipe: Path) -> str:
    real = lasting_path(path)
    try:
        return Path(os.path.relpath(real, recipe.absolute().parent.resolve())).as_posix()
    except ValueError:  # On Windows, another drive.
        return real.as_posix()


def load_recipe(path: str | os.PathLike[str]) -> Recipe:
    """Read a recipe saved by this release or by an earlier one."""
    source = Path(path)
    document = _document(read_script(source), source)
    try:
        return _recipe(document, source.parent)
    except SelectionError as error:
        raise SourceError(source, error.wording) from None


def parse_selection(text: str) -> Selection:
    """A selection from an inline table, such as `{ fields = ["DEPL"] }`."""
    try:
        document = _document(f"selection = {text}", "--selection")
    except SourceError as error:
        raise UsageError(error.wording) from None
    return selection_of(table_of(document, "--selection", ["selection"])["selection"])


def _document(text: str, source: Path | str) -> dict[str, Any]:
    import tomllib

    check_nesting(text, source)
    if any(_has_long_key(line) for line in text.split("\n")):
        cause = say("a key has more than {limit} parts, which is the limit", limit=MAX_NESTING)
        raise SourceError(source, cause)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise SourceError(
            source, say("this is not valid TOML: {cause}", cause=str(error))
        ) from None


def _has_long_key(line: str) -> bool:
    key = line.partition("=")[0].partition("#")[0]
    return key.count(".") > MAX_NESTING and bool(re.match(r"\s*\[*\s*[A-Za-z_]", line))


def _check_version(document: dict[str, Any]) -> None:
    version = table_of(document, say("the recipe")).get("resuport_recipe")
    if version is None:
        raise UsageError(
            say("this is not a Resuport recipe: it lacks the line resuport_recipe = 1")
        )
    if type(version) is not int or version < 1:
        message = say(
            "resuport_recipe must be a whole number from 1, with no quotes, not {value!r}",
            value=version,
        )
        raise UsageError(message)
    if version > versions.LATEST:
        message = say(
            "this recipe is of version {version}, from a later Resuport; "
            "this one reads up to {latest}",
            version=version,
            latest=versions.LATEST,
        )
        raise UsageError(message)


def _recipe(document: dict[str, Any], folder: Path) -> Recipe:
    """Make a recipe from a TOML document. Versions only add keys, so this reads them all."""
    _check_version(document)
    top = table_of(document, say("the recipe"), _KEYS)
    output = None
    if "output" in top:
        output = _path(top["output"], folder)
    program = _program(top.get("program"))
    if not isinstance(top.get("strict", False), bool):
        raise UsageError(say("strict takes true or false"))
    # A file cut short just before its choices would otherwise export everything.
    if not top.get("selection"):
        raise UsageError(say("the recipe has no [[selection]]; it may be cut short"))
    recipe = Recipe(
        sources=tuple(_path(text, folder) for text in as_list(top.get("sources", []))),
        output=output,
        format=_format(top, program, output).name,
        options=table_of(top.get("options", {}), "options"),
        selections=tuple(_selection(table, folder) for table in as_list(top["selection"])),
        strict=top.get("strict", False),
        mesh_records=tuple(_record(table) for table in as_list(top.get("mesh_record", []))),
        program=program,
        made_for=_program(top.get("made_for")),
        notices=tuple(_notice(table) for table in as_list(top.get("notice", []))),
    )
    return replace(recipe, options=stated_options(recipe))


def _selection(table: Any, folder: Path) -> Selection:
    return _with_path(selection_of(table), lambda path: lasting_path(_path(path, folder)))


def _format(top: dict[str, Any], program: str | None, output: Path | None) -> Format:
    if "format" in top:
        return format_named(str(top["format"]))
    if program:
        return receiver_for(program, output=output).format
    if output:
        return format_for(output)
    return format_named("ideas")


def _program(name: Any) -> str | None:
    if name is None:
        return None
    return receiver_for(str(name)).program.name


def _notice(value: Any) -> Notice:
    table = table_of(value, "notice", _NOTICE_KEYS)
    if {key: type(item) for key, item in table.items()} != _NOTICE_KEYS:
        message = say(
            "a [[notice]] needs kind and message (texts), count (a whole number) "
            "and loss (true or false)"
        )
        raise UsageError(message)
    return Notice(**table)


def _record(table: Any) -> MeshRecord:
    return MeshRecord(**arguments_for(MeshRecord, table, "mesh_record"))


def _path(text: Any, folder: Path) -> Path:
    if not isinstance(text, str) or not text or "\0" in text:
        raise UsageError(say("a path must be a text, not {value!r}", value=text))
    with suppress(OSError):
        if (folder / text).exists():
            return folder / text
    return folder / text.replace("\\", "/")
