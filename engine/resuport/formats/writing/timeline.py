"""The time axis of a viewer: all results in one series, or one series for each kind."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from resuport.formats.writing.options import SERIES
from resuport.formats.writing.variables import Variable, ViewerVariables
from resuport.messages import Message, listed, say, say_count
from resuport.model.field import Field
from resuport.model.naming import distinct, identifier
from resuport.model.notice import Notice
from resuport.model.step import Step
from resuport.planning.plan import Plan, ResultBlock
from resuport.remedy import Remedy


class FieldState(NamedTuple):
    """A field at one of its steps."""

    field: Field
    step: Step


_States: TypeAlias = dict[Variable, FieldState]
_Series: TypeAlias = dict[Step, _States]
_TimeAxis: TypeAlias = Literal["value", "mode", "order", "rank"]


@dataclass(frozen=True)
class TimeFrame:
    """What a viewer shows at one time.

    `step` is None if there are only lone fields. Lone fields are in every frame.
    """

    time: float
    step: Step | None
    states: _States


_TIME_BY_AXIS: dict[_TimeAxis, Callable[[Step], float | None]] = {
    "value": lambda step: step.value,
    "mode": lambda step: step.mode,
    "order": lambda step: step.order,
}


class Timeline:
    """The frames of some variables, in order of increasing time.

    Modes are placed by their number. With `modes_by_value`, they are placed by their frequency or
    load factor, if those increase.
    """

    def __init__(self, variables: Iterable[Variable], *, modes_by_value: bool = False) -> None:
        lone: _States = {}
        by_result: dict[str, _Series] = defaultdict(dict)
        for variable in variables:
            for block, field in variable.sources:
                for step in field.steps:
                    states = lone
                    if not variable.lone:
                        states = by_result[block.result.name].setdefault(step, {})
                    states[variable] = FieldState(field, step)
        every_series = [_in_order(series) for series in by_result.values()]
        self.axis = _axis_for(every_series, modes_by_value)
        self.frames = _frames(every_series, lone, self.axis) or [TimeFrame(0.0, None, lone)]

    @property
    def has_true_times(self) -> bool:
        """Whether each frame's time is that of its step, or there is one step with no time."""
        first_step = self.frames[0].step
        is_timeless = len(self.frames) == 1 and first_step is not None and not first_step.access
        return self.axis == "value" or is_timeless


@dataclass(frozen=True)
class TimeSeries:
    """The results that go into one file. `ending` is added to its name; the first has none."""

    ending: str
    results: tuple[str, ...]
    variables: ViewerVariables
    timeline: Timeline


def series_of(plan: Plan, variables_of: Callable[[Plan], ViewerVariables]) -> list[TimeSeries]:
    """Return the time series of a plan, by its option `series`. Lone fields are in all of them."""
    is_separate = plan.options[SERIES.name] == "separate"
    by_kind: dict[object, list[ResultBlock]] = {}
    for block in plan.blocks:
        result = block.result
        if result.fields and not result.lone:
            kind = (result.analysis, tuple(result.steps[0].access)) if is_separate else None
            by_kind.setdefault(kind, []).append(block)
    groups = list(by_kind.values()) or [[]]
    words = distinct([blocks[0].result.name for blocks in groups[1:]], identifier, fold_case=True)
    series = []
    for ending, own in zip(["", *(f"_{word}" for word in words)], groups, strict=True):
        blocks = tuple(block for block in plan.blocks if block.result.lone or block in own)
        variables = variables_of(replace(plan, blocks=blocks))
        names = tuple(dict.fromkeys(block.result.name for block in own))
        series.append(
            TimeSeries(ending, names, variables, Timeline(variables, modes_by_value=is_separate))
        )
    return series


def series_notices(plan: Plan, variables_of: Callable[[Plan], ViewerVariables]) -> Iterator[Notice]:
    """The notices about further files, and about times that are not those of the steps."""
    every_series = series_of(plan, variables_of)
    for series in every_series[1:]:
        message = say(
            "{results}: written as a separate series, in a file whose name ends in {ending}.",
            results=listed(series.results),
            ending=series.ending,
        )
        yield Notice("separate-series", len(series.results), message, loss=False)
    for series in every_series:
        if not series.timeline.has_true_times:
            count = len(series.timeline.frames)
            message = _axis_message(series.timeline.axis, count)
            remedy = _separating_remedy(plan, variables_of)
            yield Notice("step-times", count, message, loss=False, remedy=remedy)


def _axis_message(axis: _TimeAxis, count: int) -> Message:
    steps = say_count(count, "{count:,} step", "{count:,} steps")
    if axis == "mode":
        return say("The viewer's time is the mode number, for {steps}.", steps=steps)
    if axis == "order":
        return say(
            "The times do not increase, so the viewer's time is the order number of the {steps}.",
            steps=steps,
        )
    return say(
        "The times do not increase, so the viewer numbers the {steps} in order, from 1.",
        steps=steps,
    )


def _separating_remedy(
    plan: Plan, variables_of: Callable[[Plan], ViewerVariables]
) -> Remedy | None:
    """Return the remedy `--series separate`, if it gives true times to at least one series."""
    if plan.options[SERIES.name] == "separate":
        return None
    options = {SERIES.name: "separate"}
    separated = series_of(replace(plan, options={**plan.options, **options}), variables_of)
    if not any(series.timeline.has_true_times for series in separated):
        return None
    return Remedy(label=say("Write true times, one series for each kind"), options=options)


def _in_order(series: _Series) -> _Series:
    steps = sorted(series, key=lambda step: (step.order, step.iteration or 0))
    return {step: series[step] for step in steps}


def _axis_for(every_series: list[_Series], modes_by_value: bool) -> _TimeAxis:
    # Results share frames only if their steps have the same access variables.
    meanings = {tuple(next(iter(series)).access) for series in every_series}
    has_modes = any(step.mode is not None for series in every_series for step in series)
    has_values = len(meanings) <= 1 and (modes_by_value or not has_modes)
    if has_values and all(_increases(series, "value") for series in every_series):
        return "value"
    if len(every_series) == 1:
        if _increases(every_series[0], "mode"):
            return "mode"
        if _increases(every_series[0], "order"):
            return "order"
    return "rank"


def _increases(series: _Series, axis: _TimeAxis) -> bool:
    """Whether the times increase strictly, even in the single precision of some viewers."""
    times = list(map(_TIME_BY_AXIS[axis], series))
    if None in times:
        return False
    with np.errstate(over="ignore"):
        rounded = np.array(times, np.float32)
    return bool((rounded[:-1] < rounded[1:]).all())


def _frames(every_series: list[_Series], lone: _States, axis: _TimeAxis) -> list[TimeFrame]:
    frames: dict[float, TimeFrame] = {}
    for series in every_series:
        for step, states in series.items():
            time = float(len(frames) + 1)
            if axis != "rank":
                time = float(_TIME_BY_AXIS[axis](step) or 0)
            frames.setdefault(time, TimeFrame(time, step, dict(lone))).states.update(states)
    return [frames[time] for time in sorted(frames)]
