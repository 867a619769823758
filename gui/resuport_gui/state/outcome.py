"""What the engine makes of a choice. It is worked out off the GUI thread."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from itertools import chain

import numpy as np

from resuport import (
    Field,
    Mesh,
    Plan,
    Result,
    ResuportError,
    Selection,
    SelectionError,
    Study,
    make_plan,
)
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
    at_fault: bool = False

    @property
    def written_results(self) -> list[Result]:
        """This selection's results, as they are written."""
        if self.plan is None:
            return []
        blocks = self.plan.blocks
        return [
            block.result
            for block in blocks
            if any(block.selection is each for each in self.selections)
        ]


def work_out(source: Source, choice: Choice) -> list[Outcome]:
    """The outcome as each of the choice's selections sees it."""
    plan = None
    mistake = None
    expansions = choice.expansions(source)
    try:
        plan = make_plan(
            source.study, list(chain(*expansions)), format=choice.format, options=choice.options
        )
    except ResuportError as error:
        mistake = error
    return [_outcome(source.study, tuple(each), plan, mistake) for each in expansions]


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
        return Outcome(plan, mistake or error, selections, at_fault=True)
    return Outcome(plan, mistake, selections, finder.mesh, kept, *masks)


def lenient_finder(study: Study, selection: Selection) -> Finder:
    """A finder of cells and nodes that passes over the names that do not exist."""
    fields: list[Field] = []
    with suppress(SelectionError):
        results = choose_results(study, selection)
        for result in choose_fields(results, selection.fields, Findings(True), ()):
            fields += result.fields
    return Finder(choose_mesh(study, selection).mesh, Findings(True), fields, "region")
