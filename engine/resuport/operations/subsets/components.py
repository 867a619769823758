"""Some components of a field."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from resuport.model.field import Field, Patch
from resuport.model.step import Step


def with_components(field: Field, names: Sequence[str]) -> Field:
    """The field with these components, in this order. A patch that has none of them goes.

    No step is read, so a step may be left with no patch.
    """
    names = tuple(dict.fromkeys(names))
    if names == field.components:
        return field
    columns = [field.components.index(name) for name in names]
    picked = _as_index(columns)

    def narrowed(patch: Patch) -> Patch:
        absent = frozenset(rank for rank, column in enumerate(columns) if column in patch.absent)
        fewer = patch.reduced(lambda values: values[..., picked], len(field.components))
        return replace(fewer, absent=absent)

    def patches(step: Step) -> tuple[Patch, ...]:
        valued = [patch for patch in field.patches(step) if not patch.absent.issuperset(columns)]
        return tuple(map(narrowed, valued))

    units: tuple[str, ...] = ()
    if field.units:
        units = tuple(field.units[column] for column in columns)
    return replace(field, components=names, units=units, patches=patches)


def _as_index(columns: list[int]) -> slice | list[int]:
    """An index for the columns: a slice if they are consecutive, as that copies nothing."""
    run = range(columns[0], columns[0] + len(columns))
    if columns == list(run):
        return slice(run.start, run.stop)
    return columns
