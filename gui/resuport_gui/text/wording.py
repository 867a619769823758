"""Names of analyses, steps and fields, in the user's language."""

from __future__ import annotations

from resuport import ModelPart, Result, Step
from resuport.frontend import one_line
from resuport_gui.text.language import tr, translatable

ANALYSES = {
    "static": translatable("Static"),
    "transient": translatable("Transient"),
    "modal": translatable("Modal"),
    "frequency": translatable("Frequency response"),
    "buckling": translatable("Buckling"),
}
STEP_VARIABLES = {
    "order": translatable("Order"),
    "iteration": translatable("Iteration"),
    "mode": translatable("Mode"),
    "time": translatable("Time"),
    "frequency": translatable("Frequency"),
    "load_factor": translatable("Load factor"),
    "case": translatable("Case"),
    "angle": translatable("Angle"),
    "node_dof": translatable("Node and direction"),
    "modal_mass": translatable("Modal mass"),
    "damping": translatable("Damping"),
}
PARTS = {
    "real": translatable("Real part"),
    "imag": translatable("Imaginary part"),
    "modulus": translatable("Modulus"),
    "phase": translatable("Phase, in degrees"),
}
ENVELOPES = {
    "max": translatable("Maximum over the steps"),
    "min": translatable("Minimum over the steps"),
    "absmax": translatable("Largest magnitude over the steps"),
}
MODEL_KINDS = {
    "3d": translatable("Solid"),
    "axisymmetric": translatable("Axisymmetric"),
    "plane-strain": translatable("Plane strain"),
    "plane-stress": translatable("Plane stress"),
    "shell": translatable("Shell"),
    "beam": translatable("Beam"),
    "discrete": translatable("Discrete"),
    "axisymmetric-shell": translatable("Axisymmetric shell"),
    "grid": translatable("Reinforcement grid"),
    "membrane": translatable("Membrane"),
    "bar": translatable("Bar or cable"),
    "fibre-beam": translatable("Multi-fibre beam"),
    "pipe": translatable("Pipe"),
    "joint": translatable("Joint or interface"),
    "skin": translatable("Skin"),
}
SHELL_PLACES = {
    "bottom": translatable("Bottom face"),
    "middle": translatable("Mid-surface"),
    "top": translatable("Top face"),
    "faces": translatable("Both faces"),
}
SUB_POINT_EXTREMES = {
    "max": translatable("Maximum over the sub-points"),
    "min": translatable("Minimum over the sub-points"),
    "absmax": translatable("Largest magnitude over the sub-points"),
}
LOCATIONS = {
    "nodes": translatable("at nodes"),
    "cell_nodes": translatable("at cell nodes"),
    "gauss_points": translatable("at Gauss points"),
    "cells": translatable("per cell"),
}


def value_text(value: object, digits: int = 8) -> str:
    """A step's time, number or name. A real is rounded to `digits`, and None is empty."""
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    return str(value)


def sub_point_text(sub_point: int | str) -> str:
    """A sub-point's number, its place in a shell, or the extreme that is taken."""
    if isinstance(sub_point, str):
        return tr((SHELL_PLACES | SUB_POINT_EXTREMES)[sub_point])
    return str(sub_point)


def model_part_text(part: ModelPart) -> str:
    """A kind of element, and the cells that have it."""
    where = ", ".join([*part.cell_groups, *map(str, part.cells)]) or tr("all cells")
    return one_line(f"{tr(MODEL_KINDS[part.kind])}: {where}")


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
