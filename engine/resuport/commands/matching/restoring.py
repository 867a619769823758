"""Rebuild results under the solver's names, from fields that were stored under new names.

Titles then give the concept and the symbolic name, and writers know a reaction from a displacement.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace

from resuport.commands.language.step_names import load_cases_of, with_load_cases
from resuport.commands.matching.matched_blocks import MatchedBlock, MatchedField
from resuport.commands.matching.merging import MergedCopy, StepTable, steps_of_all
from resuport.commands.matching.stored_coverage import StoredCopy
from resuport.commands.script.values import ConceptKey
from resuport.model.field import Field
from resuport.model.naming import distinct
from resuport.model.result import Result
from resuport.model.study import Study
from resuport.operations.pointwise.complex_values import joined_as_complex


@dataclass(frozen=True)
class Restored:
    """The rebuilt study for one file. `blocks` maps each block to its form in that study."""

    study: Study
    blocks: dict[MatchedBlock, MatchedBlock]

    def moved(self, block: MatchedBlock | None) -> MatchedBlock | None:
        """Return a block with its fields taken from this study."""
        if block is None:
            return None
        return self.blocks.get(block, block)


def restored(study: Study, blocks: Sequence[MatchedBlock]) -> Restored:
    """Rebuild the results that the blocks of one file use, under their concepts' names."""
    by_owner: dict[ConceptKey | Result, list[MatchedBlock]] = {}
    for block in blocks:
        by_owner.setdefault(_owner(block), []).append(block)
    renamed = [group for group in by_owner.values() if any(map(_is_renamed, group))]
    if not renamed:
        return Restored(study, {})
    moved = {block for group in renamed for block in group}
    kept = _results_of(block for block in blocks if block not in moved)
    names = distinct(map(_name_for, renamed), taken=[result.name for result in kept])
    results = list(kept)
    new_blocks: dict[MatchedBlock, MatchedBlock] = {}
    for name, group in zip(names, renamed, strict=True):
        rebuilt = _RebuiltResult(name, group)
        results.append(rebuilt.result)
        new_blocks |= {block: rebuilt.moved(block) for block in group}
    return Restored(replace(study, results=tuple(results)), new_blocks)


def _owner(block: MatchedBlock) -> ConceptKey | Result:
    """Return the key that groups blocks in one result. Lone fields share their result."""
    if block.result.lone:
        return block.result
    return block.concept.key


def _name_for(group: Sequence[MatchedBlock]) -> str:
    if group[0].result.lone:
        return group[0].result.name
    return group[0].concept.name


def _is_renamed(block: MatchedBlock) -> bool:
    if block.from_parent or load_cases_of(block.concept):
        return True
    return any(has_new_name(copy) for copy in block.copies)


def has_new_name(copy: StoredCopy) -> bool:
    """Whether the source holds a field under another name than its default one."""
    if isinstance(copy, MergedCopy):
        return True
    return any(med_block.new_names or med_block.result_name for med_block in copy.med_blocks)


def _results_of(blocks: Iterable[MatchedBlock]) -> list[Result]:
    results = []
    for block in blocks:
        results += [block.result, *(copy.result for copy in block.copies)]
    return list(dict.fromkeys(results))


def _origin(copy: StoredCopy, imaginary: StoredCopy | None) -> Hashable:
    """Return a key made of the source's fields behind one field of a rebuilt result."""
    return _stored_fields(copy), imaginary and _stored_fields(imaginary)


def _stored_fields(copy: StoredCopy) -> tuple[Field, ...]:
    if isinstance(copy, MergedCopy):
        return tuple(member.field for member in copy.members)
    return (copy.field,)


class _RebuiltResult:
    """A new result with every field that some blocks take from one concept."""

    def __init__(self, name: str, blocks: Sequence[MatchedBlock]) -> None:
        self._steps = StepTable(blocks[0].result)
        self._fields: dict[Hashable, Field] = {}
        fields = [matched for block in blocks for matched in block.fields]
        # If a file has several parts, the complex field keeps the name, or else the real part.
        fields.sort(
            key=lambda matched: (
                not matched.imaginary,
                matched.copy.part not in (None, "real"),
            )
        )
        for matched in fields:
            self._add(matched.copy, matched.imaginary)
        for block in blocks:
            for copy in block.table_copies:
                self._add(copy, None)
        rebuilt = tuple(self._fields.values())
        result = replace(blocks[0].result, name=name, steps=steps_of_all(rebuilt), fields=rebuilt)
        self.result = with_load_cases(result, blocks[0].concept)

    def _add(self, copy: StoredCopy, imaginary: StoredCopy | None) -> None:
        origin = _origin(copy, imaginary)
        if origin in self._fields:
            return
        field = copy.field
        if imaginary:
            field = joined_as_complex(field, imaginary.field)
        taken = [each.name for each in self._fields.values()]
        name = copy.name
        if name in taken:
            (name,) = distinct([field.stored_name], taken=taken)
        self._fields[origin] = replace(self._steps.adopt(field), name=name, stored_name=name)

    def moved(self, block: MatchedBlock) -> MatchedBlock:
        fields = tuple(self._moved_field(matched) for matched in block.fields)
        return replace(block, result=self.result, fields=fields)

    def _moved_field(self, matched: MatchedField) -> MatchedField:
        field = self._fields[_origin(matched.copy, matched.imaginary)]
        copy = StoredCopy(field.name, self.result, field, part=matched.copy.part)
        return replace(matched, copy=copy, imaginary=None)
