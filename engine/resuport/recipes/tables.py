"""Selections and their parts as TOML tables, written and read."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import MISSING, Field, fields, is_dataclass
from typing import Any

from resuport.errors import UsageError
from resuport.messages import say
from resuport.planning.lookup import not_found
from resuport.planning.selection import ModelPart, Region, Restriction, Selection, Steps

_TABLES = {"steps": Steps, "region": Region, "restriction": Restriction}
_WORDS_IN_ANY_CASE = ("analysis", "part", "by", "criterion", "kind", "envelope", "sub_point")


def stated(choice: Any) -> dict[str, Any]:
    """The attributes of a selection, or of a part of one, that differ from their defaults."""
    values = {}
    for attribute in fields(choice):
        value = getattr(choice, attribute.name)
        if value != _default(attribute):
            values[attribute.name] = value
    return values


def _default(attribute: Field[Any]) -> Any:
    if attribute.default_factory is MISSING:
        return attribute.default
    return attribute.default_factory()


def lines_of(table: Mapping[str, Any]) -> str:
    """A table with each value on one line, which reads better than the library's own layout."""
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
    """A table with its keys in lower case. `what` names it in errors; `known` limits its keys."""
    if not isinstance(value, dict):
        raise UsageError(say("{what} must be a table, not {value!r}", what=what, value=value))
    table = {}
    for typed_key, item in value.items():
        key = typed_key.lower().replace("-", "_")
        if known is not None and key not in known:
            cause = not_found(say("key"), key, known)
            raise UsageError(say("in {where}, {cause}", where=what, cause=cause))
        table[key] = item
        if key in _WORDS_IN_ANY_CASE and isinstance(item, str):
            table[key] = item.lower()
    return table


def as_list(value: Any) -> list[Any]:
    """The items of a key that takes one value or a list of them."""
    if isinstance(value, list):
        return value
    return [value]


def selection_of(value: Any) -> Selection:
    """The selection that a table describes."""
    table = arguments_for(Selection, value, say("a selection"))
    for key, kind in _TABLES.items():
        if key in table:
            table[key] = kind(**arguments_for(kind, table[key], key))
    if "model" in table:
        parts = [arguments_for(ModelPart, part, "model") for part in as_list(table["model"])]
        table["model"] = [ModelPart(**part) for part in parts]
    if "options" in table:
        table["options"] = table_of(table["options"], "options")
    return Selection(**table)


def arguments_for(kind: type, value: Any, what: str) -> dict[str, Any]:
    """A table whose keys are attributes of a dataclass, with all those that it requires."""
    table = table_of(value, what, [attribute.name for attribute in fields(kind)])
    for attribute in fields(kind):
        if _default(attribute) is MISSING and attribute.name not in table:
            raise UsageError(
                say("in {where}, the key {key} is missing", where=what, key=attribute.name)
            )
    return table
