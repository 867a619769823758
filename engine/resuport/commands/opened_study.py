"""A command file opened in the wizard: what it says of the results, and its calls as recipes."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from resuport.commands.language.calls import Call, CommandFile, UserHints
from resuport.commands.language.command_file import read_command_file
from resuport.commands.language.common_keywords import model_parts
from resuport.commands.language.result_origin import analysis_of, model_of
from resuport.commands.language.solver_names import with_labels
from resuport.commands.matching.call_matcher import CallMatcher
from resuport.commands.matching.stored_fields import stored_as
from resuport.commands.replay import plan_call
from resuport.commands.script.values import Concept, NotUnderstoodError
from resuport.errors import SelectionError
from resuport.formats.registry import format_named
from resuport.messages import joined, listed, say
from resuport.model.notice import Notice
from resuport.model.step import Analysis
from resuport.model.study import Study
from resuport.recipes.recipe import Recipe
from resuport.selection.parts import ModelPart
from resuport.selection.selection import Selection


@dataclass(frozen=True)
class StartingPoint:
    """One IMPR_RESU call. It has a `recipe`, or else an `error` that says why not.

    `notices` come from reading the call. A plan of the recipe does not repeat them.
    """

    line: int
    title: str
    recipe: Recipe | None
    notices: tuple[Notice, ...] = ()
    error: str | None = None


@dataclass(frozen=True, kw_only=True)
class OpenedStudy:
    """What a command file says of a study. The keys are the names of the study's results.

    - `names` gives a result's name in the command file, `analyses` its kind, `models` its model.
    - `unmatched` lists the command file's results that the study seems to lack. `likely` proposes a
      numbered result for some of them.
    - `notices` report code that could not be read.
    - `inputs` lists the files that the command file includes. No output may replace them.
    """

    names: Mapping[str, str]
    analyses: Mapping[str, Analysis]
    models: Mapping[str, tuple[ModelPart, ...]]
    starts: tuple[StartingPoint, ...]
    unmatched: tuple[str, ...]
    likely: Mapping[str, str]
    notices: tuple[Notice, ...]
    inputs: tuple[Path, ...] = ()

    @property
    def model(self) -> tuple[ModelPart, ...]:
        """The model, if all results that have a known one have the same; else nothing."""
        models = set(self.models.values())
        if len(models) == 1:
            return models.pop()
        return ()


def open_commands(
    path: str | os.PathLike[str],
    study: Study,
    concepts: Mapping[str, str] | None = None,
    *,
    source_unit: int | None = None,
) -> OpenedStudy:
    """Read a command file against an open study. Nothing in it is executed.

    `concepts` gives, for a result's name in the command file, its name in the study.
    `source_unit` is the unit on which the study was written, where several could be meant.
    """
    file = read_command_file(path)
    matcher = CallMatcher(study, file.calls, UserHints(concepts or {}, source_unit))
    owners = _owners(file, matcher, concepts or {})
    analyses = {name: analysis_of(concept) for name, concept in owners.items()}
    models = {name: _model(concept, name, study) for name, concept in owners.items()}
    return OpenedStudy(
        names={name: concept.name for name, concept in owners.items()},
        analyses={name: analysis for name, analysis in analyses.items() if analysis},
        models={name: model for name, model in models.items() if model},
        starts=tuple(_starting_point(call, matcher, study) for call in file.calls),
        unmatched=tuple(dict.fromkeys(each.name for each in matcher.stored_fields.unmatched())),
        likely=matcher.stored_fields.likely_names(),
        notices=file.notices,
        inputs=file.inputs,
    )


def _owners(file: CommandFile, matcher: CallMatcher, told: Mapping[str, str]) -> dict[str, Concept]:
    """Return the concept of each result for which there is exactly one."""
    candidates: dict[str, list[Concept]] = {
        result.name: [] for result in matcher.study.results if not result.lone
    }
    for printed in matcher.stored_fields.printed.values():
        with suppress(SelectionError):
            copies = matcher.stored_fields.copies_of(printed.concept)
            for name in {copy.result.name for copy in copies} & candidates.keys():
                candidates[name].append(printed.concept)
    unprinted = [name for name, concepts in candidates.items() if not concepts]
    for concept in (concept for concept in file.concepts if analysis_of(concept)):
        for name in stored_as(told.get(concept.name, concept.name), unprinted):
            candidates[name].append(concept)
    return {name: concepts[0] for name, concepts in candidates.items() if len(concepts) == 1}


def _model(concept: Concept, result_name: str, study: Study) -> tuple[ModelPart, ...]:
    mesh = next(result.mesh for result in study.results if result.name == result_name)
    entry = next(entry for entry in study.meshes if entry.name == mesh)
    try:
        selection = Selection(model=model_parts(model_of(concept)))
        return tuple(with_labels(selection, entry).model)
    except (NotUnderstoodError, SelectionError):
        return ()


def _starting_point(call: Call, matcher: CallMatcher, study: Study) -> StartingPoint:
    title = _title(call)
    if call.error or call.format is None:
        return StartingPoint(call.line, title, None, error=call.error)
    try:
        fitted = matcher.for_original_study(call)
        plan_call(study, fitted)
    except SelectionError as error:
        return StartingPoint(call.line, title, None, error=error.wording)
    recipe = Recipe(format=call.format, options=call.options, selections=fitted.selections)
    return StartingPoint(call.line, title, replace(recipe, sources=study.paths), fitted.notices)


def _title(call: Call) -> str:
    place = say("Line {line}", line=call.line)
    if call.file:
        place = say("Line {line} of {file}", line=call.line, file=call.file.name)
    if call.format is None:
        return place
    contents = dict.fromkeys(_contents(selection) for selection in call.selections)
    details = joined([format_named(call.format).title, joined(list(contents)[:3], " + ")], ", ")
    return say("{place}: {details}", place=place, details=details)


def _contents(selection: Selection) -> str:
    if selection.result and selection.fields:
        names = listed(selection.fields, 3)
        return say("{fields} of {result}", fields=names, result=selection.result)
    return selection.result or listed(selection.fields or ()) or selection.mesh or ""
