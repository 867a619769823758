"""Helpers that change or inspect the patches of a field, without reading its values."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from resuport.model.arrays import Indices, no_indices
from resuport.model.field import Field, Patch


def each_patch(field: Field, change: Callable[[Patch], Patch]) -> Field:
    """The field with every patch changed."""
    return replace(field, patches=lambda step: tuple(map(change, field.patches(step))))


def split_patches(field: Field, split: Callable[[Patch], Iterable[Patch]]) -> Field:
    """The field with every patch replaced by any number of others. Steps left empty go."""

    changed = replace(
        field,
        patches=lambda step: tuple(new for old in field.patches(step) for new in split(old)),
    )
    return without_empty_steps(changed)


def without_patches(field: Field, unwanted: Callable[[Patch], bool]) -> Field:
    """The field without some of its patches. Steps left empty go."""
    if not any(map(unwanted, field.layouts())):
        return field
    return split_patches(field, lambda patch: [] if unwanted(patch) else [patch])


def without_empty_steps(field: Field) -> Field:
    """The field at the steps where it has a patch."""
    layout_steps = [field.layout_step(step) for step in field.steps]
    empty = {step for step in set(layout_steps) if not field.patches(step)}
    if not empty:
        return field
    pairs = zip(field.steps, layout_steps, strict=True)
    return replace(field, steps=tuple(step for step, layout in pairs if layout not in empty))


def entities_of(field: Field) -> Indices:
    """The nodes or cells, ascending, that have a value at some step."""
    return entities_where(field, lambda patch: True)


def entities_where(field: Field, condition: Callable[[Patch], bool]) -> Indices:
    """The nodes or cells, ascending, that lie in a patch which meets the condition at some step."""
    parts = [patch.entities for patch in field.layouts() if condition(patch)]
    if not parts:
        return no_indices()
    if len(parts) == 1:
        return parts[0]
    marked = np.zeros(max(int(part[-1]) for part in parts) + 1, bool)
    for part in parts:
        marked[part] = True
    return np.flatnonzero(marked)
