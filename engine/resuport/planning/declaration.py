"""What a format declares about itself. The plan, the command line and the wizard all work from this."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from resuport.errors import UsageError
from resuport.model.field import Location

OptionValue: TypeAlias = str | bool | float | Sequence[str] | None
Options: TypeAlias = Mapping[str, OptionValue]

HIGHER_ORDER_CELLS = {
    "SEG4": "SEG2",
    "TRIA7": "TRIA6",
    "QUAD9": "QUAD8",
    "PENTA18": "PENTA15",
    "HEXA27": "HEXA20",
}
"""The types that most formats lack, each with the type that its first nodes make."""


@dataclass(frozen=True)
class Capabilities:
    """What a format can hold. The plan reduces everything else, once for all formats, and says so.

    `cells` and `locations` list only what is not held as it is: the substitute, or None for what is left out.
    Values moved to `cells` become the plain mean over each cell's points. `by_label` lists the locations whose
    values can be written from a source that has no mesh. With `single_cell_nodes`, a region of nodes also picks
    among the nodes of a cell. With `parameters`, the steps of a result are worth writing even with no field.
    """

    cells: Mapping[str, str | None] = field(default_factory=dict)
    locations: Mapping[Location, Location | None] = field(default_factory=dict)
    fields: bool = True
    sub_points: bool = False
    complex_values: bool = False
    groups: bool = True
    single_cell_nodes: bool = False
    needs_mesh: bool = False
    by_label: tuple[Location, ...] = ()
    several_meshes: bool = False
    parameters: bool = False


@dataclass(frozen=True)
class Option:
    """One setting of a format. Its flag is its name with hyphens; `keyword` is IMPR_RESU's.

    `requires` names another option and the value under which this one applies. A `per_selection` option may differ
    between the selections of one export.
    """

    name: str
    kind: Literal["choice", "flag", "number", "text", "list"]
    label: str
    default: OptionValue = None
    choices: Mapping[str, str] = field(default_factory=dict)
    keyword: str = ""
    requires: tuple[str, str] | None = None
    per_selection: bool = False

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def checked(self, value: object) -> OptionValue:
        if self.kind == "choice" and str(value).lower() in self.choices:
            return str(value).lower()
        if (self.kind == "flag" and isinstance(value, bool)) or (
            self.kind == "text" and isinstance(value, str)
        ):
            return value
        if (
            self.kind == "number"
            and isinstance(value, int | float)
            and abs(value) < 1e308
            and math.isfinite(value)
        ):
            return float(value)
        if (
            self.kind == "list"
            and isinstance(value, Sequence)
            and all(isinstance(item, str) for item in value)
        ):
            return (value,) if isinstance(value, str) else tuple(value)
        expected = {
            "flag": "true or false",
            "number": "a number",
            "text": "a text",
            "list": "a list of names",
        }
        raise UsageError(
            f"{self.flag} takes {expected.get(self.kind) or ' or '.join(self.choices)}, not {value!r}",
            self.name,
        )


@dataclass(frozen=True)
class Target:
    """A program that people send files to, with the options that suit it."""

    programs: str
    options: Options = field(default_factory=dict)


@dataclass(frozen=True)
class Format:
    """`writer` names the module with `write(plan, output)` and `review(plan)`; it is imported when first needed.

    `keyword` is the value of IMPR_RESU's FORMAT, where it has one.
    """

    name: str
    title: str
    suffixes: tuple[str, ...]
    writer: str
    capabilities: Callable[[Options], Capabilities]
    targets: tuple[Target, ...]
    options: tuple[Option, ...] = ()
    keyword: str | None = None

    def settings(self, given: Options) -> dict[str, OptionValue]:
        """Every option's value: checked where given, else its default."""
        declared = {option.name: option for option in self.options}
        settings = {name: option.default for name, option in declared.items()}
        for name, value in given.items():
            if name not in declared:
                raise UsageError(
                    f"--{name.replace('_', '-')} is not an option of the {self.name} format", name
                )
            if value is not None:
                settings[name] = declared[name].checked(value)
        for name, option in declared.items():
            if (
                option.requires
                and settings[name] != option.default
                and settings[option.requires[0]] != option.requires[1]
            ):
                raise UsageError(
                    f"{option.flag} needs {declared[option.requires[0]].flag} {option.requires[1]}",
                    name,
                )
        return settings

    def changed(self, given: Options) -> dict[str, OptionValue]:
        """The options that differ from their defaults."""
        settings = self.settings(given)
        return {
            option.name: settings[option.name]
            for option in self.options
            if settings[option.name] != option.default
        }
