"""An input deck as a list of cards: keyword lines with their data, includes put in place."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from resuport.decoding import decode_text
from resuport.errors import SourceError
from resuport.limits import MAX_NESTING
from resuport.messages import say

_STARRED_LINE = re.compile(r"\n[ \t]*(\*[^\n]*)")
_INCLUDED_NAME = re.compile(r'INPUT\s*=\s*(?:"([^"]*)"|([^,]*))', re.IGNORECASE)
_PARAMETER = re.compile(r'(?:"[^"]*"|[^,])+')
_MOST_INCLUDES = 10_000


class Passage(NamedTuple):
    """Lines that follow each other in one file. `line` is the number of the first."""

    path: Path
    line: int
    text: str

    def error(self, cause: str, lines_down: int = 0) -> SourceError:
        """The error for a fault in one of the lines."""
        return SourceError(self.path, cause, say("line {line}", line=self.line + lines_down))


@dataclass
class Card:
    """A keyword line and its data. As in CalculiX, names are in capitals and have no blanks."""

    keyword: str
    parameters: dict[str, str]
    heading: Passage
    data: list[Passage] = field(default_factory=list)

    def lines(self) -> Iterator[tuple[Passage, list[str]]]:
        """Each data line that is not blank, with its fields."""
        for passage in self.data:
            for number, text in enumerate(passage.text.split("\n"), passage.line):
                fields = [word.strip() for word in text.split(",")]
                if any(fields):
                    yield Passage(passage.path, number, text), fields

    def required(self, parameter: str) -> str:
        """The value of a parameter that the card must have."""
        if not self.parameters.get(parameter):
            cause = say("*{keyword} needs {name}=", keyword=self.keyword, name=parameter)
            raise self.heading.error(cause)
        return self.parameters[parameter]


def plain_name(text: str) -> str:
    """A name as CalculiX knows it: with no blanks or quotes, and with ASCII letters in capitals."""
    return "".join(text.replace('"', "").split()).encode().upper().decode()


class Cards:
    """The cards of a deck.

    `files` lists the deck and all that it includes. Reading goes on after a fault, so that the list
    is whole; `fault` is the first one.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.files = [path]
        self.fault: SourceError | None = None
        self._cards: list[Card] = []
        self._has_step = False
        self._read(path, ())

    def __iter__(self) -> Iterator[Card]:
        return iter(self._cards)

    def named(self, *keywords: str) -> list[Card]:
        """The cards that have one of these keywords."""
        return [card for card in self._cards if card.keyword in keywords]

    def _read(self, path: Path, parents: tuple[Path, ...]) -> None:
        try:
            text = "\n" + decode_text(path.read_bytes(), path).rstrip("\x1a")
        except OSError as error:
            cause = say("the file cannot be read: {reason}", reason=error.strerror or str(error))
            self.fault = self.fault or SourceError(path, cause)
            return
        except SourceError as error:
            self.fault = self.fault or error
            return
        position = 0
        line = 0
        for match in _STARRED_LINE.finditer(text):
            self._add_data(Passage(path, line, text[position : match.start()]))
            line += text.count("\n", position, match.end())
            position = match.end()
            if not match[1].startswith("**"):
                self._add_card(Passage(path, line, match[1]), (*parents, path.resolve()))
        self._add_data(Passage(path, line, text[position:]))

    def _add_data(self, passage: Passage) -> None:
        if self._cards and passage.text and not passage.text.isspace():
            self._cards[-1].data.append(passage)

    def _add_card(self, heading: Passage, parents: tuple[Path, ...]) -> None:
        keyword, *settings = map(plain_name, _PARAMETER.findall(heading.text))
        if keyword == "*INCLUDE":
            self._include(heading, parents)
            return
        pairs = (setting.partition("=") for setting in settings if setting)
        parameters = {name: value for name, _, value in pairs}
        self._cards.append(Card(keyword[1:], parameters, heading))
        self._has_step |= keyword == "*STEP"

    def _include(self, heading: Passage, parents: tuple[Path, ...]) -> None:
        match = _INCLUDED_NAME.search(heading.text)
        name = (match[1] or match[2] or "").strip() if match else ""
        path = self._find(name, heading.path)
        if path is None:
            # A step holds no mesh and no set. Its loads may be a file that is still to be written.
            if not self._has_step:
                cause = say("the included file {name!r} is not found", name=name)
                self.fault = self.fault or heading.error(cause)
            return
        is_endless = len(parents) > MAX_NESTING or len(self.files) > _MOST_INCLUDES
        if is_endless or path.resolve() in parents:
            cause = say("{name!r} includes itself, or too many files are included", name=name)
            self.fault = self.fault or heading.error(cause)
            return
        self.files.append(path)
        self._read(path, parents)

    def _find(self, name: str, including: Path) -> Path | None:
        """CalculiX looks in the folder of the job. A deck from Windows may differ in case."""
        name = name.replace("\\", "/")
        for folder in (self.path.parent, including.parent):
            for spelling in (name, name.replace(" ", "")):
                found = file_in_any_case(folder / spelling)
                if found is not None:
                    return found
        return None


def file_in_any_case(path: Path) -> Path | None:
    """The ordinary file at this path, or else one beside it whose name differs only in case."""
    try:
        if path.is_file():
            return path
        alike = (each for each in path.parent.iterdir() if each.name.lower() == path.name.lower())
        return next((each for each in sorted(alike) if each.is_file()), None)
    except (OSError, ValueError):
        return None
