"""Groups the result datasets into results, steps and fields."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import chain
from typing import TypeAlias

import numpy as np

from resuport.formats.ideas.definition import Definition
from resuport.formats.ideas.reading.naming.former_names import component_aliases, former_names
from resuport.formats.ideas.reading.naming.identity import (
    FieldKey,
    NumberedField,
    ResultDataset,
    ResultKey,
)
from resuport.formats.ideas.reading.naming.quantities import stated_kind
from resuport.formats.ideas.reading.naming.steps import has_load_cases_only, sets_of, with_value_of
from resuport.formats.ideas.reading.values.patches import StepDatasets
from resuport.formats.ideas.reading.values.value_reader import ValueReader
from resuport.formats.ideas.stored import UniversalField
from resuport.messages import say
from resuport.model.field import LOCATION_KEYWORDS, Field, Patch
from resuport.model.naming import distinct
from resuport.model.notice import Notice
from resuport.model.physics.quantities import is_symbolic
from resuport.model.result import LONE_RESULT, Result
from resuport.model.step import Step

_UNNAMED_RESULT = "RESU"
_FILE_AXES = ("XX", "XY", "YY", "XZ", "YZ", "ZZ")
_ASTER_AXES = ("XX", "YY", "ZZ", "XY", "XZ", "YZ")

_ByStep: TypeAlias = dict[Step, list[ResultDataset]]


def gather_results(
    datasets: list[ResultDataset], mesh: str, values: ValueReader
) -> tuple[Result, ...]:
    """The results that some datasets make on the mesh of this name."""
    return tuple(_result(key, own, mesh, values) for key, own in _by_result(datasets).items())


def _by_result(datasets: list[ResultDataset]) -> dict[ResultKey, list[ResultDataset]]:
    by_result: dict[ResultKey, list[ResultDataset]] = defaultdict(list)
    for dataset in datasets:
        by_result[dataset.result].append(dataset)
    return by_result


def _result(
    key: ResultKey, datasets: list[ResultDataset], mesh: str, values: ValueReader
) -> Result:
    steps = _distinct_steps(datasets)
    ordered = tuple(sorted(dict.fromkeys(steps.values()), key=_rank_of))
    if key.maybe_lone and len(ordered) == 1:
        fields = _fields(steps, None, values)
        return Result(LONE_RESULT, mesh, None, ordered, fields, lone=True)
    name = key.name or _UNNAMED_RESULT
    kind = None
    if not key.maybe_lone:
        kind = datasets[0].titles.kind
    return Result(name, mesh, key.analysis, ordered, _fields(steps, name, values), kind=kind)


def _rank_of(step: Step) -> tuple[int, int]:
    return step.order, step.iteration or 0


def _step_keys(datasets: list[ResultDataset]) -> dict[ResultDataset, Hashable]:
    """For each dataset of one result, a key that is equal for the datasets of one step.

    Some programs give each field its own load case or solution set. These numbers are ignored if no
    field has two of them at the same time, frequency or mode.
    """
    exact: dict[ResultDataset, Hashable] = {dataset: dataset.step_key for dataset in datasets}
    if any(has_load_cases_only(dataset.header.record) for dataset in datasets):
        return exact
    loose: dict[ResultDataset, Hashable] = {
        dataset: (dataset.step, sets_of(dataset.header.record)) for dataset in datasets
    }
    exact_count = len({(dataset.field, exact[dataset]) for dataset in datasets})
    loose_count = len({(dataset.field, loose[dataset]) for dataset in datasets})
    if loose_count < exact_count:
        return exact
    return loose


def shared_step_notices(datasets: list[ResultDataset]) -> Iterator[Notice]:
    """The notice that `_step_keys` joined datasets of different load cases into one step."""
    count = 0
    for own in _by_result(datasets).values():
        count += len({dataset.step_key for dataset in own}) - len(set(_step_keys(own).values()))
    if count:
        message = say(
            "The file gives each field its own load case or solution set. Fields at the same time, "
            "frequency or mode are read as one step."
        )
        yield Notice("shared-steps", count, message, loss=False)


def _distinct_steps(datasets: list[ResultDataset]) -> dict[ResultDataset, Step]:
    """The step of each dataset. Steps that share an order number get an iteration number."""
    step_keys = _step_keys(datasets)
    iterations: dict[int, dict[Hashable, int]] = defaultdict(dict)
    for dataset in datasets:
        known = iterations[dataset.step.order]
        known.setdefault(step_keys[dataset], len(known) + 1)
    if all(len(known) == 1 for known in iterations.values()):
        return {dataset: dataset.step for dataset in datasets}
    return {
        dataset: replace(dataset.step, iteration=iterations[dataset.step.order][step_keys[dataset]])
        for dataset in datasets
    }


def _fields(
    steps: dict[ResultDataset, Step], result: str | None, values: ValueReader
) -> tuple[Field, ...]:
    """Group datasets into fields. Two at one step that share a component make two fields."""
    found: dict[NumberedField, _ByStep] = defaultdict(dict)
    for dataset, step in steps.items():
        copy = NumberedField(dataset.field, 0)
        while _repeats_a_component(dataset, found[copy].get(step, [])):
            copy = NumberedField(dataset.field, copy.rank + 1)
        found[copy].setdefault(step, []).append(dataset)
    former = former_names(list(steps))
    names = _distinct_names([copy.key for copy in found])
    named = zip(names, map(_datasets_of, found.values()), strict=True)
    names = distinct(_name_without_conflict(name, datasets, former) for name, datasets in named)
    fields = []
    for name, by_step in zip(names, found.values(), strict=True):
        field = _field(name, by_step, result, values)
        former_name = former.get(frozenset(_datasets_of(by_step)), name)
        aliases = {former_name, _solver_name(former_name, result)} - {name, field.stored_name}
        fields.append(replace(field, aliases=tuple(sorted(aliases))))
    stored_names = distinct(field.stored_name for field in fields)
    return tuple(
        replace(field, stored_name=name) for field, name in zip(fields, stored_names, strict=True)
    )


def _datasets_of(by_step: _ByStep) -> list[ResultDataset]:
    return list(chain.from_iterable(by_step.values()))


def _name_without_conflict(
    name: str, datasets: list[ResultDataset], former: dict[frozenset[ResultDataset], str]
) -> str:
    """Avoid a name that release 0.1 gave to another field: a recipe would get the wrong values."""
    for others, former_name in former.items():
        if former_name == name and others.isdisjoint(datasets):
            return datasets[0].words or former.get(frozenset(datasets), name)
    return name


def _repeats_a_component(dataset: ResultDataset, others: list[ResultDataset]) -> bool:
    return any(not set(dataset.components).isdisjoint(other.components) for other in others)


def _distinct_names(keys: list[FieldKey]) -> list[str]:
    """Make the names of fields distinct: first by adding their location, then a number."""
    places = {(key.name, key.location) for key in keys if key.shape is not None}
    place_counts = Counter(name for name, _ in places)
    names = []
    for key in keys:
        if place_counts[key.name] > 1 and key.location != "nodes":
            names.append(f"{key.name}_{LOCATION_KEYWORDS[key.location]}")
        else:
            names.append(key.name)
    return distinct(names)


def _field(name: str, by_step: _ByStep, result: str | None, values: ValueReader) -> Field:
    datasets = _datasets_of(by_step)
    file_components: dict[str, None] = {}
    for dataset in datasets:
        file_components.update(dict.fromkeys(dataset.components))
    components = _in_aster_order(list(file_components))
    dtype: np.dtype[np.inexact] = np.dtype(np.float64)
    if any(dataset.header.is_complex for dataset in datasets):
        dtype = np.dtype(np.complex128)

    def patches(step: Step) -> tuple[Patch, ...]:
        return values.patches(StepDatasets(name, tuple(by_step[step]), components, dtype))

    return UniversalField(
        name=name,
        stored_name=_stored_name(name, datasets[0], result),
        location=datasets[0].header.location,
        components=components,
        steps=tuple(sorted(by_step, key=_rank_of)),
        patches=patches,
        dtype=dtype,
        component_aliases=component_aliases(datasets[0]),
        stated_kind=_stated_kind(datasets[0]),
        definition=_shared_definition(datasets),
        file_components=tuple(file_components),
        records={
            step: with_value_of(parts[0].header.record, step) for step, parts in by_step.items()
        },
    )


def _stated_kind(dataset: ResultDataset) -> str:
    """Code_Aster gives reactions the type of displacements, so only its names count."""
    if dataset.titles.are_present:
        return ""
    header = dataset.header
    title = " ".join([dataset.words, header.name, header.id_lines[0]])
    return stated_kind(header.definition, header.width, title)


def _stored_name(name: str, dataset: ResultDataset, result: str | None) -> str:
    if dataset.words and is_symbolic(name) and not name.startswith(dataset.words):
        return dataset.words
    return _solver_name(name, result)


def _solver_name(name: str, result: str | None) -> str:
    if result and is_symbolic(name):
        return f"{result[:8]:_<8}{name}"
    return name


def _shared_definition(datasets: list[ResultDataset]) -> Definition | None:
    first = datasets[0]
    for dataset in datasets:
        is_padded = len(dataset.components) != dataset.header.width
        is_alike = dataset.header.definition == first.header.definition
        if is_padded or not is_alike or dataset.components != first.components:
            return None
    return first.header.definition


def _in_aster_order(components: list[str]) -> tuple[str, ...]:
    """Reorder the components of a tensor from I-DEAS's order to Code_Aster's."""
    for prefix in ("SI", "EP", ""):
        written = [prefix + axes for axes in _FILE_AXES]
        if written[0] not in components:
            continue
        start = components.index(written[0])
        place = slice(start, start + len(written))
        if components[place] == written:
            components[place] = [prefix + axes for axes in _ASTER_AXES]
    return tuple(components)
