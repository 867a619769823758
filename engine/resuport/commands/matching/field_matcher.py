"""Match each field of a RESU block to a stored copy, or else to a computation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from resuport.commands.language import glossary
from resuport.commands.language.calls import ResuBlock
from resuport.commands.language.common_keywords import is_chosen
from resuport.commands.language.result_origin import analysis_of, is_complex, parent_of
from resuport.commands.matching.concept_history import ConceptHistory
from resuport.commands.matching.matched_blocks import BlockNotices, MatchedBlock, MatchedField
from resuport.commands.matching.merging import merged, steps_of_all
from resuport.commands.matching.recomputing import Recomputer
from resuport.commands.matching.stored_coverage import (
    Need,
    Omission,
    StoredCopy,
    spreads_beyond,
    stored_orders,
)
from resuport.commands.matching.stored_fields import StoredFields
from resuport.errors import SelectionError
from resuport.messages import listed, say
from resuport.model.notice import Notice
from resuport.model.physics.quantities import quantity
from resuport.model.result import Result
from resuport.operations.pointwise.complex_values import joined_as_complex
from resuport.planning.resolve.lookup import matches, not_found
from resuport.selection.parts import Steps
from resuport.selection.selection import Part


class FieldMatcher:
    """Matches the fields of one block, which a call prints at some `position`.

    With `merging`, copies that each hold a piece of a field are joined. The source has no such
    field, so the block must then go through `restored`.
    """

    def __init__(
        self, stored_fields: StoredFields, resu_block: ResuBlock, position: int, merging: bool
    ) -> None:
        assert resu_block.concept is not None
        self._stored_fields = stored_fields
        self._concept = resu_block.concept
        self._selection = resu_block.selection
        self._resu_block = resu_block
        self._merging = merging
        printed = stored_fields.printed[self._concept.key]
        self._history = ConceptHistory(printed, position, self._selection.steps)
        self._copies = stored_fields.copies_of(self._concept)
        self._notices = BlockNotices()

    def matched_block(self) -> MatchedBlock:
        """Return the block's fields, in the order in which it names them."""
        holders = self._copies or self._parent_copies
        if not holders:
            raise self._stored_fields.missing_error(self._concept, self._resu_block.lone)
        fields = []
        for name in self._wanted_names():
            fields += self._match_field(name)
        if self._selection.fields == () and self._selection.options.get("parameter"):
            self._check_table()
        notices = self._notices.notices() + self._history.notices(self._selection, self._copies)
        matched_block = MatchedBlock(
            concept=self._concept,
            result=holders[0].result,
            fields=tuple(fields),
            notices=tuple(notices),
            from_parent=not self._copies,
        )
        if fields:
            return matched_block
        steps = self._table_steps(matched_block.result)
        return replace(matched_block, table_steps=steps, table_copies=tuple(holders))

    def _table_steps(self, result: Result) -> Steps | None:
        """Return the concept's own steps. Renamed fields of two concepts may share a result."""
        own = steps_of_all([copy.field for copy in self._copies])
        if not own or set(own).issuperset(result.steps):
            return self._selection.steps
        chosen = [step for step in own if is_chosen(step, self._selection.steps)]
        return Steps("order", sorted({step.order for step in chosen}))

    def _check_table(self) -> None:
        """Report the steps of a table of parameters at which no field was stored."""
        if not self._copies:
            return
        copies = self._copies
        if all(copy.doubt for copy in copies):
            raise SelectionError(copies[0].doubt or "")
        stored = stored_orders(copy.field for copy in copies)
        for need in _each_step(self._selection.steps):
            missing = [_step_omission(copy, need) for copy in copies]
            if missing[0] and all(missing):
                omission = replace(missing[0], stored=stored)
                self._notices.add_omissions(self._concept.name, [omission])

    def _wanted_names(self) -> list[str]:
        stored = self._stored_names()
        if self._selection.fields is None:
            names = [name for name in stored if not self._history.is_computed_later(name)]
            if not self._resu_block.names_variables:
                names = [name for name in names if not _is_named_copy(name, stored)]
            return list(dict.fromkeys([*names, *self._history.computed_names()]))
        names = []
        for name in self._selection.fields:
            by_stored_name = [copy.name for copy in self._copies if copy.field.stored_name == name]
            names += matches(name, stored) or by_stored_name or [name]
            if name + glossary.NAMED_COPY in stored and self._takes_named_copies():
                names.append(name + glossary.NAMED_COPY)
        return list(dict.fromkeys(names))

    def _takes_named_copies(self) -> bool:
        """Whether the block writes internal variables a second time, with named components."""
        if "med_field_name" in self._selection.options or self._selection.components:
            return False
        return self._resu_block.names_variables

    def _stored_names(self) -> list[str]:
        return list(dict.fromkeys(copy.name for copy in self._copies))

    def _match_field(self, name: str) -> list[MatchedField]:
        copies = [copy for copy in self._copies if copy.name == name]
        current = [copy for copy in copies if not self._is_computed_differently(copy)]
        computations = self._history.computations(name)
        if current:
            missed = self._history.missed_computation(current, self._copies)
            if missed and all(map(self._recomputer.input_for, computations)):
                return self._recomputer.fields_for(computations)
            if missed:
                self._notices.add(self._history.added_since(missed.change))
            return [self._from_copies(name, self._history.trusted(current))]
        if computations:
            return self._recomputer.fields_for(computations)
        cause = not_found(say("field"), name, self._stored_names())
        message = say("Skipped: {cause}.", cause=cause)
        self._notices.add(Notice("unknown-name", 1, message, field_names=(name,)))
        return []

    def _is_computed_differently(self, copy: StoredCopy) -> bool:
        """Whether a copy was computed in another way than the call asks for.

        If no MED call tells, this is so for a nodal field with values outside CALC_CHAMP's cells.
        """
        if copy.coverages or copy.doubt:
            return self._history.is_computed_differently(copy)
        computations = self._history.computations(copy.name)
        if not computations or copy.field.location != "nodes":
            return False
        last = computations[-1]
        if last.region is None or self._recomputer.input_for(last) is None:
            return False
        return spreads_beyond(copy.field, self._stored_fields.entry_of(copy), last.region)

    def _from_copies(self, name: str, copies: list[StoredCopy]) -> MatchedField:
        need = Need(self._components_for(copies), self._selection.steps, self._selection.region)
        best = {part: self._best(own, need) for part, own in _by_part(copies).items()}
        matched = self._with_part(name, best)
        for copy in filter(None, (matched.imaginary, matched.copy)):
            self._notices.add_omissions(name, copy.omissions(need))
        return matched

    def _with_part(self, name: str, best: dict[Part | None, StoredCopy]) -> MatchedField:
        """Return the part that is asked for, as stored or taken from the complex field."""
        wanted = self._selection.part
        steps = self._selection.steps
        whole = best.get(None)
        if whole and whole.field.is_complex:
            return MatchedField(name=name, copy=whole, steps=steps, part=wanted)
        if wanted and wanted in best:
            return MatchedField(name=name, copy=best[wanted], steps=steps)
        real = best.get("real") or whole
        if real is None:
            raise SelectionError(_other_part(name, list(best.values())))
        matched = MatchedField(name=name, copy=real, steps=steps, part=wanted)
        if wanted == "real":
            return matched
        if "imag" in best:
            # Parts that do not fit are refused here, where the call is known.
            joined_as_complex(real.field, best["imag"].field)
            return replace(matched, imaginary=best["imag"])
        if not self._is_part(real):
            return matched
        if wanted:
            raise SelectionError(_other_part(name, list(best.values())))
        line = next((med_block.line for med_block in real.med_blocks), 0)
        self._notices.add_omissions(name, [Omission("part", line)])
        return matched

    def _is_part(self, copy: StoredCopy) -> bool:
        """Whether a copy with real values is only one part of a complex field."""
        if is_complex(self._concept):
            return True
        return copy.part is not None and analysis_of(self._concept) not in ("static", "transient")

    def _best(self, copies: list[StoredCopy], need: Need) -> StoredCopy:
        """Return the copy that holds all that is needed, or else all the copies joined."""

        def rank(copy: StoredCopy) -> tuple[int, int, int]:
            missing = len(copy.omissions(need))
            return missing, -len(copy.field.components), -len(copy.field.steps)

        best = min(copies, key=rank)
        if self._merging and best.omissions(need):
            return merged(sorted(copies, key=_fullest_first))
        return best

    def _components_for(self, copies: list[StoredCopy]) -> Sequence[str]:
        """Return the block's components, without those of the result's other quantities."""
        own = quantity(replace(copies[0].field, name=copies[0].name))
        foreign: set[str] = set()
        for other in self._copies:
            if quantity(replace(other.field, name=other.name)) != own:
                foreign.update(other.field.components)
        for copy in copies:
            foreign.difference_update(copy.field.components)
        wanted = [name for name in self._selection.components if name not in foreign]
        if self._selection.components and not wanted:
            return copies[0].field.components
        return wanted

    @cached_property
    def _recomputer(self) -> Recomputer:
        own = [copy for copy in self._copies if self._history.is_current(copy)]
        inputs = []
        for copies in (own, self._parent_copies):
            whole = [copy for copy in copies if self._is_whole(copy)]
            for name in dict.fromkeys(copy.name for copy in whole):
                inputs.append(self._best([copy for copy in whole if copy.name == name], Need()))
        return Recomputer(inputs, self._selection, self._notices)

    def _is_whole(self, copy: StoredCopy) -> bool:
        return copy.field.is_complex or (copy.part in (None, "real") and not self._is_part(copy))

    @cached_property
    def _parent_copies(self) -> list[StoredCopy]:
        parent = parent_of(self._concept)
        while parent and parent.key in self._stored_fields.printed:
            copies = self._stored_fields.copies_of(parent)
            if copies:
                printed = self._stored_fields.printed[parent.key]
                history = ConceptHistory(printed, self._concept.position)
                return [copy for copy in copies if history.is_current(copy)]
            parent = parent_of(parent)
        return []


def _is_named_copy(name: str, stored: list[str]) -> bool:
    return name.endswith(glossary.NAMED_COPY) and name.removesuffix(glossary.NAMED_COPY) in stored


def _by_part(copies: list[StoredCopy]) -> dict[Part | None, list[StoredCopy]]:
    by_part: dict[Part | None, list[StoredCopy]] = {}
    for copy in copies:
        by_part.setdefault(copy.part, []).append(copy)
    return by_part


def _fullest_first(copy: StoredCopy) -> tuple[int, int]:
    first_stored = min((med_block.position for med_block in copy.med_blocks), default=0)
    return -len(copy.field.components), first_stored


def _each_step(steps: Steps | None) -> list[Need]:
    if steps is None:
        return [Need()]
    return [Need(steps=replace(steps, values=[value])) for value in steps.values]


def _step_omission(copy: StoredCopy, need: Need) -> Omission | None:
    return next((each for each in copy.omissions(need) if each.aspect == "steps"), None)


def _other_part(name: str, copies: list[StoredCopy]) -> str:
    words = {part: word for word, part in glossary.PARTS.items()}
    return say(
        "the source holds {name} only with PARTIE={parts}, and the call needs another part",
        name=name,
        parts=listed(repr(words[copy.part or "real"]) for copy in copies),
    )
