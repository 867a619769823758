"""All the user's choices, as one frozen value. Each edit makes a new value."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from resuport import Notice, Recipe, Selection
from resuport.frontend import (
    FORMATS,
    MeshRecord,
    Options,
    Remedy,
    mesh_notices,
    parts_of,
    with_change,
    with_mesh_records,
    with_remedy,
)
from resuport_gui.state.selections import (
    Analyses,
    Analysis,
    WizardSelection,
    agreed_analyses,
    engine_selections,
    has_labels,
    results_of,
    wizard_selections_of,
)
from resuport_gui.state.source import Source

OTHER_MESH = "other-mesh"
"""The kind of the notice that labels were chosen on another mesh."""


@dataclass(frozen=True)
class Fit:
    """One selection before and after a program's defaults were applied to it."""

    before: Selection
    after: Selection

    def holds_in(self, selection: Selection) -> bool:
        """Whether a selection still has the result, fields and sub-point of `after`."""
        return (
            selection.result == self.after.result
            and selection.fields == self.after.fields
            and selection.sub_point == self.after.sub_point
        )


@dataclass(frozen=True)
class ProgramUse:
    """The name of the chosen program. `fits` is None until its defaults have been applied."""

    name: str
    fits: tuple[Fit, ...] | None = None


@dataclass(frozen=True, kw_only=True)
class Choice:
    """The selections, with the format and its options.

    `current` is the index of the selection that the pages edit. `analyses` applies to all
    selections. `mesh_records` describe the mesh on which labels were chosen, so that another mesh
    can be detected. `program` is the chosen program, if any. `call_notices` come from reading the
    IMPR_RESU call that the choice started from. `sampling_fit` has the fields before and after they
    were last fitted to a path, a wall, a total or another mesh.
    """

    selections: tuple[WizardSelection, ...] = (WizardSelection(),)
    current: int = 0
    analyses: Analyses = field(default_factory=dict)
    program: ProgramUse | None = None
    format: str = "ideas"
    options: Options = field(default_factory=dict)
    strict: bool = False
    mesh_records: tuple[MeshRecord, ...] = ()
    call_notices: tuple[Notice, ...] = ()
    sampling_fit: Fit | None = None

    @classmethod
    def of(cls, recipe: Recipe, source: Source) -> Choice:
        """The choice that a recipe holds."""
        analyses = agreed_analyses(source, recipe.selections)
        choice = cls(
            selections=tuple(wizard_selections_of(source, recipe.selections, analyses)),
            analyses=analyses,
            format=recipe.format,
            options=recipe.options,
            strict=recipe.strict,
            mesh_records=recipe.mesh_records,
        )
        if len(choice.selections) == 1:
            return choice.with_format(choice.format, choice.current_options)
        return choice

    def with_mesh_records(self, source: Source) -> Choice:
        """The choice with a record of the mesh on which its labels were chosen.

        Labels that come from another mesh keep their old record, so their notice stays.
        """
        recipe = self.as_recipe(source)
        if mesh_notices(recipe, source.study):
            return self
        return replace(self, mesh_records=with_mesh_records(recipe, source.study).mesh_records)

    def on_another_source(self, earlier: Source, source: Source) -> Choice:
        """The same choice for another source.

        If the new source lacks a result, the choices that name it stay, and show as a mistake.
        """
        names = {result.name for result in source.study.results}
        if all(result.name in names for result in earlier.study.results):
            return self
        spelt_out = Choice.of(self.as_recipe(earlier), source)
        return replace(spelt_out, program=self.program, call_notices=self.call_notices)

    def expansions(self, source: Source) -> list[list[Selection]]:
        """The engine's selections for each of the wizard's selections."""
        return [engine_selections(source, each, self.analyses) for each in self.selections]

    def as_recipe(self, source: Source) -> Recipe:
        """The choice as a recipe, with no output path."""
        selections: list[Selection] = []
        for expansion in self.expansions(source):
            selections += expansion
        return Recipe(
            sources=source.study.paths,
            format=self.format,
            options=self.options,
            selections=tuple(selections),
            strict=self.strict,
            mesh_records=self.mesh_records,
        )

    @property
    def edited(self) -> WizardSelection:
        """The current selection, with the steps of each of its results."""
        return self.selections[self.current]

    @property
    def selection(self) -> Selection:
        """The attributes of the current selection that apply to all its results."""
        return self.edited.common

    @property
    def has_labels(self) -> bool:
        """Whether some selection lists nodes or cells, and not just groups."""
        return any(has_labels(each.common) for each in self.selections)

    def with_edited(self, edited: WizardSelection) -> Choice:
        """The choice with the current selection replaced."""
        selections = list(self.selections)
        selections[self.current] = edited
        return replace(self, selections=tuple(selections))

    def with_each(self, change: Callable[[Selection], Selection]) -> Choice:
        """The choice after the same change to every selection."""
        selections = [replace(each, common=change(each.common)) for each in self.selections]
        return replace(self, selections=tuple(selections))

    def with_selection(self, selection: Selection) -> Choice:
        """The choice after an edit of the current selection.

        A change of steps, mesh or result clears the steps that were chosen for each result.
        """
        before = self.selection
        moved = selection.result != before.result or selection.mesh != before.mesh
        has_other_fields = moved or selection.complex_results != before.complex_results
        is_reset = has_other_fields and selection.fields is None and self.program is not None
        edited = WizardSelection(selection, needs_defaults=is_reset or self.edited.needs_defaults)
        if not moved and selection.steps == before.steps:
            edited = replace(edited, own_steps=self.edited.own_steps)
        choice = self.with_each(lambda other: self._following(other, before, selection))
        choice = choice.with_edited(edited)
        if not choice.has_labels:
            choice = replace(choice, mesh_records=())
        return choice

    def _following(self, other: Selection, before: Selection, after: Selection) -> Selection:
        """Copy a change of units, model or cut to another selection on the same mesh."""
        if after.mesh != before.mesh or other.mesh != before.mesh:
            return other
        if after.units != before.units:
            other = replace(other, units=after.units)
        if other.restriction != before.restriction:
            return other
        if other.model == before.model:
            other = replace(other, model=after.model)
        if before.restriction is not None and self.holds_one_mesh:
            other = replace(other, restriction=after.restriction)
        return other

    @property
    def holds_one_mesh(self) -> bool:
        """Whether a file of the format holds one mesh only."""
        declared = FORMATS[self.format]
        defaults = {option.name: option.default for option in declared.options}
        return not declared.capabilities({**defaults, **self.options}).several_meshes

    @property
    def has_conflicting_cuts(self) -> bool:
        """Whether the selections cut the mesh differently, in a format that holds one mesh."""
        cuts = {each.common.restriction for each in self.selections}
        return len(cuts) > 1 and self.holds_one_mesh

    def with_added(self, selection: WizardSelection) -> Choice:
        """The choice with one more selection, which becomes the current one."""
        return replace(self, selections=(*self.selections, selection), current=len(self.selections))

    def without_current(self) -> Choice:
        """The choice without its current selection, unless that is the only one."""
        if len(self.selections) == 1:
            return self
        selections = list(self.selections)
        del selections[self.current]
        return replace(self, selections=tuple(selections), current=max(0, self.current - 1))

    def with_analysis(self, source: Source, result: str, analysis: Analysis | None) -> Choice:
        """The choice with a result's kind of analysis set. None restores that of the source.

        Steps chosen by time or frequency are cleared, because their values change meaning.
        """
        analyses = dict(self.analyses)
        selections = []
        for selection in self.selections:
            names = [each.name for each in results_of(source, selection.common) if not each.lone]
            if result in names:
                if selection.common.analysis:
                    analyses = dict.fromkeys(names, selection.common.analysis) | analyses
                selection = _for_another_analysis(selection, names, result)
            selections.append(selection)
        analyses.pop(result, None)
        if analysis is not None:
            analyses[result] = analysis
        return replace(self, selections=tuple(selections), analyses=analyses)

    @property
    def current_options(self) -> Options:
        """The format's options, with those of the current selection on top."""
        return {**self.options, **self.selection.options}

    def with_format(self, name: str, options: Options) -> Choice:
        """The choice with this format, and these options for the current selection.

        The other selections keep the options that can be set for each selection.
        """
        if name != self.format or len(self.selections) == 1:
            plain = self.with_each(lambda selection: replace(selection, options={}))
            return replace(plain, format=name, options=options)
        own_names = {option.name for option in FORMATS[name].options if option.per_selection}
        selections = []
        for rank, selection in enumerate(self.selections):
            wanted = options
            if rank != self.current:
                wanted = {**self.options, **selection.common.options}
            own = {key: value for key, value in wanted.items() if key in own_names}
            selections.append(replace(selection, common=replace(selection.common, options=own)))
        shared = {key: value for key, value in options.items() if key not in own_names}
        return replace(self, selections=tuple(selections), options=shared)

    def with_remedy(self, source: Source, remedy: Remedy) -> Choice:
        """The choice after a remedy. `remedy.selection` is an index in the engine's selections."""
        recipe = self.as_recipe(source)
        for part in parts_of(remedy):
            recipe = with_remedy(recipe, part)
        analyses = {**self.analyses, **agreed_analyses(source, recipe.selections)}
        remaining = list(recipe.selections)
        selections: list[WizardSelection] = []
        for selection, before in zip(self.selections, self.expansions(source), strict=True):
            after = remaining[: len(before)]
            del remaining[: len(before)]
            if after == engine_selections(source, selection, analyses):
                selections.append(selection)
            elif before[0].result == selection.common.result:
                selections += wizard_selections_of(source, after, analyses)
            else:
                common = selection.common
                for old, new in zip(before, after, strict=True):
                    # Kinds of analysis are kept in `analyses`.
                    new = replace(new, analysis=old.analysis)
                    common = with_change(source.study, common, old, new)
                selections.append(replace(selection, common=common))
        return replace(
            self,
            selections=tuple(selections),
            analyses=analyses,
            format=recipe.format,
            options=recipe.options,
        )


def _for_another_analysis(
    selection: WizardSelection, results: list[str], changed: str
) -> WizardSelection:
    steps = {name: selection.steps_of(name) for name in results}
    chosen = steps[changed]
    if chosen is not None and chosen.by != "order":
        selection = selection.with_steps({**steps, changed: None})
    return replace(selection, common=replace(selection.common, analysis=None))
