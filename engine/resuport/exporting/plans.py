"""Makes the plan for a format that is given by name, with the notices of its writer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib import import_module

import numpy as np

from resuport.errors import ResuportError, SelectionError
from resuport.formats.opening import open_study
from resuport.formats.registry import FORMATS, format_named
from resuport.messages import say
from resuport.model.arrays import Indices
from resuport.model.notice import Notice
from resuport.model.study import Study
from resuport.planning.format_declaration import Format
from resuport.planning.plan import Plan
from resuport.planning.planner import Draft, draft_export
from resuport.remedy import Remedy
from resuport.selection.selection import Selection
from resuport.selection.value_types import Options


@dataclass(frozen=True, kw_only=True)
class JointRemedy(Remedy):
    """The remedy of a notice in several selections: the first one's, and the `others`."""

    others: tuple[Remedy, ...] = ()


def parts_of(remedy: Remedy) -> tuple[Remedy, ...]:
    """The remedies to apply for a remedy: itself, and its `others` if it is a joint one."""
    if isinstance(remedy, JointRemedy):
        return (remedy, *remedy.others)
    return (remedy,)


def list_formats() -> tuple[Format, ...]:
    """The formats that can be written."""
    return tuple(FORMATS.values())


def make_plan(
    study: Study,
    selection: Selection | Sequence[Selection] | None = None,
    *,
    format: str = "ideas",
    options: Options | None = None,
) -> Plan:
    """Work out what an export would write and lose, without writing."""
    if isinstance(selection, Selection | None):
        selection = [selection or Selection()]
    draft = draft_plan(study, selection, format, options or {})
    if draft.plan is None:
        assert draft.mistake is not None
        raise draft.mistake
    return draft.plan


def draft_plan(
    study: Study, selections: Sequence[Selection], format: str, options: Options
) -> Draft:
    """Like `make_plan`, but an error is returned in the draft, with all that was resolved."""
    selections = list(selections)
    if not selections:
        return Draft((), mistake=SelectionError(say("nothing is selected")))
    draft = draft_export(study, selections, format_named(format), options, open_study)
    if draft.plan is None:
        return draft
    try:
        return replace(draft, plan=_with_writer_notices(draft.plan))
    except ResuportError as error:
        return replace(draft, plan=None, mistake=error)


def _with_writer_notices(plan: Plan) -> Plan:
    """The plan with its writer's notices added, equal notices merged, and losses first."""
    alike: dict[str, list[Notice]] = {}
    for notice in (*plan.notices, *import_module(plan.format.writer).review(plan)):
        alike.setdefault(notice.wording, []).append(notice)
    on_one_mesh = len({id(each.source) for each in plan.meshes}) == 1
    distinct = [_merged(notices, on_one_mesh) for notices in alike.values()]
    return replace(plan, notices=tuple(sorted(distinct, key=lambda each: not each.loss)))


def _merged(notices: Sequence[Notice], on_one_mesh: bool) -> Notice:
    """Merge notices that have the same text, joining their nodes, cells and remedies."""
    first, *others = notices
    if not others:
        return first
    merged = replace(first, remedy=_joint_remedy(notices))
    if not on_one_mesh:
        return merged
    return replace(
        merged,
        nodes=_all_places([notice.nodes for notice in notices]),
        cells=_all_places([notice.cells for notice in notices]),
    )


def _all_places(places: Sequence[Indices]) -> Indices:
    if all(np.array_equal(each, places[0]) for each in places[1:]):
        return places[0]
    return np.unique(np.concatenate(places))


def _joint_remedy(notices: Sequence[Notice]) -> Remedy | None:
    by_selection: dict[int | None, Remedy] = {}
    for notice in notices:
        if notice.remedy is not None:
            by_selection.setdefault(notice.remedy.selection, notice.remedy)
    if not by_selection:
        return None
    first, *others = by_selection.values()
    promised = tuple(remedy for remedy in others if remedy.label == first.label)
    if not promised:
        return first
    return JointRemedy(**vars(first), others=promised)
