"""Titles and sub-titles in Code_Aster's shape and words, which users' scripts search for."""

from __future__ import annotations

import os
import re
import textwrap
from datetime import UTC, datetime

from resuport.errors import UsageError
from resuport.model.field import Field
from resuport.model.naming import ascii_line
from resuport.model.notice import Notice, counted, listed
from resuport.model.result import Result
from resuport.model.step import ACCESS_KEYWORDS, Parameter, Step
from resuport.planning.plan import Block, Plan
from resuport.records import Real
from resuport.version import __version__

WRITER = f"RESUPORT {__version__}"
COLUMNS = 80

_SHORT = Real.parse("1PE12.5")
_DAYS = ("LU", "MA", "ME", "JE", "VE", "SA", "DI")
_MONTHS = (
    "JANV",
    "FEVR",
    "MARS",
    "AVRI",
    "MAI ",
    "JUIN",
    "JUIL",
    "AOUT",
    "SEPT",
    "OCTO",
    "NOVE",
    "DECE",
)
_PLACES = {"nodes": "AUX NOEUDS", "cell_nodes": "AUX NOEUDS", "gauss_points": "AUX POINTS DE GAUSS"}
_VARIABLE = re.compile(r"&([A-Za-z_]+)(?:\([^()]*\))?")
_KINDS = {
    "modal": "MODE_MECA",
    "frequency": "DYNA_HARMO",
    "buckling": "MODE_FLAMB",
    None: "MULT_ELAS",
}


def now() -> datetime:
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    try:
        return datetime.fromtimestamp(int(epoch), UTC) if epoch else datetime.now()
    except (ValueError, OverflowError, OSError):
        raise UsageError(f"SOURCE_DATE_EPOCH must be a number of seconds, not {epoch!r}") from None


def long_date(moment: datetime) -> str:
    return f"{_DAYS[moment.weekday()]}-{moment:%d}-{_MONTHS[moment.month - 1]}-{moment:%Y %H:%M:%S}"


def result_kind(result: Result) -> str:
    """Code_Aster's type of result: the stored one, or the usual one for the analysis."""
    if result.kind or result.analysis in _KINDS:
        return result.kind or _KINDS[result.analysis]
    return (
        "EVOL_THER"
        if _is_thermal(result)
        else "EVOL_ELAS"
        if result.analysis == "static"
        else "EVOL_NOLI"
    )


def _is_thermal(result: Result) -> bool:
    names = {field.name[:4] for field in result.fields}
    return bool(names & {"TEMP", "FLUX"}) and "DEPL" not in names


def _concept(result: Result, field: Field) -> tuple[str, str]:
    if result.lone:
        return field.name, "CHAM_NO" if field.location == "nodes" else "CHAM_ELEM"
    return result.name, result_kind(result)


def title(result: Result, field: Field, moment: datetime) -> list[str]:
    name, kind = _concept(result, field)
    return _wrapped(
        f"{WRITER} CONCEPT {name} CALCULE LE {moment:%d/%m/%Y A %H:%M:%S} DE TYPE {kind}"
    )


def subtitle(
    block: Block, field: Field, step: Step, moment: datetime, real: Real = _SHORT
) -> list[str]:
    """Lines of at most 80 columns. `real` spells the access values."""
    template = block.selection.subtitle
    if template is None:
        start = (
            "CHAMP AUX NOEUDS"
            if field.location == "nodes"
            else f"CHAMP PAR ELEMENT {_place(block, field)}"
        )
        if block.result.lone:
            return [start]
        # A long name is cut, where wrapping would push the step out of the two lines that I-DEAS has.
        lines = (
            f"{start} DE NOM SYMBOLIQUE  {field.name}",
            f"NUMERO D'ORDRE: {step.order} {_access(step, real)}",
        )
        return [ascii_line(line)[:COLUMNS].rstrip() for line in lines]
    values = _variables(block, field, step, moment)
    parts = re.split(r"&RL(?![A-Z_])", template, flags=re.IGNORECASE)
    return [
        line
        for part in parts
        for line in _wrapped(_VARIABLE.sub(lambda m: values.get(m[1].upper(), ""), part))
    ]


def subtitle_notices(plan: Plan, most_lines: int | None = None) -> list[Notice]:
    notices = []
    for block in (block for block in plan.blocks if block.selection.subtitle is not None):
        field = block.result.fields[0]
        template, arguments = block.selection.subtitle or "", (block, field, field.steps[-1], now())
        known = {*_variables(*arguments), "RL"}
        if unknown := [
            f"&{name}" for name in _VARIABLE.findall(template) if name.upper() not in known
        ]:
            message = f"The sub-title has {counted(len(unknown), 'unknown variable')}, left blank: {listed(unknown)}."
            notices.append(Notice("subtitle", len(unknown), message))
        if most_lines and (extra := len(subtitle(*arguments)) - most_lines) > 0:
            notices.append(
                Notice(
                    "subtitle",
                    extra,
                    f"The sub-title loses {counted(extra, 'line')}: {most_lines} fit.",
                )
            )
    return notices


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(ascii_line(text), COLUMNS, break_on_hyphens=False) or [""]


def _place(block: Block, field: Field) -> str:
    return _PLACES.get(block.stored_locations[field.name], "CONSTANT SUR L'ELEMENT")


def _access(step: Step, real: Real) -> str:
    def spelt(name: str, value: Parameter) -> str:
        return (
            real.text(value)
            if isinstance(value, float)
            else str(value).replace(":", " " if name == "node_dof" else ":")
        )

    return " ".join(
        f"{ACCESS_KEYWORDS[name]}: {spelt(name, value)}" for name, value in step.access.items()
    )


def _variables(block: Block, field: Field, step: Step, moment: datetime) -> dict[str, str]:
    mesh, (name, kind) = block.mesh, _concept(block.result, field)
    return {
        "NOM_SYMB": field.name,
        "NUME_ORDRE": str(step.order),
        "NUM_ORDRE": str(step.order),
        "ACCES": _access(step, _SHORT),
        "LOC": _place(block, field),
        "DATE": f"{moment:%d/%m/%Y}",
        "HEURE": f"{moment:%H:%M:%S}",
        "DATE_HEURE": long_date(moment),
        "VERSION": __version__,
        "COMMANDE": "IMPR_RESU",
        "RESULTAT": name,
        "TYPE": kind,
        "NB_NOEUD": str(mesh.node_count),
        "NB_ELEM": str(mesh.cell_count),
        "DIM_GEOM": f"{max(2, mesh.dimension)}D",
        "PHENOMENE": "THERMIQUE" if _is_thermal(block.result) else "MECANIQUE",
        "TITRE_MAILLAGE": mesh.title[0].strip() if mesh.title else "",
        "CODE": "",
    }
