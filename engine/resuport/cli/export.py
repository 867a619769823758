"""`resuport export`. The options of each format come from its declaration."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, get_args

import click

from resuport.cli.writing import carry_out
from resuport.errors import UsageError
from resuport.exporting.plans import make_plan
from resuport.formats.opening import open_study
from resuport.formats.registry import FORMATS, format_for, format_named
from resuport.model.mesh import MODELLINGS
from resuport.model.step import Analysis
from resuport.planning.declaration import Option
from resuport.planning.selection import (
    Access,
    ModelPart,
    Part,
    Region,
    Restriction,
    Selection,
    Steps,
)
from resuport.recipes.recipe import Recipe, save_recipe
from resuport.recipes.spelling import split_list

_FORMAT_OPTIONS = {option.name: option for each in FORMATS.values() for option in each.options}
_KINDS: dict[str, dict[str, Any]] = {
    "flag": {"is_flag": True},
    "number": {"type": float},
    "list": {"multiple": True},
}

# Name: kind, what its value looks like, help.
_CHOICES = {
    "format": ("text", "|".join(FORMATS), "By default, the one that the output's suffix names."),
    "mesh": ("text", "NAME", "Needed when several meshes could be meant."),
    "result": ("text", "NAME", "By default, every result on the mesh."),
    "no_mesh": ("flag", "", "Write the values only."),
    "no_fields": ("flag", "", "Write the mesh only."),
    "analysis": ("text", "|".join(get_args(Analysis)), "Correct the guessed kind of analysis."),
    "field": ("list", "NAME", "NOM_CHAM."),
    "component": ("list", "NAME", "DX for every field, or DEPL:DX for one. NOM_CMP."),
    "order": ("list", "LIST", "1,4-9, last, 1-99/5 for every fifth. NUME_ORDRE."),
    "mode": ("list", "LIST", "As --order. NUME_MODE."),
    "time": ("list", "LIST", "Values, or ranges such as 0.1..0.5. INST."),
    "frequency": ("list", "LIST", "As --time. FREQ."),
    "case": ("list", "NAME", "NOM_CAS."),
    "angle": ("list", "LIST", "ANGL."),
    "node_dof": ("list", "NODE:DOF", "NOEUD_CMP."),
    "precision": (
        "number",
        "NUMBER",
        "How near a time, frequency or angle must be; 0.001 by default.",
    ),
    "criterion": ("text", "relative|absolute", "How the precision is meant; relative by default."),
    "node": ("list", "LIST", "Values only on these nodes: labels, ranges, names. NOEUD."),
    "node_group": ("list", "NAME", "Values only on these groups; * is a wildcard. GROUP_NO."),
    "cell": (
        "list",
        "LIST",
        "Values only on these cells; also @3d, @2d, @1d, @0d, @fields. MAILLE.",
    ),
    "cell_group": ("list", "NAME", "Values only on these groups. GROUP_MA."),
    "restrict_group": ("list", "NAME", "Cut the mesh down to these cell groups. RESTREINT."),
    "restrict_cell": ("list", "LIST", "Cut the mesh down to these cells."),
    "keep_node_group": ("list", "NAME", "Keep these node groups in the cut mesh."),
    "keep_all_cell_groups": ("flag", "", "TOUT_GROUP_MA."),
    "keep_all_node_groups": ("flag", "", "TOUT_GROUP_NO."),
    "renumber": ("flag", "", "Number the cut mesh from 1, as Code_Aster does."),
    "model": (
        "list",
        "KIND[=GROUP,...]",
        f"{', '.join(MODELLINGS)}. Cells in no model are left out. MODELE.",
    ),
    "subtitle": ("text", "TEXT", "May hold variables such as &NOM_SYMB. SOUS_TITRE."),
    "sub_point": ("text", "N", "Export this layer or fibre, from 1, as an ordinary field."),
    "complex": ("list", "REAL_FIELD,IMAG_FIELD", "Join two real fields."),
    "part": (
        "text",
        "|".join(get_args(Part)),
        "Of complex fields; the phase is in degrees. PARTIE.",
    ),
}
_RUNNING = {
    "force": ("flag", "", "Replace the output."),
    "strict": ("flag", "", "Refuse if anything would be lost."),
    "dry_run": ("flag", "", "Give the notices and the size; write no output."),
    "save_recipe": ("text", "FILE", "Save the choice, for `resuport run`."),
}


def _described(option: Option) -> tuple[str, str, str]:
    owners = ", ".join(each.name for each in FORMATS.values() if option in each.options)
    default = f"; {option.default} by default" if isinstance(option.default, str) else ""
    look = "|".join(option.choices) or {"list": "NAME", "flag": ""}.get(
        option.kind, option.kind.upper()
    )
    return (
        option.kind,
        look,
        f"[{owners}] {option.label}{default}.{f' {option.keyword}.' * bool(option.keyword)}",
    )


def _options() -> list[click.Parameter]:
    described = (
        _CHOICES | {name: _described(option) for name, option in _FORMAT_OPTIONS.items()} | _RUNNING
    )
    return [
        click.Option(
            ["--output", "-o"], required=True, type=Path, metavar="FILE", help="The file to write."
        ),
        *(
            click.Option(
                ["--" + name.replace("_", "-")],
                metavar=look or None,
                help=text,
                **_KINDS.get(kind, {}),
            )
            for name, (kind, look, text) in described.items()
        ),
    ]


@click.command("export", params=_options())
@click.argument("sources", metavar="SOURCE [MORE]...", nargs=-1, required=True, type=Path)
def command(sources: Sequence[Path], output: Path, **given: Any) -> None:
    """Write a result, or a part of it, in another format.

    With no choice made, the whole mesh and every field at every step are written. For a list, repeat the option or
    use commas.
    """
    recipe = _recipe(sources, output, given)
    with open_study(*sources) as study:
        plan = make_plan(study, recipe.selections, format=recipe.format, options=recipe.options)
        if given["save_recipe"]:
            save_recipe(recipe, given["save_recipe"], force=given["force"])
        carry_out(
            plan, output, force=given["force"], strict=recipe.strict, dry_run=given["dry_run"]
        )


def _recipe(sources: Sequence[Path], output: Path, given: dict[str, Any]) -> Recipe:
    chosen = format_named(given["format"]) if given["format"] else format_for(output)
    options = {
        name: _listed(given, name) if option.kind == "list" else given[name]
        for name, option in _FORMAT_OPTIONS.items()
        if given[name] not in (None, ()) and given[name] is not False
    }
    return Recipe(
        sources=tuple(sources),
        output=output,
        format=chosen.name,
        options=chosen.changed(options),
        selections=(_selection(given),),
        strict=given["strict"],
    )


def _listed(given: dict[str, Any], name: str) -> list[str]:
    items = [item for text in given[name] for item in split_list(text)]
    if given[name] and not items:
        raise UsageError(f"--{name.replace('_', '-')} is empty")
    return items


def _selection(given: dict[str, Any]) -> Selection:
    if given["no_fields"] and (given["field"] or given["no_mesh"]):
        raise UsageError(
            f"--no-fields and --{'field' if given['field'] else 'no-mesh'} exclude each other"
        )
    if given["sub_point"] is not None and not (
        given["sub_point"].isascii() and given["sub_point"].isdigit()
    ):
        raise UsageError(f"--sub-point takes a number from 1, not {given['sub_point']!r}")
    region = Region(
        **{
            f"{name}s": _listed(given, name)
            for name in ("node", "node_group", "cell", "cell_group")
        }
    )
    flags = {
        name: given[name] for name in ("keep_all_cell_groups", "keep_all_node_groups", "renumber")
    }
    groups, cells, kept = (
        _listed(given, name) for name in ("restrict_group", "restrict_cell", "keep_node_group")
    )
    if (kept or any(flags.values())) and not (groups or cells):
        raise UsageError(
            "--renumber and the --keep options need --restrict-group or --restrict-cell"
        )
    model = (text.partition("=") for text in given["model"])
    pairs: list[Any] = [split_list(pair) for pair in given["complex"]]
    keywords: dict[str, Any] = {
        name: given[name] and given[name].lower() for name in ("analysis", "part")
    }
    return Selection(
        mesh=given["mesh"],
        result=given["result"],
        write_mesh=not given["no_mesh"],
        fields=() if given["no_fields"] else _listed(given, "field") or None,
        components=_listed(given, "component"),
        steps=_steps(given),
        region=None if region == Region() else region,
        restriction=Restriction(cell_groups=groups, cells=cells, keep_node_groups=kept, **flags)
        if groups or cells
        else None,
        model=[ModelPart(kind.lower(), split_list(names)) for kind, _, names in model],
        subtitle=given["subtitle"],
        sub_point=given["sub_point"] and int(given["sub_point"]),
        complex_pairs=pairs,
        **keywords,
    )


def _steps(given: dict[str, Any]) -> Steps | None:
    used = [name for name in get_args(Access) if given[name]]
    settings = {name: given[name] for name in ("precision", "criterion") if given[name] is not None}
    if len(used) > 1:
        raise UsageError(f"--{used[0]} and --{used[1].replace('_', '-')} exclude each other")
    if settings and not set(used) & {"time", "frequency", "angle"}:
        raise UsageError("--precision and --criterion need --time, --frequency or --angle")
    return Steps(used[0], _listed(given, used[0]), **settings) if used else None
