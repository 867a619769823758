"""The header numbers that the reader keeps with a field, for the writer to write again."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from resuport.formats.ideas.analysis import AnalysisRecord
from resuport.formats.ideas.definition import Definition
from resuport.model.field import Field
from resuport.model.step import Step
from resuport.model.study import Study


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class UniversalField(Field):
    """A field that was read from a universal file.

    - `definition` is that of its datasets; None if they differ from each other or are padded.
    - `file_components` are its components in the file's order.
    - `records` has the numbers of its headers, by step.
    """

    definition: Definition | None
    file_components: tuple[str, ...]
    records: Mapping[Step, AnalysisRecord]


def stored_fields(study: Study, result_name: str) -> dict[str, UniversalField]:
    """The fields of a result by name, if it comes from a universal file."""
    found = {}
    for result in study.results:
        for field in result.fields:
            if result.name == result_name and isinstance(field, UniversalField):
                found[field.name] = field
    return found
