"""The fields that the study made with CALC_CHAMP and the source lacks, picked to be computed."""

from __future__ import annotations

from collections.abc import Sequence

from resuport.commands.computing import inputs_for
from resuport.commands.copies import Copy
from resuport.commands.extent import Wish, is_chosen
from resuport.commands.lineage import Making
from resuport.commands.picks import Pick, Remarks
from resuport.messages import say
from resuport.model.notice import Notice
from resuport.model.step import Step
from resuport.planning.selection import WHOLE_MODEL, Region, Selection, Steps


class Recomputer:
    """Computes a block's fields from `inputs`, the copies that hold whole and trusted values."""

    def __init__(self, inputs: Sequence[Copy], selection: Selection, remarks: Remarks) -> None:
        self._inputs = inputs
        self._selection = selection
        self._remarks = remarks
        self._chosen_steps: dict[Copy, list[Step]] = {}

    def input_for(self, making: Making) -> Copy | None:
        """The copy that a field can be computed from again, if there is one."""
        if not making.repeatable or (making.cells and not self._is_on_own_cells(making)):
            return None
        wish = self._wish_of(making)

        def rank(copy: Copy) -> tuple[int, int]:
            return len(copy.shortfalls(wish)), -len(self._orders(making, copy))

        return min(inputs_for(making.name, self._inputs), key=rank, default=None)

    def picks(self, makings: Sequence[Making]) -> list[Pick]:
        """The last making of a field wins on its steps; earlier ones keep the others."""
        picks: list[Pick] = []
        taken_orders: set[int] = set()
        for making in reversed(makings):
            source = self.input_for(making)
            if source is None:
                self._remarks.add(_not_computed(making))
                return picks
            steps = self._steps_of(making, source, taken_orders)
            if steps is None or steps.values:
                picks.insert(0, self._pick(making, source, steps))
            if making.steps is None or self._has_all_steps(making, taken_orders):
                break
        if not picks:
            self._remarks.add(_not_at_these_steps(makings[-1]))
        return picks

    def _is_on_own_cells(self, making: Making) -> bool:
        """Whether a field is made on just the cells that the call prints.

        A selection can compute on groups, or on its own region or cut, but on no other cells.
        """
        for place in (self._selection.region, self._selection.restriction):
            if place and (place.cells or place.cell_groups):
                same_groups = set(place.cell_groups) == set(making.groups)
                return same_groups and set(place.cells) == set(making.cells)
        return False

    def _has_all_steps(self, making: Making, orders: set[int]) -> bool:
        """Whether some orders are all those of the call, so that no earlier command matters."""
        inputs = inputs_for(making.name, self._inputs)
        return all(step.order in orders for source in inputs for step in self._steps_in(source))

    def _steps_in(self, source: Copy) -> list[Step]:
        if source not in self._chosen_steps:
            steps = self._selection.steps
            chosen = [step for step in source.field.steps if is_chosen(step, steps)]
            self._chosen_steps[source] = chosen
        return self._chosen_steps[source]

    def _orders(self, making: Making, source: Copy) -> list[int]:
        return [step.order for step in self._steps_in(source) if making.covers(step)]

    def _steps_of(self, making: Making, source: Copy, taken_orders: set[int]) -> Steps | None:
        if making.steps is None and not taken_orders:
            return self._selection.steps
        orders = [order for order in self._orders(making, source) if order not in taken_orders]
        taken_orders.update(orders)
        return Steps("order", orders)

    def _wish_of(self, making: Making) -> Wish:
        """A mean at a node needs every cell around it, whatever region is then printed."""
        region = None
        if making.groups or making.cells:
            region = Region(cell_groups=making.groups, cells=making.cells)
        return Wish(steps=self._selection.steps or making.steps, region=region)

    def _pick(self, making: Making, source: Copy, steps: Steps | None) -> Pick:
        self._remarks.add_shortfalls(source.name, source.shortfalls(self._wish_of(making)))
        message = say(
            "The source lacks the {name} that {command} makes on line {line}; "
            "it is computed again.",
            name=making.name,
            command=making.change.command,
            line=making.change.line,
        )
        self._remarks.add(Notice("computed", 1, message, False, field_names=(making.name,)))
        return Pick(
            name=making.name,
            copy=source,
            steps=steps,
            part=self._selection.part,
            compute_on=() if making.cells else making.groups or (WHOLE_MODEL,),
        )


def _not_computed(making: Making) -> Notice:
    message = say(
        "{name} is left out. {command} makes it on line {line}, but it was not stored, "
        "and it cannot be computed from the source.",
        name=making.name,
        command=making.change.command,
        line=making.change.line,
    )
    return Notice("unknown-name", 1, message, field_names=(making.name,))


def _not_at_these_steps(making: Making) -> Notice:
    message = say(
        "{name} is left out: line {line} does not compute it at any of the chosen steps.",
        name=making.name,
        line=making.change.line,
    )
    return Notice("unknown-name", 1, message, field_names=(making.name,))
