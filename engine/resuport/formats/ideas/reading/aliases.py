"""The names that release 0.1 gave to fields and components, which recipes and scripts still use.

It named a field after its result type, or FIELD, and numbered equal names within a step.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

from resuport.formats.ideas.reading.headers import Header
from resuport.formats.ideas.reading.identity import Member, with_location
from resuport.formats.ideas.reading.quantities import quantity_of
from resuport.formats.ideas.reading.steps import has_load_cases_only
from resuport.model.field import Location
from resuport.model.naming import distinct

_SIMCENTER_KEY = re.compile(r"(?:RESULT|EXPRESSION)_NAME_KEY +(\S+)")


class _Copy(NamedTuple):
    name: str
    location: Location
    rank: int


def former_names(members: list[Member]) -> dict[frozenset[Member], str]:
    """The 0.1 name of each field of one result, by the set of its datasets."""
    held: dict[tuple[_Copy, Hashable], set[str]] = defaultdict(set)
    fields: dict[_Copy, set[Member]] = defaultdict(set)
    for member in members:
        components = _components(member)
        moment = _moment(member)
        copy = _Copy(_name(member), member.header.location, 0)
        while not held[copy, moment].isdisjoint(components):
            copy = copy._replace(rank=copy.rank + 1)
        held[copy, moment].update(components)
        fields[copy].add(member)
    names = distinct(copy.name for copy in fields)
    return dict(zip(map(frozenset, fields.values()), names, strict=True))


def component_aliases(member: Member) -> dict[str, str]:
    """For each component of a dataset whose name has changed: its name now, by its 0.1 name."""
    pairs = zip(_components(member), member.components, strict=True)
    return {former: name for former, name in pairs if former != name}


def _components(member: Member) -> tuple[str, ...]:
    quantity = quantity_of(member.header.definition)
    has_aster_names = quantity and quantity.name.isupper() and quantity.fits(member.header.width)
    if member.states_components or has_aster_names:
        return member.components
    return tuple(f"C{rank}" for rank in range(1, member.header.width + 1))


def _name(member: Member) -> str:
    header = member.header
    quantity = quantity_of(header.definition)
    if member.titles.field or (member.titles.concept and member.result.maybe_lone):
        return member.field.name
    if quantity and quantity.name.isupper():
        return with_location(quantity.name, header.location)
    return with_location(_stem_of_untyped(header), header.location)


def _stem_of_untyped(header: Header) -> str:
    key = _SIMCENTER_KEY.search("\n".join(header.id_lines))
    if key:
        return key[1]
    if re.fullmatch(r" *[A-Za-z_]+", header.name):
        return header.name.strip()
    return "FIELD"


def _moment(member: Member) -> Hashable:
    """The key of a dataset's step in release 0.1, which ignored titles and parameters."""
    step = replace(member.step, case=None, parameters=())
    record = member.header.record
    if has_load_cases_only(record):
        sets = ("DESIGN_SET", "ITERATION", "BOUNDARY_SET")
        return step, *(record.integers.get(name, 0) for name in sets)
    return step, *member.series
