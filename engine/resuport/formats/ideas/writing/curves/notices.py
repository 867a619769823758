"""The notices for what the curves of dataset 58 cannot hold."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from resuport.formats.ideas.writing.curves.abscissa import (
    FREQUENCY,
    TIME,
    Spacing,
    abscissas_of,
    axis_of,
)
from resuport.messages import listed, say, say_count
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.operations.patches import entities_of
from resuport.planning.plan import ResultBlock
from resuport.remedy import Remedy

_NOTICEABLE_SHIFT = 0.1
"""Rounding gets a notice if it moves an abscissa by this fraction of the shortest step."""

_AS_FIELDS = Remedy(label=say("Write fields instead of curves"), options={"ideas_results": "55"})
_AS_TABLE = Remedy(
    label=say("Write the curves as CSV, with all their digits"),
    format="csv",
    options={"csv_layout": "history"},
)


def curve_notices(block: ResultBlock) -> Iterator[Notice]:
    """The notices for the curves of one block."""
    yield from _axis_notices(block)
    for field in block.result.fields:
        yield from _rounding_notices(field)
        yield from _gap_notices(field)


def _axis_notices(block: ResultBlock) -> Iterator[Notice]:
    result = block.result
    single = tuple(field.name for field in result.fields if len(field.steps) == 1)
    if single:
        message = say("The curves of {fields} have one point each.", fields=listed(single))
        yield Notice(
            "one-point", len(single), message, loss=False, field_names=single, remedy=_AS_FIELDS
        )
    axis = axis_of(result.steps)
    if axis not in (TIME, FREQUENCY) and len(result.steps) > 1:
        message = say(
            "Result {result} is neither a time history nor a frequency response: its curves are "
            "general functions of {variable}.",
            result=result.name,
            variable=axis.label,
        )
        yield Notice("general-function", 1, message, loss=False, remedy=_AS_FIELDS)


def _rounding_notices(field: Field) -> Iterator[Notice]:
    abscissas = abscissas_of(field.steps, axis_of(field.steps))
    as_read = Spacing.of(abscissas).as_read()
    merged = len(abscissas) - len(np.unique(as_read))
    if merged:
        message = say_count(
            merged,
            "In the curves of {field}, {count:,} step has the same abscissa as another, to the six "
            "digits that dataset 58 holds.",
            "In the curves of {field}, {count:,} steps have the same abscissa as another, to the "
            "six digits that dataset 58 holds.",
            field=field.name,
        )
        yield Notice(
            "merged-abscissas", merged, message, field_names=(field.name,), remedy=_AS_TABLE
        )
        return
    shortest_step = np.diff(np.sort(abscissas)).min(initial=np.inf)
    shifts = np.abs(as_read - abscissas)
    shifted = int((shifts > _NOTICEABLE_SHIFT * shortest_step).sum())
    if shifted:
        message = say_count(
            shifted,
            "In the curves of {field}, {count:,} abscissa is off by up to {shift:.2g}, as dataset "
            "58 holds six digits.",
            "In the curves of {field}, {count:,} abscissas are off by up to {shift:.2g}, as "
            "dataset 58 holds six digits.",
            field=field.name,
            shift=float(shifts.max()),
        )
        yield Notice("rounded", shifted, message, field_names=(field.name,), remedy=_AS_TABLE)


def _gap_notices(field: Field) -> Iterator[Notice]:
    """The notice for curves whose node has no value at some steps."""
    layout_steps = dict.fromkeys(map(field.layout_step, field.steps))
    if len(layout_steps) == 1:
        return
    nodes = entities_of(field)
    step_counts = np.zeros((len(nodes), len(field.components)), np.int32)
    for step in layout_steps:
        for patch in field.patches(step):
            present = [slot not in patch.absent for slot in range(len(field.components))]
            step_counts[np.searchsorted(nodes, patch.entities)] += present
    count = int(((step_counts > 0) & (step_counts < len(layout_steps))).sum())
    if count:
        message = say_count(
            count,
            "{count:,} curve of {field} has fewer points, as it has no value at some steps.",
            "{count:,} curves of {field} have fewer points, as they have no value at some steps.",
            field=field.name,
        )
        yield Notice("short-curves", count, message, loss=False, field_names=(field.name,))
