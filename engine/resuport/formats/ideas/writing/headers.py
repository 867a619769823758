"""The headers of datasets 55, 56, 57 and 2414."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from datetime import datetime
from typing import NamedTuple

from resuport.formats.ideas.definition import number_type
from resuport.formats.ideas.writing.analysis_lines import analysis_lines, record_of, written_code
from resuport.formats.ideas.writing.fields import SHORT_FIELD_PREFIX, WrittenField
from resuport.formats.ideas.writing.lines import COLUMNS, Variant, integer_line
from resuport.formats.ideas.writing.split import FieldPart
from resuport.formats.writing import titles
from resuport.formats.writing.common_notices import renamed_case_notices
from resuport.model.field import Location
from resuport.model.naming import ascii_line
from resuport.model.notice import Notice
from resuport.model.step import Step

_SUBTITLE_IN_FIRST_LINE = 36


class _Place(NamedTuple):
    """How a location is written: its dataset, comment, mark after the components, and 2414 code."""

    dataset: int
    comment: str
    mark: str
    code_in_2414: int


_PLACES: dict[Location, _Place] = {
    "nodes": _Place(55, "VALEURS AUX NOEUDS", "", 1),
    "cells": _Place(56, "VALEUR PAR ELEMENT", " (ELEM)", 2),
    "cell_nodes": _Place(57, "VALEURS AUX NOEUDS DES ELEMENTS", " (ELNO)", 3),
}
_GAUSS_MEANS = _Place(56, "VALEURS MOYENNES PAR ELEMENT", " (ELGA)", 2)


class _Subtitle(NamedTuple):
    first: str
    second: str


def case_notices(fields: list[WrittenField], variant: Variant) -> Iterator[Notice]:
    """The notice for the names of load cases that change to fit the sub-title."""
    moment = titles.now()
    changes: dict[str, str] = {}
    for written in fields:
        if written.block.selection.subtitle is not None:
            continue
        headers = HeaderWriter(written, variant, moment)
        for step in written.field.steps:
            if not step.case or step.case in changes:
                continue
            _, _, spelt = headers.subtitle(step).second[:COLUMNS].partition("NOM_CAS: ")
            if not spelt.startswith(step.case):
                changes[step.case] = spelt
    yield from renamed_case_notices(changes)


class HeaderWriter:
    """Writes the headers of one field. What does not change from step to step is made once."""

    def __init__(self, written: WrittenField, variant: Variant, moment: datetime) -> None:
        self._written = written
        self._variant = variant
        self._moment = moment
        field = written.field
        self._title = titles.title(written.block.result, field, moment)[0]
        self._place = _PLACES[field.location]
        if (
            field.location == "cells"
            and written.block.stored_locations[field.name] == "gauss_points"
        ):
            self._place = _GAUSS_MEANS
        self._number_type = number_type(field.is_complex)
        self._opening_of_55 = self._padded(
            variant.opening(self._place.dataset, self._place.comment)
        )
        self._known_definitions: dict[Hashable, bytes] = {}
        self._known_first_line: str | None = None
        self._known_id_lines: dict[str, bytes] = {}

    def header(self, part: FieldPart, step: Step, label: int) -> bytes:
        """The text before a dataset's values. `label` counts the result datasets of the file."""
        variant = self._variant
        record = record_of(self._written, step)
        subtitle = self.subtitle(step)
        return b"".join(
            [
                self._opening(label),
                self._first_id_lines(part, subtitle.first),
                variant.text_line(subtitle.second),
                self._definition_line(part, written_code(record, variant)),
                self._padded(analysis_lines(record, variant)),
            ]
        )

    def _padded(self, text: bytes) -> bytes:
        """Pad each line to 80 columns, in versions 4 and 5."""
        if self._variant.modern:
            return text
        return b"".join([line.ljust(COLUMNS) + b"\n" for line in text.splitlines()])

    def _definition_line(self, part: FieldPart, analysis: int) -> bytes:
        key = (part.definition, len(part.slots), analysis)
        if key not in self._known_definitions:
            model, characteristic, result_type = part.definition
            line = integer_line(
                model, analysis, characteristic, result_type, self._number_type, len(part.slots)
            )
            self._known_definitions[key] = self._padded(line)
        return self._known_definitions[key]

    def _opening(self, label: int) -> bytes:
        variant = self._variant
        if variant.results != 2414:
            return self._opening_of_55
        text = variant.opening(2414)
        text += integer_line(label)
        text += variant.text_line(self._written.field.name)
        return text + integer_line(self._place.code_in_2414)

    def subtitle(self, step: Step) -> _Subtitle:
        """The last two ID lines, before they are cut."""
        block = self._written.block
        field = self._written.field
        first, second, *_ = [*titles.subtitle(block, field, step, self._moment), ""]
        if block.selection.subtitle is not None:
            return _Subtitle(first, second)
        if block.result.lone and step.case:
            second = ascii_line(f"NOM_CAS: {step.case}")
        if not block.result.lone and not first.endswith(f"  {field.name}"):
            first = SHORT_FIELD_PREFIX + field.name
        return _Subtitle(first, second)

    def _first_id_lines(self, part: FieldPart, first: str) -> bytes:
        """The first four ID lines, cached until the first line of the sub-title changes."""
        if first != self._known_first_line:
            self._known_first_line = first
            self._known_id_lines = {}
        if part.names not in self._known_id_lines:
            names = (part.names + self._place.mark).rstrip()
            room = max(0, COLUMNS - len(" - ") - len(names))
            lines = (self._heading(first), f"{first[:room]} - {names}", self._title, first)
            self._known_id_lines[part.names] = b"".join(map(self._variant.text_line, lines))
        return self._known_id_lines[part.names]

    def _heading(self, first: str) -> str:
        """The line that programs show on their plots."""
        field = self._written.field
        if field.provenance:
            return ascii_line(f"{field.name} - {field.provenance}")
        shown = first[:_SUBTITLE_IN_FIRST_LINE]
        return f"{self._title[: 2 * _SUBTITLE_IN_FIRST_LINE - len(shown)]} - {shown}"
