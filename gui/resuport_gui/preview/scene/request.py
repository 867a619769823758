"""What a scene is built from: the field and step to show, the choice and the view settings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from resuport import Field, Result, Selection, Step, Study
from resuport.frontend import Derivation, ResolvedSelection, resolve_catalogue
from resuport.frontend.drawing import ResultBlock, ViewField, resolve
from resuport_gui.state.focus import Focus
from resuport_gui.state.outcome import Outcome
from resuport_gui.state.state import State
from resuport_gui.state.view_settings import ViewSettings


@dataclass(frozen=True, eq=False)
class FieldAtStep:
    """A field of a result at one step. `steps` are all the steps that the view can show.

    `block` is set if the view must show the values as they are written to the file. `variants`
    is set if the values are on another mesh than the source's.
    """

    result: Result
    field: Field | Derivation
    step: Step
    steps: tuple[Step, ...]
    block: ResultBlock | None = None
    variants: tuple[ViewField, ...] | None = None


@dataclass(frozen=True)
class FieldChoice:
    """A field that the view's list offers."""

    result: str
    name: str
    offer: Derivation | None = None


def shows_written_values(focus: Focus) -> bool:
    """Whether the view shows only what the file will hold. This is so on the Export page."""
    return focus.view_settings.page == "export"


def field_to_show(state: State, focus: Focus) -> FieldAtStep | None:
    """The field and step to show; None if there is no field.

    They are those in focus. If the Export page does not write them, it shows others that it does.
    """
    shown = focus.shown
    if shown is None:
        return None
    if not shows_written_values(focus):
        return FieldAtStep(shown.result, shown.field, shown.step, shown.result.steps)
    written = _written_field_steps(state, shown.step)
    of_result = [each for each in written if each.result is shown.result]
    in_focus = [each for each in of_result if each.field.name == shown.field.name]
    return next(iter([*in_focus, *of_result, *written]), None)


def field_choices(state: State, focus: Focus) -> list[FieldChoice]:
    """The fields that can be shown on the current page."""
    shown = focus.shown
    if shown is None:
        return []
    if shows_written_values(focus):
        written = _written_field_steps(state, shown.step)
        return [FieldChoice(each.result.name, each.field.name) for each in written]
    choices = []
    for result in state.results:
        choices += [FieldChoice(result.name, field.name) for field in result.fields]
        if result is shown.result and isinstance(shown.field, Derivation):
            choices.append(FieldChoice(result.name, shown.field.name, shown.field))
    return choices


def _written_field_steps(state: State, wanted: Step) -> list[FieldAtStep]:
    """Each field that the current selection writes, at the wanted step or else its last step."""
    plan = state.outcome.plan
    if plan is None:
        return []
    results = {result.name: result for result in state.results}
    field_steps = []
    for block in plan.blocks:
        result = results.get(block.result.name)
        if block.rank not in state.outcome.ranks or result is None:
            continue
        steps = _as_in_source(block, result)
        step = steps[-1]
        if wanted in steps:
            step = wanted
        for field in _written_sources(state, block, result):
            field_steps.append(FieldAtStep(result, field, step, steps, block))
    return field_steps


def _written_sources(state: State, block: ResultBlock, result: Result) -> list[Field]:
    """The stored and computed fields that a block's fields come from."""
    fields: Sequence[Field] = result.fields
    if block.sampling is not None:
        resolved = state.outcome.resolved[block.rank - state.outcome.ranks.start]
        (chosen,) = (each for each in resolved.chosen if each.result.name == result.name)
        fields = [each.field for each in chosen.fields]
    return [field for field in fields if block.written_from.get(field.name)]


def _as_in_source(block: ResultBlock, result: Result) -> tuple[Step, ...]:
    """The written steps as the view knows them: a change of units changes their modal masses."""
    if block.selection.convert_to is None or block.selection.envelope is not None:
        return block.result.steps
    stored = {(step.order, step.iteration): step for step in result.steps}
    return tuple(stored.get((step.order, step.iteration), step) for step in block.result.steps)


@dataclass(frozen=True, eq=False)
class SceneRequest:
    """The inputs of a scene. They are collected on the GUI thread, and never change afterwards.

    `selection` is the item `current` of `all_selections`.
    """

    study: Study
    selection: Selection
    outcome: Outcome
    view_settings: ViewSettings
    field_step: FieldAtStep | None
    all_selections: Sequence[Selection] = ()
    current: int = 0

    def resolved_for(self, field_step: FieldAtStep) -> ResolvedSelection:
        """The resolved selection for the field's result, even if that result is not exported."""
        pieces = self.outcome.resolved
        if field_step.block is not None:
            return pieces[field_step.block.rank - self.outcome.ranks.start]
        result = field_step.result
        for piece in pieces:
            if _covers(piece, field_step):
                return piece
        selection = replace(self.selection, result=result.name, analysis=result.analysis)
        catalogue = resolve_catalogue(self.study, selection).catalogue
        return replace(pieces[0], selection=selection, catalogue=catalogue, chosen=[])


def _covers(piece: ResolvedSelection, field_step: FieldAtStep) -> bool:
    """Whether a resolved selection has this result and, for a computed field, can compute it."""
    if isinstance(field_step.field, Field) and field_step.field.provenance:
        return (field_step.result.name, field_step.field.name) in piece.catalogue.requests
    return any(each.name == field_step.result.name for each in piece.catalogue.results)


def early_outcome(study: Study, selections: Sequence[Selection]) -> Outcome:
    """A partial outcome that is enough for the first picture. The full plan comes later."""
    resolved = tuple(resolve(study, selections))
    first = resolved[0]
    if first.entry is None:
        return Outcome(mistake=first.mistake)
    outcome = Outcome(
        resolved=resolved,
        mesh=first.entry.mesh,
        region_nodes=first.region.nodes,
        region_cells=first.region.cells,
    )
    if first.cut is None:
        return outcome
    return replace(outcome, kept=first.cut.cells)
