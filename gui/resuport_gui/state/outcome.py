"""The plan or the mistake that a choice gives. It is computed off the GUI thread."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from resuport import Mesh, Plan, ResuportError, Selection
from resuport.frontend import (
    Draft,
    ElementCount,
    Mask,
    ResolvedSelection,
    draft_plan,
    element_counts,
    mesh_notices,
)
from resuport_gui.state.choice import Choice
from resuport_gui.state.program_defaults import program_default_notices
from resuport_gui.state.source import Source

if TYPE_CHECKING:
    from resuport.frontend.samples import Samples

_MOST_COUNTED_RESULTS = 6


@dataclass(frozen=True, eq=False)
class Outcome:
    """The plan of the whole choice, or the mistake that prevents it, with one selection's details.

    `resolved` has one item for each engine selection of this wizard selection, and `ranks` are
    their indices in the plan. `at_fault` is true if the mistake is in one of them.

    The masks are over `mesh`, the source mesh. `kept` marks the cells that are written. A region
    mask is None if every node, or every cell, gets values.

    `elements` counts the kinds of element in the first few results. `samples` gives the fields of a
    path, a wall, a total or another mesh; use it off the GUI thread only.
    """

    plan: Plan | None = None
    mistake: ResuportError | None = None
    resolved: tuple[ResolvedSelection, ...] = ()
    ranks: range = range(0)
    at_fault: bool = False
    mesh: Mesh | None = None
    kept: Mask | None = None
    region_nodes: Mask | None = None
    region_cells: Mask | None = None
    elements: Mapping[str, tuple[ElementCount, ...]] = field(default_factory=dict)
    samples: Samples | None = None

    @property
    def selections(self) -> tuple[Selection, ...]:
        """The engine's selections for this selection of the wizard."""
        return tuple(each.selection for each in self.resolved)

    @property
    def skips_nothing(self) -> bool:
        """Whether there is a plan, and it skips no unknown name and no empty selection."""
        if self.plan is None:
            return False
        return not any(notice.kind in ("unknown-name", "no-values") for notice in self.plan.notices)


def plan_outcomes(source: Source, choice: Choice) -> list[Outcome]:
    """Plan a choice, and return one outcome for each of its selections."""
    recipe = choice.as_recipe(source)
    draft = draft_plan(source.study, recipe.selections, recipe.format, recipe.options)
    if draft.plan is not None:
        notices = [
            *mesh_notices(recipe, source.study),
            *choice.call_notices,
            *draft.plan.notices,
            *program_default_notices(source, choice),
        ]
        draft = replace(draft, plan=replace(draft.plan, notices=tuple(notices)))
    outcomes = []
    start = 0
    for expansion in choice.expansions(source):
        outcome = _outcome(draft, range(start, start + len(expansion)))
        outcomes.append(replace(outcome, samples=_samples(source, expansion)))
        start += len(expansion)
    return outcomes


def _samples(source: Source, selections: Sequence[Selection]) -> Samples | None:
    if not selections[0].is_sampled:
        return None
    from resuport.frontend.samples import samples_of

    return samples_of(source.study, selections)


def _outcome(draft: Draft, ranks: range) -> Outcome:
    resolved = draft.resolved[ranks.start : ranks.stop]
    outcome = Outcome(draft.plan, draft.mistake, resolved, ranks, draft.mistaken in ranks)
    entry = resolved[0].entry
    if entry is None:
        return outcome
    try:
        mesh = entry.mesh
    except ResuportError:
        # The draft already holds this as its mistake.
        return outcome
    return replace(
        outcome,
        mesh=mesh,
        kept=_kept_cells(draft.plan, ranks, resolved[0], mesh),
        region_nodes=_union([each.region.nodes for each in resolved]),
        region_cells=_union([each.region.cells for each in resolved]),
        elements=_elements(resolved, mesh),
    )


def _elements(
    resolved: Sequence[ResolvedSelection], mesh: Mesh
) -> dict[str, tuple[ElementCount, ...]]:
    if mesh.placeholder:
        return {}
    owners = {result.name: each for each in resolved for result in each.catalogue.results}
    try:
        return {
            name: element_counts(owners[name].kinds(name))
            for name in list(owners)[:_MOST_COUNTED_RESULTS]
        }
    except ResuportError:
        # The export tells of the damage, if it needs those values.
        return {}


def _kept_cells(plan: Plan | None, ranks: range, resolved: ResolvedSelection, mesh: Mesh) -> Mask:
    """The cells that the format writes; with no plan, those that the selection keeps."""
    kept = np.zeros(mesh.cell_count, bool)
    if plan is not None and not resolved.selection.is_sampled:
        own = [block.mesh_plan for block in plan.blocks if block.rank in ranks]
        on_mesh = [each for each in plan.meshes if each.source is mesh]
        if own or len(on_mesh) == 1:
            kept[(own or on_mesh)[0].cells] = True
            return kept
    if resolved.cut is not None:
        return resolved.cut.cells
    kept[:] = resolved.selection.restriction is None
    return kept


def _union(masks: Sequence[Mask | None]) -> Mask | None:
    """The union of masks, where None means everything. They differ only if `@fields` is used."""
    union = masks[0]
    for mask in masks[1:]:
        if union is None or mask is None:
            return None
        union = union | mask
    return union
