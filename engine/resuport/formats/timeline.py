"""All the results of a plan as one series of frames, for viewers that have one list of variables and one clock."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from resuport.model.arrays import Values
from resuport.model.field import Field
from resuport.model.naming import distinct, renaming_notices
from resuport.model.notice import Notice, counted, listed
from resuport.model.quantities import Bundle, bundles
from resuport.model.step import Step
from resuport.planning.plan import Block, Plan


@dataclass(frozen=True, eq=False)
class Variable:
    """A field over all the selections that have it. `names` has one name for each of `bundles`."""

    field: Field
    bundles: tuple[Bundle, ...]
    names: tuple[str, ...]
    lone: bool


@dataclass(frozen=True)
class Frame:
    """`step` is None when there are only lone fields. Those are in every frame."""

    time: float
    step: Step | None
    values: dict[Variable, tuple[Field, Step]]


class Timeline:
    def __init__(
        self,
        plan: Plan,
        legal: Callable[[str], str],
        width: int | None = None,
        sort: Callable[[Block, Field], list[Bundle]] | None = None,
    ) -> None:
        """`legal` and `width` fit names to the format; `sort` may replace `usual_bundles`."""
        sources: dict[tuple[object, ...], list[tuple[Block, Field]]] = defaultdict(list)
        for block in plan.blocks:
            for field in block.result.fields:
                parts = tuple((sort or usual_bundles)(block, field))
                # Selections that would give one variable two values at a step make two variables.
                key: tuple[object, ...] = (block.result.name, field.name, field.components, parts)
                while any(
                    not set(field.steps).isdisjoint(other.steps) for _, other in sources[key]
                ):
                    key = (None, *key)
                sources[key].append((block, field))
        firsts = [
            (*pairs[0], tuple((sort or usual_bundles)(*pairs[0]))) for pairs in sources.values()
        ]
        self._wanted = [
            name for block, field, parts in firsts for name in _names(plan, block, field, parts)
        ]
        self._given = distinct(self._wanted, legal, width, fold_case=True)
        names = iter(self._given)
        self.variables = [
            Variable(field, parts, tuple(next(names) for _ in parts), block.result.lone)
            for block, field, parts in firsts
        ]
        self._clock, self.frames = _frames(dict(zip(self.variables, sources.values(), strict=True)))

    def variable_notices(self, naming_rule: str) -> Iterator[Notice]:
        yield from renaming_notices(self._wanted, self._given, "variable", naming_rule)
        padded = [
            n
            for v in self.variables
            for n, part in zip(v.names, v.bundles, strict=True)
            if None in part.slots
        ]
        if padded:
            message = f"The model is taken to be plane: 0 is written for the out-of-plane terms of {listed(padded)}."
            yield Notice("zero-filled", len(padded), message, loss=False)

    def clock_notices(self) -> Iterator[Notice]:
        if self._clock:
            message = f"The viewer's time is the {self._clock} of each of the {counted(len(self.frames), 'step')}"
            why = (
                ""
                if self._clock == "mode number"
                else ", as their own values do not make one increasing series"
            )
            yield Notice("step-times", len(self.frames), f"{message}{why}.", loss=False)


def usual_bundles(block: Block, field: Field) -> list[Bundle]:
    return bundles(
        field.components, plane=block.mesh_plan.source.is_plane and field.name not in block.narrowed
    )


def _names(plan: Plan, block: Block, field: Field, parts: tuple[Bundle, ...]) -> list[str]:
    shared = (
        len({b.result.name for b in plan.blocks for f in b.result.fields if f.name == field.name})
        > 1
    )
    stem = f"{block.result.name}_{field.name}" if shared else field.name
    main = parts[0].name in ("D", "FLU", "stress", "strain") or (
        len(parts) == 1 and field.name not in block.narrowed
    )
    return [stem if main and part is parts[0] else f"{stem}_{part.name}" for part in parts]


def _frames(sources: dict[Variable, list[tuple[Block, Field]]]) -> tuple[str, list[Frame]]:
    """The frames, and what stands for time in them if the steps' own values cannot."""
    fixed, series = {}, defaultdict[str, dict[Step, dict[Variable, tuple[Field, Step]]]](dict)
    for variable, pairs in sources.items():
        for block, field in pairs:
            for step in field.steps:
                if variable.lone:
                    fixed[variable] = field, step
                else:
                    series[block.result.name].setdefault(step, {})[variable] = field, step
    ordered = [
        sorted(steps.items(), key=lambda pair: (pair[0].order, pair[0].iteration or 0))
        for steps in series.values()
    ]
    clocks: dict[str, Callable[[Step], float | None]] = {
        "": lambda step: step.value if step.mode is None else None,
        "mode number": lambda step: step.mode,
        "order number": lambda step: step.order,
    }
    # Results share frames only if their steps mean the same.
    comparable = len({tuple(steps[0][0].access) for steps in ordered}) == 1
    for name, clock in clocks.items():
        times = [[clock(step) for step, _ in steps] for steps in ordered]
        if (len(ordered) == 1 or (comparable and not name)) and all(map(_increases, times)):
            frames: dict[float, Frame] = {}
            for step, values in (pair for steps in ordered for pair in steps):
                time = float(clock(step) or 0)
                frames.setdefault(time, Frame(time, step, dict(fixed))).values.update(values)
            return name, [frames[time] for time in sorted(frames)]
    pairs_in_turn = [pair for steps in ordered for pair in steps]
    ranked = [
        Frame(float(rank), step, fixed | values)
        for rank, (step, values) in enumerate(pairs_in_turn, 1)
    ]
    return ("rank", ranked) if ranked else ("", [Frame(0.0, None, fixed)])


def _increases(times: list[float | None]) -> bool:
    """Strictly, even in the single precision that some viewers keep times in."""
    with np.errstate(over="ignore"):
        return None not in times and all(
            a < b for a, b in pairwise(np.array(times, np.float32).tolist())
        )


def columns_of(values: Values, slots: tuple[int | None, ...]) -> Values:
    """The last axis rearranged as `slots`, with zeros for None."""
    table = np.zeros((*values.shape[:-1], len(slots)))
    for rank, slot in enumerate(slots):
        if slot is not None:
            table[..., rank] = values[..., slot]
    return table
