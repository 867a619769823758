"""Splitting of fields by cell dimension. MEDCoupling refuses one on both beams and solids."""

from __future__ import annotations

from dataclasses import replace

from resuport.formats.writing.derived_names import Stem, is_derived
from resuport.messages import say
from resuport.model.field import Field, Patch
from resuport.model.notice import Notice
from resuport.model.step import Step
from resuport.planning.plan import Plan, ResultBlock


def by_dimension(plan: Plan) -> tuple[Plan, list[Notice]]:
    """The plan with its fields split where the dialect needs it, and a notice for each split."""
    if plan.options["castem_level"] != "modern":
        return plan, []
    blocks = []
    notices = []
    for block in plan.blocks:
        fields = []
        for field in block.result.fields:
            parts = _parts(field, _endings(block, field))
            fields += parts
            if len(parts) > 1:
                notices.append(_split_notice(field, parts))
        blocks.append(replace(block, result=replace(block.result, fields=tuple(fields))))
    return replace(plan, blocks=tuple(blocks)), notices


def _split_notice(field: Field, parts: list[Field]) -> Notice:
    message = say(
        "{field} lies on cells of several dimensions, and is split into {parts}.",
        field=field.name,
        parts=", ".join(part.name for part in parts),
    )
    return Notice("split-field", len(parts), message, loss=False, field_names=(field.name,))


def _dimension(patch: Patch) -> int:
    if patch.cell_type is None:
        return 0
    return patch.cell_type.dimension


def _endings(block: ResultBlock, field: Field) -> str:
    """Return the endings of a derived field's name, such as _SUP. Each part keeps them."""
    if not is_derived(block, field):
        return ""
    return field.name.removeprefix(Stem.of(field.name).text)


def _parts(field: Field, endings: str) -> list[Field]:
    """Split a field by dimension. The highest keeps its name; the others are named like SI1D."""
    dimensions = sorted(set(map(_dimension, field.layouts())), reverse=True)
    if len(dimensions) < 2:
        return [field]
    highest, *others = dimensions
    parts = [_part(field, highest, field.name)]
    return parts + [_part(field, each, f"{field.name[:2]}{each}D{endings}") for each in others]


def _part(field: Field, dimension: int, name: str) -> Field:
    def patches(step: Step) -> tuple[Patch, ...]:
        return tuple(patch for patch in field.patches(step) if _dimension(patch) == dimension)

    steps = tuple(step for step in field.steps if patches(field.layout_step(step)))
    return replace(field, name=name, steps=steps, patches=patches)
