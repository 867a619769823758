"""Results as the solver had them, put back together from fields that were stored under new names.

Titles then give the concept and the symbolic name, and writers know a reaction from a displacement.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from resuport.commands.copies import Copy
from resuport.commands.merging import MergedCopy, StepTable, steps_of_all
from resuport.commands.picks import Pick, Picked
from resuport.commands.step_names import load_cases_of, with_load_cases
from resuport.commands.values import ConceptKey
from resuport.model.field import Field
from resuport.model.naming import distinct
from resuport.model.result import Result
from resuport.model.study import Study
from resuport.operations.complex_values import joined_as_complex


@dataclass(frozen=True)
class Restored:
    """A study for one file, with what each block picks from it in place of its first picks."""

    study: Study
    blocks: dict[Picked, Picked]

    def moved(self, block: Picked | None) -> Picked | None:
        """A block as it picks from this study."""
        if block is None:
            return None
        return self.blocks.get(block, block)


def restored(study: Study, blocks: Sequence[Picked]) -> Restored:
    """The blocks of one file, on results that bear their concepts' names."""
    by_owner: dict[ConceptKey | Result, list[Picked]] = {}
    for block in blocks:
        by_owner.setdefault(_owner(block), []).append(block)
    renamed = [group for group in by_owner.values() if any(map(_is_renamed, group))]
    if not renamed:
        return Restored(study, {})
    moved = {block for group in renamed for block in group}
    kept = _results_of(block for block in blocks if block not in moved)
    names = distinct(map(_name_for, renamed), taken=[result.name for result in kept])
    results = list(kept)
    new_blocks: dict[Picked, Picked] = {}
    for name, group in zip(names, renamed, strict=True):
        rebuilt = _RebuiltResult(name, group)
        results.append(rebuilt.result)
        new_blocks |= {block: rebuilt.moved(block) for block in group}
    return Restored(replace(study, results=tuple(results)), new_blocks)


def _owner(block: Picked) -> ConceptKey | Result:
    """Lone fields share their result."""
    if block.result.lone:
        return block.result
    return block.concept.key


def _name_for(group: Sequence[Picked]) -> str:
    if group[0].result.lone:
        return group[0].result.name
    return group[0].concept.name


def _is_renamed(block: Picked) -> bool:
    if block.from_parent or load_cases_of(block.concept):
        return True
    return any(has_new_name(copy) for copy in block.copies)


def has_new_name(copy: Copy) -> bool:
    """Whether the source holds a field under another name than its default one."""
    if isinstance(copy, MergedCopy):
        return True
    return any(store.new_names or store.result_name for store in copy.stores)


def _results_of(blocks: Iterable[Picked]) -> list[Result]:
    results = []
    for block in blocks:
        results += [block.result, *(copy.result for copy in block.copies)]
    return list(dict.fromkeys(results))


@dataclass(frozen=True)
class _Origin:
    """The fields of the source behind one field of a rebuilt result."""

    real: tuple[Field, ...]
    imaginary: tuple[Field, ...] = ()


def _origin(copy: Copy, imaginary: Copy | None) -> _Origin:
    if imaginary is None:
        return _Origin(_stored_fields(copy))
    return _Origin(_stored_fields(copy), _stored_fields(imaginary))


def _stored_fields(copy: Copy) -> tuple[Field, ...]:
    if isinstance(copy, MergedCopy):
        return tuple(member.field for member in copy.members)
    return (copy.field,)


class _RebuiltResult:
    """The result that holds all that some blocks take of one concept."""

    def __init__(self, name: str, blocks: Sequence[Picked]) -> None:
        self._steps = StepTable(blocks[0].result)
        self._fields: dict[_Origin, Field] = {}
        picks = [pick for block in blocks for pick in block.picks]
        # Of several parts in one file, the complex field or else the real part has the name.
        picks.sort(key=lambda pick: (not pick.imaginary, pick.copy.part not in (None, "real")))
        for pick in picks:
            self._add(pick.copy, pick.imaginary)
        for block in blocks:
            for copy in block.table_copies:
                self._add(copy, None)
        fields = tuple(self._fields.values())
        result = replace(blocks[0].result, name=name, steps=steps_of_all(fields), fields=fields)
        self.result = with_load_cases(result, blocks[0].concept)

    def _add(self, copy: Copy, imaginary: Copy | None) -> None:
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

    def moved(self, block: Picked) -> Picked:
        picks = tuple(self._moved_pick(pick) for pick in block.picks)
        return replace(block, result=self.result, picks=picks)

    def _moved_pick(self, pick: Pick) -> Pick:
        field = self._fields[_origin(pick.copy, pick.imaginary)]
        copy = Copy(field.name, self.result, field, part=pick.copy.part)
        return replace(pick, copy=copy, imaginary=None)
