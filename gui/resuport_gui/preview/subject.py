"""The field and the step that the view shows: those in focus, but on the Export page the file's."""

from __future__ import annotations

from dataclasses import dataclass

from resuport import Field, Result, Step
from resuport.frontend import Derivation
from resuport.frontend.drawing import Block
from resuport_gui.state.focus import Focus
from resuport_gui.state.state import State


@dataclass(frozen=True, eq=False)
class Subject:
    """A field of a result at a step, and the `steps` that the view may go through.

    `block` is set where the values are to be those that are written.
    """

    result: Result
    field: Field | Derivation
    step: Step
    steps: tuple[Step, ...]
    block: Block | None = None


@dataclass(frozen=True)
class FieldChoice:
    """A field that the view's list offers."""

    result: str
    name: str
    offer: Derivation | None = None


def shows_the_file(focus: Focus) -> bool:
    """Whether the view is to show only what is written."""
    return focus.look.page == "export"


def subject_of(state: State, focus: Focus) -> Subject | None:
    """What the view shows of the results; None if there is no field to show."""
    shown = focus.shown
    if shown is None:
        return None
    if not shows_the_file(focus):
        return Subject(shown.result, shown.field, shown.step, shown.result.steps)
    written = _written_subjects(state, shown.step)
    of_result = [each for each in written if each.result is shown.result]
    in_focus = [each for each in of_result if each.field.name == shown.field.name]
    return next(iter([*in_focus, *of_result, *written]), None)


def field_choices(state: State, focus: Focus) -> list[FieldChoice]:
    """The fields that can be shown on the present page."""
    shown = focus.shown
    if shown is None:
        return []
    if shows_the_file(focus):
        written = _written_subjects(state, shown.step)
        return [FieldChoice(each.result.name, each.field.name) for each in written]
    choices = []
    for result in state.results:
        choices += [FieldChoice(result.name, field.name) for field in result.fields]
        if result is shown.result and isinstance(shown.field, Derivation):
            choices.append(FieldChoice(result.name, shown.field.name, shown.field))
    return choices


def _written_subjects(state: State, wanted: Step) -> list[Subject]:
    """Each field that the current selection writes, at the wanted step or else at the last."""
    plan = state.outcome.plan
    if plan is None:
        return []
    results = {result.name: result for result in state.results}
    subjects = []
    for block in plan.blocks:
        result = results.get(block.result.name)
        if block.rank not in state.outcome.ranks or result is None:
            continue
        steps = block.result.steps
        step = steps[-1]
        if wanted in steps:
            step = wanted
        for field in result.fields:
            if block.on_source.get(field.name):
                subjects.append(Subject(result, field, step, steps, block))
    return subjects
