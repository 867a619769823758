"""What the engine makes of a choice. It is worked out off the GUI thread."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from resuport import Field, Mesh, Plan, ResuportError, Selection, SelectionError, Study, make_plan
from resuport.frontend import (
    Finder,
    Findings,
    Mask,
    choose_fields,
    choose_mesh,
    choose_results,
    region_masks,
)
from resuport_gui.state.choice import Choice
from resuport_gui.state.source import Source


@dataclass(frozen=True, eq=False)
class Outcome:
    """The plan of all selections, or the mistake that prevents one; and what one selection resolves to.

    `selections` are the engine's selections for that one. The masks are over the source mesh: `kept`
    marks the cells that are written, and a region's mask is None where all nodes, or cells, get values.
    """

    plan: Plan | None = None
    mistake: ResuportError | None = None
    selections: tuple[Selection, ...] = ()
    mesh: Mesh | None = None
    kept: Mask | None = None
    region_nodes: Mask | None = None
    region_cells: Mask | None = None


def work_out(source: Source, choice: Choice) -> list[Outcome]:
    """The outcome as each of the choice's selections sees it."""
    plan = None
    mistake = None
    recipe = choice.as_recipe(source)
    try:
        plan = make_plan(
            source.study, recipe.selections, format=recipe.format, options=recipe.options
        )
    except ResuportError as error:
        mistake = error
    return [
        _outcome(source.study, tuple(each), plan, mistake) for each in choice.expansions(source)
    ]


def _outcome(
    study: Study,
    selections: tuple[Selection, ...],
    plan: Plan | None,
    mistake: ResuportError | None,
) -> Outcome:
    selection = selections[0]
    try:
        finder = lenient_finder(study, selection)
        restriction = selection.restriction
        kept = np.full(finder.mesh.cell_count, plan is None and restriction is None)
        if plan:
            own = [block.mesh_plan for block in plan.blocks if block.selection in selections]
            kept[(own or plan.meshes)[0].cells] = True
        elif restriction:
            kept = finder.cells(restriction.cells, restriction.cell_groups)
        masks = region_masks(selection.region, finder)
    except ResuportError as error:
        return Outcome(plan, mistake or error, selections)
    return Outcome(plan, mistake, selections, finder.mesh, kept, *masks)


def lenient_finder(study: Study, selection: Selection) -> Finder:
    """A finder of cells and nodes that passes over the names that do not exist."""
    fields: list[Field] = []
    with suppress(SelectionError):
        results = choose_results(study, selection)
        for result in choose_fields(results, selection.fields, Findings(True), ()):
            fields += result.fields
    return Finder(choose_mesh(study, selection).mesh, Findings(True), fields, "region")
