"""Check what changed in a concept between the call that stored it and the call to replay."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence

from resuport.commands.language import glossary
from resuport.commands.language.common_keywords import is_chosen
from resuport.commands.language.result_origin import (
    Computation,
    adds_unknown_fields,
    changes_between,
    computed_names,
)
from resuport.commands.matching.merging import steps_of_all
from resuport.commands.matching.printed_concepts import PrintedConcept
from resuport.commands.matching.stored_coverage import StoredCopy
from resuport.commands.script.values import Change
from resuport.errors import SelectionError
from resuport.messages import listed, say
from resuport.model.notice import Notice
from resuport.model.step import Step
from resuport.selection.parts import Steps
from resuport.selection.selection import Selection

_MADE_BY_SOLVERS = ("SIEF_ELGA", "VARI_ELGA", "STRX_ELGA", "SIEF_ELGA_DEPL")


class ConceptHistory:
    """A concept's changes, for a call at some `position` that chooses some `steps`."""

    def __init__(self, printed: PrintedConcept, position: int, steps: Steps | None = None) -> None:
        self._steps = steps
        self._printed = printed
        self._concept = printed.concept
        self._position = position

    def computations(self, name: str, position: int | None = None) -> list[Computation]:
        """Return each computation of a field before the call, or before another position."""
        last = position or self._position
        computations = self._printed.computations.get(name, [])
        count = bisect_right(computations, last, key=lambda each: each.change.position)
        return computations[:count]

    def computed_names(self) -> list[str]:
        """Return the names of the fields that were computed before the call."""
        return [name for name in self._printed.computations if self.computations(name)]

    def is_computed_later(self, name: str) -> bool:
        """Whether a field did not exist yet at the time of the call."""
        from_solver = self._concept.command in glossary.ANALYSES
        if not from_solver or name in _MADE_BY_SOLVERS or self.computations(name):
            return False
        if name not in self._printed.computations:
            return False
        earlier = changes_between(self._concept, 0, self._position)
        return all(computed_names(change) is not None for change in earlier)

    def is_computed_differently(self, copy: StoredCopy) -> bool:
        """Whether a field was computed in another way between its storing and the call."""
        wanted = self.computations(copy.name)
        if not wanted:
            return False
        for step in self._chosen(copy.field.steps):
            for coverage in copy.coverages:
                for med_block in coverage.blocks_by_step[step]:
                    stored = self.computations(copy.name, med_block.position)
                    if len(stored) != len(wanted) and _differ_at(step, stored, wanted):
                        return True
        return False

    def missed_computation(
        self, copies: Sequence[StoredCopy], every: Sequence[StoredCopy]
    ) -> Computation | None:
        """Return a command that computed more steps of a field after it was stored.

        `copies` are those of the field, and `every` those of all the concept's fields.
        """
        positions = [med_block.position for copy in copies for med_block in copy.med_blocks]
        if not positions:
            return None
        name = copies[0].name
        later = self.computations(name)[len(self.computations(name, max(positions))) :]
        if not later:
            return None
        held = {step.order for step in steps_of_all([copy.field for copy in copies])}
        known = self._chosen(steps_of_all([copy.field for copy in every]))
        lacking = [step for step in known if step.order not in held]
        if not lacking:
            return None
        for computation in later:
            if computation.settings is not None and any(map(computation.covers, lacking)):
                return computation
        return None

    def _chosen(self, steps: Sequence[Step]) -> list[Step]:
        return [step for step in steps if is_chosen(step, self._steps)]

    def is_trusted(self, copy: StoredCopy) -> bool:
        """Whether nothing changed the concept's values in place since a copy was stored."""
        return self._doubt(copy) is None

    def is_current(self, copy: StoredCopy) -> bool:
        """Whether a copy surely has the values that the concept had at the time of the call."""
        return self.is_trusted(copy) and not self.is_computed_differently(copy)

    def trusted(self, copies: Sequence[StoredCopy]) -> list[StoredCopy]:
        """Return the trusted copies. Raise an error with the reason if there is none."""
        trusted = [copy for copy in copies if self.is_trusted(copy)]
        if not trusted:
            raise SelectionError(self._doubt(copies[0]) or "")
        return trusted

    def _doubt(self, copy: StoredCopy) -> str | None:
        if copy.doubt:
            return copy.doubt
        changes = self._printed.value_changes
        if not changes:
            return None
        positions = [med_block.position for med_block in copy.med_blocks] or self._printed.positions
        first = min([self._position, *positions])
        last = max([self._position, *positions])
        for change in changes:
            if first < change.position <= last:
                return say(
                    "line {line} changes the values of {name} between this call and the one that "
                    "stored them, so the stored values may not be the ones asked for",
                    line=change.line,
                    name=self._concept.name,
                )
        return None

    def notices(self, selection: Selection, copies: Sequence[StoredCopy]) -> list[Notice]:
        """Return the notices for a call that asks for all fields or all steps."""
        if selection.steps is not None and selection.fields is not None:
            return []
        med_blocks = self._printed.med_blocks
        if not med_blocks or not any(copy.coverages for copy in copies):
            return []
        last_stored = med_blocks[-1].position
        since = changes_between(self._concept, last_stored, self._position)
        later = changes_between(self._concept, self._position, last_stored)
        notices = []
        missed = [change for change in since if _adds_to(selection, change)]
        if missed:
            notices.append(self.added_since(missed[0]))
        steps_to_come = [change for change in later if change.command in glossary.ADDING_STEPS]
        if steps_to_come and selection.steps is None:
            notices.append(self._added_later(steps_to_come[0]))
        if selection.fields is None:
            notices += self._some_fields(copies)
        return notices

    def added_since(self, change: Change) -> Notice:
        """Return the loss of what a command added after the concept was last stored."""
        message = say(
            "Line {line} adds steps or fields to {name} after it was stored, so the source "
            "lacks them.",
            line=change.line,
            name=self._concept.name,
        )
        return Notice("stored-earlier", 1, message)

    def _added_later(self, change: Change) -> Notice:
        message = say(
            "Line {line} adds steps to {name} after this call. They are written too.",
            line=change.line,
            name=self._concept.name,
        )
        return Notice("stored-later", 1, message, loss=False)

    def _some_fields(self, copies: Sequence[StoredCopy]) -> list[Notice]:
        if not all(copy.coverages for copy in copies):
            return []
        # A result that CALC_CHAMP made has only the named fields, and each has its own notice.
        if self._concept.command == "CALC_CHAMP":
            return []
        med_blocks = self._printed.med_blocks
        files = set()
        for copy in copies:
            files |= {coverage.med_blocks[0].file for coverage in copy.coverages}
        whole = [med_block for med_block in med_blocks if med_block.fields is None]
        if files <= {med_block.file for med_block in whole if "fields" not in med_block.unknown}:
            return []
        names = list(dict.fromkeys(copy.name for copy in copies))
        message = say(
            "The call asks for all fields of {name}, but line {line} stored only {fields}.",
            name=self._concept.name,
            line=next(copies[0].med_blocks).line,
            fields=listed(names),
        )
        return [Notice("stored-fields", len(names), message)]


def _differ_at(step: Step, first: list[Computation], second: list[Computation]) -> bool:
    """Whether two series of commands give a field different values at a step."""
    one = next((computation for computation in reversed(first) if computation.covers(step)), None)
    other = next(
        (computation for computation in reversed(second) if computation.covers(step)), None
    )
    return one is not None and other is not None and not one.is_like(other)


def _adds_to(selection: Selection, change: Change) -> bool:
    """Whether a command adds steps or fields of which a call asks for all."""
    if change.command in glossary.ADDING_STEPS:
        return selection.steps is None
    return selection.fields is None and adds_unknown_fields(change)
