"""Plans for a format that is given by name, with the notices of that format's writer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module

from resuport.errors import SelectionError
from resuport.formats.registry import format_named
from resuport.model.study import Study
from resuport.planning.declaration import Options
from resuport.planning.plan import Plan, plan_export
from resuport.planning.selection import Selection


def make_plan(
    study: Study,
    selection: Selection | Sequence[Selection] | None = None,
    *,
    format: str = "ideas",
    options: Options | None = None,
) -> Plan:
    """Work out what an export would write and lose, without writing."""
    selections = (
        [selection or Selection()] if isinstance(selection, Selection | None) else list(selection)
    )
    if not selections:
        raise SelectionError("nothing is selected")
    plan = plan_export(study, selections, format_named(format), options or {})
    notices = [*plan.notices, *import_module(plan.format.writer).review(plan)]
    unique = {notice.message: notice for notice in notices}.values()
    return replace(plan, notices=tuple(sorted(unique, key=lambda notice: not notice.loss)))
