"""Plan the output files of a command file: one plan for each unit."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from resuport.commands.language.calls import Call, UserHints
from resuport.commands.language.glossary import MODEL_NAME_OPTION
from resuport.commands.matching.call_matcher import CallMatcher, MatchedCall
from resuport.commands.matching.matched_blocks import MatchedBlock
from resuport.commands.matching.restoring import restored
from resuport.errors import SelectionError
from resuport.exporting.plans import make_plan
from resuport.messages import joined, say
from resuport.model.notice import Notice
from resuport.model.step import NO_TIME
from resuport.model.study import Study
from resuport.planning.plan import Plan
from resuport.selection.selection import Selection
from resuport.selection.value_types import Options, OptionValue

_MOST_CAUSES = 3
_FIRST_MODERN_RELEASE = 14


@dataclass(frozen=True)
class Replay:
    """The plan of each unit. A call that does not fit the study has an `error`."""

    calls: list[Call]
    plans: dict[int, Plan]


def plan_calls(study: Study, calls: Sequence[Call], hints: UserHints | None = None) -> Replay:
    """Plan every unit. A call that fails is left out, and the others are still written."""
    matcher = CallMatcher(study, calls, hints or UserHints())
    outcome = list(calls)
    ranks_by_unit: dict[int, list[int]] = defaultdict(list)
    for rank, call in enumerate(calls):
        if call.unit is not None and call.error is None:
            ranks_by_unit[call.unit].append(rank)
    plans = {}
    for unit, ranks in ranks_by_unit.items():
        file = _UnitFile(matcher, {rank: calls[rank] for rank in ranks})
        plan = file.plan()
        if plan is not None:
            notices = _dataset_notices(plan, calls[ranks[0]])
            plans[unit] = replace(plan, notices=plan.notices + notices)
        for rank in ranks:
            outcome[rank] = file.outcome(rank)
    return Replay(outcome, plans)


def _dataset_notices(plan: Plan, call: Call) -> tuple[Notice, ...]:
    """Tell that a recent solver's own I-DEAS files have other datasets than our default."""
    if call.format != "ideas" or "ideas_version" in call.options or not plan.meshes[0].written:
        return ()
    release = re.search(r"Code_Aster (\d+)", plan.study.description)
    if release is None or int(release[1]) < _FIRST_MODERN_RELEASE:
        return ()
    message = say(
        "Code_Aster {release} writes an I-DEAS mesh as datasets 2411, 2412 and 2477. "
        "To get those, in place of 781, 780 and 752, add --ideas-version modern.",
        release=release[1],
    )
    return (Notice("solver-datasets", 1, message, loss=False),)


def plan_call(study: Study, call: Call) -> Plan:
    """Plan one matched call alone. Raise an error if it would write nothing."""
    # Some formats always write the mesh. A call with no values left must still fail.
    names_mesh = any(resu_block.mesh for resu_block in call.resu_blocks)
    losses = [notice for notice in call.notices if notice.kind == "unknown-name"]
    if losses and not names_mesh and all(each.fields == () for each in call.selections):
        raise SelectionError(_nothing_written(losses))
    plan = _plan(study, [call])
    if not plan.blocks and not names_mesh:
        raise SelectionError(_nothing_written([*losses, *plan.notices]))
    return plan


def _nothing_written(notices: Sequence[Notice]) -> str:
    causes = dict.fromkeys(notice.wording for notice in sorted(notices, key=_is_about_the_mesh))
    return joined([say("none of the chosen values can be written."), *list(causes)[:_MOST_CAUSES]])


def _is_about_the_mesh(notice: Notice) -> bool:
    return not (notice.field_names or notice.kind in ("unknown-name", "no-values", "no-step"))


def _plan(study: Study, calls: Sequence[Call]) -> Plan:
    first = calls[0]
    selections: list[Selection] = []
    notices: list[Notice] = []
    options: dict[str, OptionValue] = {}
    for call in calls:
        if call.format != first.format or file_options(call) != file_options(first):
            message = say(
                "line {line} already writes unit {unit} in another format or version; use "
                "another unit",
                unit=call.unit,
                line=first.line,
            )
            raise SelectionError(message)
        selections += call.selections
        notices += call.notices
        options = {**call.options, **options}
    plan = make_plan(study, selections, format=first.format or "", options=options)
    of_plan = [notice for notice in plan.notices if not _is_settled(notice, plan, notices)]
    distinct = {notice.wording: notice for notice in (*of_plan, *notices)}
    return replace(plan, notices=tuple(distinct.values()))


def _is_settled(notice: Notice, plan: Plan, own: Sequence[Notice]) -> bool:
    """Whether a notice of the plan is a guess that the command file settles or says better."""
    if notice.kind == "guessed-modes":
        return any(each.kind == notice.kind for each in own)
    if notice.kind == "no-time":
        return all(step.value != NO_TIME for block in plan.blocks for step in block.result.steps)
    return notice.kind == "complex-parts"


def file_options(call: Call) -> Options:
    """Return the options that all calls on a unit must share. The model's name may differ."""
    return {name: value for name, value in call.options.items() if name != MODEL_NAME_OPTION}


class _UnitFile:
    """The calls on one unit, by rank. Those that fail are left out."""

    def __init__(self, matcher: CallMatcher, calls: dict[int, Call]) -> None:
        self._errors: dict[int, str] = {}
        self._matcher = matcher
        self._study = matcher.study
        self._calls = calls

    def outcome(self, rank: int) -> Call:
        """Return a call after planning: matched to the study, or with its error."""
        return replace(self._calls[rank], error=self._errors.get(rank))

    def plan(self) -> Plan | None:
        """Plan each call alone to find its errors, then plan the good ones together."""
        plan = None
        for rank, matched_call in self._matched().items():
            with self._recording_error(rank):
                self._calls[rank] = self._matcher.with_selections(matched_call)
                plan = plan_call(self._study, self._calls[rank])
        ranks = [rank for rank in self._calls if rank not in self._errors]
        if len(ranks) < 2:
            return plan
        try:
            return self._plan_of(ranks)
        except SelectionError:
            # Most conflicts show against the first call, which is cheap to try for each.
            fitting = [rank for rank in ranks[1:] if self._fits([ranks[0]], rank)]
        return self._without_conflicts([ranks[0], *fitting])

    def _matched(self) -> dict[int, MatchedCall]:
        """Match every call. Except for MED, rebuild the results under the solver's names."""
        restoring = all(call.format != "med" for call in self._calls.values())
        found = {}
        for rank, call in self._calls.items():
            with self._recording_error(rank):
                found[rank] = self._matcher.match(call, merging=restoring)
        if not restoring:
            return found
        blocks: list[MatchedBlock] = []
        for matched_call in found.values():
            blocks += filter(None, matched_call.blocks)
        rebuilt = restored(self._study, blocks)
        self._study = rebuilt.study
        return {
            rank: replace(matched_call, blocks=tuple(map(rebuilt.moved, matched_call.blocks)))
            for rank, matched_call in found.items()
        }

    @contextmanager
    def _recording_error(self, rank: int) -> Iterator[None]:
        try:
            yield
        except SelectionError as error:
            self._errors[rank] = error.wording

    def _plan_of(self, ranks: list[int]) -> Plan:
        return _plan(self._study, [self._calls[rank] for rank in ranks])

    def _fits(self, earlier: list[int], rank: int) -> bool:
        with self._recording_error(rank):
            self._plan_of([*earlier, rank])
        return rank not in self._errors

    def _without_conflicts(self, ranks: list[int]) -> Plan:
        try:
            return self._plan_of(ranks)
        except SelectionError:
            accepted = ranks[:1]
        for rank in ranks[1:]:
            if self._fits(accepted, rank):
                accepted.append(rank)
        return self._plan_of(accepted)
