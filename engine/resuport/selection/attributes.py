"""The declaration of an attribute of a selection.

The checks, the flags, the keys of a recipe and the three kinds of "Copy as" all follow from this
declaration.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import MISSING, Field, dataclass, field, fields
from functools import cache
from typing import Any, Literal, TypeAlias

from resuport.selection.value_types import ValueType

HelpSection: TypeAlias = Literal[
    "source", "fields", "computed", "steps", "region", "restriction", "sampling"
]

SourceNames: TypeAlias = Literal[
    "meshes", "results", "fields", "computed_fields", "components", "node_groups", "cell_groups"
]
"""A kind of name that the shell can complete from the source file."""


@dataclass(frozen=True)
class Flag:
    """The option of `resuport export` that sets an attribute.

    `completes` is what the shell offers for its value: names from the source, or fixed words.
    """

    name: str
    metavar: str
    section: HelpSection
    help: str
    completes: SourceNames | Sequence[str] = ()

    @property
    def key(self) -> str:
        """The name that click gives its value: `no_mesh` for `--no-mesh`."""
        return self.name.lstrip("-").replace("-", "_")


@dataclass(frozen=True)
class Attribute:
    """The declaration of one attribute.

    - `since` is the version of the recipe format that brought it.
    - `keyword` is Code_Aster's keyword or command for it.
    - With no keyword, "Copy as IMPR_RESU" says that it cannot express the attribute. It calls the
      attribute by `description`, or else by its flag.
    """

    type: ValueType
    flag: Flag | None
    since: int
    keyword: str
    description: str


def attribute(
    value_type: ValueType,
    flag: Flag | None = None,
    *,
    since: int,
    default: object = MISSING,
    default_factory: Callable[[], object] | None = None,
    keyword: str = "",
    description: str = "",
) -> Any:
    """Declare an attribute of a dataclass. If its default is None, it also takes None."""
    settings: dict[str, Any] = {"default": default}
    if default_factory is not None:
        settings = {"default_factory": default_factory, "hash": False}
    declared = Attribute(value_type, flag, since, keyword, description)
    return field(metadata={"attribute": declared}, **settings)


@cache
def attributes_of(owner: type) -> dict[str, Attribute]:
    """The declared attributes of a class, by name, in their order."""
    return {each.name: each.metadata["attribute"] for each in fields(owner) if each.metadata}


@cache
def defaults_of(owner: type) -> dict[str, Any]:
    """The default of each attribute of a dataclass. A required attribute has `MISSING`."""
    return {each.name: _default(each) for each in fields(owner)}


def _default(each: Field[Any]) -> Any:
    if each.default_factory is MISSING:
        return each.default
    return each.default_factory()


def stated(choice: Any) -> dict[str, Any]:
    """The attributes of a selection, or of a part of one, that differ from their defaults."""
    values = {}
    for name, default in defaults_of(choice.__class__).items():
        value = getattr(choice, name)
        if value != default:
            values[name] = value
    return values


class Checked:
    """The base of a frozen dataclass that checks its declared attributes when it is made."""

    def __post_init__(self) -> None:
        owner: type = type(self)
        defaults = defaults_of(owner)
        for name, declared in attributes_of(owner).items():
            value = getattr(self, name)
            if value is not defaults[name]:
                object.__setattr__(self, name, declared.type.checked(name, value))
