"""Steps chosen by order number or access variable. There is no nearest step and no interpolation."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from resuport.errors import SelectionError, UsageError
from resuport.messages import Message
from resuport.model.notice import Notice, listed
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.planning.lookup import Findings, not_found
from resuport.planning.selection import Steps

_RANGE = re.compile(r"(-?\d{1,18}|first)\s*-\s*(-?\d{1,18}|last)(?:\s*/\s*([1-9]\d{0,17}))?")
_SINGLE = re.compile(r"(-?\d{1,18})(?::(-?\d{1,18}))?")
_NOUNS = {"order": "order number", "mode": "mode number", "node_dof": "node and degree of freedom"}


def choose_steps(
    results: Sequence[Result], steps: Steps | None, findings: Findings
) -> list[tuple[Step, ...]]:
    """For each result its chosen steps, in stored order. A value need match in one result only."""
    series = [_Series(result, steps) for result in results if steps and not result.lone]
    if steps is None or not results:
        return [result.steps for result in results]
    noun = _NOUNS.get(steps.by, steps.by)
    if not any(each.steps for each in series):
        raise SelectionError(_lacks(results, noun), "steps")
    for value in steps.values:
        counts = [each.choose(value) for each in series]
        if not any(counts):
            findings.unknown(
                _no_step(value, steps, noun, [key for each in series for key in each.keys]), "steps"
            )
        elif (
            steps.by in ("time", "frequency", "angle")
            and max(counts) > 1
            and ".." not in str(value)
        ):
            message = f"{max(counts):,} steps match the {noun} {value}; all of them are written."
            findings.add(Notice("several-steps", max(counts), message, loss=False))
    chosen = {each.result.name: each.chosen for each in series}
    if not any(chosen.values()) and not findings.skip_unknown:
        raise SelectionError("no step is chosen", "steps")
    for name in (name for name, found in chosen.items() if not found):
        findings.add(
            Notice("no-step", 1, f"Result {name} has none of the chosen steps and is left out.")
        )
    return [
        r.steps if r.lone else tuple(step for step in r.steps if step in chosen[r.name])
        for r in results
    ]


class _Series:
    def __init__(self, result: Result, request: Steps) -> None:
        self.result, self.request = result, request
        # A critical load takes the place of the frequency, as it does in the files.
        attribute = (
            "load_factor"
            if (request.by, result.analysis) == ("frequency", "buckling")
            else request.by
        )
        self.steps = [step for step in result.steps if getattr(step, attribute) is not None]
        self.keys = [getattr(step, attribute) for step in self.steps]
        self.chosen: set[Step] = set()
        self._array = np.array(self.keys)
        self._ranks = defaultdict(list)
        for rank, key in enumerate(self.keys):
            self._ranks[key].append(rank)

    def choose(self, value: int | float | str) -> int:
        if self.request.by in ("order", "mode"):
            ranks = self._by_number(str(value).strip().lower())
        elif self.request.by in ("case", "node_dof"):
            ranks = self._ranks.get(str(value).strip(), [])
        else:
            ranks = self._by_real(value)
        self.chosen.update(self.steps[rank] for rank in ranks)
        return len(ranks)

    def _by_number(self, text: str) -> list[int]:
        if text in ("first", "last"):
            return [0 if text == "first" else len(self.keys) - 1] * bool(self.keys)
        if match := _SINGLE.fullmatch(text):
            ranks = self._ranks.get(int(match[1]), [])
            return [
                rank
                for rank in ranks
                if match[2] is None or _iteration(self.steps[rank]) == int(match[2])
            ]
        if match := _RANGE.fullmatch(text):
            low = -math.inf if match[1] == "first" else int(match[1])
            high = math.inf if match[2] == "last" else int(match[2])
            within: list[int] = np.flatnonzero(
                (low <= self._array) & (self._array <= high)
            ).tolist()
            return within[:: int(match[3] or 1)]
        raise UsageError(
            f"{text!r} is not a whole number, a range such as 4-9 or 1-99/5, first or last", "steps"
        )

    def _by_real(self, value: int | float | str) -> list[int]:
        low, high = _bounds(value)
        low_margin, high_margin = (
            self.request.precision * (abs(bound) if self.request.criterion == "relative" else 1)
            for bound in (low, high)
        )
        ranks: list[int] = np.flatnonzero(
            (low - self._array <= low_margin) & (self._array - high <= high_margin)
        ).tolist()
        return ranks


def _iteration(step: Step) -> int:
    return step.order if step.iteration is None else step.iteration


def _bounds(value: int | float | str) -> tuple[float, float]:
    low, dots, high = str(value).partition("..")
    return real_number(low, "steps"), real_number(high if dots else low, "steps")


def real_number(text: str, subject: str) -> float:
    """A number as people type it: with a decimal point or comma, and an E or D exponent."""
    try:
        value = float(text.replace(",", ".").lower().replace("d", "e"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise UsageError(f"{text.strip()!r} is not a number", subject)
    return value


def _lacks(results: Sequence[Result], noun: str) -> str:
    result = results[0]
    if result.lone:
        return f"the fields of {result.name} belong to no step, so they have no {noun}"
    others = listed(
        [
            "order number",
            *(_NOUNS.get(name, name).replace("_", " ") for name in result.steps[0].access),
        ]
    )
    guess = (
        f", or set the kind of analysis ({result.analysis} is a guess)" if result.guessed else ""
    )
    return f"the steps of {result.name} have no {noun}; choose them by {others}{guess}"


def _no_step(value: int | float | str, request: Steps, noun: str, keys: list[float]) -> str:
    if request.by in ("case", "node_dof"):
        return not_found(noun, str(value), list(dict.fromkeys(map(str, keys))))
    numbered = request.by in ("order", "mode")
    start = re.match(r"\s*-?\d+", str(value))
    wanted = (int(start[0]) if start else 0) if numbered else _bounds(value)[0]
    nearest = sorted(sorted(set(keys), key=lambda key: abs(key - wanted))[:2])
    hint = " (with the relative criterion only an exact 0 matches 0; try the absolute one)"
    where = f"with {noun} {value}" if numbered else f"at {noun} {value}"
    return Message(
        "no step {where}; the nearest {verb} {values}{hint}",
        None,
        {
            "where": where,
            "verb": "are" if len(nearest) > 1 else "is",
            "values": " and ".join(f"{key:.10g}" for key in nearest),
            "hint": hint * (not numbered and wanted == 0 and request.criterion == "relative"),
        },
    )
