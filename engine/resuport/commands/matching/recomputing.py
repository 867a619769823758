"""Plan to compute the fields that the study made with CALC_CHAMP and did not store."""

from __future__ import annotations

from collections.abc import Sequence

from resuport.commands.language.common_keywords import is_chosen
from resuport.commands.language.glossary import input_names, modern_name
from resuport.commands.language.result_origin import Computation
from resuport.commands.matching.matched_blocks import BlockNotices, MatchedField
from resuport.commands.matching.stored_coverage import Need, StoredCopy
from resuport.messages import say
from resuport.model.notice import Notice
from resuport.model.step import Step
from resuport.selection.parts import Steps
from resuport.selection.selection import WHOLE_MODEL, Selection


class Recomputer:
    """Computes a block's fields from `inputs`, the copies that hold whole and trusted values."""

    def __init__(
        self, inputs: Sequence[StoredCopy], selection: Selection, notices: BlockNotices
    ) -> None:
        self._inputs = inputs
        self._selection = selection
        self._notices = notices
        self._chosen_steps: dict[StoredCopy, list[Step]] = {}

    def input_for(self, computation: Computation) -> StoredCopy | None:
        """Return the copy that a field can be computed from, if there is one."""
        if not computation.repeatable:
            return None
        if computation.cells and not self._is_on_own_cells(computation):
            return None
        need = self._need_of(computation)

        def rank(copy: StoredCopy) -> tuple[int, int]:
            return len(copy.omissions(need)), -len(self._orders(computation, copy))

        return min(_inputs_for(computation.name, self._inputs), key=rank, default=None)

    def fields_for(self, computations: Sequence[Computation]) -> list[MatchedField]:
        """Return the fields to compute. At each step, the last computation counts."""
        fields: list[MatchedField] = []
        taken_orders: set[int] = set()
        for computation in reversed(computations):
            source = self.input_for(computation)
            if source is None:
                self._notices.add(_not_computed(computation))
                return fields
            steps = self._steps_of(computation, source, taken_orders)
            if steps is None or steps.values:
                fields.insert(0, self._computed_field(computation, source, steps))
            if computation.steps is None or self._has_all_steps(computation, taken_orders):
                break
        if not fields:
            self._notices.add(_not_at_these_steps(computations[-1]))
        return fields

    def _is_on_own_cells(self, computation: Computation) -> bool:
        """Whether a field is made on just the cells that the call prints.

        A selection can compute on groups, or on its own region or cut, but on no other cells.
        """
        for place in (self._selection.region, self._selection.restriction):
            if place and (place.cells or place.cell_groups):
                same_groups = set(place.cell_groups) == set(computation.groups)
                return same_groups and set(place.cells) == set(computation.cells)
        return False

    def _has_all_steps(self, computation: Computation, orders: set[int]) -> bool:
        """Whether `orders` covers every step of the call, so no earlier command matters."""
        inputs = _inputs_for(computation.name, self._inputs)
        return all(step.order in orders for source in inputs for step in self._steps_in(source))

    def _steps_in(self, source: StoredCopy) -> list[Step]:
        if source not in self._chosen_steps:
            steps = self._selection.steps
            chosen = [step for step in source.field.steps if is_chosen(step, steps)]
            self._chosen_steps[source] = chosen
        return self._chosen_steps[source]

    def _orders(self, computation: Computation, source: StoredCopy) -> list[int]:
        return [step.order for step in self._steps_in(source) if computation.covers(step)]

    def _steps_of(
        self, computation: Computation, source: StoredCopy, taken_orders: set[int]
    ) -> Steps | None:
        if computation.steps is None and not taken_orders:
            return self._selection.steps
        orders = [order for order in self._orders(computation, source) if order not in taken_orders]
        taken_orders.update(orders)
        return Steps("order", orders)

    def _need_of(self, computation: Computation) -> Need:
        """Return what the input must hold. A mean at a node needs every cell around it."""
        return Need(steps=self._selection.steps or computation.steps, region=computation.region)

    def _computed_field(
        self, computation: Computation, source: StoredCopy, steps: Steps | None
    ) -> MatchedField:
        self._notices.add_omissions(source.name, source.omissions(self._need_of(computation)))
        message = say(
            "The source lacks the {name} that {command} makes on line {line}; "
            "it is computed again.",
            name=computation.name,
            command=computation.change.command,
            line=computation.change.line,
        )
        self._notices.add(Notice("computed", 1, message, False, field_names=(computation.name,)))
        return MatchedField(
            name=computation.name,
            copy=source,
            steps=steps,
            part=self._selection.part,
            compute_on=() if computation.cells else computation.groups or (WHOLE_MODEL,),
        )


def _inputs_for(name: str, copies: Sequence[StoredCopy]) -> list[StoredCopy]:
    """Return the copies that a field can be computed from, the solver's own choice first."""
    inputs = []
    for wanted in input_names(modern_name(name)):
        inputs += [copy for copy in copies if modern_name(copy.name) == wanted]
    return [copy for copy in inputs if not copy.is_scrambled]


def _not_computed(computation: Computation) -> Notice:
    message = say(
        "{name} is left out. {command} makes it on line {line}, but it was not stored, "
        "and it cannot be computed from the source.",
        name=computation.name,
        command=computation.change.command,
        line=computation.change.line,
    )
    return Notice("unknown-name", 1, message, field_names=(computation.name,))


def _not_at_these_steps(computation: Computation) -> Notice:
    message = say(
        "{name} is left out: line {line} does not compute it at any of the chosen steps.",
        name=computation.name,
        line=computation.change.line,
    )
    return Notice("unknown-name", 1, message, field_names=(computation.name,))
