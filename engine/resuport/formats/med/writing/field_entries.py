"""Name the fields of a plan, and group them into the fields of a MED file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from resuport.errors import SelectionError
from resuport.formats.med.stored_names import RESULT_WIDTH
from resuport.formats.med.tables import NO_STEP, StepKey
from resuport.formats.writing.timeline import FieldState
from resuport.messages import say, say_count
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.planning.plan import Plan, ResultBlock
from resuport.planning.resolve.fields import named


def key_of(result: Result, step: Step) -> StepKey:
    """The NDT and NOR under which a step is written."""
    if result.lone:
        return NO_STEP
    if step.iteration is None:
        return StepKey(step.order, step.order)
    return StepKey(step.order, step.iteration)


@dataclass
class MedField:
    """One MED field. It joins fields that have the same name and components and do not overlap."""

    name: str
    mesh: Mesh
    first: Field
    time_unit: str
    steps: dict[StepKey, list[FieldState]] = field(default_factory=dict)

    def accepts(self, block: ResultBlock, other: Field) -> bool:
        """Whether a field of that name can join."""
        if block.mesh is not self.mesh:
            return False
        if other.components != self.first.components or other.dtype != self.first.dtype:
            return False
        for step in other.steps:
            for held in self.steps.get(key_of(block.result, step), ()):
                if held.field.location == other.location or held.step.value != step.value:
                    return False
        return True

    def add(self, block: ResultBlock, other: Field) -> None:
        """Add a field."""
        for step in other.steps:
            self.steps.setdefault(key_of(block.result, step), []).append(FieldState(other, step))


def entries_of(plan: Plan) -> list[MedField]:
    """The MED fields of a plan. Their names may still be too long, or not distinct."""
    entries: list[MedField] = []
    for block in plan.blocks:
        for name, own in zip(field_names(block), block.result.fields, strict=True):
            same_name = (entry for entry in entries if entry.name == name)
            entry = next((entry for entry in same_name if entry.accepts(block, own)), None)
            if entry is None:
                entry = MedField(name, block.mesh, own, block.result.time_unit)
                entries.append(entry)
            entry.add(block, own)
    return entries


def field_names(block: ResultBlock) -> list[str]:
    """The wanted MED name of each field of a block."""
    given = block.options["med_field_name"]
    if isinstance(given, tuple) and given:
        return _given_names(block, given)
    result_name = block.options["med_result_name"]
    if result_name:
        prefix = str(result_name)[:RESULT_WIDTH].ljust(RESULT_WIDTH, "_")
        return [prefix + own.name for own in block.result.fields]
    return [own.stored_name for own in block.result.fields]


def _given_names(block: ResultBlock, given: Sequence[str]) -> list[str]:
    """The user's new name for each field. They are in the order in which the fields were chosen."""
    fields = block.result.fields
    asked = block.selection.fields or [own.stored_name for own in fields]
    new_names: dict[Field, str] = {}
    for old, new in zip(asked, given, strict=False):
        new_names |= dict.fromkeys(named(old, fields), new)
    if len(given) != len(asked) or len(new_names) < len(fields):
        message = say(
            "{names} given, for {fields}; give one name for each field",
            names=say_count(len(given), "{count:,} new name", "{count:,} new names"),
            fields=say_count(max(len(asked), len(fields)), "{count:,} field", "{count:,} fields"),
        )
        raise SelectionError(message, "med_field_name")
    return [new_names[own] for own in fields]
