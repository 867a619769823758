"""The values in a command file: concepts, unknown values, and the keywords of a command."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from types import UnionType
from typing import Any, NamedTuple, TypeVar

from resuport.errors import ResuportError
from resuport.messages import joined, say
from resuport.planning.resolve.lookup import not_found


class NotUnderstoodError(ResuportError):
    """A call cannot be replayed. The message gives the reason."""


@dataclass(frozen=True)
class Unknown:
    """A value that is known only by running the study."""

    reason: str


@dataclass(frozen=True, eq=False)
class Change:
    """A command that changed a concept in place.

    `command` is blank for a Python method. `keywords` is None if they are unknown. `position` is
    the rank of the statement among all those that the study runs.
    """

    command: str
    keywords: Mapping[str, Any] | None
    line: int
    position: int


class ConceptKey(NamedTuple):
    """The identity of a concept. A name that is assigned again means another concept."""

    name: str
    position: int


@dataclass(frozen=True, eq=False)
class Concept:
    """An object that a solver command returned, such as a mesh or a result.

    `command` is blank if the file does not show how it was made. `line` and `position` say where
    it was made. `changes` grows as the file is read.
    """

    name: str
    command: str = ""
    keywords: Mapping[str, Any] = field(default_factory=dict)
    line: int = 0
    position: int = 0
    changes: list[Change] = field(default_factory=list)

    @property
    def key(self) -> ConceptKey:
        """The concept's identity."""
        return ConceptKey(self.name, self.position)


def known(value: Any) -> Any:
    """Return a value that is plain data. Refuse a concept or an unknown value."""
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
    """Return a keyword's value as a list. A keyword takes one value or several."""
    if isinstance(known(value), tuple | list):
        return [known(item) for item in value]
    return [value]


def as_keywords(values: Mapping[Any, Any]) -> dict[str, Any]:
    """Return a dict with its keys in capitals, and without those whose value is None."""
    keywords = {}
    for name, value in values.items():
        if value is None:
            continue
        if str(name).upper() in keywords:
            raise NotUnderstoodError(say("the keyword {name} is given twice", name=name))
        keywords[str(name).upper()] = value
    return keywords


YES_NO = {"OUI": True, "NON": False}

_Meaning = TypeVar("_Meaning")


class Keywords:
    """The keywords of a command or a block. A wrong or unknown value raises an error."""

    def __init__(self, values: Mapping[Any, Any]) -> None:
        self.values = as_keywords(values)

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def has_any(self, *names: str) -> bool:
        """Whether one of these keywords is given."""
        return any(name in self.values for name in names)

    def allow_only(self, allowed: Collection[str], where: str) -> None:
        """Refuse any other keyword. `where` names the command or the block."""
        for name in sorted(self.values.keys() - allowed):
            cause = not_found(say("keyword"), name, sorted(allowed))
            raise NotUnderstoodError(say("in {where}, {cause}", where=where, cause=cause))

    def allow_one_of(self, *names: str) -> None:
        """Refuse two of these keywords together."""
        given = [name for name in names if name in self]
        if len(given) > 1:
            raise NotUnderstoodError(
                say("{first} and {second} exclude each other", first=given[0], second=given[1])
            )

    def require_one_of(self, *names: str) -> str:
        """Return the one of these keywords that is given. Refuse none, or several."""
        self.allow_one_of(*names)
        for name in names:
            if name in self:
                return name
        raise NotUnderstoodError(say("{keyword} is missing", keyword=joined(names, " / ")))

    def check_all_is_yes(self, *names: str) -> None:
        """Refuse any value but OUI for these keywords, such as TOUT."""
        for name in names:
            if not self.flag(name, default=True):
                raise NotUnderstoodError(
                    say("{keyword} takes {expected}", keyword=name, expected="OUI")
                )

    def items(self, name: str) -> list[Any]:
        """Return a keyword's values, of any plain type."""
        try:
            return items(self.values[name])
        except NotUnderstoodError as error:
            message = say("{keyword}: {cause}", keyword=name, cause=error.wording)
            raise NotUnderstoodError(message) from None

    def typed(self, name: str, kind: type | UnionType, expected: str) -> list[Any]:
        """Return a keyword's values, which must be of one type. `expected` names it in errors."""
        found = self.items(name)
        fitting = [item for item in found if isinstance(item, kind) and _is_usable(item)]
        if not found or len(fitting) < len(found):
            raise NotUnderstoodError(
                say("{keyword} takes {expected}", keyword=name, expected=expected)
            )
        return found

    def names(self, name: str) -> list[str]:
        """Return the names that a keyword lists; none if it is not given."""
        if name not in self:
            return []
        return [text.rstrip() for text in self.typed(name, str, say("names in quotes"))]

    def number(self, name: str) -> float:
        """Return a keyword's single number."""
        numbers = self.typed(name, int | float, say("a number"))
        if len(numbers) > 1:
            raise NotUnderstoodError(say("{keyword} takes one number", keyword=name))
        return float(numbers[0])

    def choice(self, name: str, table: Mapping[str, _Meaning]) -> _Meaning:
        """Return what `table` gives for a keyword's single word."""
        words = self.typed(name, str | int | float, say("one word"))
        word = ",".join(str(item).strip().upper() for item in words[:2])
        if word in table:
            return table[word]
        choices = list(table)
        message = say(
            "{keyword} takes {choices} or {last}, not {word}",
            keyword=name,
            choices=joined(choices[:-1], ", "),
            last=choices[-1],
            word=word[:40],
        )
        raise NotUnderstoodError(message)

    def flag(self, name: str, default: bool = False) -> bool:
        """Whether a keyword says OUI."""
        if name not in self:
            return default
        return self.choice(name, YES_NO)

    def concept(self, name: str) -> Concept | None:
        """Return the concept that a keyword names; None if it is not given."""
        if name not in self:
            return None
        value = self.values[name]
        if isinstance(value, tuple | list) and len(value) == 1:
            value = value[0]
        if isinstance(value, str) and value:
            return Concept(value)
        if isinstance(value, Concept) and value.name:
            return value
        # For an unknown value, this raises a more precise error.
        self.items(name)
        raise NotUnderstoodError(say("{keyword} takes the name of one concept", keyword=name))

    def blocks(self, name: str) -> list[Keywords]:
        """Return the `_F(...)` blocks of a keyword; none if it is not given."""
        if name not in self:
            return []
        blocks = self.items(name)
        if not all(isinstance(block, dict) for block in blocks):
            raise NotUnderstoodError(say("{keyword} takes _F(...) blocks", keyword=name))
        return [Keywords(block) for block in blocks]


def _is_usable(item: object) -> bool:
    if isinstance(item, int | float):
        return not isinstance(item, bool) and abs(item) < 1e308
    return True
