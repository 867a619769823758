"""The steps of a stored field: their numbers and times, read without looking inside them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from resuport.formats.med.hdf5.container import Node
from resuport.formats.med.hdf5.identical_steps.comparison import Twins, find_twins

_Item = TypeVar("_Item")
_STEP_NAME = re.compile(rb"(-\d{19}|\d{20})(-\d{19}|\d{20})")
_AT_EACH_END = 4
_IN_BETWEEN = 8


class StepKey(NamedTuple):
    """What tells a step from the others: NDT and NOR."""

    order: int
    iteration: int


NO_STEP = StepKey(-1, -1)
"""The key of a field or a mesh that belongs to no step."""


@dataclass(slots=True)
class StoredStep:
    """A step of one field. `value` is its PDT.

    `paths` leads from the field to the groups of the step. Version 2 has one for each type of
    entity; later versions have one in all. A step that has `twins` comes at `rank` among them.
    """

    key: StepKey
    value: float | None
    paths: list[tuple[bytes, ...]]
    twins: Twins | None = None
    rank: int = 0


def step_key(step: Node) -> StepKey:
    """The key that a step's group states."""
    return StepKey(step.integer("NDT", -1), step.integer("NOR", -1))


def step_name(order: int, iteration: int) -> str:
    """The name of a step's group."""
    return f"{order:020d}{iteration:020d}"


def sample_of(items: Sequence[_Item]) -> list[_Item]:
    """All of a short series; of a long one, both ends and a few items evenly spread."""
    count = len(items)
    if count <= 2 * _AT_EACH_END + _IN_BETWEEN:
        return list(items)
    ranks = {*range(_AT_EACH_END), *range(count - _AT_EACH_END, count)}
    ranks.update(count * part // (_IN_BETWEEN + 1) for part in range(1, _IN_BETWEEN + 1))
    return [items[rank] for rank in sorted(ranks)]


def list_steps(field: Node, old_layout: bool) -> list[StoredStep]:
    """The steps of a field or a parameter, ascending."""
    if old_layout:
        groups = [step for entity in field.children() for step in entity.children()]
        return _steps_of_groups(field, groups)
    steps = _twin_steps(field)
    listed = {step.paths[0][0] for step in steps}
    named = _steps_by_name(field, [name for name in field.members if name not in listed])
    by_key = {step.key: step for step in [*steps, *(named or ())]}
    if len(by_key) < len(field.members):
        return _steps_of_groups(field, list(field.children()))
    return [by_key[key] for key in sorted(by_key)]


def _twin_steps(field: Node) -> list[StoredStep]:
    steps = []
    for twins in find_twins(field, ("NDT", "NOR", "PDT")):
        orders = twins.attributes["NDT"]
        iterations = twins.attributes["NOR"]
        if orders.dtype.kind != "i" or iterations.dtype.kind != "i":
            continue
        keys = map(StepKey, orders.tolist(), iterations.tolist())
        times = map(_if_finite, twins.attributes["PDT"].tolist())
        for rank, (name, key, time) in enumerate(zip(twins.names, keys, times, strict=True)):
            steps.append(StoredStep(key, time, [(name,)], twins, rank))
    return steps


def _if_finite(value: float) -> float | None:
    if math.isfinite(value):
        return float(value)
    return None


def _steps_of_groups(field: Node, groups: list[Node]) -> list[StoredStep]:
    steps: dict[StepKey, StoredStep] = {}
    for group in groups:
        key = step_key(group)
        if key not in steps:
            steps[key] = StoredStep(key, group.real("PDT"), [])
        steps[key].paths.append(group.keys[len(field.keys) :])
    return [steps[key] for key in sorted(steps)]


def _steps_by_name(field: Node, members: list[bytes]) -> list[StoredStep] | None:
    """The MED library finds a step by its name, which spells its key. None if names do not."""
    names: dict[StepKey, bytes] = {}
    for name in members:
        match = _STEP_NAME.fullmatch(name)
        if match is None or not field.is_hard(name):
            return None
        key = StepKey(int(match[1]), int(match[2]))
        if key in names:
            return None
        names[key] = name
    keys = sorted(names)
    if any(step_key(field.child(names[key])) != key for key in sample_of(keys)):
        return None
    return [StoredStep(key, field.real("PDT", names[key]), [(names[key],)]) for key in keys]
