"""The options of `resuport export`, in the sections of its help."""

from __future__ import annotations

from collections.abc import Iterator
from typing import get_args

import click

from resuport.cli.arguments import suggestions
from resuport.cli.arguments.builders import choice, number, several, single, switch
from resuport.cli.arguments.format_options import format_sections
from resuport.cli.arguments.help import OptionSection
from resuport.cli.arguments.parameter_types import INPUT_FILE, OUTPUT_FILE, KeywordType
from resuport.cli.reporting.console import all_notices_option
from resuport.exporting.programs import PROGRAM_NAMES
from resuport.formats.registry import FORMATS
from resuport.selection.attributes import Attribute, Flag, HelpSection, attributes_of
from resuport.selection.parts import Criterion
from resuport.selection.selection import Selection
from resuport.selection.value_types import FilePath, Table

_TITLES: dict[HelpSection, str] = {
    "source": "Source",
    "fields": "Fields",
    "computed": "Computed fields",
    "steps": "Steps (use one kind of step option)",
    "region": "Values on a region only (the mesh stays whole)",
    "restriction": "Cutting the mesh",
    "sampling": "Totals, paths, walls and other meshes (in the region, if there is one)",
}
_REGION_REMARK = (
    "A LIST of nodes or cells holds labels (77), ranges (1-40), names (N12) and places: "
    "@box:X0:Y0:Z0:X1:Y1:Z1 (a blank bound is open), @sphere:X:Y:Z:R, @near:X:Y:Z and @skin. "
    "For cells, also @3d, @2d, @1d, @0d, and @fields for those that carry the chosen fields."
)


def _output() -> OptionSection:
    formats = ", ".join(f"{each.name} ({each.suffixes[0]})" for each in FORMATS.values())
    options = [
        click.Option(
            ["--output", "-o"],
            required=True,
            type=OUTPUT_FILE,
            metavar="FILE",
            help="The file to write. Give - for standard output, if the format is one text file.",
        ),
        click.Option(
            ["--for", "program"],
            type=KeywordType(PROGRAM_NAMES),
            metavar="PROGRAM",
            help=f"The program that will read the file: {', '.join(PROGRAM_NAMES)}. "
            "It sets the format and the choices that suit it; other options override them.",
        ),
        choice(
            "--format",
            "NAME",
            f"One of {formats}. The default comes from the output's suffix.",
            FORMATS,
        ),
        switch("--force", "Replace the output if it exists. An input is never replaced."),
        switch("--strict", "Write nothing if the export would lose anything."),
        all_notices_option(),
        switch("--dry-run", "Print the notices and the size, and write no output."),
        click.Option(
            ["--save-recipe"],
            type=OUTPUT_FILE,
            metavar="FILE",
            help="Also save these choices, to repeat them with `resuport run`.",
        ),
    ]
    return OptionSection("Output", options)


def _step_options() -> list[click.Option]:
    ends = suggestions.words(["first", "last"])
    cases = suggestions.from_source(suggestions.cases)
    return [
        several(
            "--order",
            "LIST",
            "By order number: 1,4-9 or first or last; 1-99/5 is every fifth. [NUME_ORDRE]",
            ends,
        ),
        several("--mode", "LIST", "By mode number, written like --order. [NUME_MODE]", ends),
        several(
            "--time",
            "LIST",
            "By time: values with a decimal point, ranges such as 0.1..0.5, first or last. [INST]",
            ends,
        ),
        several("--frequency", "LIST", "By frequency, written like --time. [FREQ]", ends),
        several("--angle", "LIST", "By angle, written like --time. [ANGL]", ends),
        several("--case", "NAME", "By the name of the load case. [NOM_CAS]", cases),
        several(
            "--node-dof",
            "NODE:DOF",
            "Static modes, by their node and degree of freedom: N12:DX. [NOEUD_CMP]",
        ),
        number(
            "--precision",
            "The tolerance on a time, frequency or angle; 0.001 by default. [PRECISION]",
        ),
        choice(
            "--criterion",
            "KIND",
            "Whether the precision is relative, the default, or absolute. [CRITERE]",
            get_args(Criterion),
        ),
    ]


def _whole_selections() -> OptionSection:
    option = several(
        "--selection",
        "TOML",
        "A whole selection with the keys of a recipe: "
        """'{ fields = ["DEPL"], result = "RESU" }'. """
        "Repeat it for each selection. It replaces the options above, except those of Output. "
        "[RESU]",
    )
    return OptionSection("Several selections in one file", [option])


def _flags_of(owner: type) -> Iterator[tuple[Flag, Attribute]]:
    """Yield the flags that a class declares, and those of the classes of its attributes."""
    for declared in attributes_of(owner).values():
        if declared.flag:
            yield declared.flag, declared
        elif isinstance(declared.type, Table):
            yield from _flags_of(declared.type.of)


def _declared_option(flag: Flag, declared: Attribute) -> click.Option:
    text = flag.help
    if declared.keyword:
        text += f" [{declared.keyword}]"
    match declared.type.form:
        case "switch":
            return switch(flag.name, text)
        case "number":
            return number(flag.name, text)
        case "word":
            return choice(flag.name, flag.metavar, text, declared.type.words)
        case "text" if isinstance(declared.type, FilePath):
            return click.Option([flag.name], type=INPUT_FILE, metavar=flag.metavar, help=text)
        case "text":
            return single(flag.name, flag.metavar, text, suggestions.for_flag(flag))
    return several(flag.name, flag.metavar, text, suggestions.for_flag(flag))


def _selection_sections() -> list[OptionSection]:
    options: dict[HelpSection, list[click.Option]] = {section: [] for section in _TITLES}
    options["fields"].append(switch("--no-fields", "Write the mesh only."))
    options["steps"] += _step_options()
    for flag, declared in _flags_of(Selection):
        options[flag.section].append(_declared_option(flag, declared))
    remarks = {"region": _REGION_REMARK}
    return [
        OptionSection(title, options[key], remarks.get(key, "")) for key, title in _TITLES.items()
    ]


def selection_option_names() -> list[str]:
    """Return the names of the options that together make one selection."""
    names = []
    for section in _selection_sections():
        names += [str(option.name) for option in section.options]
    return names


def sections() -> list[OptionSection]:
    """All the options, in the order of the help."""
    return [_output(), *_selection_sections(), _whole_selections(), *format_sections()]
