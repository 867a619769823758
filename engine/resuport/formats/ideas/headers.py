"""What the header of a result dataset says: which result, field, components and step."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from typing import Any

from resuport.decoding import decode_name
from resuport.formats.ideas.index import Dataset, Index, integers_on, numbers_on
from resuport.formats.ideas.tables import FAMILIES
from resuport.limits import MAX_COMPONENTS
from resuport.model.field import LOCATION_KEYWORDS, Location
from resuport.model.naming import distinct
from resuport.model.step import Analysis, Step
from resuport.records.scanning import ScanError

RESULT_DATASETS = (55, 56, 57, 2414)

_LOCATIONS: dict[int, Location] = {55: "nodes", 56: "cells", 57: "cell_nodes"}
_LOCATIONS_2414: dict[int, Location] = {1: "nodes", 2: "cells", 3: "cell_nodes", 5: "gauss_points"}
_ANALYSES: dict[int, Analysis] = {
    1: "static",
    2: "modal",
    3: "modal",
    4: "transient",
    5: "frequency",
    6: "buckling",
    7: "modal",
    9: "static",
}

# By data type: the field's name, and the first component of its family.
_TYPED = {
    2: ("SIGM", "SIXX"),
    3: ("EPSI", "EPXX"),
    5: ("TEMP", "TEMP"),
    6: ("FLUX", "FLUX"),
    8: ("DEPL", "DX"),
}
_TYPED |= {9: ("REAC_NODA", "DX"), 11: ("VITE", "DX"), 12: ("ACCE", "DX"), 15: ("PRES", "PRES")}
_CATALOGUE_BLOCKS = (
    *(
        "N VY VZ MT MFY MFZ",
        "BX NXX NYY NXY MXX MYY",
        "MXY QX QY FX FY FZ",
        "MX MY MZ SIGN SITX SITY",
    ),
    *(
        "SITZ VMIS TRESCA PRIN_1 PRIN_2 PRIN_3",
        "VMIS_SG SN SVY SVZ SMT SMFY",
        "EXX EYY EXY KXX KYY KXY",
    ),
    *("EPX GAXY GAXZ GAT KY KZ", "GAX GAY INVA_2 PRIN_1 PRIN_2 PRIN_3"),
)
_UNSET = 1e300
_HEADER_BYTES = 1 << 13


@dataclass(frozen=True)
class Header:
    """`data` is the dataset less its header. It has `width` values per point; `components` names the first ones.

    `case` is the load case or solution set, which tells apart steps of the same number.
    """

    data: Dataset
    location: Location
    width: int
    is_complex: bool
    components: tuple[str, ...]
    field: str
    result: str | None
    kind: str | None
    analysis: Analysis | None
    step: Step
    case: tuple[int, ...]
    maybe_lone: bool
    by_solver: bool


def read_header(index: Index, dataset: Dataset) -> Header | None:
    """None for values at a place that the model does not have."""
    raw = index.body(dataset, _HEADER_BYTES).split(b"\n")
    lines, modern = [decode_name(line).rstrip() for line in raw[:20]], dataset.number == 2414
    with index.within(dataset):
        if len(lines) < (13 if modern else 8):
            raise ScanError(len(lines), "the header is incomplete")
        location = (
            _LOCATIONS_2414.get(integers_on(lines[2], 2, 1)[0])
            if modern
            else _LOCATIONS[dataset.number]
        )
        if location is None:
            return None
        at = 8 if modern else 5
        texts = ["" if line.strip() == "NONE" else line for line in lines[at - 5 : at]]
        _, code, _, data_type, number_type, width, *_ = integers_on(lines[at], at, 6)
        if not 0 < width <= MAX_COMPONENTS:
            raise ScanError(
                at,
                f"{width:,} values are declared per point; the limits are 1 and {MAX_COMPONENTS:,}",
            )
        concept = re.search(
            r"CONCEPT +(.+?)(?: +CALCULE| *$)|Cas de charge *: *(\S+)", texts[2], re.IGNORECASE
        )
        size, case, step = (
            _step_2414(lines, code) if modern else _step_55(lines, code, bool(concept))
        )
    kind = (
        match[1].upper()
        if (match := re.search(r"DE TYPE +(\w+)", texts[2], re.IGNORECASE))
        else None
    )
    result = concept and (concept[1] or concept[2])
    stated = _stated(texts[4])
    analysis = (
        "buckling" if kind == "MODE_FLAMB" or "load_factor" in stated else _ANALYSES.get(code)
    )
    if analysis == "buckling" and code == 2:
        step = replace(step, frequency=None, load_factor=step.frequency)
    lone = code == 1 and "order" not in stated
    return Header(
        replace(
            dataset,
            start=min(dataset.stop, dataset.start + sum(len(line) + 1 for line in raw[:size])),
        ),
        location,
        width,
        number_type in (5, 6),
        _components(texts, bool(concept), data_type, width),
        _field_name(
            texts, lines[1] if modern else "", result if lone else None, data_type, location
        ),
        None if lone else result,
        None if lone else kind,
        "static" if kind == "EVOL_ELAS" and code == 4 else analysis,
        _refined(step, stated),
        case,
        lone,
        texts[2].lstrip().upper().startswith("ASTER"),
    )


def _known(value: float) -> float | None:
    return value if abs(value) < _UNSET else None


def _step(
    code: int, order: int, mode: int, value: float, modal: list[float], eigenvalue: complex
) -> Step:
    if code in (3, 7):
        size = math.hypot(eigenvalue.real, eigenvalue.imag)
        parts = (
            (("EIGENVALUE_R", eigenvalue.real), ("EIGENVALUE_I", eigenvalue.imag))
            if size < _UNSET
            else ()
        )
        damping = -eigenvalue.real / size if 0 < size < _UNSET else None
        return Step(
            order,
            mode=mode,
            frequency=_known(size / (2 * math.pi)),
            damping=damping,
            parameters=parts,
        )
    if code == 2:
        mass, damping = (_known(each) or None for each in modal)
        return Step(order, mode=mode, frequency=_known(value), modal_mass=mass, damping=damping)
    if code == 6:
        return Step(order, mode=mode, load_factor=_known(value))
    return Step(
        order,
        time=_known(value) if code in (4, 9) else None,
        frequency=_known(value) if code == 5 else None,
    )


def _step_55(lines: list[str], code: int, by_aster: bool) -> tuple[int, tuple[int, ...], Step]:
    """The number of header lines, the case, and the step."""
    integer_count, real_count, *keys = integers_on(lines[6], 6, 3)
    reals_at = 6 + max(1, -(-(integer_count + 2) // 8))
    size = reals_at + max(1, -(-real_count // 6))
    if size > len(lines):
        raise ScanError(6, "the header declares more numbers than it has")
    reals = [*numbers_on(lines[reals_at], reals_at, 0), 0.0, 0.0, 0.0]
    numbered = code in (2, 3, 4, 5, 7, 9) and len(keys) > 1
    number = keys[1] if numbered else keys[0]
    # For modes Code_Aster puts its order number where others put the load case.
    own_order = code == 2 and by_aster
    step = _step(
        code, keys[0] if own_order else number, number, reals[0], reals[1:3], complex(*reals[:2])
    )
    return size, (keys[0],) if numbered and not own_order else (), step


def _step_2414(lines: list[str], code: int) -> tuple[int, tuple[int, ...], Step]:
    design, iteration, solution, condition, load, mode, time_step, frequency_number, *_ = (
        integers_on(lines[9], 9, 8)
    )
    time, frequency, eigenvalue, mass, damping, *_ = numbers_on(lines[11], 11, 5)
    pair = complex(*numbers_on(lines[12], 12, 2)[:2])
    number, value = {
        2: (mode, frequency),
        4: (time_step, time),
        5: (frequency_number, frequency),
    }.get({3: 2, 7: 2, 9: 4}.get(code, code), (mode, eigenvalue) if code == 6 else (load, 0.0))
    case = (
        (design, iteration, solution, condition, load)
        if code > 1
        else (design, iteration, condition)
    )
    return 13, case, _step(code, number, number, value, [mass, damping], pair)


def _stated(line: str) -> dict[str, Any]:
    """The attributes of a step that Code_Aster's second sub-title line gives."""
    found: dict[str, Any] = {}
    real = r" *: *([-+]?\d*\.\d*(?:E[-+]\d\d)?)(?!\S)"
    patterns: dict[str, tuple[str, Any]] = {
        "order": (r"NUMERO D'ORDRE *: *(-?\d{1,10})", int),
        "time": ("INST" + real, float),
        "frequency": ("FREQ" + real, float),
        "load_factor": ("CHAR_CRIT" + real, float),
        "angle": ("ANGLE?" + real, float),
        "case": (r"NOM_CAS *: *(.+?)(?= +\w+:|$)", str),
        "node_dof": (
            r"NOEUD_CMP *: *(\S+ +[A-Z]\w*)(?![\w:])",
            lambda text: ":".join(text.split()),
        ),
    }
    for name, (pattern, convert) in patterns.items():
        if (match := re.search(pattern, line, re.IGNORECASE | re.ASCII)) and re.search(
            r"\w", match[1].partition("E")[0] or "E"
        ):
            found[name] = convert(match[1])
    return found


def _refined(step: Step, stated: dict[str, Any]) -> Step:
    """The sub-title has six digits where the numeric record may have five; else the record is believed."""
    changes = dict(stated)
    for name in ("time", "frequency", "load_factor"):
        stored, spelt = getattr(step, name), changes.pop(name, None)
        if (
            spelt
            and stored
            and float(f"{stored:.4e}") == stored
            and math.isclose(spelt, stored, rel_tol=1e-4)
        ):
            changes[name] = spelt
    return replace(step, **changes)


def _components(texts: list[str], by_aster: bool, data_type: int, width: int) -> tuple[str, ...]:
    family = next(
        (f.components for f in FAMILIES if f.components[0] == _TYPED.get(data_type, ("", ""))[1]),
        (),
    )
    names: list[str] = []
    if " - " in texts[1] and (by_aster or "CHAMP" in texts[1].upper()):
        spelt = re.sub(r"\(EL(NO|GA|EM)\)?$", "", texts[1].rpartition(" - ")[2])
        # One internal variable keeps its spelling when it is padded to six, so that it is written back that way.
        names = {"VARI": ["V1"], "VARI_1": ["VARI_1"]}.get(spelt.strip()) or re.sub(
            r"VARI_(\d+)", r" V\1 ", spelt
        ).split()
        # Code_Aster cuts the last letter off a full line.
        whole = (
            each.split()
            for each in (" ".join(family), *_CATALOGUE_BLOCKS)
            if each[:-1] == " ".join(names)
        )
        names = next(whole, names) if len(texts[1]) >= 79 else names
    elif match := re.search(r"composantes *: *(.+)", "\n".join(texts), re.IGNORECASE):
        names = match[1].split() if len(match[1].split()) == width else []
    if 0 < len(names) <= width:
        return tuple(distinct(names))
    if width == len(family) or (family[:1], width) == (("DX",), 3):
        return family[:width]
    return tuple(f"C{rank}" for rank in range(1, width + 1))


def _field_name(
    texts: list[str], label: str, concept: str | None, data_type: int, location: Location
) -> str:
    if match := re.search(r"NOM SYMBOLIQUE +(\S.*)", texts[3], re.IGNORECASE):
        return match[1]
    if concept:
        return concept
    stem = _TYPED.get(data_type, ("", ""))[0]
    if not stem:
        key = re.search(r"(?:RESULT|EXPRESSION)_NAME_KEY +(\S+)", "\n".join(texts))
        stem = (
            key[1]
            if key
            else label.strip()
            if re.fullmatch(r" *(?!NONE$)[A-Za-z_]+", label)
            else "FIELD"
        )
    suffix = "_" + LOCATION_KEYWORDS[location]
    bare = stem.endswith(suffix) or (location == "nodes" and stem not in ("SIGM", "EPSI", "FLUX"))
    return stem if bare else stem + suffix
