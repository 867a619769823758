"""The fields that one RESU block wants, each taken from its stored copies or computed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from resuport.commands import glossary
from resuport.commands.calls import Request
from resuport.commands.copies import Copy
from resuport.commands.extent import Shortfall, Wish, is_chosen, spreads_beyond, stored_orders
from resuport.commands.history import History
from resuport.commands.holdings import Holdings
from resuport.commands.lineage import analysis_of, is_complex, parent_of
from resuport.commands.merging import merged, steps_of_all
from resuport.commands.picks import Pick, Picked, Remarks
from resuport.commands.recomputing import Recomputer
from resuport.errors import SelectionError
from resuport.messages import listed, say
from resuport.model.notice import Notice
from resuport.model.quantities import quantity
from resuport.model.result import Result
from resuport.operations.complex_values import joined_as_complex
from resuport.planning.lookup import matches, not_found
from resuport.planning.selection import Part, Region, Steps


class Picker:
    """Picks the fields of one block, which a call prints at some `moment`.

    With `merging`, copies that each hold a share of a field are joined. No selection can name such
    a field in the source, so the picks must then be restored.
    """

    def __init__(self, holdings: Holdings, request: Request, moment: int, merging: bool) -> None:
        assert request.concept is not None
        self._holdings = holdings
        self._concept = request.concept
        self._selection = request.selection
        self._lone = request.lone
        self._request = request
        self._merging = merging
        self._history = History(holdings.printed[self._concept.key], moment, self._selection.steps)
        self._copies = holdings.copies_of(self._concept)
        self._remarks = Remarks()

    def picked(self) -> Picked:
        """The fields, in the order in which the block names them."""
        holders = self._copies or self._parent_copies
        if not holders:
            raise self._holdings.absence(self._concept, self._lone)
        picks = []
        for name in self._wanted_names():
            picks += self._pick(name)
        if self._selection.fields == () and self._selection.options.get("parameter"):
            self._check_table()
        notices = self._remarks.notices() + self._history.notices(self._selection, self._copies)
        picked = Picked(
            concept=self._concept,
            result=holders[0].result,
            picks=tuple(picks),
            notices=tuple(notices),
            from_parent=not self._copies,
        )
        if picks:
            return picked
        steps = self._table_steps(picked.result)
        return replace(picked, table_steps=steps, table_copies=tuple(holders))

    def _table_steps(self, result: Result) -> Steps | None:
        """Fields under new names may share a result with those of another concept."""
        own = steps_of_all([copy.field for copy in self._copies])
        if not own or set(own).issuperset(result.steps):
            return self._selection.steps
        chosen = [step for step in own if is_chosen(step, self._selection.steps)]
        return Steps("order", sorted({step.order for step in chosen}))

    def _check_table(self) -> None:
        """A table of parameters has the steps that some field was stored at, and no others."""
        if not self._copies:
            return
        copies = self._copies
        if all(copy.doubt for copy in copies):
            raise SelectionError(copies[0].doubt or "")
        stored = stored_orders(copy.field for copy in copies)
        for wish in _each_step(self._selection.steps):
            missing = [_step_shortfall(copy, wish) for copy in copies]
            if missing[0] and all(missing):
                shortfall = replace(missing[0], stored=stored)
                self._remarks.add_shortfalls(self._concept.name, [shortfall])

    def _wanted_names(self) -> list[str]:
        stored = self._stored_names()
        if self._selection.fields is None:
            names = [name for name in stored if not self._history.is_made_later(name)]
            if not self._request.names_variables:
                names = [name for name in names if not _is_named_copy(name, stored)]
            return list(dict.fromkeys([*names, *self._history.made_names()]))
        names = []
        for name in self._selection.fields:
            by_stored_name = [copy.name for copy in self._copies if copy.field.stored_name == name]
            names += matches(name, stored) or by_stored_name or [name]
            if name + glossary.NAMED_COPY in stored and self._takes_named_copies():
                names.append(name + glossary.NAMED_COPY)
        return list(dict.fromkeys(names))

    def _takes_named_copies(self) -> bool:
        """Whether the block writes internal variables a second time, with named components."""
        is_renamed = "med_field_name" in self._selection.options
        return self._request.names_variables and not is_renamed and not self._selection.components

    def _stored_names(self) -> list[str]:
        return list(dict.fromkeys(copy.name for copy in self._copies))

    def _pick(self, name: str) -> list[Pick]:
        copies = [copy for copy in self._copies if copy.name == name]
        current = [copy for copy in copies if not self._is_of_other_making(copy)]
        makings = self._history.makings(name)
        if current:
            missed = self._history.missed_making(current, self._copies)
            if missed and all(map(self._recomputer.input_for, makings)):
                return self._recomputer.picks(makings)
            if missed:
                self._remarks.add(self._history.added_since(missed.change))
            return [self._stored_pick(name, self._history.trusted(current))]
        if makings:
            return self._recomputer.picks(makings)
        cause = not_found(say("field"), name, self._stored_names())
        message = say("Skipped: {cause}.", cause=cause)
        self._remarks.add(Notice("unknown-name", 1, message, field_names=(name,)))
        return []

    def _is_of_other_making(self, copy: Copy) -> bool:
        """With no MED call to tell, a nodal field that goes past the making's cells is another."""
        if copy.extents or copy.doubt:
            return self._history.is_of_other_making(copy)
        makings = self._history.makings(copy.name)
        if (
            not makings
            or not (makings[-1].groups or makings[-1].cells)
            or copy.field.location != "nodes"
        ):
            return False
        if self._recomputer.input_for(makings[-1]) is None:
            return False
        entry = self._holdings.entry_of(copy)
        return spreads_beyond(
            copy.field, entry, Region(cell_groups=makings[-1].groups, cells=makings[-1].cells)
        )

    def _stored_pick(self, name: str, copies: list[Copy]) -> Pick:
        wish = Wish(self._components_for(copies), self._selection.steps, self._selection.region)
        best = {part: self._best(own, wish) for part, own in _by_part(copies).items()}
        pick = self._with_part(name, best)
        for copy in filter(None, (pick.imaginary, pick.copy)):
            self._remarks.add_shortfalls(name, copy.shortfalls(wish))
        return pick

    def _with_part(self, name: str, best: dict[Part | None, Copy]) -> Pick:
        """The part that is asked for: stored as it is, or taken from the complex field."""
        wanted = self._selection.part
        steps = self._selection.steps
        whole = best.get(None)
        if whole and whole.field.is_complex:
            return Pick(name=name, copy=whole, steps=steps, part=wanted)
        if wanted and wanted in best:
            return Pick(name=name, copy=best[wanted], steps=steps)
        real = best.get("real") or whole
        if real is None:
            raise SelectionError(_other_part(name, list(best.values())))
        pick = Pick(name=name, copy=real, steps=steps, part=wanted)
        if wanted == "real":
            return pick
        if "imag" in best:
            # Parts that do not fit are refused here, where the call is known.
            joined_as_complex(real.field, best["imag"].field)
            return replace(pick, imaginary=best["imag"])
        if not self._is_part(real):
            return pick
        if wanted:
            raise SelectionError(_other_part(name, list(best.values())))
        line = next((store.line for store in real.stores), 0)
        self._remarks.add_shortfalls(name, [Shortfall("part", line)])
        return pick

    def _is_part(self, copy: Copy) -> bool:
        """Whether a copy that holds real values stands for complex ones."""
        if is_complex(self._concept):
            return True
        return copy.part is not None and analysis_of(self._concept) not in ("static", "transient")

    def _best(self, copies: list[Copy], wish: Wish) -> Copy:
        """The copy that holds all that is wanted; else all of them together."""

        def rank(copy: Copy) -> tuple[int, int, int]:
            missing = len(copy.shortfalls(wish))
            return missing, -len(copy.field.components), -len(copy.field.steps)

        best = min(copies, key=rank)
        if self._merging and best.shortfalls(wish):
            return merged(sorted(copies, key=_fullest_first))
        return best

    def _components_for(self, copies: list[Copy]) -> Sequence[str]:
        """The block's components, less those that belong to another quantity of the result."""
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
                inputs.append(self._best([copy for copy in whole if copy.name == name], Wish()))
        return Recomputer(inputs, self._selection, self._remarks)

    def _is_whole(self, copy: Copy) -> bool:
        return copy.field.is_complex or (copy.part in (None, "real") and not self._is_part(copy))

    @cached_property
    def _parent_copies(self) -> list[Copy]:
        parent = parent_of(self._concept)
        while parent and parent.key in self._holdings.printed:
            copies = self._holdings.copies_of(parent)
            if copies:
                history = History(self._holdings.printed[parent.key], self._concept.moment)
                return [copy for copy in copies if history.is_current(copy)]
            parent = parent_of(parent)
        return []


def _is_named_copy(name: str, stored: list[str]) -> bool:
    return name.endswith(glossary.NAMED_COPY) and name.removesuffix(glossary.NAMED_COPY) in stored


def _by_part(copies: list[Copy]) -> dict[Part | None, list[Copy]]:
    by_part: dict[Part | None, list[Copy]] = {}
    for copy in copies:
        by_part.setdefault(copy.part, []).append(copy)
    return by_part


def _fullest_first(copy: Copy) -> tuple[int, int]:
    first_stored = min((store.moment for store in copy.stores), default=0)
    return -len(copy.field.components), first_stored


def _each_step(steps: Steps | None) -> list[Wish]:
    if steps is None:
        return [Wish()]
    return [Wish(steps=replace(steps, values=[value])) for value in steps.values]


def _step_shortfall(copy: Copy, wish: Wish) -> Shortfall | None:
    return next((each for each in copy.shortfalls(wish) if each.aspect == "steps"), None)


def _other_part(name: str, copies: list[Copy]) -> str:
    words = {part: word for word, part in glossary.PARTS.items()}
    return say(
        "the source holds {name} only with PARTIE={parts}, and the call needs another part",
        name=name,
        parts=listed(repr(words[copy.part or "real"]) for copy in copies),
    )
