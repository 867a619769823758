"""`resuport run` for a command file: replay its IMPR_RESU calls, one output for each unit."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from resuport.cli.reporting.console import (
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
from resuport.errors import ResuportError, SourceError, UsageError
from resuport.exporting.descriptors import is_stream
from resuport.exporting.failures import output_error
from resuport.exporting.running import refuse_losses
from resuport.formats.opening import open_study
from resuport.formats.registry import READERS
from resuport.messages import say
from resuport.model.study import Study
from resuport.selection.value_types import Options


@dataclass(frozen=True, kw_only=True)
class RunArguments:
    """The value of each argument, for a recipe or for a command file."""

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

    def options_for(self, format_name: str | None, options: Options) -> Options:
        """Return the options of a recipe or a call, with those that the flags replace."""
        if format_name == "ideas" and self.ideas_version:
            return {**options, "ideas_version": self.ideas_version}
        return options


def run_command_file(arguments: RunArguments) -> None:
    """Replay or list the calls of a command file. Exit with status 1 if one of them fails."""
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
        replace(call, options=arguments.options_for(call.format, call.options))
        for call in file.calls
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


def _check_command_file_usage(arguments: RunArguments) -> None:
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
        raise UsageError(say("two --unit options name the same file; give each unit its own file"))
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
        raise UsageError(
            say("two --concept options give the same stored name; give each concept its own")
        )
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
    replay: Replay, file: CommandFile, units: dict[int, Path], arguments: RunArguments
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
                _make_folder(folder)
            kept += write_and_report(
                plan,
                target,
                force=arguments.force,
                strict=arguments.strict,
                dry_run=arguments.dry_run,
                inputs=kept,
                final=unit == list(replay.plans)[-1] and _has_no_error(replay, causes),
            )
        except ResuportError as error:
            causes[unit] = error_text(error)
    return [replace(call, error=call.error or causes.get(call.unit)) for call in replay.calls]


def _has_no_error(replay: Replay, causes: dict[int | None, str]) -> bool:
    return not causes and not any(call.error for call in replay.calls)


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise output_error(folder, error) from None


def _report(calls: Sequence[Call], arguments: RunArguments) -> None:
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
