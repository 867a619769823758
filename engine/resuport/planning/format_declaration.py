"""A format's capabilities, options and programs. The plan, the flags and the wizard use them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from resuport.errors import UsageError
from resuport.messages import joined, say
from resuport.model.field import Location
from resuport.remedy import Remedy
from resuport.selection.value_types import Options, OptionValue

HIGHER_ORDER_CELLS = {
    "SEG4": "SEG2",
    "TRIA7": "TRIA6",
    "QUAD9": "QUAD8",
    "PENTA18": "PENTA15",
    "HEXA27": "HEXA20",
}
"""The types that most formats lack, each with the type that its first nodes make."""

_LARGEST = 1e308
_EXPECTED = {
    "flag": say("true or false"),
    "number": say("a number"),
    "text": say("a text"),
    "list": say("a list of names"),
}


@dataclass(frozen=True)
class Capabilities:
    """What a format can hold. The plan converts or drops everything else, with a notice.

    - `cells` and `locations` list only what is not held as it is: the substitute, or None for what
      is left out. Values moved to `cells` become the plain mean over each cell's points.
    - With `single_cell_nodes`, a region of nodes also picks among the nodes of a cell.
    - `by_label` lists the locations whose values can be written from a source that has no mesh.
    - With `parameters`, the steps of a result are written even with no field.
    - `boundary` says how cells that are only a face or an edge of another are written. `cells`:
      like any cell. `nodes`: left out, and their groups become node groups. `patches`: as the
      patches of a finite volume mesh, from which unused nodes are also removed.
    - With `positive_solids`, those that are inside out are turned over. That, and a pyramid's
      substitute, suit only a format that holds no value at the nodes or Gauss points of a cell.
    - With `values_alone`, a file that holds fields holds no mesh beside them.
    - With `mesh_alone`, fields are written only if they are asked for by name. Otherwise the file
      holds the mesh alone, under those capabilities.
    - With `omits_padding`, a cell shows only the components that its element has. `extremes` names
      those that are printed in place of the values: `min`, `max` or both.
    - With `labels_in_names`, a mesh whose names seem to hold I-DEAS labels gets those labels.
    - `title` is what notices call this variant of the format, if not by the format's own title.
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
    boundary: Literal["cells", "nodes", "patches"] = "cells"
    positive_solids: bool = False
    values_alone: bool = False
    mesh_alone: Capabilities | None = None
    omits_padding: bool = False
    extremes: tuple[str, ...] = ()
    title: str = ""
    labels_in_names: bool = False


@dataclass(frozen=True)
class Option:
    """One setting of a format. Its flag is its name with hyphens; `keyword` is IMPR_RESU's.

    `requires` names another option and the value under which this one applies. A `per_selection`
    option may differ between the selections of one export. One with `cell_types` changes nothing in
    a mesh that has none of them.
    """

    name: str
    kind: Literal["choice", "flag", "number", "text", "list"]
    label: str
    default: OptionValue = None
    choices: Mapping[str, str] = field(default_factory=dict)
    keyword: str = ""
    requires: tuple[str, str] | None = None
    per_selection: bool = False
    cell_types: tuple[str, ...] = ()

    @property
    def flag(self) -> str:
        """Its name on the command line."""
        return _flag(self.name)

    def checked(self, value: object) -> OptionValue:
        """A given value in its stored form. One of the wrong kind is a `UsageError`."""
        if self.kind == "choice" and str(value).lower() in self.choices:
            return str(value).lower()
        if self.kind == "flag" and isinstance(value, bool):
            return value
        if self.kind == "text" and isinstance(value, str):
            return value
        if self.kind == "number" and isinstance(value, int | float) and abs(value) < _LARGEST:
            return float(value)
        if self.kind == "list" and isinstance(value, str):
            return (value,)
        if self.kind == "list" and isinstance(value, Sequence) and _are_texts(value):
            return tuple(value)
        message = say(
            "{attribute} takes {expected}, not {value!r}",
            attribute=self.flag,
            expected=self._expected(),
            value=value,
        )
        raise UsageError(message, self.name)

    def _expected(self) -> str:
        if self.kind != "choice":
            return _EXPECTED[self.kind]
        *others, last = self.choices
        return say("{others} or {last}", others=joined(others, ", "), last=last)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _are_texts(items: Sequence[object]) -> bool:
    return all(isinstance(item, str) for item in items)


@dataclass(frozen=True, kw_only=True)
class Program:
    """A program that reads our files, with the settings that it needs in one format.

    - `name` is what `--for` takes. Where several formats declare it, the `usual` one is taken
      unless the output's suffix names another.
    - `tested` names the version that our files were really opened in; it is empty if none.
    - `remark` is a limit to show before the export.
    - With `at_nodes`, values that the format would lower or leave out are computed at nodes, and on
      both faces of a shell.
    - `takes` says which values it can use.
    """

    name: str
    title: str
    purpose: Literal["view", "mesh", "solve", "test", "table"]
    options: Options = field(default_factory=dict, hash=False)
    usual: bool = True
    tested: str = ""
    remark: str = ""
    at_nodes: bool = False
    takes: Literal["everything", "mesh", "modes"] = "everything"


@dataclass(frozen=True)
class Format:
    """A format that can be written.

    - `name` is what `--format` takes, and `title` what people call it.
    - `writer` names the module with `write(plan, output)` and `review(plan)`. It is imported when
      first needed.
    - `keyword` is the value of IMPR_RESU's FORMAT, where it has one.
    - `subtitles` is true if it has a place for `Selection.subtitle`.
    """

    name: str
    title: str
    suffixes: tuple[str, ...]
    writer: str
    capabilities: Callable[[Options], Capabilities]
    options: tuple[Option, ...] = ()
    keyword: str | None = None
    programs: tuple[Program, ...] = ()
    subtitles: bool = False

    def settings(self, given: Options) -> dict[str, OptionValue]:
        """Every option's value: checked where given, else its default."""
        declared = {option.name: option for option in self.options}
        settings = {name: option.default for name, option in declared.items()}
        for name, value in given.items():
            if name not in declared:
                raise UsageError(self._no_option(name), name)
            if value is not None:
                settings[name] = declared[name].checked(value)
        for option in self.options:
            _check_requirement(option, settings)
        return settings

    def _no_option(self, name: str) -> str:
        for option in self.options:
            if _flag(option.name).lstrip("-") == name.lstrip("-"):
                return say("the option {name!r} is spelt {key!r} here", name=name, key=option.name)
        return say(
            "{flag} is not an option of the {format} format", flag=_flag(name), format=self.name
        )

    def changed(self, given: Options) -> dict[str, OptionValue]:
        """The options that differ from their defaults."""
        settings = self.settings(given)
        return {
            option.name: settings[option.name]
            for option in self.options
            if settings[option.name] != option.default
        }


def _check_requirement(option: Option, settings: Options) -> None:
    if option.requires is None or settings[option.name] == option.default:
        return
    other, value = option.requires
    if settings[other] != value:
        message = say(
            "{flag} needs {other} {value}", flag=option.flag, other=_flag(other), value=value
        )
        remedy = Remedy(
            label=say("Set the required option"),
            options={other: value},
        )
        raise UsageError(message, option.name, remedy=remedy)
