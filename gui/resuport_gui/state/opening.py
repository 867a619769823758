"""Open the user's files, and find the first choice and the first output name for them."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from resuport import Recipe, SelectionError, Study, load_recipe
from resuport.frontend import FORMATS, listed, say, without_program
from resuport_gui.state.choice import Choice, Fit, ProgramUse
from resuport_gui.state.program import program_name
from resuport_gui.state.program_defaults import for_another_file, made_for
from resuport_gui.state.selections import WizardSelection
from resuport_gui.state.settings import LastFormat, remembered_options
from resuport_gui.state.source import Source, first_selection, open_source
from resuport_gui.state.undo import UndoStack

RECIPE_SUFFIX = ".toml"
COMMAND_SUFFIX = ".comm"
# A study in several stages has .com1, .com2 and so on.
_COMMAND_SUFFIXES = re.compile(r"\.com[m\d]?|\.py", re.IGNORECASE)


@dataclass(frozen=True)
class OpenRequest:
    """Files to open.

    With `keep_choice`, the current choice is applied to them. `concepts` maps a result's name in
    the command file to its name in the study.
    """

    paths: Sequence[Path]
    keep_choice: bool = False
    concepts: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Opened:
    """The files that were opened. `paths` are those to add to the recent files.

    `choice` comes from the `recipe`, if there is one.
    """

    paths: tuple[Path, ...]
    source: Source
    keep_choice: bool
    recipe: Recipe | None = None
    choice: Choice | None = None

    def close(self) -> None:
        """Release the files."""
        self.source.study.close()


def is_command_file(path: Path) -> bool:
    """Whether a file is named as a Code_Aster command file."""
    return _COMMAND_SUFFIXES.fullmatch(path.suffix) is not None


def read_files(request: OpenRequest, already_open: Sequence[Path]) -> Opened:
    """Open the requested files. A lone recipe or command file applies to `already_open`."""
    paths = list(request.paths)
    recipe_path = _only([path for path in paths if path.suffix.lower() == RECIPE_SUFFIX])
    command_path = _only([path for path in paths if is_command_file(path)])
    sources = [path for path in paths if path not in (recipe_path, command_path)]
    keep_choice = request.keep_choice
    recipe = None
    choice = None
    if recipe_path is not None:
        recipe = load_recipe(recipe_path)
        sources = sources or _sources_for(recipe, recipe_path, already_open)
    elif not sources:
        sources = _sources_beside(paths[0], already_open)
        paths = [*sources, *paths]
        keep_choice = True

    source = open_source([path.absolute() for path in sources])
    try:
        if command_path is not None:
            source = _with_commands(source, command_path.absolute(), request.concepts)
        if recipe is not None:
            choice = _choice_of(recipe, source)
    except BaseException:
        source.study.close()
        raise
    return Opened(tuple(paths), source, keep_choice, recipe, choice)


def first_choice(opened: Opened, present: Choice, earlier: Source | None) -> Choice:
    """The choice to start from on newly opened files. `present` was made on `earlier`."""
    source = opened.source
    if opened.choice is not None:
        return opened.choice
    if opened.keep_choice and earlier is not None:
        kept = for_another_file(earlier, present).on_another_source(earlier, source)
        if source.command_path == earlier.command_path and source.names == earlier.names:
            return kept
        return _with_study_settings(kept, source)
    first = Choice(
        selections=(WizardSelection(first_selection(source.study)),),
        format=present.format,
        options=remembered_options(present.format, present.options),
        program=_unfitted(program_name(present)),
    )
    return _with_study_settings(first, source)


def record_labels(undo_stack: UndoStack[Choice], source: Source) -> None:
    """Record the mesh in the choices of the undo stack, before another file is opened.

    Undo can restore labels, and in the next file they may refer to other nodes or cells.
    """
    labelled = [choice for choice in undo_stack.past if choice.has_labels]
    if labelled:
        # The newest record is enough for the older choices, as it has the mesh's counts.
        records = labelled[-1].with_mesh_records(source).mesh_records
        undo_stack.revise(lambda old: replace(old, mesh_records=old.mesh_records or records))


def remembered_choice(last: LastFormat) -> Choice:
    """The choice before any file is open."""
    return Choice(format=last.name, options=last.options, program=_unfitted(last.program))


def _unfitted(program: str) -> ProgramUse | None:
    if not program:
        return None
    return ProgramUse(program)


def _choice_of(recipe: Recipe, source: Source) -> Choice:
    """The choice of a recipe, with the defaults of its program applied."""
    choice = Choice.of(without_program(recipe, source.study), source)
    choice = replace(choice, call_notices=recipe.notices)
    if recipe.program is None and recipe.made_for is not None:
        return made_for(source, choice, recipe.made_for)
    if recipe.program is None:
        return choice
    asked = Choice.of(recipe, source)
    fits = []
    if len(asked.selections) == len(choice.selections):
        for before, after in zip(asked.selections, choice.selections, strict=True):
            fits.append(Fit(before.common, after.common))
    return replace(choice, program=ProgramUse(recipe.program.lower(), tuple(fits)))


def _with_study_settings(choice: Choice, source: Source) -> Choice:
    """Add the command file's kinds of analysis and model, where the choice has none."""
    if source.commands is None:
        return choice
    analyses = {}
    for result in source.study.results:
        told = source.commands.analyses.get(result.name)
        if told is not None and (result.guessed or told != result.analysis):
            analyses[result.name] = told
    choice = replace(choice, analyses={**analyses, **choice.analyses})
    meshes = {result.mesh for result in source.study.results}
    if len(meshes) == 1 and not any(each.common.model for each in choice.selections):
        model = source.commands.model
        choice = choice.with_each(lambda selection: replace(selection, model=model))
    return choice


def _only(paths: Sequence[Path]) -> Path | None:
    if len(paths) > 1:
        names = listed(path.name for path in paths)
        raise SelectionError(say("open only one of these at a time: {names}", names=names))
    return next(iter(paths), None)


def _sources_for(recipe: Recipe, path: Path, already_open: Sequence[Path]) -> list[Path]:
    """The sources of a recipe or, if they no longer exist, the files that are already open."""
    if recipe.sources and all(source.exists() for source in recipe.sources):
        return list(recipe.sources)
    if not recipe.sources and not already_open:
        raise SelectionError(
            say("{path} names no source; open a result first, then this recipe", path=path)
        )
    return list(already_open or recipe.sources)


def _sources_beside(command_path: Path, already_open: Sequence[Path]) -> list[Path]:
    if not already_open:
        raise SelectionError(
            say("{path} holds no values; open it together with its result", path=command_path)
        )
    return list(already_open)


def _with_commands(source: Source, path: Path, concepts: Mapping[str, str]) -> Source:
    from resuport.frontend.commands import open_commands

    commands = open_commands(path, source.study, concepts)
    return replace(source, command_path=path, commands=commands, concepts=concepts)


def first_output(
    opened: Opened, format_name: str, present: Path | None, earlier: Study | None, avoided: Path
) -> Path:
    """The output path to propose for newly opened files.

    `present` is the path that was set for the `earlier` study. The folder `avoided` is never
    proposed.
    """
    study = opened.source.study
    if opened.recipe is not None:
        if opened.recipe.output is not None:
            return opened.recipe.output.resolve()
    elif opened.keep_choice and present is not None and earlier is not None:
        if present.stem == _usual_stem(earlier):
            return present.with_stem(_usual_stem(study))
        return present
    return _usual_folder(study, avoided) / (_usual_stem(study) + FORMATS[format_name].suffixes[0])


def _usual_stem(study: Study) -> str:
    return f"{study.paths[0].stem}_export"


def _usual_folder(study: Study, avoided: Path) -> Path:
    for folder in (study.paths[0].parent, Path.cwd()):
        if folder != avoided and os.access(folder, os.W_OK):
            return folder
    return Path.home()


def for_format(output: Path, format_name: str) -> Path:
    """The same name, with a suffix of this format."""
    suffixes = FORMATS[format_name].suffixes
    if output.suffix.lower() in suffixes or not output.name:
        return output
    return output.with_name(output.stem + suffixes[0])


def inputs_of(opened: Opened, earlier: Sequence[Path]) -> list[Path]:
    """The files that must not be overwritten once these are open."""
    inputs = [*opened.source.paths, *opened.source.study.other_inputs, *opened.paths]
    if opened.source.commands is not None:
        inputs += opened.source.commands.inputs
    if opened.recipe is not None:
        inputs += opened.recipe.sources
    if opened.keep_choice:
        # The choice may come from a recipe that was opened before.
        inputs += [path for path in earlier if path.suffix.lower() == RECIPE_SUFFIX]
    return inputs
