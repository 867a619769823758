"""How much of a field a MED call stored, and what another call asks for beyond that.

A limit counts only while the source agrees with it. A source that holds more than the call stored
was written in another way, and nothing is then known to be missing.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from resuport.commands.calls import MedFile, Store
from resuport.errors import SelectionError
from resuport.messages import listed, say, say_count
from resuport.model.arrays import Mask
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.model.step import Step
from resuport.model.study import MeshEntry
from resuport.planning.lookup import Findings
from resuport.planning.region import Finder, region_masks
from resuport.planning.selection import Region, Steps


@dataclass(frozen=True)
class Shortfall:
    """One way in which the MED call on `line` stored less than is asked. `stored` says what."""

    aspect: Literal["part", "components", "steps", "region"]
    line: int
    stored: str = ""

    def notice(self, fields: Sequence[str]) -> Notice:
        """The loss notice, for the fields that fall short in this way."""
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
class Wish:
    """What a call wants of one field. Each attribute is empty, or None, for all."""

    components: Collection[str] = ()
    steps: Steps | None = None
    region: Region | None = None


def is_chosen(step: Step, steps: Steps | None) -> bool:
    """Whether a command's keywords choose a step. A MED file keeps no case name, so any may."""
    return steps is None or any(_matches(step, steps, value) for value in steps.values)


def _matches(step: Step, steps: Steps, value: int | float | str) -> bool:
    if steps.by == "order":
        return step.order == value
    if steps.by == "mode":
        return value == step.mode or (step.mode is None and value == step.order)
    if steps.by not in ("time", "frequency") or isinstance(value, str):
        return True
    margin = steps.precision
    if steps.criterion == "relative":
        margin *= abs(value)
    return step.value is not None and abs(step.value - value) <= margin


def stored_orders(fields: Iterable[Field]) -> str:
    """The order numbers at which some fields are stored, in words."""
    orders: set[int] = set()
    for field in fields:
        orders.update(step.order for step in field.steps)
    names = listed(sorted(orders))
    return say_count(len(orders), "order number {names}", "order numbers {names}", names=names)


def spreads_beyond(field: Field, entry: MeshEntry, region: Region) -> bool:
    """Whether a field has values outside a region."""
    store = Store(file=MedFile(None, 0), line=0, moment=0, region=region)
    return not Extent(field, entry, (store,)).fits


def extents_of(field: Field, entry: MeshEntry, stores: Iterable[Store]) -> list[Extent]:
    """One extent for each file that the source may be. Those that it contradicts are left out."""
    by_file: dict[MedFile, list[Store]] = defaultdict(list)
    for store in stores:
        by_file[store.file].append(store)
    extents = [Extent(field, entry, tuple(group)) for group in by_file.values()]
    if len(extents) == 1:
        return extents
    return [extent for extent in extents if extent.fits] or extents


@dataclass(frozen=True, eq=False)
class Extent:
    """A field of the source, with the blocks that stored it in one file."""

    field: Field
    entry: MeshEntry
    stores: tuple[Store, ...]

    @property
    def fits(self) -> bool:
        """Whether the field holds nothing that these blocks left out."""
        return self._fits_components and self._fits_steps and self._fits_region

    def shortfalls(self, wish: Wish) -> list[Shortfall]:
        """The ways in which a wish goes beyond what was stored."""
        line = self.stores[0].line
        found = []
        if self._lacks_components(wish.components):
            found.append(Shortfall("components", line, self._stored_components))
        if self._lacks_steps(wish.steps):
            found.append(Shortfall("steps", line, stored_orders([self.field])))
        if self._lacks_places(wish):
            found.append(Shortfall("region", line, self._stored_places))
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
        for region in (store.region for store in self.stores if store.region):
            names += [*region.cell_groups, *region.node_groups]
            names += map(str, (*region.cells, *region.nodes))
        places = listed(dict.fromkeys(names)) or say("a part of the mesh")
        return say("the values on {names}", names=places)

    @cached_property
    def _named_components(self) -> set[str] | None:
        """None unless every block limits the components."""
        names: set[str] = set()
        for store in self.stores:
            if "components" in store.unknown:
                names.update(self.field.components)
            elif not store.components:
                return None
            names.update(store.components)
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
    def _stores_by_step(self) -> dict[Step, tuple[Store, ...]]:
        by_order: dict[int | float | str, list[Store]] = defaultdict(list)
        others = []
        for store in self.stores:
            if store.steps and store.steps.by == "order":
                for order in store.steps.values:
                    by_order[order].append(store)
            else:
                others.append(store)
        found = {}
        for step in self.field.steps:
            by_value = [store for store in others if is_chosen(step, store.steps)]
            found[step] = (*by_order.get(step.order, ()), *by_value)
        return found

    @cached_property
    def _fits_steps(self) -> bool:
        return not self._limits_steps or all(self._stores_by_step.values())

    @cached_property
    def _limits_steps(self) -> bool:
        return all(store.steps or "steps" in store.unknown for store in self.stores)

    @cached_property
    def _named_steps(self) -> set[tuple[str, int | float | str]]:
        named: set[tuple[str, int | float | str]] = set()
        for steps in (store.steps for store in self.stores if store.steps):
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
            if not any(_matches(step, wanted, value) for step in self.field.steps):
                return self._fits_steps
        return False

    @cached_property
    def _limits_region(self) -> bool:
        return any(store.region or "region" in store.unknown for store in self.stores)

    @cached_property
    def _fits_region(self) -> bool:
        if not self._limits_region or not self.field.steps:
            return True
        step = self.field.steps[0]
        return not (self._valued(step) & ~self._stored_mask(step)).any()

    def _lacks_places(self, wish: Wish) -> bool:
        if not self._limits_region or not self._fits_region:
            return False
        wanted = self._mask_of(wish.region)
        chosen = [step for step in self.field.steps if is_chosen(step, wish.steps)]
        # Steps that the same blocks stored lie on the same places, so one stands for them all.
        samples = {self._stores_by_step[step]: step for step in chosen}
        return any((wanted & ~self._stored_mask(step)).any() for step in samples.values())

    def _stored_mask(self, step: Step) -> Mask:
        stored = self._nowhere()
        for store in self._stores_by_step[step] or self.stores:
            if "region" in store.unknown:
                stored |= self._valued(step)
            else:
                stored |= self._mask_of(store.region)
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
        """The field's nodes or cells in a region. Nodes alone do not limit a field on cells."""
        finder = Finder(self.entry.mesh, Findings(skip_unknown=True), (), "region")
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
