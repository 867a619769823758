"""The fields that one RESU block wants, each taken from its best stored copy or computed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from resuport.commands import glossary
from resuport.commands.computing import inputs_for
from resuport.commands.copies import Copy
from resuport.commands.extent import Shortfall, Wish, is_chosen, spreads_beyond, stored_orders
from resuport.commands.history import History
from resuport.commands.holdings import Holdings
from resuport.commands.lineage import Making, analysis_of, parent_of
from resuport.commands.values import Concept
from resuport.errors import SelectionError
from resuport.messages import listed, say
from resuport.model.notice import Notice
from resuport.model.quantities import quantity
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.planning.lookup import matches, not_found
from resuport.planning.selection import WHOLE_MODEL, Part, Region, Selection, Steps


@dataclass(frozen=True, kw_only=True)
class Pick:
    """One field that a block gets.

    - `name` is the block's word for it, and `token` the source's.
    - `copy` holds its values or, if `compute_on` is not None, those that it is computed from.
    - `imaginary` is the copy to join to it. `part` is what is still to be taken of the values.
    """

    name: str
    token: str
    copy: Copy
    steps: Steps | None
    part: Part | None = None
    imaginary: Copy | None = None
    compute_on: tuple[str, ...] | None = None


class Picker:
    """Picks the fields of one block. `notices` then says what is missing or computed."""

    def __init__(
        self, holdings: Holdings, concept: Concept, selection: Selection, moment: int
    ) -> None:
        self.notices: list[Notice] = []
        self._holdings = holdings
        self._concept = concept
        self._selection = selection
        self._history = History(holdings.printed[concept.key], moment)
        self._copies = holdings.copies_of(concept)
        self._shortfalls: dict[Shortfall, list[str]] = defaultdict(list)

    def result(self) -> Result | None:
        """The result of the source that has the concept's steps."""
        return next((copy.result for copy in self._copies or self._parent_copies()), None)

    def picks(self) -> list[Pick]:
        """The fields, in the order in which the block names them."""
        picks = []
        for name in self._wanted_names():
            picks += self._pick(name)
        if self._selection.fields == () and self._selection.options.get("parameter"):
            self._note_table()
        for shortfall, names in self._shortfalls.items():
            self.notices.append(shortfall.notice(list(dict.fromkeys(names))))
        self.notices += self._history.notices(self._selection, self._copies)
        return picks

    def table_steps(self) -> Steps | None:
        """The steps of a block with no field. Fields under new names may share a result."""
        result = self.result()
        own: set[Step] = set()
        for copy in self._copies:
            own.update(copy.field.steps)
        if result is None or not own or own.issuperset(result.steps):
            return self._selection.steps
        chosen = [step for step in own if is_chosen(step, self._selection.steps)]
        return Steps("order", sorted({step.order for step in chosen}))

    def _note_table(self) -> None:
        """A table of parameters has the steps that some field was stored at, and no others."""
        doubts = [copy.doubt for copy in self._copies if copy.doubt]
        if doubts and len(doubts) == len(self._copies):
            raise SelectionError(doubts[0])
        if self._copies:
            self._note_missing_steps(self._concept.name, self._copies)

    def _wanted_names(self) -> list[str]:
        stored = list(dict.fromkeys(copy.name for copy in self._copies))
        if self._selection.fields is None:
            names = [name for name in stored if not self._history.is_made_later(name)]
            return list(dict.fromkeys([*names, *self._history.made_names()]))
        names = []
        for name in self._selection.fields:
            by_stored_name = [copy.name for copy in self._copies if copy.field.stored_name == name]
            names += matches(name, stored) or by_stored_name or [name]
        return list(dict.fromkeys(names))

    def _pick(self, name: str) -> list[Pick]:
        copies = [copy for copy in self._copies if copy.name == name]
        current = [copy for copy in copies if not self._is_of_other_making(copy)]
        if current:
            return self._stored_picks(name, self._history.trusted(current))
        makings = self._history.makings(name)
        if makings:
            return self._computed_picks(name, makings)
        known = list(dict.fromkeys(copy.name for copy in self._copies))
        message = say("Skipped: {cause}.", cause=not_found(say("field"), name, known))
        self.notices.append(Notice("unknown-name", 1, message, field_names=(name,)))
        return []

    def _is_of_other_making(self, copy: Copy) -> bool:
        """With no MED call to tell, a nodal field that goes past the making's cells is another."""
        if copy.extents or copy.doubt:
            return self._history.is_of_other_making(copy)
        makings = self._history.makings(copy.name)
        if not makings or not makings[-1].groups or copy.field.location != "nodes":
            return False
        if self._input(makings[-1]) is None:
            return False
        entry = self._holdings.entry_of(copy)
        return spreads_beyond(copy.field, entry, Region(cell_groups=makings[-1].groups))

    def _stored_picks(self, name: str, copies: list[Copy]) -> list[Pick]:
        """A field may be stored step by step, each under its own name, as load cases often are."""
        steps = self._selection.steps
        wish = Wish(self._components_for(copies), steps, self._selection.region)
        shares = _shares_by_step(copies, steps)
        if len(shares) < 2:
            return [self._stored(name, copies, wish)]
        self._note_missing_steps(name, copies)
        picks = []
        for holders, orders in shares.items():
            share = replace(wish, steps=Steps("order", orders))
            picks.append(self._stored(name, list(holders), share))
        return picks

    def _note_missing_steps(self, name: str, copies: list[Copy]) -> None:
        """Steps are missing only if every copy lacks them."""
        wishes = [Wish()]
        steps = self._selection.steps
        if steps:
            wishes = [Wish(steps=replace(steps, values=[value])) for value in steps.values]
        for wish in wishes:
            missing = [_step_shortfall(copy, wish) for copy in copies]
            if missing[0] and all(missing):
                stored = stored_orders(each.field for each in copies)
                self._shortfalls[replace(missing[0], stored=stored)].append(name)

    def _stored(self, name: str, copies: list[Copy], wish: Wish) -> Pick:
        """The part that is asked for: stored as it is, or taken from the complex field."""
        wanted = self._selection.part
        best = self._best_by_part(copies, wish)
        whole = best.get(None)
        real = best.get("real") or whole
        if whole and whole.field.is_complex:
            return self._taken(name, whole, wish, part=wanted)
        if wanted and wanted in best:
            return self._taken(name, best[wanted], wish)
        if real and "imag" in best and wanted != "real":
            self._note_shortfalls(name, best["imag"], wish)
            pick = self._taken(name, real, wish, part=wanted)
            return replace(pick, token=real.field.stored_name, imaginary=best["imag"])
        if real and (wanted in (None, "real") or not self._is_part(real)):
            if wanted is None and self._is_part(real):
                line = next((store.line for store in real.stores), 0)
                self._shortfalls[Shortfall("part", line)].append(name)
            return self._taken(name, real, wish, part=wanted)
        raise SelectionError(_other_part(name, list(best.values())))

    def _is_part(self, copy: Copy) -> bool:
        """Whether a copy that holds real values stands for complex ones."""
        analysis = analysis_of(self._concept)
        if analysis in ("static", "transient"):
            return False
        return copy.part is not None or analysis == "frequency"

    def _best_by_part(self, copies: list[Copy], wish: Wish) -> dict[Part | None, Copy]:
        def rank(copy: Copy) -> tuple[int, int, int]:
            missing = len(copy.shortfalls(wish))
            return missing, -len(copy.field.components), -len(copy.field.steps)

        best: dict[Part | None, Copy] = {}
        for copy in sorted(copies, key=rank):
            best.setdefault(copy.part, copy)
        return best

    def _components_for(self, copies: list[Copy]) -> Sequence[str]:
        """The block's components, less those that belong to another quantity of the result."""
        own = quantity(copies[0].field)
        foreign: set[str] = set()
        for other in self._copies:
            if other.name != copies[0].name and quantity(other.field) != own:
                foreign.update(other.field.components)
        wanted = [name for name in self._selection.components if name not in foreign]
        if self._selection.components and not wanted:
            return copies[0].field.components
        return wanted

    def _taken(self, name: str, copy: Copy, wish: Wish, part: Part | None = None) -> Pick:
        self._note_shortfalls(name, copy, wish)
        return Pick(name=name, token=copy.token, copy=copy, steps=wish.steps, part=part)

    def _note_shortfalls(self, name: str, copy: Copy, wish: Wish) -> None:
        for shortfall in copy.shortfalls(wish):
            self._shortfalls[shortfall].append(name)

    def _parent_copies(self) -> list[Copy]:
        parent = parent_of(self._concept)
        while parent and parent.key in self._holdings.printed:
            copies = self._holdings.copies_of(parent)
            if copies:
                history = History(self._holdings.printed[parent.key], self._concept.moment)
                return [copy for copy in copies if history.is_trusted(copy)]
            parent = parent_of(parent)
        return []

    def _computed_picks(self, name: str, makings: list[Making]) -> list[Pick]:
        """The last making of a field wins on its steps; earlier ones keep the others."""
        picks = []
        taken_orders: set[int] = set()
        for making in reversed(makings):
            source = self._input(making)
            if source is None:
                self.notices.append(_not_computed(making))
                break
            steps = self._steps_of(making, source, taken_orders)
            if steps is None or steps.values:
                picks.append(self._computed_pick(making, source, steps))
            if making.steps is None:
                break
        if not picks and source is not None:
            self.notices.append(_not_at_these_steps(makings[-1]))
        return picks[::-1]

    def _steps_of(self, making: Making, source: Copy, taken_orders: set[int]) -> Steps | None:
        if making.steps is None and not taken_orders:
            return self._selection.steps
        orders = [
            step.order
            for step in source.field.steps
            if is_chosen(step, making.steps) and is_chosen(step, self._selection.steps)
        ]
        new_orders = [order for order in orders if order not in taken_orders]
        taken_orders.update(orders)
        return Steps("order", new_orders)

    def _input(self, making: Making) -> Copy | None:
        if not making.repeatable:
            return None
        own = [copy for copy in self._copies if self._history.is_trusted(copy)]
        usable = [copy for copy in (*own, *self._parent_copies()) if self._is_whole(copy)]
        candidates = inputs_for(making.name, usable)
        wish = self._wish_of(making)
        return min(candidates, key=lambda copy: len(copy.shortfalls(wish)), default=None)

    def _is_whole(self, copy: Copy) -> bool:
        return copy.field.is_complex or (copy.part in (None, "real") and not self._is_part(copy))

    def _wish_of(self, making: Making) -> Wish:
        """A mean at a node needs every cell around it, whatever region is then printed."""
        region = None
        if making.groups:
            region = Region(cell_groups=making.groups)
        return Wish(steps=self._selection.steps or making.steps, region=region)

    def _computed_pick(self, making: Making, source: Copy, steps: Steps | None) -> Pick:
        self._note_shortfalls(source.name, source, self._wish_of(making))
        message = say(
            "The source lacks the {name} that {command} makes on line {line}; "
            "it is computed again.",
            name=making.name,
            command=making.change.command,
            line=making.change.line,
        )
        self.notices.append(Notice("computed", 1, message, False, field_names=(making.name,)))
        return Pick(
            name=making.name,
            token=glossary.modern_name(making.name),
            copy=source,
            steps=steps,
            part=self._selection.part,
            compute_on=making.groups or (WHOLE_MODEL,),
        )


def _shares_by_step(copies: list[Copy], steps: Steps | None) -> dict[tuple[Copy, ...], list[int]]:
    """The chosen order numbers, by the copies that hold them. Empty if one copy holds them all."""
    if len(copies) < 2:
        return {}
    holders: dict[int, list[Copy]] = defaultdict(list)
    for copy in copies:
        for order in {step.order for step in copy.field.steps if is_chosen(step, steps)}:
            holders[order].append(copy)
    shares: dict[tuple[Copy, ...], list[int]] = defaultdict(list)
    for order in sorted(holders):
        shares[tuple(holders[order])].append(order)
    if any(all(copy in share for share in shares) for copy in copies):
        return {}
    return shares


def _step_shortfall(copy: Copy, wish: Wish) -> Shortfall | None:
    return next((each for each in copy.shortfalls(wish) if each.aspect == "steps"), None)


def _other_part(name: str, copies: list[Copy]) -> str:
    words = {part: word for word, part in glossary.PARTS.items()}
    return say(
        "the source holds {name} only with PARTIE={parts}, which does not give what is asked for",
        name=name,
        parts=listed(repr(words[copy.part or "real"]) for copy in copies),
    )


def _not_computed(making: Making) -> Notice:
    message = say(
        "{name} is left out: {command} makes it on line {line}, "
        "and the source holds neither that field nor all that it takes to compute it.",
        name=making.name,
        command=making.change.command,
        line=making.change.line,
    )
    return Notice("unknown-name", 1, message, field_names=(making.name,))


def _not_at_these_steps(making: Making) -> Notice:
    message = say(
        "{name} is left out: line {line} computes it at none of the chosen steps of the source.",
        name=making.name,
        line=making.change.line,
    )
    return Notice("unknown-name", 1, message, field_names=(making.name,))
