"""The button that fixes a notice or a mistake: an engine remedy, or an action of the wizard."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from resuport import Notice, ResuportError, Selection
from resuport.frontend import Remedy, at_nodes_only, unconverted_components, without_components
from resuport_gui.state.choice import OTHER_MESH
from resuport_gui.state.outcome import Outcome
from resuport_gui.state.state import State
from resuport_gui.text.language import sentence, tr


@dataclass(frozen=True)
class Fix:
    """A button's label and action. If `is_edit` is false, the action changes no choice."""

    label: str
    apply: Callable[[], None]
    is_edit: bool = True


def fix_of_notice(state: State, notice: Notice) -> Fix | None:
    """The fix of a notice of the present plan, if it has one."""
    if notice.loss and notice in state.choice.call_notices:
        return Fix(tr("Accept this difference from the call"), partial(_accept, state, notice))
    if notice.kind == OTHER_MESH:
        return Fix(tr("Keep these labels (I have checked them)"), partial(_keep_labels, state))
    if notice.kind == "guessed-analysis" and notice.remedy is None:
        return Fix(tr("Set the kind of analysis…"), state.analysis_wanted.emit, is_edit=False)
    if notice.kind == "guessed-modes" and notice.remedy is None:
        return Fix(tr("Set the first mode…"), state.first_mode_wanted.emit, is_edit=False)
    if notice.kind == "region-of-nodes":
        return Fix(tr("Write only the values at these nodes"), partial(_write_at_nodes, state))
    if notice.kind == "unknown-dimension" and any(map(_unconverted, state.outcomes)):
        return Fix(tr("Leave out what cannot be converted"), partial(_untick_unconverted, state))
    return _fix_of(state, notice.remedy)


def fix_of_mistake(state: State, mistake: ResuportError) -> Fix | None:
    """The fix of the present mistake, if it has one."""
    if state.needs_reload(mistake):
        return Fix(tr("Reload, keeping the choices"), state.reload, is_edit=False)
    if state.faulty_selection is None and state.choice.has_conflicting_cuts:
        return Fix(tr("Give every selection the same cut"), partial(_share_cut, state))
    return _fix_of(state, mistake.remedy)


def _fix_of(state: State, remedy: Remedy | None) -> Fix | None:
    if remedy is None:
        return None
    return Fix(sentence(remedy.label), partial(state.apply_remedy, remedy))


def _accept(state: State, notice: Notice) -> None:
    others = tuple(each for each in state.choice.call_notices if each is not notice)
    state.choose(replace(state.choice, call_notices=others))


def _keep_labels(state: State) -> None:
    state.choose(replace(state.choice, mesh_records=()))


def _write_at_nodes(state: State) -> None:
    def change(selection: Selection) -> Selection:
        region = selection.region
        if state.study is None or region is None or region.cells or region.cell_groups:
            return selection
        return at_nodes_only(state.study, selection)

    state.choose(state.choice.with_each(change))


def _unconverted(outcome: Outcome) -> dict[tuple[str, str], set[str]]:
    found: dict[tuple[str, str], set[str]] = {}
    for resolved in outcome.resolved:
        found |= unconverted_components(resolved)
    return found


def _untick_unconverted(state: State) -> None:
    if state.study is None or not state.up_to_date:
        return
    selections = []
    for each, outcome in zip(state.choice.selections, state.outcomes, strict=True):
        common = without_components(state.study, each.common, _unconverted(outcome))
        selections.append(replace(each, common=common))
    state.choose(replace(state.choice, selections=tuple(selections)))


def _share_cut(state: State) -> None:
    """Give all selections the cut of the current one or, if it has none, the first cut found."""
    cuts = [each.common.restriction for each in (state.choice.edited, *state.choice.selections)]
    cut = next((each for each in cuts if each is not None), None)
    state.choose(state.choice.with_each(lambda selection: replace(selection, restriction=cut)))
