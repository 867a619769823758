"""The engine's nouns, in the user's language."""

from __future__ import annotations

from resuport import Field, Result, Step
from resuport.frontend import meaning
from resuport_gui.text.language import later, tr, tr_count, translated

ANALYSES = {
    "static": later("Static"),
    "transient": later("Transient"),
    "modal": later("Modal"),
    "frequency": later("Frequency response"),
    "buckling": later("Buckling"),
}
STEP_VARIABLES = {
    "order": later("Order"),
    "iteration": later("Iteration"),
    "mode": later("Mode"),
    "time": later("Time"),
    "frequency": later("Frequency"),
    "load_factor": later("Load factor"),
    "case": later("Case"),
    "angle": later("Angle"),
    "node_dof": later("Node and direction"),
    "modal_mass": later("Modal mass"),
    "damping": later("Damping"),
}
PARTS = {
    "real": later("Real part"),
    "imag": later("Imaginary part"),
    "modulus": later("Modulus"),
    "phase": later("Phase, in degrees"),
}
ENVELOPES = {
    "max": later("Maximum over the steps"),
    "min": later("Minimum over the steps"),
    "absmax": later("Greatest size over the steps"),
}
SHELL_PLACES = {
    "bottom": later("Bottom face"),
    "middle": later("Mid-surface"),
    "top": later("Top face"),
    "faces": later("Both faces"),
}
_LOCATIONS = {
    "nodes": later("at nodes"),
    "cell_nodes": later("at cell nodes"),
    "gauss_points": later("at Gauss points"),
    "cells": later("per cell"),
}


def value_text(value: object, digits: int = 8) -> str:
    """A step's time, number or name. A real is rounded to `digits`, and None is empty."""
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    return str(value)


def sub_point_text(sub_point: int | str) -> str:
    """A sub-point's number, or its place in a shell."""
    if isinstance(sub_point, str):
        return tr(SHELL_PLACES[sub_point])
    return str(sub_point)


def step_title(result: Result, step: Step) -> str:
    """A step by its access variables, such as `order 3, time 0.3`. Lone fields have none."""
    if result.lone:
        return ""
    values = dict(step.access)
    if step.mode != step.order:
        values = {"order": step.order, **values}
    parts = []
    for name, value in values.items():
        parts.append(f"{tr(STEP_VARIABLES[name]).lower()} {value_text(value, 6)}")
    return ", ".join(parts)


def field_meaning(field: Field, sub_points: int) -> str:
    """What a field is and where it lies, such as `stress at Gauss points`."""
    quantity = translated(meaning(field) or "")
    parts = [f"{quantity} {tr(_LOCATIONS[field.location])}".strip()]
    if field.is_complex:
        parts.append(tr("complex"))
    if sub_points > 1:
        parts.append(tr_count(sub_points, "{count:,} sub-point", "{count:,} sub-points"))
    return ", ".join(parts)
