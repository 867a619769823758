"""Convert between typed steps and ticks. Ticks are indices in the steps of one result."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from resuport import Result, ResuportError, Step, Steps
from resuport.frontend import Access, steps_of
from resuport_gui.text.wording import value_text

REAL_VARIABLES = ("time", "frequency", "angle")

_DECIMAL = r"[-+]?\d+(,\d+)?([eEdD][-+]?\d+)?"
_REAL_OR_RANGE = re.compile(rf"{_DECIMAL}(\.\.{_DECIMAL})?")
_RANGE_SIGN = re.compile(r"\s*(\.\.|(?<=\d)\s-\s)\s*")
_SHORTEST_RUN = 3
_SHORTEST_SPACED_RUN = 5


def typed_values(by: str, text: str) -> tuple[str, ...]:
    """Split a text into values. A single comma inside a real number is a decimal comma."""
    if by == "case":
        return tuple(word.strip() for word in re.split("[,;]", text) if word.strip())
    closed_up = _RANGE_SIGN.sub(lambda match: match[1].strip(), text)
    values: list[str] = []
    for word in re.findall(r"[^\s;]+", closed_up):
        word = word.strip(",")
        if by in REAL_VARIABLES and _REAL_OR_RANGE.fullmatch(word):
            values.append(word.replace(",", "."))
        else:
            values += filter(None, word.split(","))
    return tuple(values)


def ticked_ranks(result: Result, steps: Steps | None) -> set[int]:
    """The indices of the chosen steps in a result. Steps that it lacks are ignored."""
    try:
        chosen = steps_of(result, steps, skip_unknown=True)
    except ResuportError:
        return set()
    if len(chosen) == len(result.steps):
        return set(range(len(chosen)))
    held = set(chosen)
    return {rank for rank, step in enumerate(result.steps) if step in held}


def has_all_steps(result: Result, steps: Steps | None) -> bool:
    """Whether this result has every one of the steps."""
    try:
        steps_of(result, steps)
    except ResuportError:
        return False
    return True


def by_order(result: Result, ranks: Collection[int]) -> Steps | None:
    """Ticks as order numbers, with runs as ranges. None is every step."""
    if len(ranks) == len(result.steps):
        return None
    counts = Counter(step.order for step in result.steps)
    has_repeats = len(counts) < len(result.steps)
    values: list[int | str] = []
    for run in _runs(sorted(ranks), spaced=not has_repeats):
        steps = [result.steps[rank] for rank in run]
        if len(run) == 1 or counts[steps[0].order] > 1 or counts[steps[-1].order] > 1:
            values += [_order_of(step, is_shared=counts[step.order] > 1) for step in steps]
        elif run.step == 1:
            values.append(f"{steps[0].order}-{steps[-1].order}")
        else:
            values.append(f"{steps[0].order}-{steps[-1].order}/{run.step}")
    return Steps("order", values)


def _order_of(step: Step, *, is_shared: bool) -> int | str:
    if not is_shared:
        return step.order
    if step.iteration is None:
        return f"{step.order}:{step.order}"
    return f"{step.order}:{step.iteration}"


def _runs(ranks: Sequence[int], *, spaced: bool) -> Iterator[range]:
    """Group sorted indices into ranges: consecutive ones or, if `spaced`, evenly spaced ones."""
    start = 0
    while start < len(ranks):
        run = _longest_run(ranks, start, spaced=spaced)
        shortest = _SHORTEST_RUN if run.step == 1 else _SHORTEST_SPACED_RUN
        if len(run) < shortest:
            run = run[:1]
        yield run
        start += len(run)


def _longest_run(ranks: Sequence[int], start: int, *, spaced: bool) -> range:
    spacing = 1
    if spaced and start + 1 < len(ranks):
        spacing = ranks[start + 1] - ranks[start]
    end = start
    while end + 1 < len(ranks) and ranks[end + 1] - ranks[end] == spacing:
        end += 1
    return range(ranks[start], ranks[end] + 1, spacing)


def by_variable(result: Result, ranks: set[int], by: Access) -> Steps | None:
    """The same steps in another variable, or by order number if its values are ambiguous."""
    if by != "order":
        for steps in _spellings(result, sorted(ranks), by):
            if ticked_ranks(result, steps) == ranks:
                return steps
    return by_order(result, ranks)


def _spellings(result: Result, ranks: list[int], by: Access) -> Iterator[Steps]:
    """Ways to write the steps, simplest first. Closely spaced steps need a finer precision."""
    values = [getattr(step, by) for step in result.steps]
    ranks = [rank for rank in ranks if values[rank] is not None]
    singles = [range(rank, rank + 1) for rank in ranks]
    runs = list(_runs(ranks, spaced=False))
    if by in REAL_VARIABLES:
        rounded = list(map(value_text, values))
        yield Steps(by, _words(runs, rounded, ".."))
        yield Steps(by, _words(runs, rounded, ".."), precision=1e-7)
        yield Steps(by, _words(singles, list(map(repr, values)), ".."), precision=0)
        return
    if by == "mode":
        yield Steps(by, _words(runs, list(map(str, values)), "-"))
    yield Steps(by, _words(singles, list(map(str, values)), ""))


def _words(runs: Sequence[range], texts: Sequence[str], dash: str) -> list[str]:
    words = []
    for run in runs:
        word = texts[run[0]]
        if len(run) > 1:
            word += dash + texts[run[-1]]
        words.append(word)
    return list(dict.fromkeys(words))
