"""One field for each dimension of cell. Today's readers refuse a file whose field lies on both beams and solids."""

from __future__ import annotations

from dataclasses import replace

from resuport.model.field import Field, Patch
from resuport.model.notice import Notice
from resuport.model.step import Step
from resuport.planning.plan import Plan


def by_dimension(plan: Plan) -> tuple[Plan, list[Notice]]:
    if plan.options["castem_level"] != "modern":
        return plan, []
    blocks, notices = [], []
    for block in plan.blocks:
        fields = []
        for field in block.result.fields:
            fields += (parts := _parts(field))
            if len(parts) > 1:
                names = ", ".join(part.name for part in parts)
                message = (
                    f"{field.name} lies on cells of several dimensions, and is split into {names}."
                )
                notices.append(Notice("split-field", len(parts), message, loss=False))
        blocks.append(replace(block, result=replace(block.result, fields=tuple(fields))))
    return replace(plan, blocks=tuple(blocks)), notices


def _dimension(patch: Patch) -> int:
    return patch.cell_type.dimension if patch.cell_type else 0


def _parts(field: Field) -> list[Field]:
    """The highest dimension keeps the field's name; the others are named like SI1D."""
    present = {step: set(map(_dimension, field.patches(step))) for step in field.steps}
    dimensions = sorted(set().union(*present.values()), reverse=True)

    def part(dimension: int) -> Field:
        def patches(step: Step) -> tuple[Patch, ...]:
            return tuple(patch for patch in field.patches(step) if _dimension(patch) == dimension)

        name = field.name if dimension == dimensions[0] else f"{field.name[:2]}{dimension}D"
        return replace(
            field,
            name=name,
            steps=tuple(s for s in field.steps if dimension in present[s]),
            patches=patches,
        )

    return [part(dimension) for dimension in dimensions] if len(dimensions) > 1 else [field]
