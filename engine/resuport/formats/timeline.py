"""All the results of a plan as one series of frames, for viewers that have one clock."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from resuport.formats.variables import Variable
from resuport.messages import say, say_count
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.model.step import Step


class State(NamedTuple):
    """A field at one of its steps."""

    field: Field
    step: Step


_States: TypeAlias = dict[Variable, State]
_Series: TypeAlias = dict[Step, _States]
_Clock: TypeAlias = Literal["value", "mode", "order", "rank"]


@dataclass(frozen=True)
class Frame:
    """What a viewer shows at one time.

    `step` is None when there are only lone fields. Those are in every frame.
    """

    time: float
    step: Step | None
    states: _States


def _own_value(step: Step) -> float | None:
    """Modes can share a frequency, which therefore makes no clock."""
    if step.mode is None:
        return step.value
    return None


_READINGS: dict[_Clock, Callable[[Step], float | None]] = {
    "value": _own_value,
    "mode": lambda step: step.mode,
    "order": lambda step: step.order,
}


class Timeline:
    """The frames of some variables, in order of increasing time."""

    def __init__(self, variables: Iterable[Variable]) -> None:
        lone: _States = {}
        by_result: dict[str, _Series] = defaultdict(dict)
        for variable in variables:
            for block, field in variable.sources:
                for step in field.steps:
                    states = lone
                    if not variable.lone:
                        states = by_result[block.result.name].setdefault(step, {})
                    states[variable] = State(field, step)
        every_series = [_in_order(series) for series in by_result.values()]
        self._clock = _clock_for(every_series)
        self.frames = _frames(every_series, lone, self._clock) or [Frame(0.0, None, lone)]

    def clock_notices(self) -> Iterator[Notice]:
        """A notice if the viewer's time is not the steps' own value."""
        count = len(self.frames)
        first_step = self.frames[0].step
        is_timeless = count == 1 and first_step is not None and not first_step.access
        if self._clock == "value" or is_timeless:
            return
        steps = say_count(count, "{count:,} step", "{count:,} steps")
        messages = {
            "mode": say(
                "The viewer's time is the mode number of each of the {steps}.", steps=steps
            ),
            "order": say(
                "The viewer's time is the order number of each of the {steps}, "
                "as their own values do not make one increasing series.",
                steps=steps,
            ),
            "rank": say(
                "The viewer's time is the rank of each of the {steps}, "
                "as their own values do not make one increasing series.",
                steps=steps,
            ),
        }
        yield Notice("step-times", count, messages[self._clock], loss=False)


def _in_order(series: _Series) -> _Series:
    steps = sorted(series, key=lambda step: (step.order, step.iteration or 0))
    return {step: series[step] for step in steps}


def _clock_for(every_series: list[_Series]) -> _Clock:
    # Results share frames only if their steps mean the same.
    meanings = {tuple(next(iter(series)).access) for series in every_series}
    if len(meanings) <= 1 and all(_increases(series, "value") for series in every_series):
        return "value"
    if len(every_series) == 1:
        if _increases(every_series[0], "mode"):
            return "mode"
        if _increases(every_series[0], "order"):
            return "order"
    return "rank"


def _increases(series: _Series, clock: _Clock) -> bool:
    """Strictly, even in the single precision that some viewers keep times in."""
    times = list(map(_READINGS[clock], series))
    if None in times:
        return False
    with np.errstate(over="ignore"):
        rounded = np.array(times, np.float32)
    return bool((rounded[:-1] < rounded[1:]).all())


def _frames(every_series: list[_Series], lone: _States, clock: _Clock) -> list[Frame]:
    frames: dict[float, Frame] = {}
    for series in every_series:
        for step, states in series.items():
            time = float(len(frames) + 1)
            if clock != "rank":
                time = float(_READINGS[clock](step) or 0)
            frames.setdefault(time, Frame(time, step, dict(lone))).states.update(states)
    return [frames[time] for time in sorted(frames)]
