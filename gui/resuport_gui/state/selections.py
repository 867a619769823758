"""Convert between the wizard's selections and the engine's selections.

An engine selection has one set of steps and one kind of analysis. In the wizard, each result has
its own. If they differ, one wizard selection becomes one engine selection for each result.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

from resuport import Result, Selection, Steps
from resuport.frontend import joined_selection, resolve_catalogue, split_by_result
from resuport_gui.state.source import Source

Analysis: TypeAlias = Literal["static", "transient", "modal", "frequency", "buckling"]
Analyses: TypeAlias = Mapping[str, Analysis]
"""The kinds of analysis that the user has set, by the name of the result."""

NO_STEPS = Steps("order", ())
"""The steps of a result that is left out."""


@dataclass(frozen=True)
class WizardSelection:
    """One selection as the pages edit it.

    `common` applies to every result. `own_steps` replaces its steps for the results that it names.
    `needs_defaults` is true for a new or reset selection, until the program's defaults are applied.
    """

    common: Selection = field(default_factory=Selection)
    own_steps: Mapping[str, Steps | None] = field(default_factory=dict)
    needs_defaults: bool = False

    def steps_of(self, result: str) -> Steps | None:
        """The steps chosen in the result of this name; None for all of them."""
        return self.own_steps.get(result, self.common.steps)

    def with_steps(self, steps: Mapping[str, Steps | None]) -> WizardSelection:
        """The selection with these steps, which are given for each of its results."""
        distinct = set(steps.values())
        if len(distinct) == 1:
            return WizardSelection(replace(self.common, steps=distinct.pop()))
        return WizardSelection(replace(self.common, steps=None), dict(steps))


def has_labels(selection: Selection) -> bool:
    """Whether a selection lists nodes or cells, and not just groups."""
    if selection.region is not None and selection.region.nodes:
        return True
    parts = (selection.region, selection.restriction, *selection.model, *selection.elements)
    return any(part is not None and part.cells for part in parts)


def on_the_same_mesh(selection: Selection) -> Selection:
    """A selection of everything, with the same mesh, cut, model and units as this one."""
    return Selection(
        mesh=selection.mesh,
        restriction=selection.restriction,
        model=selection.model,
        elements=selection.elements,
        units=selection.units,
        convert_to=selection.convert_to,
    )


def for_stored_fields(selection: Selection) -> Selection:
    """Only the attributes of a selection that decide its stored results and fields."""
    return Selection(
        mesh=selection.mesh,
        result=selection.result,
        analysis=selection.analysis,
        first_mode=selection.first_mode,
        complex_pairs=selection.complex_pairs,
        complex_results=selection.complex_results,
        combine=selection.combine,
    )


def results_of(source: Source, selection: Selection) -> list[Result]:
    """The stored results of a selection; none if it names something that the study lacks."""
    return resolve_catalogue(source.study, for_stored_fields(selection)).catalogue.results


def engine_selections(
    source: Source, selection: WizardSelection, analyses: Analyses
) -> list[Selection]:
    """The engine's selections for one of the wizard's."""
    common = selection.common
    results = results_of(source, common)
    whole = {}
    for result in results:
        if not result.lone:
            whole[result.name] = replace(
                common,
                steps=selection.steps_of(result.name),
                analysis=common.analysis or analyses.get(result.name),
            )
    distinct = set(whole.values())
    if len(distinct) <= 1:
        return [next(iter(distinct), common)]

    pieces = []
    for name, piece in split_by_result(source.study, common).items():
        if name in whole:
            piece = replace(piece, analysis=whole[name].analysis)
        if name in selection.own_steps:
            piece = replace(piece, steps=selection.own_steps[name])
        pieces.append(piece)
    with_steps = [piece for piece in pieces if piece.steps is None or piece.steps.values]
    # With nothing left, the engine says what is wrong.
    return with_steps or pieces[:1] or [common]


def agreed_analyses(source: Source, selections: Sequence[Selection]) -> dict[str, Analysis]:
    """The kind of analysis of each result, where all its selections give the same one."""
    given: dict[str, set[Analysis | None]] = {}
    for selection in selections:
        for result in results_of(source, selection):
            if not result.lone:
                given.setdefault(result.name, set()).add(selection.analysis)
    agreed = {}
    for name, kinds in given.items():
        kind = kinds.pop()
        if kind is not None and not kinds:
            agreed[name] = kind
    return agreed


def wizard_selections_of(
    source: Source, selections: Sequence[Selection], analyses: Analyses
) -> list[WizardSelection]:
    """The wizard's selections for the engine's. `engine_selections` is the inverse."""
    wizard_selections = []
    remaining = list(selections)
    while remaining:
        run = _first_run(remaining)
        joined = _joined(source, run, analyses)
        if joined is None:
            run = run[:1]
            joined = WizardSelection(_without_agreed_analysis(source, run[0], analyses))
        wizard_selections.append(joined)
        del remaining[: len(run)]
    return wizard_selections


def _without_agreed_analysis(source: Source, selection: Selection, analyses: Analyses) -> Selection:
    series = [result for result in results_of(source, selection) if not result.lone]
    if series and all(analyses.get(result.name) == selection.analysis for result in series):
        return replace(selection, analysis=None)
    return selection


def _first_run(selections: Sequence[Selection]) -> list[Selection]:
    """The first selections of the list that have different results and the same region and cut."""
    first = selections[0]
    run = [first]
    for selection in selections[1:]:
        same_part = selection.region == first.region and selection.restriction == first.restriction
        if not same_part or selection.result in {each.result for each in run}:
            break
        run.append(selection)
    return run


def _joined(source: Source, run: Sequence[Selection], analyses: Analyses) -> WizardSelection | None:
    """The one wizard selection that gives these engine selections; None if there is none."""
    if len(run) == 1:
        return None
    common = joined_selection(run)
    given = {each.result: each.steps for each in run}
    steps = {}
    for result in results_of(source, common):
        if not result.lone:
            steps[result.name] = given.get(result.name, NO_STEPS)
    candidate = WizardSelection(common).with_steps(steps)
    if engine_selections(source, candidate, analyses) == list(run):
        return candidate
    return None
