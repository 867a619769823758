"""The flags of each format, made from its declaration."""

from __future__ import annotations

import click

from resuport.cli.arguments.builders import choice, number, several, single, switch
from resuport.cli.arguments.help import OptionSection
from resuport.formats.registry import FORMATS
from resuport.planning.format_declaration import Option

FORMAT_OPTIONS = {option.name: option for each in FORMATS.values() for option in each.options}
"""Every format's options, by name."""

_LONGER_LABELS = {
    "ideas_version": "The version of the file. Gmsh, Salome and pyuff read only modern",
    "ideas_groups": "The dataset that holds the groups",
    "ideas_results": "The datasets that hold the values",
    "ideas_mesh": "Which cells are written",
    "solids": "What to do with solids that are inside out",
    "series": "How results of different kinds, such as a transient and modes, are written",
    "lower": "Only the values that are at least this",
    "upper": "Only the values that are at most this",
    "real_format": "How numbers are printed, as a Fortran E, D, F or G format",
    "parameter": "Also print these parameters of each step, such as FREQ; * for all",
    "table": "How the parameters of the steps are laid out",
    "castem_level": "The level of the Cast3M file",
    "csv_layout": "What the rows and columns of a table are",
    "ensight_encoding": "How the numbers are stored",
    "ensight_parts": "How the mesh is divided into EnSight parts",
    "med_result_name": "A new name for the result, which starts the name of each field",
    "med_field_name": "A new full name for each field, in the order of --field",
    "med_mesh_name": "Which name the mesh gets",
    "vtk_wedges": "The order of a wedge's nodes",
    "gmsh_components": "How the components of a field are grouped",
}
"""The help text of the options whose label in the wizard is too short for the help."""

_MEANINGS = {
    "ideas_version": "Version 4 has datasets 15, 71 and 752; version 5 has 781, 780 and 752; "
    "modern has 2411 and 2412",
    "ideas_groups": "Gmsh reads 2477, and pyuff 2467",
    "ideas_results": "With 55, also 56 and 57; with 58, one curve for each node and component",
    "ideas_mesh": "With source, all; with elements, the finite elements alone, for CalculiX; with "
    "volumes, linear solids and their patches, for OpenFOAM",
    "solids": "With source, they stay as they are; with positive, they are turned over",
    "series": "With single, in one file; with separate, in one file for each kind, with true "
    "times or frequencies",
    "table": "With no, one line each; with yes, a table; with excel, one for a spreadsheet",
    "castem_level": "",
    "csv_layout": "A long table has one row for each step and point; a history has one row for "
    "each step, ready to chart",
    "ensight_encoding": "",
    "ensight_parts": "Each group is a part: exclusive puts no cell in two, and overlapping keeps "
    "the groups whole. With single, the whole mesh is one part",
    "gmsh_components": "With auto, by their names; with scalar, each alone; with vector, as X Y Z; "
    "with tensor, as XX YY ZZ XY XZ YZ",
    "med_mesh_name": "With source, its own; with file, the output file's, as FreeCAD needs",
    "vtk_wedges": "Give 9.7 for VTK 9.7 and later, and 9.6 for any earlier version",
}
"""What the choices of an option mean. Other options use the labels of their choices."""


def format_sections() -> list[OptionSection]:
    """Return one help section for each format. A shared option is listed under the first."""
    sections = []
    shown: set[str] = set()
    for each in FORMATS.values():
        options = [_declared(option) for option in each.options if option.name not in shown]
        shown.update(option.name for option in each.options)
        if options:
            sections.append(OptionSection(f"Format {each.name} ({each.suffixes[0]})", options))
    return sections


def _declared(option: Option) -> click.Option:
    text = _explanation(option)
    if option.kind == "flag":
        return switch(option.flag, text)
    if option.kind == "number":
        return number(option.flag, text)
    if option.kind == "list":
        return several(option.flag, "NAME", text)
    if option.kind == "choice":
        return choice(option.flag, "|".join(option.choices), text, option.choices)
    return single(option.flag, "TEXT", text)


def _explanation(option: Option) -> str:
    sentences = [f"{_LONGER_LABELS.get(option.name, option.label)}."]
    meaning = _MEANINGS.get(option.name, _labelled_choices(option))
    if meaning:
        sentences.append(f"{meaning}.")
    if isinstance(option.default, str):
        sentences.append(f"By default, {option.default}.")
    if option.requires:
        other, value = option.requires
        sentences.append(f"Needs {FORMAT_OPTIONS[other].flag} {value}.")
    owners = [each.name for each in FORMATS.values() if option in each.options]
    if len(owners) > 1:
        sentences.append(f"Also for {', '.join(owners[1:])}.")
    if option.keyword:
        sentences.append(f"[{option.keyword}]")
    return " ".join(sentences)


def _labelled_choices(option: Option) -> str:
    return ". ".join(f"With {word}: {label}" for word, label in option.choices.items())
