"""What happened to a concept between the moment when it was stored and that of a call."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence

from resuport.commands import glossary
from resuport.commands.copies import Copy
from resuport.commands.extent import is_chosen
from resuport.commands.lineage import (
    Making,
    adds_unknown_fields,
    changes_between,
    computed_names,
)
from resuport.commands.merging import steps_of_all
from resuport.commands.printed import Printed
from resuport.commands.values import Change
from resuport.errors import SelectionError
from resuport.messages import listed, say
from resuport.model.notice import Notice
from resuport.model.step import Step
from resuport.planning.selection import Selection, Steps

_MADE_BY_SOLVERS = ("SIEF_ELGA", "VARI_ELGA", "STRX_ELGA", "SIEF_ELGA_DEPL")


class History:
    """A concept as a call at some `moment` sees it, at the `steps` that the call chooses."""

    def __init__(self, printed: Printed, moment: int, steps: Steps | None = None) -> None:
        self._steps = steps
        self._printed = printed
        self._concept = printed.concept
        self._moment = moment

    def makings(self, name: str, moment: int | None = None) -> list[Making]:
        """Each time that a field was computed before the call, or before another moment."""
        last = moment or self._moment
        makings = self._printed.makings.get(name, [])
        return makings[: bisect_right(makings, last, key=lambda making: making.change.moment)]

    def made_names(self) -> list[str]:
        """The fields that were computed before the call."""
        return [name for name in self._printed.makings if self.makings(name)]

    def is_made_later(self, name: str) -> bool:
        """Whether a field did not exist yet at the time of the call."""
        from_solver = self._concept.command in glossary.ANALYSES
        if not from_solver or name in _MADE_BY_SOLVERS or self.makings(name):
            return False
        if name not in self._printed.makings:
            return False
        earlier = changes_between(self._concept, 0, self._moment)
        return all(computed_names(change) is not None for change in earlier)

    def is_of_other_making(self, copy: Copy) -> bool:
        """Whether a field was computed again, in another way, between its storing and the call."""
        wanted = self.makings(copy.name)
        for store in copy.stores:
            stored = self.makings(copy.name, store.moment)
            if len(stored) == len(wanted):
                continue
            for step in self._chosen(copy.field.steps):
                if is_chosen(step, store.steps) and _differ_at(step, stored, wanted):
                    return True
        return False

    def missed_making(self, copies: Sequence[Copy], every: Sequence[Copy]) -> Making | None:
        """A command that gave a field more steps after its `copies` were stored.

        `every` holds the copies of all the concept's fields.
        """
        moments = [store.moment for copy in copies for store in copy.stores]
        if not moments:
            return None
        name = copies[0].name
        later = self.makings(name)[len(self.makings(name, max(moments))) :]
        if not later:
            return None
        held = {step.order for step in steps_of_all([copy.field for copy in copies])}
        known = self._chosen(steps_of_all([copy.field for copy in every]))
        lacking = [step for step in known if step.order not in held]
        if not lacking:
            return None
        for making in later:
            if making.settings is not None and any(map(making.covers, lacking)):
                return making
        return None

    def _chosen(self, steps: Sequence[Step]) -> list[Step]:
        return [step for step in steps if is_chosen(step, self._steps)]

    def is_trusted(self, copy: Copy) -> bool:
        """Whether nothing changed the concept's values in place since a copy was stored."""
        return self._doubt(copy) is None

    def is_current(self, copy: Copy) -> bool:
        """Whether a copy surely has the values that the concept had at the time of the call."""
        return self.is_trusted(copy) and not self.is_of_other_making(copy)

    def trusted(self, copies: Sequence[Copy]) -> list[Copy]:
        """The copies that are trusted. If there is none, the error says why."""
        trusted = [copy for copy in copies if self.is_trusted(copy)]
        if not trusted:
            raise SelectionError(self._doubt(copies[0]) or "")
        return trusted

    def _doubt(self, copy: Copy) -> str | None:
        if copy.doubt:
            return copy.doubt
        changes = self._printed.value_changes
        if not changes:
            return None
        moments = [store.moment for store in copy.stores] or self._printed.moments
        first = min([self._moment, *moments])
        last = max([self._moment, *moments])
        for change in changes:
            if first < change.moment <= last:
                return say(
                    "line {line} changes the values of {name} between this call and the one that "
                    "stored them, so the stored values may not be the ones asked for",
                    line=change.line,
                    name=self._concept.name,
                )
        return None

    def notices(self, selection: Selection, copies: Sequence[Copy]) -> list[Notice]:
        """What a call that asks for all fields or all steps misses, or gets too much of."""
        if selection.steps is not None and selection.fields is not None:
            return []
        stores = self._printed.stores
        if not stores or not any(copy.extents for copy in copies):
            return []
        last_stored = stores[-1].moment
        since = changes_between(self._concept, last_stored, self._moment)
        later = changes_between(self._concept, self._moment, last_stored)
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
        """The loss of what a command added after the concept was last stored."""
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

    def _some_fields(self, copies: Sequence[Copy]) -> list[Notice]:
        if not all(copy.extents for copy in copies):
            return []
        # A result that CALC_CHAMP made has only the fields that it names, each accounted for.
        if self._concept.command == "CALC_CHAMP":
            return []
        stores = self._printed.stores
        files = set()
        for copy in copies:
            files |= {extent.stores[0].file for extent in copy.extents}
        whole = [store for store in stores if store.fields is None]
        if files <= {store.file for store in whole if "fields" not in store.unknown}:
            return []
        names = list(dict.fromkeys(copy.name for copy in copies))
        message = say(
            "The call asks for all fields of {name}, but line {line} stored only {fields}.",
            name=self._concept.name,
            line=next(copies[0].stores).line,
            fields=listed(names),
        )
        return [Notice("stored-fields", len(names), message)]


def _differ_at(step: Step, first: list[Making], second: list[Making]) -> bool:
    """Whether two runs of commands leave a field with different values at a step."""
    one = next((making for making in reversed(first) if making.covers(step)), None)
    other = next((making for making in reversed(second) if making.covers(step)), None)
    return one is not None and other is not None and not one.is_like(other)


def _adds_to(selection: Selection, change: Change) -> bool:
    """Whether a command adds something that a call takes without naming it."""
    if change.command in glossary.ADDING_STEPS:
        return selection.steps is None
    return selection.fields is None and adds_unknown_fields(change)
