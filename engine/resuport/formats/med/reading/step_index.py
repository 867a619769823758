"""List the steps of a stored field, with their numbers and times, without opening them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from resuport.formats.med.hdf5.container import Node
from resuport.formats.med.hdf5.identical_steps.comparison import IdenticalMembers, find_identical
from resuport.formats.med.tables import StepKey

_Item = TypeVar("_Item")
_STEP_NAME = re.compile(rb"(-\d{19}|\d{20})(-\d{19}|\d{20})")
_AT_EACH_END = 4
_IN_BETWEEN = 8


@dataclass(slots=True)
class StoredStep:
    """A step of one field. `value` is its time (PDT).

    `paths` leads from the field to the groups of the step. Version 2 has a group for each type of
    entity, and later versions have only one. If the step is one of a set of `identical` steps,
    `rank` is its rank in that set.
    """

    key: StepKey
    value: float | None
    paths: list[tuple[bytes, ...]]
    identical: IdenticalMembers | None = None
    rank: int = 0


def step_key(step: Node) -> StepKey:
    """The key that a step's group states."""
    return StepKey(step.integer("NDT", -1), step.integer("NOR", -1))


def sample_of(items: Sequence[_Item]) -> list[_Item]:
    """A sample of a series: both ends and a few items in between, or all of a short one."""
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
    steps = _identical_steps(field)
    listed = {step.paths[0][0] for step in steps}
    named = _steps_by_name(field, [name for name in field.members if name not in listed])
    by_key = {step.key: step for step in [*steps, *(named or ())]}
    if len(by_key) < len(field.members):
        return _steps_of_groups(field, list(field.children()))
    return [by_key[key] for key in sorted(by_key)]


def _identical_steps(field: Node) -> list[StoredStep]:
    steps = []
    for identical in find_identical(field, ("NDT", "NOR", "PDT")):
        orders = identical.attributes["NDT"]
        iterations = identical.attributes["NOR"]
        if orders.dtype.kind != "i" or iterations.dtype.kind != "i":
            continue
        keys = map(StepKey, orders.tolist(), iterations.tolist())
        times = map(_if_finite, identical.attributes["PDT"].tolist())
        for rank, (name, key, time) in enumerate(zip(identical.names, keys, times, strict=True)):
            steps.append(StoredStep(key, time, [(name,)], identical, rank))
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
    """List the steps from their group names, as the MED library does. None if a name is wrong."""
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
