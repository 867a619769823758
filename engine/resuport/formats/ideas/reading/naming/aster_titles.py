"""Reads the result, field, components and step from the ID lines that Code_Aster writes."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from typing import TypeVar

from resuport.formats.ideas.definition import FAMILIES
from resuport.formats.ideas.reading.headers import IdLines
from resuport.model.step import Step

_Number = TypeVar("_Number", int, float)

_FLAGS = re.IGNORECASE | re.ASCII
_REAL = r" *: *([-+]?(?:\d+\.\d*|\.\d+)(?:E[-+]\d\d)?)(?!\S)"

_CONCEPT = re.compile(r"CONCEPT +(.+?)(?: +CALCULE| *$)", _FLAGS)
_LOAD_CASE = re.compile(r"Cas de charge *: *(\S+)", _FLAGS)
_KIND = re.compile(r"DE TYPE +(\w+)", _FLAGS)
_FIELD = re.compile(r"NOM SYMBOLIQUE +(\S.*)", _FLAGS)
_ORDER = re.compile(r"NUMERO D'ORDRE *: *(-?\d{1,10})", _FLAGS)
_TIME = re.compile("INST" + _REAL, _FLAGS)
_FREQUENCY = re.compile("FREQ" + _REAL, _FLAGS)
_LOAD_FACTOR = re.compile("CHAR_CRIT" + _REAL, _FLAGS)
_ANGLE = re.compile("ANGLE?" + _REAL, _FLAGS)
_CASE = re.compile(r"NOM_CAS *: *(.*?\w.*?)(?= +(?:ANGLE?|NOEUD_CMP|INST|FREQ):|$)", _FLAGS)
_NODE_DOF = re.compile(r"NOEUD_CMP *: *(\S+ +[A-Z]\w*)(?![\w:])", _FLAGS)
_LISTED_COMPONENTS = re.compile(r"composantes *: *(.+)", _FLAGS)
_LOCATION_MARK = re.compile(r"\(EL(NO|GA|EM)\)?$")

_FULL_LINE = 79
_CATALOGUE_BLOCKS = (
    "N VY VZ MT MFY MFZ",
    "BX NXX NYY NXY MXX MYY",
    "MXY QX QY FX FY FZ",
    "MX MY MZ SIGN SITX SITY",
    "SITZ VMIS TRESCA PRIN_1 PRIN_2 PRIN_3",
    "VMIS_SG SN SVY SVZ SMT SMFY",
    "EXX EYY EXY KXX KYY KXY",
    "EPX GAXY GAXZ GAT KY KZ",
    "GAX GAY INVA_2 PRIN_1 PRIN_2 PRIN_3",
)
_WHOLE_LISTS = (*(" ".join(family.components) for family in FAMILIES), *_CATALOGUE_BLOCKS)


@dataclass(frozen=True)
class AsterTitles:
    """The names and numbers in the ID lines; None for those that are missing.

    `concept` names the result, or the field if it has no result. `by_solver` is true if Code_Aster
    itself wrote the lines.
    """

    concept: str | None
    kind: str | None
    field: str | None
    order: int | None
    is_buckling: bool
    by_solver: bool

    @classmethod
    def of(cls, lines: IdLines) -> AsterTitles:
        """Read the title on the third line, and the sub-title on the last two."""
        kind = _found(_KIND, lines.third.upper())
        return cls(
            concept=_found(_CONCEPT, lines.third) or _found(_LOAD_CASE, lines.third),
            kind=kind,
            field=_found(_FIELD, lines.fourth),
            order=_number(int, _ORDER, lines.fifth),
            is_buckling=kind == "MODE_FLAMB" or _found(_LOAD_FACTOR, lines.fifth) is not None,
            by_solver=lines.third.lstrip().upper().startswith("ASTER"),
        )

    @property
    def are_present(self) -> bool:
        """Whether the lines name a result or a field in Code_Aster's way."""
        return self.concept is not None or self.field is not None


def _found(pattern: re.Pattern[str], line: str) -> str | None:
    match = pattern.search(line)
    if match is None:
        return None
    return match[1]


def _number(kind: type[_Number], pattern: re.Pattern[str], line: str) -> _Number | None:
    text = _found(pattern, line)
    if text is None:
        return None
    return kind(text)


def with_subtitle(step: Step, lines: IdLines) -> Step:
    """The step, with the access variables that the last ID line gives."""
    line = lines.fifth
    if ":" not in line:
        return step
    order = _number(int, _ORDER, line)
    if order is None:
        order = step.order
    node_dof = _found(_NODE_DOF, line)
    return replace(
        step,
        order=order,
        time=_more_precise(step.time, _number(float, _TIME, line)),
        frequency=_more_precise(step.frequency, _number(float, _FREQUENCY, line)),
        load_factor=_more_precise(step.load_factor, _number(float, _LOAD_FACTOR, line)),
        angle=_number(float, _ANGLE, line),
        case=_found(_CASE, line),
        node_dof=node_dof and ":".join(node_dof.split()),
    )


def _more_precise(stored: float | None, spelt: float | None) -> float | None:
    """The sub-title's value (six digits) if it agrees with the record's (five); else the latter."""
    if not stored or not spelt:
        return stored
    has_five_digits = float(f"{stored:.4e}") == stored
    if has_five_digits and math.isclose(spelt, stored, rel_tol=1e-4):
        return spelt
    return stored


def named_components(lines: IdLines, titles: AsterTitles, width: int) -> list[str]:
    """The names of the components, if the ID lines give them. There may be fewer than values."""
    if " - " in lines.second and (titles.concept or "CHAMP" in lines.second.upper()):
        names = _names_on(lines.second)
        if len(names) <= width:
            return names
        return []
    names = (_found(_LISTED_COMPONENTS, "\n".join(lines)) or "").split()
    if len(names) == width:
        return names
    return []


def _names_on(line: str) -> list[str]:
    spelt = _LOCATION_MARK.sub("", line.rpartition(" - ")[2]).strip()
    if spelt == "VARI":
        return ["V1"]
    # One internal variable that is padded to six keeps its spelling, and is written back that way.
    if spelt == "VARI_1":
        return [spelt]
    names = re.sub(r"VARI_(\d+)", r" V\1 ", spelt).split()
    # Code_Aster cuts the last letter off a full line.
    if len(line) >= _FULL_LINE and len(names) > 1:
        for whole in _WHOLE_LISTS:
            if whole[:-1] == " ".join(names) and whole[:-1] not in _WHOLE_LISTS:
                return whole.split()
    return names
