"""The names that release 0.1 gave to fields and components, which recipes and scripts still use.

It named a field after its result type, or FIELD, and numbered equal names within a step.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace

from resuport.formats.ideas.reading.headers import Header
from resuport.formats.ideas.reading.naming.identity import (
    FieldKey,
    NumberedField,
    ResultDataset,
    with_location,
)
from resuport.formats.ideas.reading.naming.quantities import quantity_of
from resuport.formats.ideas.reading.naming.steps import has_load_cases_only, sets_of
from resuport.model.naming import distinct

_SIMCENTER_KEY = re.compile(r"(?:RESULT|EXPRESSION)_NAME_KEY +(\S+)")


def former_names(datasets: list[ResultDataset]) -> dict[frozenset[ResultDataset], str]:
    """The 0.1 name of each field of one result, by the set of its datasets."""
    held: dict[tuple[NumberedField, Hashable], set[str]] = defaultdict(set)
    fields: dict[NumberedField, set[ResultDataset]] = defaultdict(set)
    for dataset in datasets:
        components = _components(dataset)
        step_key = _former_step_key(dataset)
        copy = NumberedField(FieldKey(_name(dataset), dataset.header.location), 0)
        while not held[copy, step_key].isdisjoint(components):
            copy = copy._replace(rank=copy.rank + 1)
        held[copy, step_key].update(components)
        fields[copy].add(dataset)
    names = distinct(copy.key.name for copy in fields)
    return dict(zip(map(frozenset, fields.values()), names, strict=True))


def component_aliases(dataset: ResultDataset) -> dict[str, str]:
    """For each component of a dataset whose name has changed: its name now, by its 0.1 name."""
    pairs = zip(_components(dataset), dataset.components, strict=True)
    return {former: name for former, name in pairs if former != name}


def _components(dataset: ResultDataset) -> tuple[str, ...]:
    quantity = quantity_of(dataset.header.definition)
    has_aster_names = quantity and quantity.name.isupper() and quantity.fits(dataset.header.width)
    if dataset.states_components or has_aster_names:
        return dataset.components
    return tuple(f"C{rank}" for rank in range(1, dataset.header.width + 1))


def _name(dataset: ResultDataset) -> str:
    header = dataset.header
    quantity = quantity_of(header.definition)
    if dataset.titles.field or (dataset.titles.concept and dataset.result.maybe_lone):
        return dataset.field.name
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


def _former_step_key(dataset: ResultDataset) -> Hashable:
    """The key of a dataset's step in release 0.1, which ignored titles and parameters."""
    step = replace(dataset.step, case=None, parameters=())
    record = dataset.header.record
    if has_load_cases_only(record):
        return step, *sets_of(record)
    return step, *dataset.series
