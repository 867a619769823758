"""The engine's nouns and sentences, in the user's language."""

from __future__ import annotations

import re
from functools import cache

from resuport import Field, Result, Step
from resuport.frontend import meaning
from resuport_gui.language import later, number, tr
from resuport_gui.sentences import PHRASES, SENTENCES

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
        [words, *[tr("complex")] * field.is_complex, *[tr("{} sub-points", sub_points)] * (sub_points > 1)]
    )


@cache
def _pattern(template: str) -> re.Pattern[str]:
    return re.compile("(.*?)".join(map(re.escape, template.split("{}"))), re.DOTALL)


def spoken(message: str) -> str:
    """The engine speaks English. A message that fits a known sentence is translated; any other is shown as it is."""
    for template in SENTENCES if len(message) < 2000 else ():
        if tr(template) != template and (match := _pattern(template).fullmatch(message)):
            message = tr(template, *map(_phrase, match.groups()))
            break
    first = message.partition(" ")[0]
    # A path or a name keeps its case.
    return message[0].upper() + message[1:] if first.isalpha() and first.islower() else message


def _phrase(text: str) -> str:
    if re.fullmatch(r"\d{1,3}(,\d{3})+", text):
        return number(int(text.replace(",", "")))
    for template in PHRASES:
        # A phrase that starts with a gap counts something; without that rule it could match a name.
        if (match := _pattern(template).fullmatch(text)) and (
            not template.startswith("{} ") or text[0].isdigit() or " {}" in template
        ):
            return tr(template, *map(_phrase, match.groups()))
    return text
