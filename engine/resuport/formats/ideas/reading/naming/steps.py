"""Makes a step from the numbers of a header."""

from __future__ import annotations

import math
from dataclasses import replace

from resuport.formats.ideas import analysis as codes
from resuport.formats.ideas.analysis import AnalysisRecord
from resuport.model.step import Analysis, Step

ANALYSES: dict[int, Analysis] = {
    codes.STATIC: "static",
    codes.NORMAL_MODE: "modal",
    **dict.fromkeys(codes.COMPLEX_MODES, "modal"),
    codes.TRANSIENT: "transient",
    codes.FREQUENCY_RESPONSE: "frequency",
    codes.BUCKLING: "buckling",
    codes.NONLINEAR_STATIC: "static",
}

_COUNTERS = {
    codes.NORMAL_MODE: "MODE",
    **dict.fromkeys(codes.COMPLEX_MODES, "MODE"),
    codes.TRANSIENT: "TIME_STEP",
    codes.FREQUENCY_RESPONSE: "FREQUENCY_STEP",
    codes.BUCKLING: "MODE",
    codes.NONLINEAR_STATIC: "TIME_STEP",
}
"""The slot that numbers the steps. Other types of analysis have load cases only."""

_VALUES = {
    codes.NORMAL_MODE: "FREQUENCY",
    codes.TRANSIENT: "TIME",
    codes.FREQUENCY_RESPONSE: "FREQUENCY",
    codes.BUCKLING: "EIGENVALUE",
    codes.NONLINEAR_STATIC: "TIME",
}
"""The slot that holds the step's time, frequency or load factor."""

_SETS = ("DESIGN_SET", "ITERATION", "BOUNDARY_SET")


def has_load_cases_only(record: AnalysisRecord) -> bool:
    """Whether the analysis has no time, frequency or mode."""
    return record.code not in _COUNTERS


def series_of(record: AnalysisRecord) -> tuple[int, ...]:
    """The numbers that separate two steps with the same order number."""
    names = [*_SETS, "SOLUTION_SET", "LOAD_CASE"]
    if has_load_cases_only(record):
        # Programs often give each field of one load case its own solution set.
        names = [*_SETS, "MODE", "TIME_STEP", "FREQUENCY_STEP"]
    return tuple(record.integers.get(name, 0) for name in names)


def sets_of(record: AnalysisRecord) -> tuple[int, ...]:
    """The numbers of the design set, the iteration and the boundary set."""
    return tuple(record.integers.get(name, 0) for name in _SETS)


def step_of(record: AnalysisRecord) -> Step:
    """The step of a record. Reals that are no attribute of `Step` become its parameters."""
    order = record.integers.get(_COUNTERS.get(record.code, "LOAD_CASE"), 0)
    reals = dict(record.reals)
    if record.code in codes.COMPLEX_MODES:
        step = _complex_mode(order, reals)
    elif record.code == codes.NORMAL_MODE:
        step = Step(
            order,
            mode=order,
            frequency=_take(reals, "FREQUENCY"),
            modal_mass=_take(reals, "MODAL_MASS") or None,
            damping=_take(reals, "DAMPING") or None,
        )
    elif record.code == codes.BUCKLING:
        # Some programs put the load factor where the other modes have their frequency.
        factor = _take(reals, "EIGENVALUE") or _take(reals, "FREQUENCY")
        step = Step(order, mode=order, load_factor=factor)
    elif record.code == codes.FREQUENCY_RESPONSE:
        step = Step(order, frequency=_take(reals, "FREQUENCY"))
    elif record.code in (codes.TRANSIENT, codes.NONLINEAR_STATIC):
        step = Step(order, time=_take(reals, "TIME"))
    else:
        step = Step(order)
    others = []
    for name, value in reals.items():
        if value not in (0, step.value) and not math.isnan(value):
            others.append((name, value))
    if not others:
        return step
    return replace(step, parameters=(*step.parameters, *others))


def with_value_of(record: AnalysisRecord, step: Step) -> AnalysisRecord:
    """The record with the step's time, frequency or load factor, which may have more digits."""
    if record.code not in _VALUES or step.value is None:
        return record
    return replace(record, reals={**record.reals, _VALUES[record.code]: step.value})


def _take(reals: dict[str, float], name: str) -> float | None:
    """Remove a real and return it: 0 if it is missing, and None if it is unset."""
    value = reals.pop(name, 0.0)
    if math.isnan(value):
        return None
    return value


def _complex_mode(order: int, reals: dict[str, float]) -> Step:
    real = _take(reals, "EIGENVALUE_R")
    imaginary = _take(reals, "EIGENVALUE_I")
    if real is None or imaginary is None:
        return Step(order, mode=order)
    parts = (("EIGENVALUE_R", real), ("EIGENVALUE_I", imaginary))
    modulus = math.hypot(real, imaginary)
    if modulus == 0:
        return Step(order, mode=order, frequency=_take(reals, "FREQUENCY"), parameters=parts)
    return Step(
        order,
        mode=order,
        frequency=modulus / (2 * math.pi),
        damping=-real / modulus,
        parameters=parts,
    )
