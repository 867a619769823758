"""Read the files that the user gives: results, meshes, and a recipe or a command file."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from resuport import Recipe, SelectionError, load_recipe
from resuport.frontend.files import without_program
from resuport.frontend.words import listed, say
from resuport_gui.state.brought import Fit, ProgramUse
from resuport_gui.state.choice import Choice
from resuport_gui.state.history import History
from resuport_gui.state.program import receiver_of
from resuport_gui.state.refitting import for_another_file
from resuport_gui.state.selections import WizardSelection
from resuport_gui.state.settings import LastFormat, lasting_options
from resuport_gui.state.source import Source, first_selection, open_source

RECIPE_SUFFIX = ".toml"
COMMAND_SUFFIX = ".comm"
# A study in several stages has .com1, .com2 and so on.
_COMMAND_SUFFIXES = re.compile(r"\.com[m\d]?|\.py", re.IGNORECASE)


@dataclass(frozen=True)
class Request:
    """Files to open.

    With `keep_choice` the present choice is applied to them. `concepts` gives, for a result's name
    in the command file, its name in the study.
    """

    paths: Sequence[Path]
    keep_choice: bool = False
    concepts: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Opened:
    """What some files hold. `paths` are those to list among the recent ones.

    `choice` is that of the `recipe`, if one was given.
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


def read_files(request: Request, already_open: Sequence[Path]) -> Opened:
    """Open what was asked for. `already_open` serves a recipe or a command file given alone."""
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
        kept = for_another_file(earlier, present).carried_over(earlier, source)
        if source.command_path == earlier.command_path and source.names == earlier.names:
            return kept
        return _settled(kept, source)
    fresh = Choice(
        selections=(WizardSelection(first_selection(source.study)),),
        format=present.format,
        options=lasting_options(present.format, present.options),
        program=_unfitted(program_name(present)),
    )
    return _settled(fresh, source)


def record_labels(history: History[Choice], source: Source) -> None:
    """Labels may denote other places in the next file, even when Undo brings them back."""
    labelled = [choice for choice in history.past if choice.has_labels]
    if labelled:
        # The newest record serves for the older choices too: it has the mesh's counts.
        records = labelled[-1].recorded(source).mesh_records
        history.revise(lambda old: replace(old, mesh_records=old.mesh_records or records))


def remembered_choice(last: LastFormat) -> Choice:
    """The choice before any file is open."""
    return Choice(format=last.name, options=last.options, program=_unfitted(last.program))


def program_name(choice: Choice) -> str:
    """The name of the program that was chosen and still holds; empty if there is none."""
    receiver = receiver_of(choice)
    if choice.program is None or receiver is None or receiver.program.name != choice.program.name:
        return ""
    return choice.program.name


def _unfitted(program: str) -> ProgramUse | None:
    if not program:
        return None
    return ProgramUse(program)


def _choice_of(recipe: Recipe, source: Source) -> Choice:
    """What the recipe's program brings is spelt out, as if it had been chosen in the wizard."""
    choice = Choice.of(without_program(recipe, source.study), source)
    if recipe.program is None:
        return choice
    asked = Choice.of(recipe, source)
    fits = []
    if len(asked.selections) == len(choice.selections):
        for before, after in zip(asked.selections, choice.selections, strict=True):
            fits.append(Fit(before.common, after.common))
    return replace(choice, program=ProgramUse(recipe.program.lower(), tuple(fits)))


def _settled(choice: Choice, source: Source) -> Choice:
    """The choice with the kinds of analysis and the model of the command file, if it has none."""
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
    """A recipe whose own result is gone is tried on the open one."""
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
