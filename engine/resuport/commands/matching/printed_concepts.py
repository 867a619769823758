"""The concepts that a command file prints, each with the MED blocks that store it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from resuport.commands.language.calls import Call, MedBlock, UserHints
from resuport.commands.language.result_origin import (
    Computation,
    changes_values,
    computations_of,
    is_complex,
    parent_of,
)
from resuport.commands.language.step_names import cases_as_orders
from resuport.commands.script.values import Change, Concept, ConceptKey


@dataclass
class PrintedConcept:
    """A printed concept, the MED blocks that store it, and the positions of its calls."""

    concept: Concept
    lone: bool
    med_blocks: list[MedBlock] = field(default_factory=list)
    positions: list[int] = field(default_factory=list)

    @cached_property
    def computations(self) -> dict[str, list[Computation]]:
        """The computations of each field of the concept, in order."""
        by_name: dict[str, list[Computation]] = {}
        for computation in computations_of(self.concept):
            steps = cases_as_orders(computation.steps, self.concept)
            by_name.setdefault(computation.name, []).append(replace(computation, steps=steps))
        return by_name

    @cached_property
    def value_changes(self) -> list[Change]:
        """The commands that may have changed the concept's values in place."""
        return [change for change in self.concept.changes if changes_values(change)]


def printed_concepts(calls: Sequence[Call], hints: UserHints) -> dict[ConceptKey, PrintedConcept]:
    """Return the concepts that calls print, and those from which CALC_CHAMP made them."""
    printed: dict[ConceptKey, PrintedConcept] = {}
    anonymous = []

    def entry(concept: Concept, lone: bool) -> PrintedConcept:
        return printed.setdefault(concept.key, PrintedConcept(concept, lone))

    for call in calls:
        for resu_block in call.resu_blocks:
            if resu_block.concept:
                entry(resu_block.concept, resu_block.lone).positions.append(call.position)
        for med_block in call.med_blocks:
            if med_block.anonymous:
                anonymous.append(med_block)
            elif med_block.concept:
                stored = entry(med_block.concept, med_block.lone)
                stored.positions.append(call.position)
                stored.med_blocks.append(med_block)
    for each in list(printed.values()):
        parent = parent_of(each.concept)
        while parent and parent.name:
            entry(parent, False)
            parent = parent_of(parent)
    for each in printed.values():
        med_blocks = each.med_blocks or _possible_med_blocks(each, anonymous)
        each.med_blocks = [med_block for med_block in med_blocks if hints.allows(med_block)]
    return printed


def _possible_med_blocks(printed: PrintedConcept, anonymous: list[MedBlock]) -> list[MedBlock]:
    """Return the blocks with an unknown concept that may have stored this one."""
    med_blocks = []
    for med_block in anonymous:
        has_other_names = bool(med_block.new_names or med_block.result_name)
        same_name = med_block.concept is not None and med_block.concept.name == printed.concept.name
        if med_block.lone != printed.lone or (has_other_names and not same_name):
            continue
        unknown = med_block.unknown
        if not is_complex(printed.concept):
            unknown -= {"part"}
        position = max(printed.positions, default=med_block.position)
        med_blocks.append(replace(med_block, unknown=unknown, position=position))
    return med_blocks
