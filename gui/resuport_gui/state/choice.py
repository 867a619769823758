"""A choice, and what the engine makes of it. Nothing here touches a widget, so all of it can run on any thread."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from resuport import (
    Field,
    Mesh,
    Plan,
    Recipe,
    Result,
    ResuportError,
    Selection,
    SelectionError,
    Study,
    make_plan,
    open_study,
)
from resuport.frontend import (
    Finder,
    Findings,
    Mask,
    Options,
    choose_fields,
    choose_mesh,
    choose_results,
    region_masks,
)


@dataclass(frozen=True)
class Choice:
    selection: Selection = field(default_factory=Selection)
    format: str = "ideas"
    options: Options = field(default_factory=dict)
    strict: bool = False

    @classmethod
    def of(cls, recipe: Recipe, selection: Selection) -> Choice:
        plain = replace(selection, options={}, skip_unknown=False)
        return cls(plain, recipe.format, {**recipe.options, **selection.options}, recipe.strict)


@dataclass(frozen=True)
class Traits:
    """What a field's last step shows of it. `scrambled` is the share of its patches that are."""

    sub_points: int = 1
    scrambled: float = 0.0


@dataclass(frozen=True, eq=False)
class Opened:
    study: Study
    traits: dict[tuple[str, str], Traits]

    def traits_of(self, result: Result, field: Field) -> Traits:
        return self.traits.get((result.name, field.name), Traits())


def opened(paths: Sequence[Path]) -> Opened:
    study = open_study(*paths)
    try:
        # Loading the mesh here lets damage show at once, and keeps the first page quick.
        _ = choose_mesh(study, first_selection(study)).mesh
        traits = {}
        for result in study.results:
            for each in result.fields:
                patches = each.patches(each.steps[-1])
                scrambled = sum(patch.scrambled for patch in patches) / max(1, len(patches))
                traits[result.name, each.name] = Traits(
                    max((p.sub_points for p in patches), default=1), scrambled
                )
    except BaseException:
        study.close()
        raise
    return Opened(study, traits)


def first_selection(study: Study) -> Selection:
    """It names no mesh unless it must, so that it also suits the next run's file."""
    try:
        choose_mesh(study, Selection())
    except SelectionError:
        return Selection(mesh=study.results[0].mesh if study.results else study.meshes[0].name)
    return Selection()


@dataclass(frozen=True, eq=False)
class Outcome:
    """A plan, or the mistake that prevents one; and, either way, the masks over the source mesh that can be shown.

    `kept` marks the cells that are written. The region's masks are None where every node, or cell, gets values.
    """

    plan: Plan | None
    mistake: ResuportError | None
    mesh: Mesh | None = None
    kept: Mask | None = None
    region_nodes: Mask | None = None
    region_cells: Mask | None = None


def work_out(study: Study, choice: Choice) -> Outcome:
    plan, mistake, selection = None, None, choice.selection
    try:
        plan = make_plan(study, selection, format=choice.format, options=choice.options)
    except ResuportError as error:
        mistake = error
    try:
        finder = lenient_finder(study, selection)
        mesh, restriction = finder.mesh, selection.restriction
        kept = np.full(mesh.cell_count, plan is None and restriction is None)
        if plan:
            kept[plan.meshes[0].cells] = True
        elif restriction:
            kept = finder.cells(restriction.cells, restriction.cell_groups)
        return Outcome(plan, mistake, mesh, kept, *region_masks(selection.region, finder))
    except ResuportError as error:
        return Outcome(plan, mistake or error)


def lenient_finder(study: Study, selection: Selection) -> Finder:
    """Finds what exists of the names that it is given."""
    fields: list[Field] = []
    with suppress(SelectionError):
        results = choose_fields(
            choose_results(study, selection), selection.fields, Findings(True), ()
        )
        fields = [each for result in results for each in result.fields]
    return Finder(choose_mesh(study, selection).mesh, Findings(True), fields, "region")
