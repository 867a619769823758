"""`resuport run`: replay a recipe, or the IMPR_RESU calls of a command file."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from resuport.cli.console import complain, explained, say
from resuport.cli.writing import carry_out
from resuport.commands.command_file import read_commands
from resuport.commands.keywords import Call
from resuport.commands.replay import plan_calls
from resuport.errors import ResuportError, SelectionError, SourceError, UsageError
from resuport.exporting.plans import make_plan
from resuport.exporting.staging import output_error
from resuport.formats.opening import open_study
from resuport.recipes.recipe import load_recipe


@click.command("run")
@click.argument("file", metavar="RECIPE.toml|STUDY.comm", type=Path)
@click.option(
    "--source",
    multiple=True,
    type=Path,
    metavar="FILE",
    help="The result; repeat it for a separate mesh.",
)
@click.option("--output", "-o", type=Path, metavar="FILE", help="For a recipe: another output.")
@click.option(
    "--output-dir",
    type=Path,
    metavar="DIR",
    help="For a command file: where fort.30 and the like go.",
)
@click.option(
    "--unit", multiple=True, metavar="30=FILE", help="For a command file: the file of a unit."
)
@click.option("--force", is_flag=True, help="Replace the outputs.")
@click.option("--strict", is_flag=True, help="Refuse if anything would be lost.")
@click.option("--dry-run", is_flag=True, help="Say what would be done; write nothing.")
@click.option("--json", "as_json", is_flag=True, help="With --dry-run: list the calls as JSON.")
def command(
    file: Path,
    source: Sequence[Path],
    output: Path | None,
    output_dir: Path | None,
    unit: Sequence[str],
    as_json: bool,
    **settings: bool,
) -> None:
    """Replay a recipe, or the IMPR_RESU calls of a Code_Aster command file, which is never executed."""
    dry_run = settings["dry_run"]
    if file.suffix.lower() == ".toml":
        if output_dir or unit or as_json:
            raise UsageError("--output-dir, --unit and --json are for command files, not recipes")
        _run_recipe(file, source, output, settings)
        return
    if output or (as_json and not dry_run) or not (source or dry_run):
        raise UsageError(
            "a command file takes --source FILE, with --output-dir or --unit; or --dry-run, with --json"
        )
    units, calls = _units(unit), read_commands(file)
    if not calls and not dry_run:
        raise SourceError(file, "there is no IMPR_RESU call in this file")
    if source:
        calls = _run_calls(calls, source, output_dir or Path(), units, settings, quiet=as_json)
    if as_json:
        print(
            json.dumps(
                [
                    {"line": c.line, "format": c.format, "unit": c.unit, "error": c.error}
                    for c in calls
                ],
                indent=1,
            )
        )
    for call in calls:
        if call.error:
            complain(f"{file}, line {call.line}: {call.error}")
        elif dry_run and not as_json:
            say(f"Line {call.line}: {call.format} to unit {call.unit}")
    if any(call.error for call in calls):
        raise SystemExit(1)


def _run_recipe(
    file: Path, sources: Sequence[Path], output: Path | None, settings: dict[str, bool]
) -> None:
    recipe = load_recipe(file)
    paths, target = sources or recipe.sources, output or recipe.output
    if not paths or target is None:
        raise UsageError(
            f"{file} names no {'output; give -o' if paths else 'source; give --source'}"
        )
    with open_study(*paths) as study:
        try:
            plan = make_plan(study, recipe.selections, format=recipe.format, options=recipe.options)
        except SelectionError as error:
            raise SelectionError(f"{file} does not fit {paths[0]}: {error}") from None
        # Neither the recipe nor the result that it was made for may be overwritten.
        plan = replace(plan, study=replace(study, paths=(*study.paths, *recipe.sources, file)))
        carry_out(plan, target, **(settings | {"strict": settings["strict"] or recipe.strict}))


def _units(pairs: Sequence[str]) -> dict[int, Path]:
    units = {}
    for pair in pairs:
        if not (match := re.fullmatch(r"([0-9]{1,3})=(.+)", pair)):
            raise UsageError(
                f"--unit takes a number, = and a file, such as 30=mesh.unv, not {pair!r}"
            )
        units[int(match[1])] = Path(match[2])
    if len(set(units.values())) < len(units):
        raise UsageError("two units cannot share one file")
    return units


def _run_calls(
    calls: list[Call],
    sources: Sequence[Path],
    folder: Path,
    units: dict[int, Path],
    settings: dict[str, bool],
    quiet: bool,
) -> list[Call]:
    with open_study(*sources) as study:
        replay = plan_calls(study, calls)
        calls = replay.calls
        for unit, plan in () if quiet else replay.plans.items():
            target = folder / units.get(unit, f"fort.{unit}")
            try:
                if not settings["dry_run"]:
                    _make(folder)
                carry_out(plan, target, **settings)
            except ResuportError as error:
                cause = explained(error)
                calls = [
                    replace(call, error=call.error or cause) if call.unit == unit else call
                    for call in calls
                ]
    return calls


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise output_error(folder, error) from None
