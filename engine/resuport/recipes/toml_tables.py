"""Selections and their parts as TOML tables, written and read."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import MISSING, is_dataclass
from typing import Any

from resuport.errors import UsageError
from resuport.messages import say
from resuport.planning.resolve.lookup import not_found
from resuport.selection.attributes import attributes_of, defaults_of, stated
from resuport.selection.selection import Selection
from resuport.selection.value_types import FormatOptions, Table, Tables

_KEYWORDS_OF_PARTS = ("by", "criterion", "kind")
"""The keys of steps and of a model that take a keyword."""


def lines_of(table: Mapping[str, Any]) -> str:
    """Return a table as TOML with one line for each key. tomli_w would spread lists over many."""
    return "".join(f"{key} = {inline(value)}\n" for key, value in table.items())


def inline(value: Any) -> str:
    """A value, a selection or a part of one, as TOML on one line."""
    if is_dataclass(value):
        value = stated(value)
    if isinstance(value, Mapping):
        pairs = [f"{key} = {inline(item)}" for key, item in value.items() if item is not None]
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, tuple | list):
        return "[" + ", ".join(inline(item) for item in value) + "]"
    import tomli_w

    return tomli_w.dumps({"x": value}).removeprefix("x = ").removesuffix("\n")


def table_of(value: Any, what: str, known: Collection[str] | None = None) -> dict[str, Any]:
    """Return a table with lower-case keys, all in `known`. `what` names it in errors."""
    if not isinstance(value, dict):
        raise UsageError(say("{what} must be a table, not {value!r}", what=what, value=value))
    table = {}
    for typed_key, item in value.items():
        key = typed_key.lower().replace("-", "_")
        if known is not None and key not in known:
            cause = not_found(say("key"), key, known)
            raise UsageError(say("in {where}, {cause}", where=what, cause=cause))
        table[key] = item
    return table


def as_list(value: Any) -> list[Any]:
    """The items of a key that takes one value or a list of them."""
    if isinstance(value, list):
        return value
    return [value]


def selection_of(value: Any) -> Selection:
    """The selection that a table describes."""
    return Selection(**arguments_for(Selection, value, say("a selection")))


def arguments_for(owner: type, value: Any, what: str) -> dict[str, Any]:
    """The arguments of a dataclass, read from a table. `what` names the table in errors."""
    defaults = defaults_of(owner)
    table = table_of(value, what, list(defaults))
    for name, default in defaults.items():
        if default is MISSING and name not in table:
            raise UsageError(say("in {where}, the key {key} is missing", where=what, key=name))
    return {name: _argument(owner, name, item) for name, item in table.items()}


def _argument(owner: type, name: str, item: Any) -> Any:
    """The value of one key. Tables become objects, and keywords are put in lower case."""
    declared = attributes_of(owner).get(name)
    value_type = declared.type if declared else None
    if isinstance(value_type, Table):
        return value_type.of(**arguments_for(value_type.of, item, name))
    if isinstance(value_type, Tables):
        return [value_type.of(**arguments_for(value_type.of, each, name)) for each in as_list(item)]
    if isinstance(value_type, FormatOptions):
        return table_of(item, name)
    takes_keyword = name in _KEYWORDS_OF_PARTS or bool(value_type and value_type.words)
    if takes_keyword and isinstance(item, str):
        return item.lower()
    return item
