"""The fields of a plan, with their names in a universal file and their split into datasets."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from resuport.formats.ideas.analysis import AnalysisRecord
from resuport.formats.ideas.stored import UniversalField, stored_fields
from resuport.formats.ideas.writing.lines import COLUMNS, Variant
from resuport.formats.ideas.writing.split import ROOM_FOR_NAMES, FieldPart, split
from resuport.model.field import Field
from resuport.model.naming import ascii_line, ascii_names, distinct
from resuport.model.step import Step
from resuport.planning.plan import Plan, ResultBlock

SHORT_FIELD_PREFIX = "CHAMP DE NOM SYMBOLIQUE  "
"""The start of the sub-title of a field whose name is too long for Code_Aster's usual one."""

LONGEST_NAME = COLUMNS - len(SHORT_FIELD_PREFIX)


@dataclass(frozen=True, eq=False)
class WrittenField:
    """A field of the plan, ready to write.

    - `block` and `field` have the names for the file, and `planned` has those of the plan.
    - `stored` is the source's field of that name, if the source is a universal file.
    - `records` then has its header numbers by step. A computed field takes those of stored fields.
    """

    block: ResultBlock
    field: Field
    planned: Field
    parts: list[FieldPart]
    stored: UniversalField | None
    records: Mapping[Step, AnalysisRecord]


def result_names(plan: Plan) -> dict[str, str]:
    """The name in the file of each result."""
    return ascii_names([block.result.name for block in plan.blocks], LONGEST_NAME)


def written_fields(plan: Plan, block: ResultBlock, variant: Variant) -> list[WrittenField]:
    """The fields of one block, in its order."""
    renamed = _renamed(plan, block)
    stored_by_name = stored_fields(plan.study, block.result.name)
    any_records: dict[Step, AnalysisRecord] = {}
    for source in stored_by_name.values():
        any_records.update(source.records)
    written = []
    for planned, field in zip(block.result.fields, renamed.result.fields, strict=True):
        stored = stored_by_name.get(planned.name)
        records: Mapping[Step, AnalysisRecord] = any_records
        whole = None
        if stored is not None:
            records = stored.records
            if stored.components == planned.components:
                whole = stored
        if block.selection.convert_to:
            records = _for_converted_steps(records, block.result.steps)
        parts = split(field, variant, narrowed=planned.name in block.narrowed, stored=whole)
        written.append(WrittenField(renamed, field, planned, parts, stored, records))
    return written


def _for_converted_steps(
    records: Mapping[Step, AnalysisRecord], steps: Sequence[Step]
) -> dict[Step, AnalysisRecord]:
    """The records for steps whose modal masses and other parameters were converted."""
    by_number = {(step.order, step.iteration): step for step in records}
    converted = {}
    for step in steps:
        stored = by_number.get((step.order, step.iteration))
        if stored is None or stored.value != step.value:
            continue
        old = {"MODAL_MASS": stored.modal_mass, **dict(stored.parameters)}
        new = {"MODAL_MASS": step.modal_mass, **dict(step.parameters)}
        changed = {name: float(new.get(name) or 0) for name in old if old[name] != new.get(name)}
        converted[step] = replace(records[stored], reals={**records[stored].reals, **changed})
    return converted


def _renamed(plan: Plan, block: ResultBlock) -> ResultBlock:
    """The block with names that are ASCII, distinct, and short enough for their lines."""
    # Several selections may draw on one result, and its fields must stay distinct across them.
    siblings: list[Field] = []
    for other in plan.blocks:
        if other.result.name == block.result.name:
            siblings += other.result.fields
    names = ascii_names([field.name for field in siblings], LONGEST_NAME)
    fields = []
    locations = {}
    for field in block.result.fields:
        components = tuple(distinct(field.components, _one_word, ROOM_FOR_NAMES))
        fields.append(replace(field, name=names[field.name], components=components))
        locations[names[field.name]] = block.stored_locations[field.name]
    result = replace(block.result, name=result_names(plan)[block.result.name], fields=tuple(fields))
    return replace(block, result=result, stored_locations=locations)


def _one_word(name: str) -> str:
    return ascii_line(name).replace(" ", "_")
