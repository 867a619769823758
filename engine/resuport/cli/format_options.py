"""The flags of each format, made from its declaration."""

from __future__ import annotations

import click

from resuport.cli.help import Section
from resuport.cli.options import choice, number, several, single, switch
from resuport.formats.registry import FORMATS
from resuport.planning.declaration import Option

FORMAT_OPTIONS = {option.name: option for each in FORMATS.values() for option in each.options}
"""Every format's options, by name."""

_LONGER_LABELS = {
    "ideas_version": "The generation of the file. Gmsh, Salome and pyuff read only modern",
    "ideas_groups": "The dataset that holds the groups",
    "ideas_results": "The datasets that hold the values",
    "lower": "Only the values that are at least this",
    "upper": "Only the values that are at most this",
    "real_format": "How numbers are printed, as a Fortran E, D, F or G format",
    "parameter": "Also print these parameters of each step, such as FREQ; * for all",
    "table": "How the parameters of the steps are laid out",
    "castem_level": "The generation of Cast3M that is to read the file",
    "csv_layout": "What the rows and columns of a table are",
    "ensight_encoding": "How the numbers are stored",
    "ensight_parts": "How the mesh is divided into EnSight parts",
    "med_result_name": "A new name for the result, which starts the name of each field",
    "med_field_name": "A whole new name for each field, in the order of --field",
    "gmsh_components": "How the components of a field are put together",
}
"""For options whose label is too short without the wizard's page around it."""


def format_sections() -> list[Section]:
    """One section for each format, from its declaration. A shared option stands under the first."""
    sections = []
    shown: set[str] = set()
    for each in FORMATS.values():
        options = [_declared(option) for option in each.options if option.name not in shown]
        shown.update(option.name for option in each.options)
        if options:
            sections.append(Section(f"Format {each.name} ({each.suffixes[0]})", options))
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
    if option.choices:
        meanings = [_meaning(word, label) for word, label in option.choices.items()]
        sentences.append(f"Choices: {'; '.join(meanings)}.")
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


def _meaning(word: str, label: str) -> str:
    """A choice with its label, which need not be introduced if it holds the word itself."""
    text = label[:1].lower() + label[1:]
    if word in text.replace(",", " ").split():
        return text
    return f"{word} = {text}"
