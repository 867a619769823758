"""`resuport run`: replay a recipe, or the IMPR_RESU calls of a command file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import click

from resuport.cli.arguments.parameter_types import FOLDER, INPUT_FILE, OUTPUT_FILE
from resuport.cli.reporting.console import (
    all_notices_option,
    error_text,
    output_path,
    refuse_printing_into,
    show,
    show_error,
    show_json,
    show_notices,
)
from resuport.cli.reporting.export_progress import note_outputs, write_and_report
from resuport.commands.language.calls import Call, CommandFile, UserHints
from resuport.commands.language.command_file import read_command_file
from resuport.commands.replay import Replay, plan_calls
from resuport.errors import ResuportError, SelectionError, SourceError, UsageError
from resuport.exporting.descriptors import is_stream
from resuport.exporting.failures import output_error
from resuport.exporting.running import refuse_losses
from resuport.formats.opening import open_study
from resuport.formats.registry import READERS
from resuport.messages import say
from resuport.model.study import Study
from resuport.recipes.recipe import load_recipe, plan_recipe
from resuport.selection.value_types import Options


@dataclass(frozen=True, kw_only=True)
class _Arguments:
    file: Path
    source: Sequence[Path]
    output: Path | None
    output_dir: Path | None
    unit: Sequence[str]
    concept: Sequence[str]
    source_unit: int | None
    first_mode: int | None
    ideas_version: str | None
    force: bool
    strict: bool
    dry_run: bool
    as_json: bool


@click.command("run", short_help="Repeat a saved export, or replay a study's IMPR_RESU calls.")
@click.argument("file", metavar="RECIPE.toml|STUDY.comm", type=INPUT_FILE)
@click.option(
    "--source",
    multiple=True,
    type=INPUT_FILE,
    metavar="FILE",
    help="The result file to read. Repeat it if the mesh is in another file.",
)
@click.option(
    "--output",
    "-o",
    type=OUTPUT_FILE,
    metavar="FILE",
    help="For a recipe: write here instead of where it says.",
)
@click.option(
    "--output-dir",
    type=FOLDER,
    metavar="DIR",
    help="For a command file: the folder for its outputs, named fort.30 and so on.",
)
@click.option(
    "--unit",
    multiple=True,
    metavar="30=FILE",
    help="For a command file: the file that UNITE=30 stands for, as an output or in INCLUDE.",
)
@click.option(
    "--concept",
    multiple=True,
    metavar="NAME=STORED",
    help="For a command file: the name under which the source stores one of its results "
    "or meshes, such as modes=0000001c.",
)
@click.option(
    "--source-unit",
    type=int,
    metavar="N",
    help="For a command file that wrote several MED files: the unit that wrote the source.",
)
@click.option(
    "--first-mode",
    type=click.IntRange(min=1),
    metavar="N",
    help="For a command file: the number of the first mode in the source, which MED does not hold.",
)
@click.option(
    "--ideas-version",
    type=click.Choice(["4", "5", "modern"]),
    help="The version of every I-DEAS file, whatever the recipe or the calls say.",
)
@click.option(
    "--force", is_flag=True, help="Replace outputs that exist. Inputs are never replaced."
)
@click.option("--strict", is_flag=True, help="Refuse to write a file that would lose anything.")
@click.option("--dry-run", is_flag=True, help="Say what would be written, and write nothing.")
@click.option(
    "--json", "as_json", is_flag=True, help="With --dry-run: list a command file's calls as JSON."
)
def command(**given: Any) -> None:
    """Repeat a saved export, or the IMPR_RESU calls of a Code_Aster study.

    A command file is only read: neither it nor the solver is run.

    \b
    Examples:
      resuport run web.toml --source today.rmed -o today.unv
      resuport run study.comm --source study.rmed --unit 30=study.unv
    """
    arguments = _Arguments(**given)
    refuse_printing_into([arguments.file, *arguments.source])
    if arguments.file.suffix.lower() == ".toml":
        _run_recipe(arguments)
    else:
        _run_command_file(arguments)


command.params.append(all_notices_option())


def _run_recipe(arguments: _Arguments) -> None:
    if arguments.output_dir or arguments.unit or arguments.as_json:
        raise UsageError(say("--output-dir, --unit and --json are for command files, not recipes"))
    if arguments.concept or arguments.source_unit is not None:
        raise UsageError(say("--concept and --source-unit are for command files, not recipes"))
    if arguments.first_mode:
        raise UsageError(say("--first-mode is for command files; a recipe has the key first_mode"))
    file = str(arguments.file)
    recipe = load_recipe(file)
    recipe = replace(recipe, options=_options(recipe.format, recipe.options, arguments))
    sources = arguments.source or recipe.sources
    target = arguments.output or recipe.output
    if not sources:
        raise UsageError(say("{path} names no source; give --source", path=file))
    if target is None:
        raise UsageError(say("{path} names no output; give -o", path=file))
    with open_study(*sources) as study:
        try:
            plan = plan_recipe(study, recipe)
        except SelectionError as error:
            message = say(
                "{path} does not fit {source}: {cause}",
                path=file,
                source=str(sources[0]),
                cause=error.wording,
            )
            raise SelectionError(message) from None
        write_and_report(
            plan,
            target,
            force=arguments.force,
            strict=arguments.strict or recipe.strict,
            dry_run=arguments.dry_run,
            inputs=[arguments.file, *recipe.sources],
            final=True,
        )


def _run_command_file(arguments: _Arguments) -> None:
    _check_command_file_usage(arguments)
    units = _units(arguments.unit)
    hints = UserHints(_concepts(arguments.concept), arguments.source_unit)
    file = read_command_file(arguments.file, units)
    refuse_printing_into(file.inputs)
    if arguments.strict:
        refuse_losses(file.notices)
    show_notices(file.notices)
    if not file.calls and not arguments.dry_run:
        raise SourceError(arguments.file, say("there is no IMPR_RESU call in this file"))
    calls = [
        replace(call, options=_options(call.format, call.options, arguments)) for call in file.calls
    ]
    if arguments.source:
        _check_hints(hints, file)
        with open_study(*arguments.source) as study:
            replay = plan_calls(_with_first_mode(study, arguments.first_mode), calls, hints)
            calls = replay.calls
            if not arguments.as_json:
                calls = _write_units(replay, file, units, arguments)
    _report(calls, arguments)
    if any(call.error for call in calls):
        raise SystemExit(1)


def _with_first_mode(study: Study, number: int | None) -> Study:
    """Return the study with the modes of each result numbered from `number`, where it has none."""
    if number is None:
        return study
    if not any(result.modes_guessed for result in study.results):
        raise UsageError(say("--first-mode needs a source with modes that have no numbers"))
    results = [
        each.with_first_mode(number) if each.modes_guessed else each for each in study.results
    ]
    return replace(study, results=tuple(results))


def _options(format_name: str | None, options: Options, arguments: _Arguments) -> Options:
    """Return the options of a recipe or a call, with those that the flags replace."""
    if format_name == "ideas" and arguments.ideas_version:
        return {**options, "ideas_version": arguments.ideas_version}
    return options


def _check_command_file_usage(arguments: _Arguments) -> None:
    suffix = arguments.file.suffix.lower()
    if not arguments.source and any(suffix in reader.suffixes for reader in READERS):
        message = say(
            "{path} looks like a result file, so use `resuport export`; `resuport run` "
            "takes a recipe or a command file",
            path=str(arguments.file),
        )
        raise UsageError(message)
    if arguments.output:
        message = say(
            "-o is for recipes; name the outputs of a command file with --unit 30=FILE, "
            "or their folder with --output-dir"
        )
        raise UsageError(message)
    if arguments.dry_run:
        return
    if arguments.as_json:
        raise UsageError(say("--json needs --dry-run"))
    if not arguments.source:
        message = say(
            "give the study's result file with --source FILE, or list its calls with --dry-run"
        )
        raise UsageError(message)


def _units(pairs: Sequence[str]) -> dict[int, Path]:
    units = {}
    for pair in pairs:
        match = re.fullmatch(r"([0-9]{1,3})=(.+)", pair)
        if match is None:
            message = say(
                "--unit takes a number, = and a file, such as 30=mesh.unv, not {text!r}", text=pair
            )
            raise UsageError(message)
        units[int(match[1])] = output_path(match[2])
    if len(set(units.values())) < len(units):
        raise UsageError(say("two units cannot share one file"))
    return units


def _concepts(pairs: Sequence[str]) -> dict[str, str]:
    concepts = {}
    for pair in pairs:
        name, _, stored = pair.partition("=")
        if not name or not stored:
            message = say(
                "--concept takes two names, such as modes=0000001c, not {text!r}", text=pair
            )
            raise UsageError(message)
        concepts[name] = stored
    if len(set(concepts.values())) < len(concepts):
        raise UsageError(say("two concepts cannot share one stored name"))
    return concepts


def _check_hints(hints: UserHints, file: CommandFile) -> None:
    names = {concept.name for concept in file.concepts}
    units = set()
    for call in file.calls:
        names |= {resu_block.concept.name for resu_block in call.resu_blocks if resu_block.concept}
        names |= {resu_block.mesh.name for resu_block in call.resu_blocks if resu_block.mesh}
        units |= {med_block.file.unit for med_block in call.med_blocks}
    for name in sorted(hints.concepts.keys() - names):
        raise UsageError(say("the command file has no concept {name!r}", name=name))
    if hints.unit is not None and units.isdisjoint({hints.unit, None}):
        raise UsageError(say("the command file writes no MED on unit {unit}", unit=hints.unit))


def _target(unit: int, units: dict[int, Path], folder: Path) -> Path:
    """Return the path of a unit. A stream is kept as it is: on Windows, joining adds a drive."""
    path = units.get(unit, Path(f"fort.{unit}"))
    if path.root and is_stream(path):
        return path
    return folder / path


def _write_units(
    replay: Replay, file: CommandFile, units: dict[int, Path], arguments: _Arguments
) -> list[Call]:
    """Write each unit's file. The calls of a unit that cannot be written get its error."""
    folder = arguments.output_dir or Path()
    kept = [arguments.file, *file.inputs]
    causes: dict[int | None, str] = {}
    targets = {unit: _target(unit, units, folder) for unit in replay.plans}
    note_outputs(list(targets.values()))
    for unit, plan in replay.plans.items():
        target = targets[unit]
        try:
            if not arguments.dry_run and not is_stream(target):
                _make(folder)
            kept += write_and_report(
                plan,
                target,
                force=arguments.force,
                strict=arguments.strict,
                dry_run=arguments.dry_run,
                inputs=kept,
                final=unit == list(replay.plans)[-1] and _all_is_well(replay, causes),
            )
        except ResuportError as error:
            causes[unit] = error_text(error)
    return [replace(call, error=call.error or causes.get(call.unit)) for call in replay.calls]


def _all_is_well(replay: Replay, causes: dict[int | None, str]) -> bool:
    return not causes and not any(call.error for call in replay.calls)


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise output_error(folder, error) from None


def _report(calls: Sequence[Call], arguments: _Arguments) -> None:
    if arguments.as_json:
        show_json([_document(call) for call in calls])
    for call in calls:
        if call.error:
            show_error(f"{call.file or arguments.file}, line {call.line}: {call.error}")
        elif arguments.dry_run and not arguments.as_json:
            show(f"{_place(call)}: {call.format} to unit {call.unit}")


def _place(call: Call) -> str:
    if call.file:
        return f"Line {call.line} of {call.file}"
    return f"Line {call.line}"


def _document(call: Call) -> dict[str, object]:
    document: dict[str, object] = {
        "line": call.line,
        "format": call.format,
        "unit": call.unit,
        "error": call.error,
    }
    if call.file:
        document["file"] = str(call.file)
    return document
