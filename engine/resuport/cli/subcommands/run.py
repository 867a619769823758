"""`resuport run`: replay a recipe, or the IMPR_RESU calls of a command file."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import click

from resuport.cli.arguments.parameter_types import FOLDER, INPUT_FILE, OUTPUT_FILE
from resuport.cli.reporting.console import (
    all_notices_option,
    refuse_printing_into,
)
from resuport.cli.reporting.export_progress import write_and_report
from resuport.cli.subcommands.run_command_file import RunArguments, run_command_file
from resuport.errors import SelectionError, UsageError
from resuport.formats.opening import open_study
from resuport.messages import say
from resuport.recipes.recipe import inputs_of, load_recipe, plan_recipe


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
    help="For a recipe: the file to write, instead of the recipe's output.",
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
    help="The version of every I-DEAS file. It overrides the recipe or the calls.",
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
    arguments = RunArguments(**given)
    refuse_printing_into([arguments.file, *arguments.source])
    if arguments.file.suffix.lower() == ".toml":
        _run_recipe(arguments)
    else:
        run_command_file(arguments)


command.params.append(all_notices_option())


def _run_recipe(arguments: RunArguments) -> None:
    if arguments.output_dir or arguments.unit or arguments.as_json:
        raise UsageError(say("--output-dir, --unit and --json are for command files, not recipes"))
    if arguments.concept or arguments.source_unit is not None:
        raise UsageError(say("--concept and --source-unit are for command files, not recipes"))
    if arguments.first_mode:
        raise UsageError(say("--first-mode is for command files; a recipe has the key first_mode"))
    file = str(arguments.file)
    recipe = load_recipe(file)
    recipe = replace(recipe, options=arguments.options_for(recipe.format, recipe.options))
    refuse_printing_into(inputs_of(recipe))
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
