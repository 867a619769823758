"""The mesh and the results that the pages offer for a selection."""

from __future__ import annotations

from dataclasses import dataclass, replace

from resuport import Result, Selection, SelectionError
from resuport.frontend import MeshEntry, choose_mesh, choose_results
from resuport_gui.state.selections import Analyses
from resuport_gui.state.source import Source, first_selection


@dataclass(frozen=True, eq=False)
class Offer:
    """A mesh and the results on it. `basis` and `analyses` are the choices that they depend on."""

    entry: MeshEntry
    results: list[Result]
    basis: Selection
    analyses: Analyses


def offer_for(
    source: Source, selection: Selection, analyses: Analyses, earlier: Offer | None
) -> Offer:
    """What a selection chooses from: the earlier offer itself, if that still holds.

    A name that is not in this file is passed over here; it shows as the plan's mistake.
    """
    basis = _basis(selection)
    if earlier is not None and earlier.basis == basis and earlier.analyses == analyses:
        return earlier
    fitting = _fitting(source, basis)
    results = []
    for result in choose_results(source.study, fitting):
        if result.name in analyses and selection.analysis is None:
            result = result.as_analysis(analyses[result.name])
        results.append(result)
    return Offer(choose_mesh(source.study, fitting), results, basis, analyses)


def _basis(selection: Selection) -> Selection:
    """The selection without the choices that are made among what is offered."""
    return replace(
        selection,
        write_mesh=True,
        fields=None,
        components=(),
        steps=None,
        region=None,
        restriction=None,
        subtitle=None,
        sub_point=None,
        part=None,
        options={},
        skip_unknown=False,
    )


def _fitting(source: Source, selection: Selection) -> Selection:
    """The selection, or as much of it as fits the study."""
    bare = Selection(mesh=selection.mesh, result=selection.result, analysis=selection.analysis)
    for attempt in (selection, bare, Selection(mesh=selection.mesh)):
        try:
            choose_results(source.study, attempt)
        except SelectionError:
            continue
        return attempt
    return first_selection(source.study)
