"""Choosing the mesh and the results of a selection."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from resuport.errors import SelectionError
from resuport.messages import listed, say
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.study import MeshEntry, Study
from resuport.planning.resolve.combined_result import SEVERAL_RESULTS
from resuport.planning.resolve.complex_parts import (
    part_notices,
    with_fields_joined,
    with_results_joined,
)
from resuport.planning.resolve.lookup import match_one, matches
from resuport.selection.selection import Selection


def choose_mesh(study: Study, selection: Selection) -> MeshEntry:
    """The named mesh; else that of the named result; else the only one, or the one with fields."""
    selection = _without_combined_name(study, selection)
    study = _study_with_names(study, selection)
    entries = {entry.name: entry for entry in study.meshes}
    if selection.mesh is not None:
        return entries[match_one(say("mesh"), selection.mesh, entries, "mesh")]
    if selection.result is not None:
        return entries[_named_result(selection.result, study.results).mesh]
    candidates = [name for name in entries if study.results_on(name)] or list(entries)
    if len(candidates) > 1:
        message = say(
            "{path} holds several meshes; choose one with --mesh: {names}",
            path=str(study.paths[0]),
            names=listed(candidates, 40),
        )
        if len(study.paths) > 1:
            message = say(
                "the files hold different meshes; choose one with --mesh: {names}",
                names=listed(candidates, 40),
            )
        raise SelectionError(message, "mesh")
    return entries[candidates[0]]


def choose_results(study: Study, selection: Selection) -> list[Result]:
    """The stored results, under the selection's kind of analysis, with complex parts joined."""
    selection = _without_combined_name(study, selection)
    results = list(_stored_results(study, selection))
    if selection.analysis:
        results = [result.as_analysis(selection.analysis) for result in results]
    if selection.first_mode:
        results = [result.with_first_mode(selection.first_mode) for result in results]
    for real, imaginary in selection.complex_results:
        results = with_results_joined(results, real, imaginary)
    for real, imaginary in selection.complex_pairs:
        results = with_fields_joined(results, real, imaginary)
    chosen = None
    if selection.result is not None:
        chosen = _chosen_result(selection.result, results, selection)
    if selection.combine:
        from resuport.planning.resolve.combinations import combined_results

        return combined_results(
            selection.combine, [each for each in results if each.fields], chosen
        )
    if chosen is not None:
        results = [chosen]
    return [result for result in results if result.fields]


def _without_combined_name(study: Study, selection: Selection) -> Selection:
    """The selection with no result, if it names the one that its combinations make."""
    is_stored = any(result.name == selection.result for result in study.results)
    if selection.combine and selection.result == SEVERAL_RESULTS and not is_stored:
        return replace(selection, result=None)
    return selection


def _stored_results(study: Study, selection: Selection) -> tuple[Result, ...]:
    return _study_with_names(study, selection).results_on(choose_mesh(study, selection).name)


def _chosen_result(name: str, results: Sequence[Result], selection: Selection) -> Result:
    """The named result. Once joined, an imaginary part stands for the complex result."""
    result = _named_result(name, results)
    for real, imaginary in selection.complex_results:
        if not result.fields and matches(imaginary, [result.name]):
            return _named_result(real, results)
    return result


def result_notices(study: Study, selection: Selection, chosen: Sequence[Result]) -> list[Notice]:
    """The notices about complex parts and about the first mode, for the chosen results."""
    notices = part_notices(_stored_results(study, selection), chosen, selection)
    if selection.first_mode is None or selection.result is not None:
        return notices
    modal = [each.name for each in chosen if each.analysis in ("modal", "buckling")]
    if len(modal) > 1:
        message = say(
            "The modes of {results} are all numbered from {first}. If they start at different "
            "modes, make a selection for each result.",
            results=listed(modal),
            first=selection.first_mode,
        )
        notices.append(Notice("first-mode", len(modal), message, loss=False))
    elif chosen and not modal:
        message = say("The number of the first mode is not used: no chosen result has modes.")
        notices.append(Notice("first-mode", 1, message, loss=False))
    return notices


def _study_with_names(study: Study, selection: Selection) -> Study:
    """The study in which to look names up: the unmerged one, if only that has the names."""
    if (
        study.separate
        and not _has_names(study, selection)
        and _has_names(study.separate, selection)
    ):
        return study.separate
    return study


def _has_names(study: Study, selection: Selection) -> bool:
    """Whether the study has the mesh and the result that the selection names."""
    if selection.mesh and not matches(selection.mesh, [entry.name for entry in study.meshes]):
        return False
    names = [result.name for result in study.results]
    return not selection.result or bool(matches(selection.result, names))


def _named_result(name: str, results: Sequence[Result]) -> Result:
    by_name = {result.name: result for result in results}
    return by_name[match_one(say("result"), name, by_name, "result")]
