"""The types of value that the attributes of a selection take.

Each type checks a value, and converts it to and from the text of its flag.
"""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, ClassVar, Literal, TypeAlias

from resuport.errors import UsageError
from resuport.messages import joined, say

OptionValue: TypeAlias = str | bool | float | Sequence[str] | None
Options: TypeAlias = Mapping[str, OptionValue]

FlagForm: TypeAlias = Literal["switch", "number", "word", "text", "list", "repeated"]
"""How a flag is typed. A `list` is split at its commas. A `repeated` flag is not."""

_SHAPE_ENDING_IN_INTEGER = re.compile(r"\s*@\w+:(?:.*:)?\s*[-+]?\d+")
_DECIMALS = re.compile(r"\d+(?:[eEdD][-+]?\d+)?\s*(?::.*)?")


def items_of(value: object) -> list[object]:
    """The items of a list. Any other value gives a list of one item."""
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | dict):
        return list(value)
    return [value]


def split_list(text: str) -> list[str]:
    """The items of a list flag. A backslash keeps a comma, or a backslash, in a name."""
    return [re.sub(r"\\([,\\])", r"\1", item) for item in re.findall(r"(?:\\[,\\]|[^,])+", text)]


def join_list(items: Iterable[object]) -> str:
    """The text of a list flag, which `split_list` reads."""
    return ",".join(str(item).replace("\\", "\\\\").replace(",", "\\,") for item in items)


def looks_like_decimals(item: str, next_item: str) -> bool:
    """Whether the comma between two items of a list could be a decimal comma inside a shape."""
    return bool(_SHAPE_ENDING_IN_INTEGER.fullmatch(item) and _DECIMALS.fullmatch(next_item))


LARGEST_NUMBER = 1e30
"""The limit of a typed coordinate or factor. Products of a few such numbers are still finite."""


def real_number(text: str, subject: str) -> float:
    """Parse a number with a decimal point or comma, and an E or D exponent."""
    try:
        value = float(text.replace(",", ".").lower().replace("d", "e"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise UsageError(say("{text!r} is not a number", text=text.strip()), subject)
    return value


def option_number(item: str, name: str, text: str) -> float:
    """Parse one number of the `text` of the option `name`. An error names that option."""
    try:
        value = real_number(item, name)
    except UsageError as error:
        cause = error.wording
    else:
        if abs(value) <= LARGEST_NUMBER:
            return value
        cause = say("{text!r} is too large", text=item)
    raise UsageError(say("--{flag} {text}: {cause}", flag=name, text=text, cause=cause), name)


def wrong_type(name: str, expected: str, value: object) -> UsageError:
    """The error for an attribute that was given a value of another type."""
    message = say(
        "{attribute} takes {expected}, not {value!r}",
        attribute=name,
        expected=expected,
        value=value,
    )
    return UsageError(message, name)


class ValueType:
    """The base of the types. `words` are the keywords that a value may be, in any case."""

    form: ClassVar[FlagForm] = "text"
    words: Sequence[str] = ()

    def checked(self, name: str, value: Any) -> object:
        """The value as it is stored. A wrong one is a `UsageError` that names the attribute."""
        raise NotImplementedError

    def from_flag(self, typed: Any) -> object:
        """The value that was typed. A list or a repeated flag gives a list of texts."""
        return typed

    def to_flag(self, value: Any) -> list[str]:
        """The texts that give a value on the command line: one for each use of the flag."""
        return [str(value)]


class Switch(ValueType):
    """True or false. The flag takes no value, and gives the opposite of the default."""

    form = "switch"

    def checked(self, name: str, value: Any) -> object:
        if not isinstance(value, bool):
            raise wrong_type(name, say("true or false"), value)
        return value


class Number(ValueType):
    """A finite real number."""

    form = "number"

    def checked(self, name: str, value: Any) -> object:
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if not is_number or not abs(value) < math.inf:
            raise wrong_type(name, say("a number"), value)
        try:
            return float(value)
        except OverflowError:
            raise wrong_type(name, say("a number"), value) from None


@dataclass(frozen=True)
class Word(ValueType):
    """One of some keywords."""

    form = "word"
    words: Sequence[str] = ()

    def checked(self, name: str, value: Any) -> object:
        if value not in self.words:
            message = say(
                "{subject} must be one of {choices}, not {value!r}",
                subject=name,
                choices=joined(self.words, ", "),
                value=value,
            )
            raise UsageError(message, name)
        return value


@dataclass(frozen=True)
class Rank(ValueType):
    """A whole number from 1, or else one of some keywords."""

    form = "word"
    words: Sequence[str] = ()

    def checked(self, name: str, value: Any) -> object:
        if value in self.words:
            return value
        if isinstance(value, Integral) and not isinstance(value, bool) and 0 < int(value) < 2**31:
            return int(value)
        expected = say("a whole number from 1")
        if self.words:
            expected = say("a whole number from 1, or {words}", words=joined(self.words, ", "))
        raise wrong_type(name, expected, value)

    def from_flag(self, typed: Any) -> object:
        if typed.isascii() and typed.isdigit() and len(typed) < 20:
            return int(typed)
        return typed


@dataclass(frozen=True)
class Text(ValueType):
    """A text. `parse` raises a `UsageError` for a text of the wrong form."""

    parse: Callable[[str], object] = str

    def checked(self, name: str, value: Any) -> object:
        if not isinstance(value, str):
            raise wrong_type(name, say("a text"), value)
        self.parse(value)
        return value


class FilePath(ValueType):
    """The path of a file to read, stored as a text. A recipe holds it relative to itself."""

    def checked(self, name: str, value: Any) -> object:
        text = os.fspath(value) if isinstance(value, os.PathLike) else value
        if not isinstance(text, str) or not text or "\0" in text:
            raise wrong_type(name, say("the path of a file"), value)
        return text


@dataclass(frozen=True)
class Texts(ValueType):
    """Several texts, each with its own use of the flag. `parse` is as in `Text`."""

    form = "repeated"
    parse: Callable[[str], object] = str

    def checked(self, name: str, value: Any) -> object:
        return tuple(Text(self.parse).checked(name, item) for item in items_of(value))

    def to_flag(self, value: Any) -> list[str]:
        return list(value)


class Names(ValueType):
    """A list of names or labels, stored as texts. One name may be given without a list."""

    form = "list"

    def checked(self, name: str, value: Any) -> object:
        items = items_of(value)
        if any(isinstance(item, bool) or not isinstance(item, str | Integral) for item in items):
            raise wrong_type(name, say("names"), value)
        return tuple(map(str, items))

    def to_flag(self, value: Any) -> list[str]:
        runs: list[list[str]] = []
        for item in map(str, value):
            if not runs or looks_like_decimals(runs[-1][-1], item):
                runs.append([])
            runs[-1].append(item)
        return [join_list(run) for run in runs]


class FieldPairs(ValueType):
    """Pairs of names: a real field and an imaginary field."""

    form = "repeated"

    def checked(self, name: str, value: Any) -> object:
        pairs = tuple(tuple(items_of(pair)) for pair in items_of(value))
        for pair in pairs:
            if len(pair) != 2 or not all(isinstance(item, str) for item in pair):
                cause = say(
                    "a complex field is made of two names: a real field, an imaginary field"
                )
                raise UsageError(cause, name)
        return pairs

    def from_flag(self, typed: Any) -> object:
        return [split_list(pair) for pair in typed]

    def to_flag(self, value: Any) -> list[str]:
        return [join_list(pair) for pair in value]


class FormatOptions(ValueType):
    """The values of a format's options, by name. The format checks them."""

    def checked(self, name: str, value: Any) -> object:
        if not isinstance(value, Mapping):
            raise wrong_type(name, say("a table"), value)
        options = dict(value)
        for option, given in value.items():
            if isinstance(given, list):
                options[option] = tuple(given)
        return options


@dataclass(frozen=True)
class Table(ValueType):
    """An object of a class that declares its own attributes. In a recipe it is a table."""

    of: type

    def checked(self, name: str, value: Any) -> object:
        if not isinstance(value, self.of):
            raise wrong_type(name, say("a {kind}", kind=self.of.__name__), value)
        return value


@dataclass(frozen=True)
class Tables(ValueType):
    """A list of objects of one class, each with its own use of the flag.

    `read` makes an object from the text of the flag, and `write` makes that text.
    """

    form = "repeated"
    of: type
    read: Callable[[str], object]
    write: Callable[[Any], str]

    def checked(self, name: str, value: Any) -> object:
        items = tuple(items_of(value))
        if not all(isinstance(item, self.of) for item in items):
            raise wrong_type(name, say("{kind} objects", kind=self.of.__name__), value)
        return items

    def from_flag(self, typed: Any) -> object:
        return [self.read(text) for text in typed]

    def to_flag(self, value: Any) -> list[str]:
        return [self.write(item) for item in value]
