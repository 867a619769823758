"""Titles and sub-titles in the layout and words of Code_Aster, which scripts search for."""

from __future__ import annotations

import os
import re
import textwrap
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime

from resuport.errors import UsageError
from resuport.messages import listed, say, say_count
from resuport.model.field import Field
from resuport.model.naming import ascii_line, ascii_names, renaming_notices
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.step import ACCESS_KEYWORDS, Parameter, Step
from resuport.planning.plan import Plan, ResultBlock
from resuport.records import Real
from resuport.version import __version__

WRITER = f"RESUPORT {__version__}"
"""The program's name in the files that it writes."""

COLUMNS = 80
"""The width of a title."""

_SHORT = Real.parse("1PE12.5")
_DAYS = ("LU", "MA", "ME", "JE", "VE", "SA", "DI")
_MONTHS = (
    *("JANV", "FEVR", "MARS", "AVRI", "MAI ", "JUIN"),
    *("JUIL", "AOUT", "SEPT", "OCTO", "NOVE", "DECE"),
)
_PLACES = {
    "nodes": "AUX NOEUDS",
    "cell_nodes": "AUX NOEUDS",
    "gauss_points": "AUX POINTS DE GAUSS",
    "cells": "CONSTANT SUR L'ELEMENT",
}
_KINDS = {
    "modal": "MODE_MECA",
    "frequency": "DYNA_HARMO",
    "buckling": "MODE_FLAMB",
    None: "MULT_ELAS",
}
_VARIABLE = re.compile(r"&([A-Za-z_]+)(?:\([^()]*\))?")
# The blank after &RL is not part of the next line.
_LINE_BREAK = re.compile(r"&RL(?![A-Z_]) ?", re.IGNORECASE)


def now() -> datetime:
    """The date for titles: the present, unless SOURCE_DATE_EPOCH fixes it."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    if not epoch:
        return datetime.now()
    try:
        return datetime.fromtimestamp(int(epoch), UTC)
    except (ValueError, OverflowError, OSError):
        message = say("SOURCE_DATE_EPOCH must be a number of seconds, not {value!r}", value=epoch)
        raise UsageError(message) from None


def long_date(moment: datetime) -> str:
    """A date such as `LU-22-NOVE-2004 19:24:57`."""
    day = _DAYS[moment.weekday()]
    month = _MONTHS[moment.month - 1]
    return f"{day}-{moment:%d}-{month}-{moment:%Y %H:%M:%S}"


def result_kind(result: Result) -> str:
    """Code_Aster's type of result: the stored one, or the usual one for the analysis."""
    if result.kind:
        return result.kind
    if result.analysis in _KINDS:
        return _KINDS[result.analysis]
    if _is_thermal(result):
        return "EVOL_THER"
    if result.analysis == "static":
        return "EVOL_ELAS"
    return "EVOL_NOLI"


def spellings(results: Iterable[Result]) -> dict[str, str]:
    """Return a distinct ASCII name for each result and each field."""
    names = []
    for result in results:
        names.append(result.name)
        names += [field.name for field in result.fields]
    return ascii_names(names)


def name_notices(plan: Plan) -> list[Notice]:
    """Return the notices for results and fields whose names change in titles."""
    results = [block.result for block in plan.blocks]
    spelt = spellings(results)
    result_names = [result.name for result in results if not result.lone]
    field_names = [field.name for field in plan.fields]
    rule = say("titles are in ASCII")
    return [
        *renaming_notices(result_names, map(spelt.__getitem__, result_names), "result", rule),
        *renaming_notices(field_names, map(spelt.__getitem__, field_names), "field", rule),
    ]


def title(
    result: Result, field: Field | None, moment: datetime, *, names: Mapping[str, str] | None = None
) -> list[str]:
    """Return the title lines of a result or a lone field. `names` comes from `spellings`."""
    name = _spelling(_concept_name(result, field), result, names)
    kind = _concept_kind(result, field)
    date = f"{moment:%d/%m/%Y A %H:%M:%S}"
    return _wrapped(f"{WRITER} CONCEPT {name} CALCULE LE {date} DE TYPE {kind}")


def subtitle(
    block: ResultBlock,
    field: Field,
    step: Step,
    moment: datetime,
    real: Real = _SHORT,
    *,
    names: Mapping[str, str] | None = None,
    width: int | None = COLUMNS,
) -> list[str]:
    """Return the sub-title lines of a field at one step: the user's own, or the default.

    `real` formats the access values, and `names` comes from `spellings`. The user's sub-title is
    wrapped at 80 columns. The default is cut to `width` instead, so that the step stays within the
    two lines that I-DEAS has.
    """
    if block.selection.subtitle is not None:
        return _filled(block.selection.subtitle, _variables(block, field, step, moment, names))
    start = f"CHAMP PAR ELEMENT {_place(block, field)}"
    if field.location == "nodes":
        start = "CHAMP AUX NOEUDS"
    if block.result.lone:
        return [start]
    lines = (
        f"{start} DE NOM SYMBOLIQUE  {_spelling(field.name, block.result, names)}",
        f"NUMERO D'ORDRE: {step.order} {_access(step, real)}",
    )
    return [ascii_line(line)[:width].rstrip() for line in lines]


def subtitle_notices(plan: Plan, most_lines: int | None = None) -> list[Notice]:
    """Return the notices for the user's sub-titles. The format has room for `most_lines`."""
    notices = []
    for block in plan.blocks:
        if block.selection.subtitle is None or not block.result.fields:
            continue
        notices += _unknown_variable_notices(block, block.selection.subtitle)
        if most_lines:
            notices += _lost_line_notices(block, most_lines)
    return notices


def _unknown_variable_notices(block: ResultBlock, template: str) -> list[Notice]:
    field = block.result.fields[0]
    known = {*_variables(block, field, field.steps[0], now(), None), "RL"}
    unknown = [f"&{name}" for name in _VARIABLE.findall(template) if name.upper() not in known]
    if not unknown:
        return []
    message = say_count(
        len(unknown),
        "The sub-title has {count:,} unknown variable, left blank: {names}.",
        "The sub-title has {count:,} unknown variables, left blank: {names}.",
        names=listed(unknown),
    )
    return [Notice("subtitle", len(unknown), message)]


def _lost_line_notices(block: ResultBlock, most_lines: int) -> list[Notice]:
    moment = now()
    lost = 0
    for field in block.result.fields:
        for step in field.steps:
            lost = max(lost, len(subtitle(block, field, step, moment)) - most_lines)
    if not lost:
        return []
    message = say_count(
        lost,
        "{count:,} line of the sub-title is left out, because the format has room for {most}.",
        "{count:,} lines of the sub-title are left out, because the format has room for {most}.",
        most=most_lines,
    )
    return [Notice("subtitle", lost, message)]


def _spelling(name: str, result: Result, names: Mapping[str, str] | None) -> str:
    if name.isascii() and name.isprintable():
        return name
    return (names or spellings([result])).get(name, name)


def _is_thermal(result: Result) -> bool:
    names = {field.name[:4] for field in result.fields}
    return bool(names & {"TEMP", "FLUX"}) and "DEPL" not in names


def _concept_name(result: Result, field: Field | None) -> str:
    if result.lone and field is not None:
        return field.name
    return result.name


def _concept_kind(result: Result, field: Field | None) -> str:
    if not result.lone or field is None:
        return result_kind(result)
    if field.location == "nodes":
        return "CHAM_NO"
    return "CHAM_ELEM"


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(ascii_line(text), COLUMNS, break_on_hyphens=False) or [""]


def _filled(template: str, variables: Mapping[str, str]) -> list[str]:
    lines = []
    for part in _LINE_BREAK.split(template):
        lines += _wrapped(_VARIABLE.sub(lambda match: variables.get(match[1].upper(), ""), part))
    return lines


def _place(block: ResultBlock, field: Field) -> str:
    return _PLACES[block.stored_locations[field.name]]


def _access(step: Step, real: Real) -> str:
    return " ".join(
        f"{ACCESS_KEYWORDS[name]}: {_access_value(name, value, real)}"
        for name, value in step.access.items()
    )


def _access_value(name: str, value: Parameter, real: Real) -> str:
    if isinstance(value, float):
        return real.text(value)
    if name == "node_dof":
        return str(value).replace(":", " ")
    return str(value)


def _variables(
    block: ResultBlock, field: Field, step: Step, moment: datetime, names: Mapping[str, str] | None
) -> dict[str, str]:
    mesh = block.mesh
    result = block.result
    return {
        "NOM_SYMB": _spelling(field.name, result, names),
        "NUME_ORDRE": str(step.order),
        "NUM_ORDRE": str(step.order),
        "ACCES": _access(step, _SHORT),
        "LOC": _place(block, field),
        "DATE": f"{moment:%d/%m/%Y}",
        "HEURE": f"{moment:%H:%M:%S}",
        "DATE_HEURE": long_date(moment),
        "VERSION": __version__,
        "COMMANDE": "IMPR_RESU",
        "RESULTAT": _spelling(_concept_name(result, field), result, names),
        "TYPE": _concept_kind(result, field),
        "NB_NOEUD": str(mesh.node_count),
        "NB_ELEM": str(mesh.cell_count),
        "DIM_GEOM": f"{max(2, mesh.dimension)}D",
        "PHENOMENE": "THERMIQUE" if _is_thermal(result) else "MECANIQUE",
        "TITRE_MAILLAGE": "".join(mesh.title[:1]).strip(),
        "CODE": "",
    }
