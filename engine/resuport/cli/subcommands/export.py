"""`resuport export`: write a source in another format."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from resuport.cli.arguments.decimal_commas import comma_notices, with_comma_hint
from resuport.cli.arguments.export_options import sections
from resuport.cli.arguments.help import SectionedCommand
from resuport.cli.arguments.parameter_types import INPUT_FILE
from resuport.cli.arguments.to_recipe import Flags, recipe_of
from resuport.cli.reporting.console import refuse_printing_into, show_notices
from resuport.cli.reporting.export_progress import write_and_report
from resuport.cli.reporting.interrupts import journal, writing_files
from resuport.cli.reporting.terminal import warn
from resuport.errors import ResuportError, SelectionError, UsageError
from resuport.exporting.descriptors import is_stream, stream_name
from resuport.exporting.protection import same_file
from resuport.formats.opening import open_study
from resuport.messages import say
from resuport.recipes.recipe import inputs_of, plan_recipe, save_recipe


@click.command("export", cls=SectionedCommand, options_metavar="-o FILE [OPTIONS]")
@click.argument("sources", metavar="SOURCE [MORE]...", nargs=-1, required=True, type=INPUT_FILE)
def command(sources: Sequence[Path], output: Path, **given: Any) -> None:
    """Write a result, or a part of it, in another format.

    \b
    Everything, for Gmsh:
      resuport export beam.rmed -o beam.msh --for gmsh
    Von Mises stress at the nodes, for ParaView:
      resuport export beam.rmed -o beam.pvd --for paraview --compute SIEQ_NOEU
    The last displacement of one group, as a table:
      resuport export beam.rmed -o web.csv --field DEPL --time last --cell-group WEB

    By default, the whole mesh and every field at every step are written. For a list,
    repeat the option or use commas. In names, * matches any text. `resuport info SOURCE` lists
    the names. Code_Aster's keywords are in [brackets].
    """
    flags = Flags(given)
    recipe_path: Path | None = flags["save_recipe"]
    refuse_printing_into([*sources, *filter(None, [flags["onto"]])])
    journal().target = stream_name(output)
    if recipe_path is not None:
        _check_recipe_path(recipe_path, output)
    recipe = recipe_of(sources, output, flags)
    refuse_printing_into(inputs_of(recipe))
    with open_study(*sources) as study:
        try:
            plan = plan_recipe(study, recipe)
        except SelectionError as error:
            raise with_comma_hint(error, flags) from None
        show_notices(comma_notices(study, flags))
        inputs = []
        if recipe_path is not None:
            with writing_files():
                save_recipe(recipe, recipe_path, force=flags["force"], study=study)
                journal().written.append(str(recipe_path))
            inputs.append(recipe_path)
        try:
            write_and_report(
                plan,
                output,
                force=flags["force"],
                strict=recipe.strict,
                dry_run=flags["dry_run"],
                inputs=inputs,
                final=True,
            )
        except ResuportError:
            # The error may say that nothing was written, but the recipe was.
            if recipe_path is not None:
                warn(f"notice: The recipe is saved as {recipe_path}, but the export fails.")
            raise


command.add_sections(sections())


def _check_recipe_path(path: Path, output: Path) -> None:
    if is_stream(path):
        raise UsageError(
            say(
                "--save-recipe needs a file name, because the paths in a recipe are "
                "relative to its file"
            )
        )
    if same_file(path, output):
        raise UsageError(say("--save-recipe and -o name the same file; give them different names"))
