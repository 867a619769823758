"""Joins the parts of a result that several files hold, as after a restart."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from resuport.messages import listed, say, say_count
from resuport.model.field import Field, Patch
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.step import NO_TIME, Step

_TIME_ANALYSES = ("static", "transient", None)


class _Run(NamedTuple):
    """A result as one file holds it."""

    path: Path
    result: Result


class _State(NamedTuple):
    """A field at one step, as one file holds it."""

    path: Path
    field: Field
    step: Step


def continued(
    results: Sequence[Result], origins: Sequence[tuple[Path, str]]
) -> tuple[list[Result], defaultdict[str, list[Notice]]]:
    """The results, with those of one name and one mesh joined; and the notices for each mesh.

    `origins` gives the file of each result, and its name there.
    """
    namesakes: dict[Hashable, list[_Run]] = defaultdict(list)
    for result, (path, name) in zip(results, origins, strict=True):
        key = result if result.lone else (result.mesh, name)
        namesakes[key].append(_Run(path, result))
    joined = []
    notices: defaultdict[str, list[Notice]] = defaultdict(list)
    for first, *later in namesakes.values():
        if not later:
            joined.append(first.result)
            continue
        series = _Series(first, [run.result for run in (first, *later)])
        apart = [run.result for run in later if not series.take(run)]
        joined += [series.result(), *apart]
        notices[first.result.mesh] += series.notices
    return joined, notices


class _Series:
    """The steps and the values of one result, gathered from its files in turn."""

    def __init__(self, first: _Run, namesakes: Sequence[Result]) -> None:
        self.notices: list[Notice] = []
        self._first = first.result
        self._by_value = all(map(_has_distinct_values, namesakes))
        self._results: list[Result] = []
        self._steps: dict[Hashable, Step] = {}
        self._states: dict[str, dict[Hashable, _State]] = defaultdict(dict)
        self._add(first)

    def _key(self, step: Step) -> Hashable:
        """What makes two steps the same. A restarted run may number its steps from 0 again."""
        value = None if step.value is None else f"{step.value + 0.0:.11e}"
        if self._by_value:
            return (value, step.case, step.node_dof)
        return (value, step.case, step.node_dof, step.order, step.iteration)

    def _add(self, run: _Run) -> None:
        self._results.append(run.result)
        for step in run.result.steps:
            self._steps.setdefault(self._key(step), step)
        for state in _states_of(run):
            self._states[state.field.name].setdefault(self._key(state.step), state)

    def take(self, run: _Run) -> bool:
        """Add a later file's result, unless it is another run. Returns whether it was added."""
        if not self._fits(run.result):
            self._keep_apart(run, say("its fields or its kind of analysis differ"))
            return False
        repeats = []
        for state in _states_of(run):
            held = self._states.get(state.field.name, {}).get(self._key(state.step))
            if held is not None:
                repeats.append((held, state))
        differ = not all(_are_equal(*pair) for pair in repeats)
        has_new_steps = any(self._key(step) not in self._steps for step in run.result.steps)
        if differ and not has_new_steps:
            self._keep_apart(run, say("it holds the same steps twice, with other values"))
            return False
        if repeats:
            self.notices.append(_repeat_notice(self._first.name, repeats, differ))
        self._add(run)
        return True

    def _fits(self, result: Result) -> bool:
        kinds = {self._first.analysis, result.analysis}
        if len(kinds) > 1 and not kinds.issubset(_TIME_ANALYSES):
            return False
        for field in result.fields:
            held = next(iter(self._states.get(field.name, {}).values()), None)
            if held is not None and _nature(held.field) != _nature(field):
                return False
        return True

    def _keep_apart(self, run: _Run, cause: str) -> None:
        message = say(
            "Result {result} of {file} is kept apart as {name}: {cause}.",
            result=self._first.name,
            file=run.path.name,
            name=run.result.name,
            cause=cause,
        )
        self.notices.append(Notice("separate-result", 1, message, loss=False))

    def result(self) -> Result:
        """The joined result. This may add a notice."""
        if len(self._results) == 1:
            return self._first
        steps = self._numbered_steps()
        analysis = self._first.analysis
        guessed = any(result.guessed for result in self._results)
        is_history = self._by_value and len(steps) > 1 and analysis in _TIME_ANALYSES
        if is_history and guessed:
            analysis = "transient"
        return replace(
            self._first,
            analysis=analysis,
            guessed=guessed,
            modes_guessed=any(result.modes_guessed for result in self._results),
            steps=tuple(steps.values()),
            fields=tuple(_field(states, steps) for states in self._states.values()),
        )

    def _numbered_steps(self) -> dict[Hashable, Step]:
        """The steps in order. One whose number does not follow the last takes the next number."""
        steps: dict[Hashable, Step] = {}
        last = None
        renumbered = 0
        for key in self._ordered_keys():
            step = self._steps[key]
            if last is not None and _numbers(step) <= _numbers(last):
                step = replace(step, order=last.order + 1, iteration=None)
                if any(result.modes_guessed for result in self._results):
                    step = replace(step, mode=step.order)
                renumbered += 1
            steps[key] = step
            last = step
        if renumbered:
            message = say_count(
                renumbered,
                "Result {result} goes on from file to file. {count:,} step has a new order "
                "number, so that the numbers rise.",
                "Result {result} goes on from file to file. {count:,} steps have new order "
                "numbers, so that the numbers rise.",
                result=self._first.name,
            )
            self.notices.append(Notice("renumbered-steps", renumbered, message, loss=False))
        return steps

    def _ordered_keys(self) -> list[Hashable]:
        """By value if the values rise in every file; else file after file."""
        if all(map(_has_rising_values, self._results)):
            return sorted(self._steps, key=lambda key: _place(self._steps[key]))
        results = sorted(self._results, key=lambda result: result.steps[0].order)
        return list(dict.fromkeys(self._key(step) for each in results for step in each.steps))


def _states_of(run: _Run) -> Iterator[_State]:
    for field in run.result.fields:
        for step in field.steps:
            yield _State(run.path, field, step)


def _has_distinct_values(result: Result) -> bool:
    values = {step.value for step in result.steps}
    return len(values) == len(result.steps) and values.isdisjoint((None, NO_TIME))


def _has_rising_values(result: Result) -> bool:
    if any(step.value is None for step in result.steps):
        return False
    return all(_place(first) <= _place(second) for first, second in pairwise(result.steps))


def _place(step: Step) -> tuple[float, int]:
    return (step.value or 0.0, step.order)


def _numbers(step: Step) -> tuple[int, int]:
    return (step.order, step.order if step.iteration is None else step.iteration)


def _nature(field: Field) -> tuple[object, ...]:
    return (field.location, field.components, field.dtype, field.units)


def _are_equal(first: _State, second: _State) -> bool:
    firsts = first.field.patches(first.step)
    seconds = second.field.patches(second.step)
    if len(firsts) != len(seconds):
        return False
    width = len(first.field.components)
    return all(_have_equal_values(*pair, width) for pair in zip(firsts, seconds, strict=True))


def _have_equal_values(first: Patch, second: Patch, width: int) -> bool:
    if not np.array_equal(first.entities, second.entities):
        return False
    for rows in first.slices(width):
        if not np.array_equal(first.read(rows), second.read(rows), equal_nan=True):
            return False
    return True


def _repeat_notice(name: str, repeats: Sequence[tuple[_State, _State]], differ: bool) -> Notice:
    steps = dict.fromkeys(state.step for _, state in repeats)
    outcome = say("The values are the same, and are written once.")
    if differ:
        outcome = say("The values differ; those of the file given first are written.")
    message = say_count(
        len(steps),
        "Result {result} holds {count:,} step twice, in {files}: {steps}. {outcome}",
        "Result {result} holds {count:,} steps twice, in {files}: {steps}. {outcome}",
        result=name,
        files=listed(dict.fromkeys(state.path.name for pair in repeats for state in pair)),
        steps=listed(_step_texts(list(steps))),
        outcome=outcome,
    )
    return Notice("repeated-steps", len(steps), message, loss=differ)


def _step_texts(steps: Sequence[Step]) -> list[str]:
    """The value of each step, or its order number if the values do not tell the steps apart."""
    values = {step.value for step in steps}
    if len(values) == len(steps) and values.isdisjoint((None, NO_TIME)):
        return [f"{step.value:.10g}" for step in steps]
    orders = dict.fromkeys(step.order for step in steps)
    return [say("order {order}", order=order) for order in orders]


def _field(states: dict[Hashable, _State], steps: dict[Hashable, Step]) -> Field:
    by_step = {step: states[key] for key, step in steps.items() if key in states}

    def patches(step: Step) -> tuple[Patch, ...]:
        state = by_step[step]
        return state.field.patches(state.step)

    first = next(iter(states.values())).field
    return replace(first, steps=tuple(by_step), patches=patches, same_layout=None)
