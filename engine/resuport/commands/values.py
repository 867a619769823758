"""What a variable of a command file may hold, besides plain numbers, texts and lists."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from resuport.errors import ResuportError
from resuport.messages import say


class NotUnderstoodError(ResuportError):
    """Why one call cannot be replayed."""


@dataclass(frozen=True)
class Unknown:
    """A value that only running the study would give."""

    reason: str


@dataclass(frozen=True, eq=False)
class Change:
    """A command that worked on a concept in place.

    `command` is blank for a Python method. `keywords` is None where only running the study tells
    them. `moment` is the rank of the statement among all those that the study runs.
    """

    command: str
    keywords: Mapping[str, Any] | None
    line: int
    moment: int


class ConceptKey(NamedTuple):
    """What tells two concepts apart: a name that is assigned again means another concept."""

    name: str
    moment: int


@dataclass(frozen=True, eq=False)
class Concept:
    """What a solver command returned. With no `command`, a name whose making is not seen.

    `line` and `moment` say where it was made. `changes` grows as the file is read.
    """

    name: str
    command: str = ""
    keywords: Mapping[str, Any] = field(default_factory=dict)
    line: int = 0
    moment: int = 0
    changes: list[Change] = field(default_factory=list)

    @property
    def key(self) -> ConceptKey:
        """The concept's identity."""
        return ConceptKey(self.name, self.moment)


def known(value: Any) -> Any:
    """The value, which must be plain data."""
    if isinstance(value, Unknown):
        raise NotUnderstoodError(value.reason)
    if isinstance(value, Concept):
        raise NotUnderstoodError(_not_plain(value))
    return value


def _not_plain(concept: Concept) -> str:
    if concept.command:
        return say(
            "{name} comes from {command}, so it is known only by running the study",
            name=concept.name or say("a value"),
            command=concept.command,
        )
    return say(
        "{name} is not defined in this file, so it is known only by running the study",
        name=concept.name,
    )


def items(value: Any) -> list[Any]:
    """The values of a keyword, which takes one value or a list of them."""
    if isinstance(known(value), tuple | list):
        return [known(item) for item in value]
    return [value]


def as_keywords(values: Mapping[Any, Any]) -> dict[str, Any]:
    """A dict as a command takes it: names in capitals, and None for a keyword left out."""
    keywords = {}
    for name, value in values.items():
        if value is None:
            continue
        if str(name).upper() in keywords:
            raise NotUnderstoodError(say("the keyword {name} is given twice", name=name))
        keywords[str(name).upper()] = value
    return keywords
