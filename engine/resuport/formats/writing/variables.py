"""The fields of a plan as a viewer's variables: scalars, vectors and tensors, each with a name."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple, TypeAlias

from resuport.formats.writing.derived_names import (
    Renaming,
    Stem,
    derived_renaming_notices,
    is_derived,
)
from resuport.messages import listed, say
from resuport.model.field import Field, Patch
from resuport.model.naming import distinct, fitted
from resuport.model.notice import Notice
from resuport.model.physics.quantities import Bundle, bundles
from resuport.model.physics.turned_names import is_turned
from resuport.planning.plan import Plan, ResultBlock

Sorter: TypeAlias = Callable[[ResultBlock, Field], list[Bundle]]
"""Groups the components of a field into bundles: scalars, vectors and tensors."""

_MAIN_BUNDLES = ("D", "FLU", "stress", "strain")
_SHORTEST_STEM = 4


class FieldSource(NamedTuple):
    """A field as one selection gives it."""

    block: ResultBlock
    field: Field


@dataclass(frozen=True, eq=False)
class Variable:
    """One field, gathered from all the selections that have it. `bundles` are keyed by name."""

    sources: list[FieldSource]
    bundles: dict[str, Bundle]

    @property
    def field(self) -> Field:
        """The field of the first selection, which gives the name, location and components."""
        return self.sources[0].field

    @property
    def lone(self) -> bool:
        """Whether it belongs to no series of steps."""
        return self.sources[0].block.result.lone

    def incomplete_patches(self) -> Iterator[Patch]:
        """The patches, over all steps, that have only a part of some vector or tensor."""
        for source in self.sources:
            for patch in source.field.layouts():
                if patch.absent and self._splits_a_bundle(patch):
                    yield patch

    def _splits_a_bundle(self, patch: Patch) -> bool:
        return any(
            holds(patch, bundle) and not patch.absent.isdisjoint(bundle.slots)
            for bundle in self.bundles.values()
        )


def holds(patch: Patch, bundle: Bundle) -> bool:
    """Whether a patch has at least one component of a bundle."""
    return any(slot is not None and slot not in patch.absent for slot in bundle.slots)


def usual_bundles(block: ResultBlock, field: Field) -> list[Bundle]:
    """Group the components of a field into scalars, vectors and tensors, by their names.

    A viewer takes every vector and tensor to be in the global axes, so turned ones give scalars.
    """
    if is_turned(field.name):
        return scalar_bundles(field)
    plane = block.is_plane and field.name not in block.narrowed
    return bundles(field.components, plane=plane)


def scalar_bundles(field: Field) -> list[Bundle]:
    """One scalar for each component of a field."""
    return [Bundle("scalar", name, (rank,)) for rank, name in enumerate(field.components)]


class _Name(NamedTuple):
    """A variable's name in three parts. `result` and `bundle` include their underscore."""

    result: str
    field: str
    bundle: str

    @property
    def whole(self) -> str:
        return "".join(self)


class ViewerVariables:
    """All the variables of a plan. `legal` and `width` adapt their names to a format."""

    def __init__(
        self,
        plan: Plan,
        legal: Callable[[str], str],
        width: int | None = None,
        sort: Sorter = usual_bundles,
    ) -> None:
        groups = _sources_by_variable(plan, sort)
        sorted_bundles = [sort(*sources[0]) for sources in groups]
        wanted = [
            _wanted_names(plan, sources[0], parts)
            for sources, parts in zip(groups, sorted_bundles, strict=True)
        ]
        self._wanted: list[str] = []
        for names in wanted:
            self._wanted += [name.whole for name in names]
        shortened = self._wanted
        if width is not None:
            shortened = _shortened(wanted, legal, width)
        self._given = distinct(shortened, legal, width, fold_case=True)
        given = iter(self._given)
        self._variables = []
        for sources, parts in zip(groups, sorted_bundles, strict=True):
            self._variables.append(Variable(sources, {next(given): part for part in parts}))

    def __iter__(self) -> Iterator[Variable]:
        return iter(self._variables)

    def notices(self, naming_rule: str) -> Iterator[Notice]:
        """The notices for changed names, and for the terms that a plane model does not store."""
        wanted = iter(self._wanted)
        renamings = []
        for variable in self:
            derived = is_derived(*variable.sources[0])
            renamings += [Renaming(next(wanted), name, derived) for name in variable.bundles]
        yield from derived_renaming_notices(renamings, "variable", naming_rule)
        padded = {}
        for variable in self:
            for name, bundle in variable.bundles.items():
                if None in bundle.slots:
                    padded[name] = variable.field.name
        if padded:
            message = say(
                "The model is taken to be plane: "
                "0 is written for the out-of-plane terms of {names}.",
                names=listed(padded),
            )
            fields = tuple(dict.fromkeys(padded.values()))
            yield Notice("zero-filled", len(padded), message, loss=False, field_names=fields)


def _sources_by_variable(plan: Plan, sort: Sorter) -> list[list[FieldSource]]:
    """Group the fields by variable. Two selections that share a step give two variables."""
    groups: list[list[FieldSource]] = []
    alike: dict[tuple[object, ...], list[list[FieldSource]]] = defaultdict(list)
    for block in plan.blocks:
        for field in block.result.fields:
            parts = tuple(sort(block, field))
            key = (block.result.name, field.name, field.provenance, field.components, parts)
            candidates = alike[key]
            free = [group for group in candidates if not _shares_a_step(field, group)]
            if not free:
                free.append([])
                candidates.append(free[0])
                groups.append(free[0])
            free[0].append(FieldSource(block, field))
    return groups


def _shares_a_step(field: Field, sources: list[FieldSource]) -> bool:
    steps = set(field.steps)
    return any(not steps.isdisjoint(source.field.steps) for source in sources)


def _wanted_names(plan: Plan, source: FieldSource, parts: list[Bundle]) -> list[_Name]:
    block, field = source
    prefix = ""
    if any(_has_same_field_name(other, source) for other in plan.blocks):
        prefix = f"{block.result.name}_"
    names = [_Name(prefix, field.name, f"_{part.name}") for part in parts]
    is_whole_field = len(parts) == 1 and field.name not in block.narrowed
    if is_whole_field or parts[0].name in _MAIN_BUNDLES:
        names[0] = _Name(prefix, field.name, "")
    return names


def _has_same_field_name(other: ResultBlock, source: FieldSource) -> bool:
    """Whether a block of another result has a field of the same name."""
    if other.result.name == source.block.result.name:
        return False
    return any(field.name == source.field.name for field in other.result.fields)


def _shortened(wanted: list[list[_Name]], legal: Callable[[str], str], width: int) -> list[str]:
    """Return the names of all variables. A long name is cut, but keeps its component."""

    def fits(name: _Name) -> bool:
        return len(legal(name.whole).encode()) <= width

    taken: set[str] = set()
    for names in wanted:
        taken.update(legal(name.whole).casefold() for name in names if fits(name))
    result = []
    for names in wanted:
        too_long = [_made_legal(name, legal) for name in names if not fits(name)]
        short = iter(_shortened_variable(too_long, width, taken))
        for name in names:
            if fits(name):
                result.append(name.whole)
            else:
                result.append(next(short))
    return result


def _made_legal(name: _Name, legal: Callable[[str], str]) -> _Name:
    whole = legal(name.whole)
    field_end = len(legal(name.result + name.field))
    field_start = 0
    if name.result:
        field_start = len(legal(name.result))
    return _Name(whole[:field_start], whole[field_start:field_end], whole[field_end:])


def _shortened_variable(names: list[_Name], width: int, taken: set[str]) -> list[str]:
    """Shorten the names of one variable to a common, unused stem, and add them to `taken`."""
    if not names:
        return []
    endings = distinct(
        (name.bundle for name in names), width=width - _SHORTEST_STEM, fold_case=True
    )
    room = width - max(len(ending.encode()) for ending in endings)
    numbers = map(str, count(2))
    number = ""
    while True:
        stem = _stem(names[0], room - len(number)) + number
        candidates = [stem + ending for ending in endings]
        keys = {candidate.casefold() for candidate in candidates}
        if taken.isdisjoint(keys):
            taken |= keys
            return candidates
        number = next(numbers)


def _stem(name: _Name, room: int) -> str:
    """Cut a name to `room` bytes. An ending such as _SUP keeps its initial, to stay distinct."""
    stem = Stem.of(name.field)
    if not stem.initials or room <= _SHORTEST_STEM:
        return _cut(name.result, name.field, room)
    ending = f"_{stem.initials}"
    return _cut(name.result, stem.text, room - len(ending)).rstrip("_") + ending


def _cut(result: str, field: str, room: int) -> str:
    """Join the names of a result and a field within `room` bytes. The result's is cut first."""
    if not result:
        return fitted(field, room)
    result_room = max(_SHORTEST_STEM, room - len(field.encode()))
    return fitted(fitted(result[:-1], result_room - 1) + "_" + field, room)
