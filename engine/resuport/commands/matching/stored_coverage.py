"""How much of a field the MED calls stored, and what another call asks for beyond that.

A limit of a MED call counts only if the source agrees with it. A source that holds more was written
by another call, so nothing is known to be missing.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from resuport.commands.language.calls import MedBlock, MedFile
from resuport.commands.language.common_keywords import has_value, is_chosen
from resuport.errors import SelectionError
from resuport.messages import listed, say, say_count
from resuport.model.arrays import Mask
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.model.study import MeshEntry
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.region import EntityFinder, region_masks
from resuport.selection.parts import Region, Steps
from resuport.selection.selection import Part


@dataclass(frozen=True)
class Omission:
    """Something that the MED call on `line` did not store. `stored` says what it did store."""

    aspect: Literal["part", "components", "steps", "region"]
    line: int
    stored: str = ""

    def notice(self, fields: Sequence[str]) -> Notice:
        """Return the loss notice for the fields that have this omission."""
        return Notice(
            f"stored-{self.aspect}",
            len(fields),
            self._message(listed(fields)),
            field_names=tuple(fields),
        )

    def _message(self, fields: str) -> str:
        if self.aspect == "part" and not self.line:
            return say(
                "The result is complex, but the source holds {fields} as real values. They are "
                "used as the real part.",
                fields=fields,
            )
        if self.aspect == "part":
            return say(
                "Only the real part of {fields} was stored, by line {line}; "
                "the imaginary part is missing.",
                fields=fields,
                line=self.line,
            )
        return say(
            "Line {line} stored only {limit} for {fields}. The call asks for more.",
            fields=fields,
            line=self.line,
            limit=self.stored,
        )


@dataclass(frozen=True)
class Need:
    """What a call needs of one field. An attribute is empty, or None, for all."""

    components: Collection[str] = ()
    steps: Steps | None = None
    region: Region | None = None


def stored_orders(fields: Iterable[Field]) -> str:
    """Return the order numbers of some fields, as words for a message."""
    orders: set[int] = set()
    for field in fields:
        orders.update(step.order for step in field.steps)
    names = listed(sorted(orders))
    return say_count(len(orders), "order number {names}", "order numbers {names}", names=names)


def spreads_beyond(field: Field, entry: MeshEntry, region: Region) -> bool:
    """Whether a field has values outside a region."""
    med_block = MedBlock(file=MedFile(None, 0), line=0, position=0, region=region)
    return not Coverage(field, entry, (med_block,)).fits


def coverages_of(field: Field, entry: MeshEntry, med_blocks: Iterable[MedBlock]) -> list[Coverage]:
    """Return a coverage for each MED file that the source may be, given the field's values."""
    by_file: dict[MedFile, list[MedBlock]] = defaultdict(list)
    for med_block in med_blocks:
        by_file[med_block.file].append(med_block)
    coverages = [Coverage(field, entry, tuple(group)) for group in by_file.values()]
    if len(coverages) == 1:
        return coverages
    return [coverage for coverage in coverages if coverage.fits] or coverages


@dataclass(frozen=True, eq=False)
class Coverage:
    """A field of the source, with the blocks that stored it in one MED file."""

    field: Field
    entry: MeshEntry
    med_blocks: tuple[MedBlock, ...]

    @property
    def fits(self) -> bool:
        """Whether the field holds nothing that these blocks left out."""
        return self._fits_components and self._fits_steps and self._fits_region

    def omissions(self, need: Need) -> list[Omission]:
        """Return what a call needs and these blocks did not store."""
        line = self.med_blocks[0].line
        found = []
        if self._lacks_components(need.components):
            found.append(Omission("components", line, self._stored_components))
        if self._lacks_steps(need.steps):
            found.append(Omission("steps", line, stored_orders([self.field])))
        if self._lacks_places(need):
            found.append(Omission("region", line, self._stored_places))
        return found

    @cached_property
    def _stored_components(self) -> str:
        names = self.field.components
        return say_count(
            len(names), "the component {names}", "the components {names}", names=listed(names)
        )

    @cached_property
    def _stored_places(self) -> str:
        names: list[str] = []
        for region in (med_block.region for med_block in self.med_blocks if med_block.region):
            names += [*region.cell_groups, *region.node_groups]
            names += map(str, (*region.cells, *region.nodes))
        places = listed(dict.fromkeys(names)) or say("a part of the mesh")
        return say("the values on {names}", names=places)

    @cached_property
    def _named_components(self) -> set[str] | None:
        """The components that the blocks name; None if one of them stores all."""
        names: set[str] = set()
        for med_block in self.med_blocks:
            if "components" in med_block.unknown:
                names.update(self.field.components)
            elif not med_block.components:
                return None
            names.update(med_block.components)
        return names

    @property
    def _fits_components(self) -> bool:
        named = self._named_components
        return named is None or named.issuperset(self.field.components)

    def _lacks_components(self, wanted: Collection[str]) -> bool:
        named = self._named_components
        if named is None or not self._fits_components:
            return False
        return not wanted or not named.issuperset(wanted)

    @cached_property
    def blocks_by_step(self) -> dict[Step, tuple[MedBlock, ...]]:
        """The blocks that stored each step of the field."""
        by_order: dict[int | float | str, list[MedBlock]] = defaultdict(list)
        others = []
        for med_block in self.med_blocks:
            if med_block.steps and med_block.steps.by == "order":
                for order in med_block.steps.values:
                    by_order[order].append(med_block)
            else:
                others.append(med_block)
        found = {}
        for step in self.field.steps:
            by_value = [med_block for med_block in others if is_chosen(step, med_block.steps)]
            found[step] = (*by_order.get(step.order, ()), *by_value)
        return found

    @cached_property
    def _fits_steps(self) -> bool:
        return not self._limits_steps or all(self.blocks_by_step.values())

    @cached_property
    def _limits_steps(self) -> bool:
        return all(med_block.steps or "steps" in med_block.unknown for med_block in self.med_blocks)

    @cached_property
    def _named_steps(self) -> set[tuple[str, int | float | str]]:
        named: set[tuple[str, int | float | str]] = set()
        for steps in (med_block.steps for med_block in self.med_blocks if med_block.steps):
            named.update((steps.by, value) for value in steps.values)
        return named

    def _lacks_steps(self, wanted: Steps | None) -> bool:
        if not self._limits_steps:
            return False
        if wanted is None:
            return self._fits_steps
        for value in wanted.values:
            if (wanted.by, value) in self._named_steps:
                continue
            if not any(has_value(step, wanted, value) for step in self.field.steps):
                return self._fits_steps
        return False

    @cached_property
    def _limits_region(self) -> bool:
        return any(
            med_block.region or "region" in med_block.unknown for med_block in self.med_blocks
        )

    @cached_property
    def _fits_region(self) -> bool:
        if not self._limits_region or not self.field.steps:
            return True
        step = self.field.steps[0]
        return not (self._valued(step) & ~self._stored_mask(step)).any()

    def _lacks_places(self, need: Need) -> bool:
        if not self._limits_region or not self._fits_region:
            return False
        wanted = self._mask_of(need.region)
        chosen = [step for step in self.field.steps if is_chosen(step, need.steps)]
        # Steps that the same blocks stored have the same nodes or cells, so check one of them.
        samples = {self.blocks_by_step[step]: step for step in chosen}
        return any((wanted & ~self._stored_mask(step)).any() for step in samples.values())

    def _stored_mask(self, step: Step) -> Mask:
        stored = self._nowhere()
        for med_block in self.blocks_by_step[step] or self.med_blocks:
            if "region" in med_block.unknown:
                stored |= self._valued(step)
            else:
                stored |= self._mask_of(med_block.region)
        return stored

    def _valued(self, step: Step) -> Mask:
        valued = self._nowhere()
        for patch in self.field.patches(step):
            valued[patch.entities] = True
        return valued

    def _nowhere(self) -> Mask:
        if self.field.location == "nodes":
            return np.zeros(self.entry.mesh.node_count, bool)
        return np.zeros(self.entry.mesh.cell_count, bool)

    def _mask_of(self, region: Region | None) -> Mask:
        """Mark the field's nodes or cells in a region. Nodes do not limit a field on cells."""
        finder = EntityFinder(self.entry.mesh, Diagnostics(skip_unknown=True), (), "region")
        try:
            nodes, cells = region_masks(region, finder)
        except SelectionError:
            return self._nowhere()
        mask = cells
        if self.field.location == "nodes":
            mask = nodes
        if mask is None:
            return ~self._nowhere()
        return mask


@dataclass(frozen=True, eq=False)
class StoredCopy:
    """A field of the source that holds all or part of a concept's field `name`.

    `coverages` is empty if no known MED call stored it. `part` is the PARTIE of those that did.
    `doubt` is the reason why it may be another field.
    """

    name: str
    result: Result
    field: Field
    coverages: tuple[Coverage, ...] = ()
    part: Part | None = None
    doubt: str | None = None

    @property
    def selection_name(self) -> str:
        """The name that a selection uses for the field."""
        if self.field.name == self.name:
            return self.name
        return self.field.stored_name

    @property
    def is_scrambled(self) -> bool:
        """Whether the solver stored some of its values in the wrong slots."""
        if self.field.location != "cell_nodes":
            return False
        return any(patch.scrambled for patch in self.field.layouts())

    @property
    def med_blocks(self) -> Iterator[MedBlock]:
        """The MED blocks that stored it."""
        for coverage in self.coverages:
            yield from coverage.med_blocks

    def omissions(self, need: Need) -> list[Omission]:
        """Return what a call needs and this copy lacks."""
        omissions = []
        for coverage in self.coverages:
            omissions += coverage.omissions(need)
        return omissions


def copy_of(
    name: str, result: Result, stored: Field, coverages: tuple[Coverage, ...]
) -> StoredCopy:
    """Return the copy of a field. It has a doubt if its MED blocks differ in PARTIE."""
    copy = StoredCopy(name, result, stored, coverages)
    med_blocks = list(copy.med_blocks)
    if stored.is_complex or not med_blocks:
        return copy
    parts = {med_block.part or "real" for med_block in med_blocks}
    if len(parts) == 1 and not any("part" in med_block.unknown for med_block in med_blocks):
        part = next((med_block.part for med_block in med_blocks if med_block.part), None)
        return replace(copy, part=part)
    doubt = say(
        "it is not known which PARTIE the field {field} holds; see line {lines}",
        field=stored.stored_name,
        lines=listed(sorted({med_block.line for med_block in med_blocks})),
    )
    files = {med_block.file for med_block in med_blocks}
    return StoredCopy(name, result, stored, doubt=with_unit_hint(doubt, files))


def with_unit_hint(cause: str, files: set[MedFile]) -> str:
    """Add advice on --source-unit to a message, if several units are possible."""
    units = sorted({file.unit for file in files if file.unit})
    if len(units) < 2:
        return cause
    return say(
        "{cause}. Say with --source-unit on which unit the source was written: {units}",
        cause=cause,
        units=listed(units),
    )
