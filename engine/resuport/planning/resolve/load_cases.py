"""Finding the stored steps that the terms of a combination name."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from resuport.errors import SelectionError
from resuport.messages import joined, listed, say
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.planning.resolve.lookup import matches, not_found
from resuport.selection.combinations import case_text, read_combination

_ORDER = re.compile(r"(-?[0-9]{1,18})(?::(-?[0-9]{1,18}))?")


class LoadCase(NamedTuple):
    """A stored step of a result."""

    result: Result
    step: Step

    @property
    def full_name(self) -> str:
        """The name that no other step has: `RESULT:ORDER`, and the iteration if it is needed."""
        name = f"{self.result.name}:{self.step.order}"
        if sum(step.order == self.step.order for step in self.result.steps) > 1:
            name += f":{self.step.iteration}"
        return name


def factors_by_name(
    texts: Sequence[str], results: Sequence[Result], preferred: Result | None
) -> dict[str, dict[LoadCase, float]]:
    """The factor of each load case, for each combination by its name. No factor is 0.

    A term is first looked up in the `preferred` result.
    """
    cases: dict[str, LoadCase] = {}
    combinations: dict[str, dict[LoadCase, float]] = {}
    for text in texts:
        name, terms = read_combination(text)
        if name in combinations:
            raise _refusal(text, say("another combination is already named {name}", name=name))
        factors: dict[LoadCase, float] = {}
        for factor, typed in terms:
            if typed not in cases:
                cases[typed] = _load_case(typed, text, results, preferred)
            factors[cases[typed]] = factors.get(cases[typed], 0) + factor
        combinations[name] = {case: factor for case, factor in factors.items() if factor}
        if not combinations[name]:
            raise _refusal(text, say("all its factors are 0"))
    return combinations


def short_names(results: Sequence[Result]) -> dict[str, LoadCase]:
    """Every load case, under a short name that a term can use."""
    series = [result for result in results if not result.lone]
    counts: dict[str | None, int] = {}
    for name in [step.case for each in series for step in each.steps] + [e.name for e in results]:
        counts[name] = counts.get(name, 0) + 1
    named = {}
    for result in series:
        has_iterations = len({step.order for step in result.steps}) < len(result.steps)
        for step in result.steps:
            name = f"{step.order}:{step.iteration}" if has_iterations else str(step.order)
            if step.case and counts[step.case] == 1 and not _ORDER.fullmatch(step.case):
                name = step.case
            elif len(series) > 1 and len(result.steps) == 1 and counts[result.name] == 1:
                name = result.name
            elif len(series) > 1:
                name = f"{result.name}:{name}"
            named[name] = LoadCase(result, step)
    return named


def _load_case(
    typed: str, text: str, results: Sequence[Result], preferred: Result | None
) -> LoadCase:
    found = _steps_named(typed, preferred) if preferred else []
    found = found or _cases_named(typed, results)
    if len(found) == 1:
        return found[0]
    if found:
        cause = say(
            "{term!r} could be any of {cases}; write one of these",
            term=typed,
            cases=listed(case.full_name for case in found),
        )
        raise _refusal(text, cause)
    known = [case_text(name) for name in short_names(results)]
    causes = [not_found(say("load case"), typed, known)]
    if any(name.startswith('"') for name in known):
        causes.append(say("a name that holds + or - needs its double quotes"))
    raise _refusal(text, joined(causes, "; "))


def _cases_named(typed: str, results: Sequence[Result]) -> list[LoadCase]:
    """Every step that a term could mean."""
    found = [case for each in results if not each.lone for case in _steps_named(typed, each)]
    by_name = {result.name: result for result in results}
    for name in _same_names(typed, list(by_name)):
        found += [LoadCase(by_name[name], step) for step in by_name[name].steps]
    result_name, _, step_name = typed.partition(":")
    for name in _same_names(result_name, list(by_name)):
        found += _steps_named(step_name.strip(), by_name[name])
    return list(dict.fromkeys(found))


def _steps_named(typed: str, result: Result) -> list[LoadCase]:
    """The steps of one result with this order number, or this name of a load case."""
    cases = _same_names(typed, [step.case for step in result.steps if step.case])
    steps = [step for step in result.steps if step.case in cases]
    number = _ORDER.fullmatch(typed)
    if number:
        ordered = [step for step in result.steps if step.order == int(number[1])]
        if number[2]:
            ordered = [step for step in ordered if step.iteration == int(number[2])]
        steps += ordered
    return [LoadCase(result, step) for step in dict.fromkeys(steps)]


def _same_names(typed: str, known: list[str]) -> list[str]:
    """The names that match, in any case. A `*` is no pattern here."""
    if "*" in typed:
        return [name for name in known if name == typed]
    return matches(typed, known)


def _refusal(text: str, cause: str) -> SelectionError:
    return SelectionError(say("--combine {text}: {cause}", text=text, cause=cause), "combine")
