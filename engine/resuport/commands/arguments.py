"""The keywords of a command or of one of its blocks, read with their types checked."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from types import UnionType
from typing import Any, TypeVar

from resuport.commands import glossary
from resuport.commands.values import Concept, NotUnderstoodError, as_keywords, items
from resuport.messages import joined, say
from resuport.planning.lookup import not_found

_Meaning = TypeVar("_Meaning")


class Keywords:
    """Keywords by name. A value of the wrong kind, or an unknown one, is `NotUnderstoodError`."""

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
        """Refuse any value but OUI for keywords such as TOUT, which take no other."""
        for name in names:
            if not self.flag(name, default=True):
                raise NotUnderstoodError(
                    say("{keyword} takes {expected}", keyword=name, expected="OUI")
                )

    def items(self, name: str) -> list[Any]:
        """A keyword's values, of any plain kind."""
        try:
            return items(self.values[name])
        except NotUnderstoodError as error:
            message = say("{keyword}: {cause}", keyword=name, cause=error.wording)
            raise NotUnderstoodError(message) from None

    def typed(self, name: str, kind: type | UnionType, expected: str) -> list[Any]:
        """A keyword's values: at least one, all of a `kind` that `expected` puts in words."""
        found = self.items(name)
        fitting = [item for item in found if isinstance(item, kind) and _is_usable(item)]
        if not found or len(fitting) < len(found):
            raise NotUnderstoodError(
                say("{keyword} takes {expected}", keyword=name, expected=expected)
            )
        return found

    def names(self, name: str) -> list[str]:
        """The names that a keyword lists; none if it is not given."""
        if name not in self:
            return []
        return [text.rstrip() for text in self.typed(name, str, say("names in quotes"))]

    def number(self, name: str) -> float:
        """A keyword's single number."""
        numbers = self.typed(name, int | float, say("a number"))
        if len(numbers) > 1:
            raise NotUnderstoodError(say("{keyword} takes one number", keyword=name))
        return float(numbers[0])

    def choice(self, name: str, table: Mapping[str, _Meaning]) -> _Meaning:
        """The meaning of a keyword's single word."""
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
        return self.choice(name, glossary.YES_NO)

    def concept(self, name: str) -> Concept | None:
        """The concept that a keyword names; None if it is not given."""
        if name not in self:
            return None
        value = self.values[name]
        if isinstance(value, tuple | list) and len(value) == 1:
            value = value[0]
        if isinstance(value, str) and value:
            return Concept(value)
        if isinstance(value, Concept) and value.name:
            return value
        # An unknown value has a cause of its own, which says more.
        self.items(name)
        raise NotUnderstoodError(say("{keyword} takes the name of one concept", keyword=name))

    def blocks(self, name: str) -> list[Keywords]:
        """The `_F(...)` blocks of a keyword; none if it is not given."""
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
