"""Finds the result, field, components and step that each dataset belongs to."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import NamedTuple

from resuport.formats.ideas.analysis import NORMAL_MODE, STATIC, TRANSIENT
from resuport.formats.ideas.reading.headers import Header
from resuport.formats.ideas.reading.naming.aster_titles import (
    AsterTitles,
    named_components,
    with_subtitle,
)
from resuport.formats.ideas.reading.naming.other_titles import TitleWords, read_title_words
from resuport.formats.ideas.reading.naming.quantities import quantity_of, usual_components
from resuport.formats.ideas.reading.naming.steps import ANALYSES, series_of, step_of
from resuport.model.field import LOCATION_KEYWORDS, Location
from resuport.model.naming import distinct, one_line
from resuport.model.step import Analysis, Step

_UNNAMED_FIELD = "FIELD"
_NAMED_BY_LOCATION = ("SIGM", "EPSI", "FLUX")
_LONGEST_NAME = 48


class ResultKey(NamedTuple):
    """What the datasets of one result share.

    `maybe_lone` is true for static datasets with no order number, which may belong to no result.
    """

    name: str | None
    analysis: Analysis | None
    maybe_lone: bool


class FieldKey(NamedTuple):
    """What the datasets of one field share. `shape` separates quantities of the same name."""

    name: str
    location: Location
    shape: Hashable = None


class NumberedField(NamedTuple):
    """A field's key, and a number that separates fields with the same key."""

    key: FieldKey
    rank: int


@dataclass(frozen=True, eq=False)
class ResultDataset:
    """A result dataset, with its result, field and step.

    - `components` names its first values. With `states_components`, the names come from the file.
    - `series` separates steps that have the same order number.
    - `words` is the file's own name for the field, unless the titles are Code_Aster's.
    - `unused_title` is the part of the title that names neither the field nor a load case.
    """

    header: Header
    titles: AsterTitles
    result: ResultKey
    field: FieldKey
    components: tuple[str, ...]
    step: Step
    series: tuple[int, ...]
    states_components: bool
    words: str = ""
    unused_title: str = ""

    @property
    def step_key(self) -> Hashable:
        """A key that is equal for the datasets of one step."""
        return self.result, self.series, self.step


def identify(headers: list[Header]) -> list[ResultDataset]:
    """Identify each dataset by Code_Aster's titles if it has them, else by comparing titles."""
    datasets = [_identified(header) for header in headers]
    foreign = [dataset for dataset in datasets if not dataset.titles.are_present]
    title_words = read_title_words({dataset.header: dataset.step_key for dataset in foreign})
    cases = _cases(foreign, title_words)
    for rank, dataset in enumerate(datasets):
        if dataset.header in title_words:
            words = one_line(title_words[dataset.header].field)
            named = _named_by_title(dataset, words, one_line(cases[dataset]) or None)
            datasets[rank] = replace(
                named, unused_title=one_line(title_words[dataset.header].title)
            )
    return datasets


def _cases(
    datasets: list[ResultDataset], title_words: dict[Header, TitleWords]
) -> dict[ResultDataset, str]:
    """The name of each dataset's load case.

    The datasets of a step share the longest name, unless two of them hold the same field.
    """
    by_step_key: dict[Hashable, list[ResultDataset]] = defaultdict(list)
    for dataset in datasets:
        by_step_key[dataset.step_key].append(dataset)
    cases = {}
    for together in by_step_key.values():
        own = {dataset: title_words[dataset.header].case for dataset in together}
        shared = max(own.values(), key=len)
        kinds = {(dataset.field, title_words[dataset.header].field) for dataset in together}
        has_several_cases = len(kinds) < len(together)
        for dataset, case in own.items():
            cases[dataset] = shared
            if has_several_cases and case:
                cases[dataset] = case
    return cases


def _identified(header: Header) -> ResultDataset:
    titles = AsterTitles.of(header.id_lines)
    record = header.record
    step = step_of(record)
    # For modes, Code_Aster puts its order number where others put the load case.
    if record.code == NORMAL_MODE and titles.concept:
        step = replace(step, order=record.integers["LOAD_CASE"])
    if record.code == NORMAL_MODE and titles.is_buckling:
        step = replace(step, frequency=None, load_factor=step.frequency)

    is_series = titles.order is not None or (titles.kind or "").startswith(("EVOL", "MULT"))
    maybe_lone = record.code == STATIC and not is_series
    result = ResultKey(titles.concept, _analysis(header, titles), maybe_lone)
    name = titles.field
    if maybe_lone:
        result = result._replace(name=None)
        name = name or titles.concept
    components = named_components(header.id_lines, titles, header.width)
    return ResultDataset(
        header=header,
        titles=titles,
        result=result,
        field=FieldKey(name or _name_by_type(header), header.location),
        components=tuple(distinct(components) or usual_components(header.definition, header.width)),
        step=with_subtitle(step, header.id_lines),
        series=series_of(record),
        states_components=bool(components),
    )


def _analysis(header: Header, titles: AsterTitles) -> Analysis | None:
    if titles.is_buckling:
        return "buckling"
    if titles.kind == "EVOL_ELAS" and header.record.code == TRANSIENT:
        return "static"
    return ANALYSES.get(header.record.code)


def _name_by_type(header: Header) -> str:
    quantity = quantity_of(header.definition)
    if quantity is None:
        return with_location(_UNNAMED_FIELD, header.location)
    if quantity.name.isupper():
        return with_location(quantity.name, header.location)
    return quantity.name


def with_location(name: str, location: Location) -> str:
    """Add Code_Aster's suffix for a location to a name. Most nodal fields have none."""
    suffix = "_" + LOCATION_KEYWORDS[location]
    if name.endswith(suffix) or (location == "nodes" and name not in _NAMED_BY_LOCATION):
        return name
    return name + suffix


def _named_by_title(dataset: ResultDataset, words: str, case: str | None) -> ResultDataset:
    """Name a dataset's field and load case from its title.

    If the title only repeats the result type, the field keeps its Code_Aster name.
    """
    header = dataset.header
    quantity = quantity_of(header.definition)
    name = _shortened(words)
    if not words or (quantity and quantity.name.isupper() and quantity.is_just(words)):
        name = dataset.field.name
    elif quantity is None and re.fullmatch(r"[A-Za-z_]+", words):
        name = with_location(name, header.location)
    cut_off = ""
    if len(words) > _LONGEST_NAME:
        cut_off = words
    shape = (header.definition.result_type, _size_of(dataset), cut_off)
    return replace(
        dataset,
        field=FieldKey(name, header.location, shape),
        step=replace(dataset.step, case=dataset.step.case or case),
        words=words,
    )


def _shortened(words: str) -> str:
    """Cut a long name at the end of a word."""
    if len(words) <= _LONGEST_NAME:
        return words
    start, _, _ = words[: _LONGEST_NAME + 1].rpartition(" ")
    return start.rstrip(" -") or words[:_LONGEST_NAME]


def _size_of(dataset: ResultDataset) -> int:
    """The count of values per point; 0 for DX, DY, DZ, which may come with or without rotations."""
    if dataset.components[0] == "DX":
        return 0
    return dataset.header.width
