"""The mesh and the results that the pages offer for a selection."""

from __future__ import annotations

from dataclasses import dataclass, replace

from resuport import Result, Selection
from resuport.frontend import offered
from resuport.frontend.types import MeshEntry
from resuport_gui.state.selections import Analyses, for_stored_fields
from resuport_gui.state.source import Source, first_selection


@dataclass(frozen=True, eq=False)
class Offer:
    """A mesh and the results on it: `stored`, and in `results` with the computed fields added.

    `basis` and `analyses` are the choices that they depend on.
    """

    entry: MeshEntry | None
    stored: list[Result]
    results: list[Result]
    basis: Selection
    analyses: Analyses


def offer_for(
    source: Source, selection: Selection, analyses: Analyses, earlier: Offer | None
) -> Offer:
    """What a selection chooses from. It keeps those lists of the earlier offer that still hold.

    A name that is not in this file is passed over here; it shows as the plan's mistake.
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
    results = stored
    if basis != fitting and for_stored_fields(basis) == fitting:
        results = _results(source, basis, analyses) or stored
    return Offer(offered(source.study, fitting).entry, stored, results, basis, analyses)


def _basis(selection: Selection) -> Selection:
    """The choices of a selection that its stored and computed fields depend on."""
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
    results = []
    for result in offered(source.study, selection).catalogue.results:
        if result.name in analyses and selection.analysis is None:
            result = result.as_analysis(analyses[result.name])
        results.append(result)
    return results


def _fitting(source: Source, selection: Selection) -> Selection:
    """The selection, or as much of it as fits the study."""
    for attempt in (
        selection,
        replace(selection, complex_pairs=()),
        Selection(mesh=selection.mesh),
    ):
        if offered(source.study, attempt).mistake is None:
            return attempt
    return first_selection(source.study)
