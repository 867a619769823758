"""The engine's nouns, in the user's language."""

from __future__ import annotations

from resuport import Field, Result, Step
from resuport.frontend import meaning
from resuport_gui.text.language import later, tr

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
_LOCATIONS = {
    "nodes": later("at nodes"),
    "cell_nodes": later("at cell nodes"),
    "gauss_points": later("at Gauss points"),
    "cells": later("per cell"),
}


def spelt(value: object) -> str:
    return "" if value is None else f"{value:.8g}" if isinstance(value, float) else str(value)


def step_title(result: Result, step: Step) -> str:
    values = ({} if step.mode == step.order else {"order": step.order}) | step.access
    parts = (
        f"{tr(STEP_VARIABLES[name]).lower()} {f'{value:.6g}' if isinstance(value, float) else value}"
        for name, value in values.items()
    )
    return "" if result.lone else ", ".join(parts)


def field_meaning(field: Field, sub_points: int) -> str:
    words = " ".join(filter(None, [tr(meaning(field) or ""), tr(_LOCATIONS[field.location])]))
    return ", ".join(
        [
            words,
            *[tr("complex")] * field.is_complex,
            *[tr("{} sub-points", sub_points)] * (sub_points > 1),
        ]
    )
