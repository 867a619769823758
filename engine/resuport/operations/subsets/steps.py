"""A field at the chosen steps. Steps with the same layout are found here, once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from resuport.messages import say, say_count
from resuport.model.arrays import Indices
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.model.step import Step
from resuport.operations.notices import FieldWithNotices
from resuport.operations.patches import without_empty_steps


def at_steps(field: Field, chosen: Sequence[Step]) -> FieldWithNotices:
    """The field at those of the chosen steps that hold it. No other step is read."""
    stored = set(field.steps)
    steps = tuple(step for step in chosen if step in stored)
    kept = replace(field, steps=steps, same_layout=_same_layouts(field, steps))
    kept = without_empty_steps(kept)
    notices = [*_source_notices(kept), *_missing_steps(kept, len(chosen))]
    return FieldWithNotices(kept, tuple(notices))


def _same_layouts(field: Field, steps: Sequence[Step]) -> dict[Step, Step]:
    first_with: dict[tuple[object, ...], Step] = {}
    # A layout identifies arrays by id, so they are kept alive to keep their ids unique.
    alive: list[Indices] = []
    same = {}
    for step in steps:
        patches = field.patches(step)
        layout = tuple([patch.layout for patch in patches])
        same[step] = first_with.setdefault(layout, step)
        if same[step] is step:
            alive.extend(patch.entities for patch in patches)
    return same


def _missing_steps(field: Field, chosen: int) -> list[Notice]:
    missing = chosen - len(field.steps)
    if not missing:
        return []
    message = say_count(
        chosen,
        "{field} is not stored at {missing:,} of the {count:,} chosen step.",
        "{field} is not stored at {missing:,} of the {count:,} chosen steps.",
        field=field.label,
        missing=missing,
    )
    return [Notice("missing-steps", missing, message, loss=False, field_names=(field.name,))]


def _source_notices(field: Field) -> list[Notice]:
    """The reader's notices for these steps."""
    layouts = field.layouts()
    notices = [notice for patch in layouts for notice in patch.notices]
    disputed = max((patch.disputed for patch in layouts), default=0)
    if disputed:
        if field.location == "nodes":
            where = say_count(disputed, "{count:,} node", "{count:,} nodes")
        else:
            where = say_count(disputed, "{count:,} cell", "{count:,} cells")
        message = say(
            "{field} is left out on {where} to which the source gives two different values.",
            field=field.label,
            where=where,
        )
        notices.append(Notice("disputed-values", disputed, message, field_names=(field.name,)))
    return notices
