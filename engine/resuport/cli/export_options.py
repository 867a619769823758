"""The options of `resuport export`, in the sections of its help."""

from __future__ import annotations

from typing import get_args

import click

from resuport.cli import suggestions
from resuport.cli.format_options import format_sections
from resuport.cli.help import Section
from resuport.cli.options import choice, number, several, single, switch
from resuport.cli.parameters import OUTPUT_FILE, Word
from resuport.exporting.programs import PROGRAM_NAMES
from resuport.formats.registry import FORMATS
from resuport.model.mesh import MODELLINGS
from resuport.model.step import Analysis
from resuport.model.units import UNIT_SYSTEMS
from resuport.planning.selection import Criterion, Envelope, Part, ShellPlace


def _output() -> Section:
    formats = ", ".join(f"{each.name} ({each.suffixes[0]})" for each in FORMATS.values())
    options = [
        click.Option(
            ["--output", "-o"],
            required=True,
            type=OUTPUT_FILE,
            metavar="FILE",
            help="The file to write. With -, a format of one text file goes to standard output.",
        ),
        click.Option(
            ["--for", "program"],
            type=Word(PROGRAM_NAMES),
            metavar="PROGRAM",
            help=f"The program that will read the file: {', '.join(PROGRAM_NAMES)}. "
            "It brings the format and the choices that suit it; other options override them.",
        ),
        choice(
            "--format",
            "NAME",
            f"One of {formats}. By default, the output's suffix tells.",
            FORMATS,
        ),
        switch("--force", "Replace the output if it exists. An input is never replaced."),
        switch("--strict", "Refuse if anything would be lost."),
        switch("--dry-run", "Give the notices and the size; write no output."),
        click.Option(
            ["--save-recipe"],
            type=OUTPUT_FILE,
            metavar="FILE",
            help="Also save these choices, to repeat them with `resuport run`.",
        ),
    ]
    return Section("Output", options)


def _source() -> Section:
    systems = "; ".join(f"{name} ({system.title})" for name, system in UNIT_SYSTEMS.items())
    options = [
        single("--mesh", "NAME", "Which mesh, when several could be meant.", suggestions.meshes),
        single(
            "--result",
            "NAME",
            "Only this result. By default, every result on the mesh. [RESULTAT]",
            suggestions.results,
        ),
        choice(
            "--analysis",
            "KIND",
            f"The kind of analysis, in place of the guess: {', '.join(get_args(Analysis))}.",
            get_args(Analysis),
        ),
        choice(
            "--units",
            "SYSTEM",
            f"State the units of a source that has none. Nothing is converted. One of {systems}.",
            UNIT_SYSTEMS,
        ),
        several(
            "--model",
            "KIND[=GROUP,...]",
            f"The kind of finite element on these groups, or on all cells: {', '.join(MODELLINGS)}."
            " Cells in no model are left out. [MODELE]",
            suggestions.words(MODELLINGS),
        ),
    ]
    return Section("Source", options)


def _fields() -> Section:
    options = [
        several(
            "--field",
            "NAME",
            "Only these fields, such as DEPL or 'SIGM_*'. [NOM_CHAM]",
            suggestions.fields,
        ),
        several(
            "--component",
            "NAME",
            "Only these components: DX for every field, or DEPL:DX for one. [NOM_CMP]",
            suggestions.components,
        ),
        switch("--no-fields", "Write the mesh only."),
        switch("--no-mesh", "Write the values only."),
        choice(
            "--sub-point",
            "N|LAYER",
            "One layer of a shell or fibre of a beam, as an ordinary field: its number from 1, or "
            "bottom, middle or top. With faces, two fields: NAME_INF and NAME_SUP.",
            get_args(ShellPlace),
        ),
        several(
            "--complex",
            "REAL,IMAG",
            "Join two real fields into a complex one, under the first name.",
            suggestions.fields,
        ),
        choice(
            "--part",
            "PART",
            "Make complex fields real: real, imag, modulus, or phase in degrees. [PARTIE]",
            get_args(Part),
        ),
        single(
            "--subtitle",
            "TEXT",
            "The sub-title in I-DEAS and in the listing. It may hold variables such as &NOM_SYMB. "
            "[SOUS_TITRE]",
        ),
    ]
    return Section("Fields", options)


def _computed() -> Section:
    options = [
        several(
            "--compute",
            "NAME[=FROM]",
            "Add a field that the solver did not store, such as SIGM_NOEU (stress at nodes), "
            "SIEQ_NOEU (von Mises and principal stresses) or DEPL_NORM. FROM names the field to "
            "start from. '*_NOEU' adds every missing field at nodes. `resuport info` lists what "
            "can be computed.",
            suggestions.computed_fields,
        ),
        several(
            "--compute-on",
            "GROUP|@all",
            "The cells whose values are averaged at nodes: these groups, or @all of the mesh.",
            suggestions.cell_groups,
        ),
        choice(
            "--envelope",
            "KIND",
            "Write one step with the extreme of each value over the chosen steps: max, min, or "
            "absmax (the largest in size, with its sign). A field NAME_ORDRE gives the order "
            "number of each extreme.",
            get_args(Envelope),
        ),
    ]
    return Section("Computed fields", options)


def _steps() -> Section:
    ends = suggestions.words(["first", "last"])
    options = [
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
        several("--case", "NAME", "By the name of the load case. [NOM_CAS]", suggestions.cases),
        several(
            "--node-dof",
            "NODE:DOF",
            "Static modes, by their node and degree of freedom: N12:DX. [NOEUD_CMP]",
        ),
        number(
            "--precision",
            "How near a time, frequency or angle must be; 0.001 by default. [PRECISION]",
        ),
        choice(
            "--criterion",
            "KIND",
            "Whether the precision is relative, the default, or absolute. [CRITERE]",
            get_args(Criterion),
        ),
    ]
    return Section("Steps (choose them in one way)", options)


def _region() -> Section:
    options = [
        several("--node", "LIST", "On these nodes. [NOEUD]", suggestions.node_shorthands),
        several(
            "--node-group", "NAME", "On these groups of nodes. [GROUP_NO]", suggestions.node_groups
        ),
        several(
            "--cell",
            "LIST",
            "On these cells, and their nodes. [MAILLE]",
            suggestions.cell_shorthands,
        ),
        several(
            "--cell-group", "NAME", "On these groups of cells. [GROUP_MA]", suggestions.cell_groups
        ),
    ]
    remark = (
        "A LIST of nodes or cells holds labels (77), ranges (1-40), names (N12) and places: "
        "@box:X0:Y0:Z0:X1:Y1:Z1 (a blank bound is open), @sphere:X:Y:Z:R, @near:X:Y:Z and @skin. "
        "For cells, also @3d, @2d, @1d, @0d, and @fields for those that carry the chosen fields."
    )
    return Section("Values on a region only (the mesh stays whole)", options, remark)


def _restriction() -> Section:
    options = [
        several(
            "--restrict-group",
            "NAME",
            "Keep only these groups of cells. [RESTREINT]",
            suggestions.cell_groups,
        ),
        several(
            "--restrict-cell",
            "LIST",
            "Keep only these cells, written like --cell.",
            suggestions.cell_shorthands,
        ),
        several(
            "--keep-node-group",
            "NAME",
            "Carry these groups of nodes over to the cut mesh.",
            suggestions.node_groups,
        ),
        switch("--keep-all-cell-groups", "Carry over every group of cells. [TOUT_GROUP_MA]"),
        switch("--keep-all-node-groups", "Carry over every group of nodes. [TOUT_GROUP_NO]"),
        switch("--renumber", "Number the cut mesh from 1, as Code_Aster does."),
    ]
    return Section("Cutting the mesh", options)


def _whole_selections() -> Section:
    option = several(
        "--selection",
        "TOML",
        "A whole selection with the keys of a recipe: "
        """'{ fields = ["DEPL"], result = "RESU" }'. """
        "Repeat it for each selection. It replaces the options above, except those of Output. "
        "[RESU]",
    )
    return Section("Several selections in one file", [option])


def _choosing_sections() -> list[Section]:
    return [_source(), _fields(), _computed(), _steps(), _region(), _restriction()]


def choosing_names() -> list[str]:
    """The names of the options that together make one selection."""
    names = []
    for section in _choosing_sections():
        names += [str(option.name) for option in section.options]
    return names


def sections() -> list[Section]:
    """All the options, in the order of the help."""
    return [_output(), *_choosing_sections(), _whole_selections(), *format_sections()]
