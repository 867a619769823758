"""Steps chosen by order number or access variable. No step is approximated or interpolated."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from resuport.errors import SelectionError, UsageError
from resuport.messages import joined, listed, say, say_count
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.step import ANALYSIS_WORDS, Step
from resuport.planning.resolve.lookup import Diagnostics, not_found
from resuport.selection.parts import Steps
from resuport.selection.value_types import real_number

_Value: TypeAlias = int | float | str

_RANGE = re.compile(r"(-?\d{1,18}|first)\s*-\s*(-?\d{1,18}|last)(?:\s*/\s*([1-9]\d{0,17}))?")
_SINGLE = re.compile(r"(-?\d{1,18})(?::(-?\d{1,18}))?")
_ENDS = {"first": 0, "last": -1}
_NUMBERED = ("order", "mode")
_NAMED = ("case", "node_dof")
_ROUNDING = 1e-9
"""A relative difference up to this is rounding in the sum of time steps, and gets no notice."""

_NOUNS = {
    "order": say("order number"),
    "mode": say("mode number"),
    "time": say("time"),
    "frequency": say("frequency"),
    "load_factor": say("load factor"),
    "case": say("case"),
    "angle": say("angle"),
    "node_dof": say("node and degree of freedom"),
}


def choose_steps(
    results: Sequence[Result], steps: Steps | None, diagnostics: Diagnostics
) -> list[tuple[Step, ...]]:
    """For each result its chosen steps, in stored order. A value need match in one result only."""
    chosen = _matching_steps(results, steps, diagnostics)
    diagnostics.add(*mode_notices([each for each, own in zip(results, chosen, strict=True) if own]))
    return chosen


def mode_notices(results: Sequence[Result]) -> list[Notice]:
    """A notice for each result whose mode numbers are a guess."""
    notices = []
    for result in results:
        if result.modes_guessed:
            message = say(
                "The mode numbers of {result} are a guess: the file holds none, so they are the "
                "order numbers, from {first}. A search in a band of frequencies may start at a "
                "higher mode; give the number of the first mode (--first-mode).",
                result=result.name,
                first=result.steps[0].order,
            )
            notices.append(Notice("guessed-modes", 1, message, loss=False))
    return notices


def _matching_steps(
    results: Sequence[Result], steps: Steps | None, diagnostics: Diagnostics
) -> list[tuple[Step, ...]]:
    if steps is None or not results:
        return [result.steps for result in results]
    series = {result.name: _StepSeries(result, steps) for result in results if not result.lone}
    if not any(each.steps for each in series.values()):
        raise SelectionError(_lacks_variable(results[0], steps), "steps")
    for value in steps.values:
        _choose_value(list(series.values()), value, steps, diagnostics)
    if not any(each.chosen for each in series.values()) and not diagnostics.skip_unknown:
        diagnostics.refuse(SelectionError(say("no step is chosen"), "steps"))

    chosen = []
    for result in results:
        if result.lone:
            chosen.append(result.steps)
            continue
        wanted = series[result.name].chosen
        chosen.append(tuple(step for step in result.steps if step in wanted))
        if not wanted:
            message = say(
                "Result {result} has none of the chosen steps and is left out.", result=result.name
            )
            diagnostics.add(Notice("no-step", 1, message))
    return chosen


def steps_of(
    result: Result, steps: Steps | None, *, skip_unknown: bool = False
) -> tuple[Step, ...]:
    """The chosen steps of one result, without the notices."""
    (chosen,) = choose_steps([result], steps, Diagnostics(skip_unknown))
    return chosen


def _choose_value(
    series: list[_StepSeries], value: _Value, request: Steps, diagnostics: Diagnostics
) -> None:
    found = [each.choose(value) for each in series]
    most = max(map(len, found))
    if not most:
        keys = [key for each in series for key in each.keys]
        message = _no_step(value, request, keys)
        if request.by == "mode" and any(each.modes_guessed for each in series):
            hint = say(
                "these numbers are a guess, so give the number of the first mode (--first-mode)"
            )
            message = joined([message, hint], "; ")
        diagnostics.unknown(message, "steps")
    elif request.by in _NUMBERED + _NAMED:
        return
    elif ".." in str(value):
        for each, keys in zip(series, found, strict=True):
            diagnostics.add(*_outside_notices(keys, each, value))
    elif most > 1:
        message = say(
            "{steps:,} steps match the {variable} {value}; all of them are written.",
            steps=most,
            variable=_NOUNS[request.by],
            value=value,
        )
        diagnostics.add(Notice("several-steps", most, message, loss=False))


def _outside_notices(keys: list[float], series: _StepSeries, typed_range: _Value) -> list[Notice]:
    """The notice for steps outside a range that the precision still includes."""
    outside = [f"{key:.10g}" for key in series.not_typed(keys)]
    if not outside:
        return []
    message = say_count(
        len(outside),
        "{count:,} step lies outside {range} but within the precision, and is written: {values}. "
        "A precision of 0 leaves it out.",
        "{count:,} steps lie outside {range} but within the precision, and are written: {values}. "
        "A precision of 0 leaves them out.",
        range=typed_range,
        values=listed(outside),
    )
    return [Notice("outside-range", len(outside), message, loss=False)]


class _StepSeries:
    """The steps of one result that have the chosen access variable. `keys` are its values."""

    def __init__(self, result: Result, request: Steps) -> None:
        self._request = request
        self.modes_guessed = result.modes_guessed
        attribute: str = request.by
        if request.by == "frequency" and result.analysis == "buckling":
            # A critical load takes the place of the frequency, as it does in the files.
            attribute = "load_factor"
        self.steps = [step for step in result.steps if getattr(step, attribute) is not None]
        self.keys = [getattr(step, attribute) for step in self.steps]
        self.chosen: set[Step] = set()
        self._array = np.array(self.keys)
        self._ranks_by_key = defaultdict(list)
        for rank, key in enumerate(self.keys):
            self._ranks_by_key[key].append(rank)

    def choose(self, value: _Value) -> list[float]:
        """Add the steps that a value stands for, and give their keys."""
        ranks = self._ranks(str(value).strip())
        self.chosen.update(self.steps[rank] for rank in ranks)
        return [self.keys[rank] for rank in ranks]

    def not_typed(self, keys: list[float]) -> list[float]:
        """The keys that lie in none of the request's ranges, and match none of its values."""
        for value in self._request.values:
            if not keys:
                break
            low, high = self.bounds(value)
            margin_below = _ROUNDING * abs(low)
            margin_above = _ROUNDING * abs(high)
            if ".." not in str(value):
                margin_below = self._margin(low)
                margin_above = margin_below
            keys = [key for key in keys if not low - margin_below <= key <= high + margin_above]
        return keys

    def _ranks(self, text: str) -> list[int]:
        if self._request.by in _NAMED:
            return self._ranks_by_key.get(text, [])
        if not self.keys:
            return []
        text = text.lower()
        if text in _ENDS:
            return [_ENDS[text]]
        if self._request.by in _NUMBERED:
            return self._by_number(text)
        return self._by_real(text)

    def _by_number(self, text: str) -> list[int]:
        single = _SINGLE.fullmatch(text)
        if single:
            ranks = self._ranks_by_key.get(int(single[1]), [])
            if single[2] is None:
                return ranks
            return [rank for rank in ranks if _iteration(self.steps[rank]) == int(single[2])]
        run = _RANGE.fullmatch(text)
        if run:
            low = -math.inf if run[1] == "first" else int(run[1])
            high = math.inf if run[2] == "last" else int(run[2])
            is_within = (low <= self._array) & (self._array <= high)
            within: list[int] = np.flatnonzero(is_within).tolist()
            return within[:: int(run[3] or 1)]
        message = say(
            "{text!r} is not a whole number, a range such as 4-9 or 1-99/5, first or last",
            text=text,
        )
        raise UsageError(message, "steps")

    def _by_real(self, text: str) -> list[int]:
        low, high = self.bounds(text)
        is_above = low - self._array <= self._margin(low)
        is_below = self._array - high <= self._margin(high)
        ranks: list[int] = np.flatnonzero(is_above & is_below).tolist()
        return ranks

    def bounds(self, value: _Value) -> tuple[float, float]:
        """The ends of a range. A single number is both."""
        low, dots, high = str(value).partition("..")
        if not dots:
            high = low
        return self._bound(low), self._bound(high)

    def _bound(self, text: str) -> float:
        end = _ENDS.get(text.strip().lower())
        if end is None:
            return real_number(text, "steps")
        return float(self.keys[end])

    def _margin(self, bound: float) -> float:
        if self._request.criterion == "relative":
            return self._request.precision * abs(bound)
        return self._request.precision


def _iteration(step: Step) -> int:
    if step.iteration is None:
        return step.order
    return step.iteration


def _lacks_variable(result: Result, request: Steps) -> str:
    variable = _NOUNS[request.by]
    if result.lone:
        return say(
            "the fields of {result} belong to no step, so they have no {variable}",
            result=result.name,
            variable=variable,
        )
    message = say(
        "the steps of {result} have no {variable}; choose them by {others}",
        result=result.name,
        variable=variable,
        others=listed(_NOUNS[name] for name in ("order", *result.steps[0].access)),
    )
    if not result.guessed or result.analysis is None:
        return message
    guess = say(
        "or set the kind of analysis ({analysis} is a guess)",
        analysis=ANALYSIS_WORDS[result.analysis],
    )
    return joined([message, guess], ", ")


def _no_step(value: _Value, request: Steps, keys: list[float]) -> str:
    variable = _NOUNS[request.by]
    if request.by in _NAMED:
        return not_found(variable, str(value), list(dict.fromkeys(map(str, keys))))
    if request.by in _NUMBERED:
        absence = say("no step with {variable} {value}", variable=variable, value=value)
    else:
        absence = say("no step at {variable} {value}", variable=variable, value=value)

    wanted = _first_number(str(value), request)
    nearest = sorted(set(keys), key=lambda key: abs(key - wanted))[:2]
    shown = [f"{key:.10g}" for key in sorted(nearest)]
    if len(shown) == 1:
        others = say("the nearest is {only}", only=shown[0])
    else:
        others = say("the nearest are {lower} and {higher}", lower=shown[0], higher=shown[1])
    message = joined([absence, others], "; ")
    if wanted == 0 and request.by not in _NUMBERED and request.criterion == "relative":
        hint = say("(with the relative criterion only an exact 0 matches 0; try the absolute one)")
        return joined([message, hint])
    return message


def _first_number(text: str, request: Steps) -> float:
    if request.by in _NUMBERED:
        digits = re.match(r"\s*-?\d+", text)
        return int(digits[0]) if digits else 0
    numbers = [bound for bound in text.split("..") if bound.strip().lower() not in _ENDS]
    return real_number(numbers[0], "steps") if numbers else 0
