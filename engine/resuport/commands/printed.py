"""The concepts that a command file prints, each with the MED blocks that store it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from resuport.commands.calls import Call, Hints, Store
from resuport.commands.lineage import Making, changes_values, is_complex, makings_of, parent_of
from resuport.commands.step_names import cases_as_orders
from resuport.commands.values import Change, Concept, ConceptKey


@dataclass
class Printed:
    """A concept of the command file, with the MED blocks that store it and its printing moments."""

    concept: Concept
    lone: bool
    stores: list[Store] = field(default_factory=list)
    moments: list[int] = field(default_factory=list)

    @cached_property
    def makings(self) -> dict[str, list[Making]]:
        """Each time that the study computed a field of the concept, by field and in order."""
        by_name: dict[str, list[Making]] = {}
        for making in makings_of(self.concept):
            steps = cases_as_orders(making.steps, self.concept)
            by_name.setdefault(making.name, []).append(replace(making, steps=steps))
        return by_name

    @cached_property
    def value_changes(self) -> list[Change]:
        """The commands that may have changed the concept's values in place."""
        return [change for change in self.concept.changes if changes_values(change)]


def printed_concepts(calls: Sequence[Call], hints: Hints) -> dict[ConceptKey, Printed]:
    """The concepts that calls print, and the results from which CALC_CHAMP made them."""
    printed: dict[ConceptKey, Printed] = {}
    anonymous = []

    def entry(concept: Concept, lone: bool) -> Printed:
        return printed.setdefault(concept.key, Printed(concept, lone))

    for call in calls:
        for request in call.requests:
            if request.concept:
                entry(request.concept, request.lone).moments.append(call.moment)
        for store in call.stores:
            if store.anonymous:
                anonymous.append(store)
            elif store.concept:
                stored = entry(store.concept, store.lone)
                stored.moments.append(call.moment)
                stored.stores.append(store)
    for each in list(printed.values()):
        parent = parent_of(each.concept)
        while parent and parent.name:
            entry(parent, False)
            parent = parent_of(parent)
    for each in printed.values():
        stores = each.stores or _possible_stores(each, anonymous)
        each.stores = [store for store in stores if hints.allows(store)]
    return printed


def _possible_stores(printed: Printed, anonymous: list[Store]) -> list[Store]:
    """A concept that no block names may have been stored by one whose concept is not known."""
    stores = []
    for store in anonymous:
        has_other_names = bool(store.new_names or store.result_name)
        same_name = store.concept is not None and store.concept.name == printed.concept.name
        if store.lone != printed.lone or (has_other_names and not same_name):
            continue
        unknown = store.unknown
        if not is_complex(printed.concept):
            unknown -= {"part"}
        moment = max(printed.moments, default=store.moment)
        stores.append(replace(store, unknown=unknown, moment=moment))
    return stores
