"""The mesh and the results that a selection can choose from."""

from __future__ import annotations

from dataclasses import dataclass, replace

from resuport import Result, Selection
from resuport.frontend import MeshEntry, resolve_catalogue, stored_only
from resuport_gui.state.selections import Analyses, for_stored_fields
from resuport_gui.state.source import Source, first_selection


@dataclass(frozen=True, eq=False)
class Available:
    """A mesh and its results. `stored` has stored fields only; `results` adds the computed ones.

    `basis` and `analyses` are the choices that these lists depend on.
    """

    entry: MeshEntry | None
    stored: list[Result]
    results: list[Result]
    basis: Selection
    analyses: Analyses


def available_for(
    source: Source, selection: Selection, analyses: Analyses, earlier: Available | None
) -> Available:
    """What a selection can choose from. Lists of `earlier` that are still valid are reused.

    Names that are not in the file are ignored here. The plan reports them as a mistake.
    """
    basis = _basis(selection)
    if earlier is not None and earlier.analyses != analyses:
        earlier = None
    if earlier is not None and earlier.basis == basis:
        return earlier
    fitting = _fitting(source, for_stored_fields(basis))
    if earlier is not None and for_stored_fields(earlier.basis) == for_stored_fields(basis):
        stored = earlier.stored
    else:
        stored = _results(source, fitting, analyses)
        if fitting.combine:
            # Combinations compute their equivalents even if no field is asked for.
            stored = list(map(stored_only, stored))
    results = stored
    if (basis != fitting or fitting.combine) and for_stored_fields(basis) == fitting:
        results = _results(source, basis, analyses) or stored
    return Available(
        resolve_catalogue(source.study, fitting).entry, stored, results, basis, analyses
    )


def _basis(selection: Selection) -> Selection:
    """Only the attributes of a selection that decide its stored and computed fields."""
    basis = for_stored_fields(selection)
    if selection.compute or isinstance(selection.sub_point, str):
        return replace(
            basis,
            compute=selection.compute,
            sub_point=selection.sub_point,
            part=selection.part,
            components=selection.components,
        )
    return basis


def _results(source: Source, selection: Selection, analyses: Analyses) -> list[Result]:
    found = resolve_catalogue(source.study, selection).catalogue.results
    if selection.combine and found:
        # The kind of analysis is that of the load cases, so it applies before they are combined.
        selection = replace(selection, analysis=selection.analysis or analyses.get(found[0].name))
        return resolve_catalogue(source.study, selection).catalogue.results
    results = []
    for result in found:
        if result.name in analyses and selection.analysis is None:
            result = result.as_analysis(analyses[result.name])
            if selection.first_mode is not None:
                result = result.with_first_mode(selection.first_mode)
        results.append(result)
    return results


def _fitting(source: Source, selection: Selection) -> Selection:
    """The selection, without the names that the study does not have."""
    for attempt in (
        selection,
        replace(selection, combine=()),
        replace(selection, combine=(), complex_pairs=(), complex_results=()),
        Selection(mesh=selection.mesh),
    ):
        if resolve_catalogue(source.study, attempt).mistake is None:
            return attempt
    return first_selection(source.study)
