"""Decides which words of another program's titles name a field, and which name a load case.

No standard says where a program puts either, so the datasets are compared with each other.

- If the result type gives the quantity, a phrase that refers to it names the field. So does a
  phrase that differs between two datasets of one step. Other phrases name the load case, and so
  does any phrase that two quantities share.
- If the result type is unknown, the title names the field. Two titles make two fields.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass

from resuport.formats.ideas.reading.headers import Header
from resuport.formats.ideas.reading.naming.phrases import (
    Phrases,
    keyed_text,
    only_counts,
    parts_of,
    phrases_of,
    without_numbers,
)
from resuport.formats.ideas.reading.naming.quantities import DatasetQuantity, quantity_of
from resuport.formats.ideas.reading.naming.steps import has_load_cases_only

# Ranks among a dataset's name and its five ID lines.
_LINES_WITH_THE_QUANTITY = (0, 1, 2)
_LOAD_CASE_LINE = 4

_MOST_WORDS_IN_A_NAME = 5


@dataclass(frozen=True)
class TitleWords:
    """The file's words for a dataset's field and for its load case. Either may be blank.

    `title` has the remaining words, which are the same at every step.
    """

    field: str
    case: str
    title: str = ""


@dataclass
class _Title:
    """The title of one dataset, as phrases by line.

    - `heading` is the first line that is not blank.
    - `varying` lists the lines whose phrases differ among datasets of the same kind.
    - `numbered` lists the lines that differ in any way, even by a step number.
    - `step_count` is the number of steps that datasets of this kind have.
    """

    header: Header
    step: Hashable
    quantity: DatasetQuantity | None
    raw_lines: Phrases
    lines: list[Phrases]
    heading: int
    varying: tuple[int, ...] = ()
    numbered: tuple[int, ...] = ()
    step_count: int = 1

    def phrases_on(self, ranks: Iterable[int]) -> list[str]:
        phrases: list[str] = []
        for rank in sorted(set(ranks)):
            phrases += self.lines[rank]
        return list(dict.fromkeys(phrases))

    @property
    def main_phrases(self) -> list[str]:
        return self.phrases_on([self.heading, *self.varying])

    @property
    def other_phrases(self) -> list[str]:
        """The phrases that do not refer to the quantity; none if the quantity is unknown."""
        if self.quantity is None:
            return []
        return [each for each in self.main_phrases if not self.quantity.is_mentioned_in(each)]


def read_title_words(steps: Mapping[Header, Hashable]) -> dict[Header, TitleWords]:
    """Split the title of each dataset. `steps` has equal values for the datasets of one step."""
    titles = [_title_of(header, step) for header, step in steps.items()]
    kinds: dict[Hashable, list[_Title]] = defaultdict(list)
    for title in titles:
        header = title.header
        kinds[header.record.code, header.location, header.definition, header.width].append(title)
    for alike in kinds.values():
        _compare(alike)

    naming = _phrases_differing_in_a_step(titles) - _phrases_of_several_quantities(titles)
    cases: set[str] = set()
    for title in titles:
        cases.update(set(title.other_phrases) - naming)
    for alike in kinds.values():
        cases |= _cases_by_majority(alike, cases)
    return {title.header: _with_keys(title, _words_of(title, naming, cases)) for title in titles}


def _cases_by_majority(alike: list[_Title], cases: set[str]) -> set[str]:
    """If most titles are load cases, treat the others as load cases too.

    For example, "Fire temperature" is a load case beside "Summer" and "Winter".
    """
    if alike[0].step_count < len(alike) or not has_load_cases_only(alike[0].header.record):
        return set()
    titles = [set(title.phrases_on(title.varying)) for title in alike]
    others = [phrases for phrases in titles if not phrases <= cases]
    plain_count = sum(bool(phrases) for phrases in titles) - len(others)
    if plain_count <= len(others):
        return set()
    return set().union(*others)


def _title_of(header: Header, step: Hashable) -> _Title:
    raw_lines = (header.name, *header.id_lines)
    heading = next((rank for rank, line in enumerate(raw_lines) if line.strip()), 0)
    lines = []
    for rank, line in enumerate(raw_lines):
        lines.append(phrases_of(line, is_heading=rank == heading and rank <= 1))
    quantity = quantity_of(header.definition)
    # A scalar of type "stress" could be von Mises, Tresca or any component.
    if quantity and not quantity.fits(header.width):
        quantity = None
    return _Title(header, step, quantity, raw_lines, lines, heading)


def _compare(alike: list[_Title]) -> None:
    """Find the lines that vary among datasets of one kind."""
    varying = []
    numbered = []
    for rank in range(len(alike[0].lines)):
        if len({title.raw_lines[rank] for title in alike}) > 1:
            numbered.append(rank)
        if _varies(alike, rank) and not has_load_cases_only(alike[0].header.record):
            _drop_step_numbers(alike, rank)
        if _varies(alike, rank):
            varying.append(rank)
    step_count = len({title.step for title in alike})
    for title in alike:
        title.varying = tuple(varying)
        title.numbered = tuple(numbered)
        title.step_count = step_count


def _varies(alike: list[_Title], rank: int) -> bool:
    return len({title.lines[rank] for title in alike}) > 1


def _drop_step_numbers(alike: list[_Title], rank: int) -> None:
    """Remove the numbers of a line if they change only from step to step, never within a step."""
    by_words: dict[Phrases, list[_Title]] = defaultdict(list)
    for title in alike:
        by_words[without_numbers(title.lines[rank])].append(title)
    for words, titles in by_words.items():
        steps = {title.step for title in titles}
        lines_at_steps = {(title.lines[rank], title.step) for title in titles}
        if _varies(titles, rank) and len(lines_at_steps) == len(steps):
            for title in titles:
                title.lines[rank] = words


def _phrases_differing_in_a_step(titles: list[_Title]) -> set[str]:
    """The phrases that only some typed datasets of a step have, such as U and S."""
    by_step: dict[Hashable, list[set[str]]] = defaultdict(list)
    by_kind: dict[Hashable, list[set[str]]] = defaultdict(list)
    for title in titles:
        phrases = set(title.other_phrases)
        if phrases:
            by_step[title.step].append(phrases)
        by_kind[title.step, title.header.location, title.header.definition].append(phrases)
    differing: set[str] = set()
    for sets in (*by_step.values(), *by_kind.values()):
        differing |= set.union(*sets) - set.intersection(*sets)
    return differing


def _phrases_of_several_quantities(titles: list[_Title]) -> set[str]:
    result_types: dict[str, set[int]] = defaultdict(set)
    for title in titles:
        for phrase in title.other_phrases:
            result_types[phrase].add(title.header.definition.result_type)
    return {phrase for phrase, types in result_types.items() if len(types) > 1}


def _words_of(title: _Title, naming: set[str], cases: set[str]) -> TitleWords:
    quantity = title.quantity
    if quantity is None:
        return _untyped_words(title, cases)
    varying = title.phrases_on(title.varying)
    is_alone = title.step_count == 1 and has_load_cases_only(title.header.record)

    def names_the_quantity(phrase: str) -> bool:
        if phrase in cases or not quantity.is_mentioned_in(phrase):
            return False
        return phrase in varying or len(phrase.split()) <= _MOST_WORDS_IN_A_NAME

    field = []
    case = []
    others = []
    for phrase in title.main_phrases:
        if phrase in naming or names_the_quantity(phrase):
            field.append(phrase)
        elif phrase in varying or is_alone:
            case.append(phrase)
        else:
            others.append(phrase)
    if not field:
        nearby = title.phrases_on(_LINES_WITH_THE_QUANTITY)
        field = [phrase for phrase in nearby if names_the_quantity(phrase)][:1]
    if has_load_cases_only(title.header.record):
        case = _with_numbers(title, case)
    return TitleWords(_joined(field), _joined(case), _joined(others))


def _with_numbers(title: _Title, case: list[str]) -> list[str]:
    """The phrases of a load case with their numbers, as Load 100 kN is not Load 200 kN."""
    spelt: dict[str, str] = {}
    bare = []
    for rank in sorted({title.heading, *title.numbered}):
        for part in parts_of(title.raw_lines[rank], rank == title.heading and rank <= 1):
            phrases = phrases_of(part, True)
            if len(phrases) == 1:
                spelt[phrases[0]] = part
            elif not phrases and rank in title.numbered:
                bare.append(part)
    if case:
        return [spelt.get(phrase, phrase) for phrase in case]
    number = title.header.record.integers.get("LOAD_CASE", 0)
    return [part for part in bare if not only_counts(part, number)]


def _untyped_words(title: _Title, cases: set[str]) -> TitleWords:
    ranks = []
    case: list[str] = []
    for rank in title.varying:
        if rank == _LOAD_CASE_LINE and any(title.lines[:rank]):
            case += title.lines[rank]
        else:
            ranks.append(rank)
    field = [phrase for phrase in title.phrases_on(ranks) if phrase not in cases]
    for line in title.lines:
        field = field or [phrase for phrase in line if phrase not in cases]
    return TitleWords(_joined(field), _joined(case))


def _with_keys(title: _Title, words: TitleWords) -> TitleWords:
    """Use Simcenter's keys, which name the field and the load case, where the title has them."""
    field = keyed_text(title.raw_lines, "RESULT_NAME_KEY")
    if title.quantity is None:
        field = field or keyed_text(title.raw_lines, "EXPRESSION_NAME_KEY")
    case = keyed_text(title.raw_lines, "LOADCASE_NAME_KEY")
    if case == field or not has_load_cases_only(title.header.record):
        case = ""
    return TitleWords(field or words.field, case or words.case, words.title)


def _joined(phrases: list[str]) -> str:
    return " - ".join(phrases)
