"""A field of the source, as a copy of one of a concept's fields."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from resuport.commands.calls import MedFile, Store
from resuport.commands.extent import Extent, Shortfall, Wish
from resuport.messages import listed, say
from resuport.model.field import Field
from resuport.model.result import Result
from resuport.planning.selection import Part


@dataclass(frozen=True, eq=False)
class Copy:
    """A field of the source that holds a concept's field `name`, or some of it.

    `extents` is empty if no known MED call stored it. `part` is the PARTIE of those that did.
    `doubt` says why it may be something else.
    """

    name: str
    result: Result
    field: Field
    extents: tuple[Extent, ...] = ()
    part: Part | None = None
    doubt: str | None = None

    @property
    def token(self) -> str:
        """What a selection calls the field."""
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
    def stores(self) -> Iterator[Store]:
        """The MED blocks that stored it."""
        for extent in self.extents:
            yield from extent.stores

    def shortfalls(self, wish: Wish) -> list[Shortfall]:
        """The ways in which a wish goes beyond what was stored."""
        shortfalls = []
        for extent in self.extents:
            shortfalls += extent.shortfalls(wish)
        return shortfalls


def copy_of(name: str, result: Result, stored: Field, extents: tuple[Extent, ...]) -> Copy:
    """The copy that some extents describe. It is in doubt unless they agree on its part."""
    copy = Copy(name, result, stored, extents)
    stores = list(copy.stores)
    if stored.is_complex or not stores:
        return copy
    parts = {store.part or "real" for store in stores}
    if len(parts) == 1 and not any("part" in store.unknown for store in stores):
        part = next((store.part for store in stores if store.part), None)
        return Copy(name, result, stored, extents, part)
    doubt = say(
        "it is not known which PARTIE the field {field} holds; see line {lines}",
        field=stored.stored_name,
        lines=listed(sorted({store.line for store in stores})),
    )
    return Copy(name, result, stored, doubt=with_unit_hint(doubt, {store.file for store in stores}))


def with_unit_hint(cause: str, files: set[MedFile]) -> str:
    """A cause of doubt, with the way out if it lies between several units."""
    units = sorted({file.unit for file in files if file.unit})
    if len(units) < 2:
        return cause
    return say(
        "{cause}. Say with --source-unit on which unit the source was written: {units}",
        cause=cause,
        units=listed(units),
    )
