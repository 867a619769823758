"""Plans for a format that is given by name, with the notices of that format's writer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module

from resuport.errors import ResuportError, SelectionError
from resuport.formats.registry import FORMATS, format_named
from resuport.messages import say
from resuport.model.notice import Notice
from resuport.model.study import Study
from resuport.planning.declaration import Format, Options
from resuport.planning.plan import Plan
from resuport.planning.planner import Draft, draft_export
from resuport.planning.selection import Selection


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
    """As `make_plan`, but a mistake is given back, with all that could still be resolved."""
    selections = list(selections)
    if not selections:
        return Draft((), mistake=SelectionError(say("nothing is selected")))
    draft = draft_export(study, selections, format_named(format), options)
    if draft.plan is None:
        return draft
    try:
        return replace(draft, plan=_reviewed(draft.plan))
    except ResuportError as error:
        return replace(draft, plan=None, mistake=error)


def _reviewed(plan: Plan) -> Plan:
    """Each notice once, the losses first."""
    distinct: dict[str, Notice] = {}
    for notice in (*plan.notices, *import_module(plan.format.writer).review(plan)):
        distinct.setdefault(notice.wording, notice)
    return replace(plan, notices=tuple(sorted(distinct.values(), key=lambda each: not each.loss)))
