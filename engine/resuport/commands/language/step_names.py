"""Load cases and mode numbers: MED does not hold them, but a command file may tell them."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from resuport.commands.language.result_origin import ancestry_of, history_of
from resuport.commands.script.values import Concept, Keywords, NotUnderstoodError
from resuport.model.result import Result
from resuport.model.step import NO_TIME
from resuport.selection.parts import Steps

_DEFAULT_MODE_OPTIONS = {
    "CALC_MODES": "PLUS_PETITE",
    "CALC_MODAL": "PLUS_PETITE",
    "MODE_ITER_SIMULT": "PLUS_PETITE",
    "MODE_ITER_INV": "AJUSTE",
    "MACRO_MODE_MECA": "BANDE",
    "EXTR_MODE": "FILTRE",
}


def load_cases_of(result: Concept) -> dict[int, str]:
    """Return the names that MACRO_ELAS_MULT gave a result's steps, by order number."""
    origin = list(ancestry_of(result))[-1]
    if origin.command != "MACRO_ELAS_MULT":
        return {}
    names: list[str] = []
    # The cases after one with an unknown name have unknown order numbers.
    with suppress(NotUnderstoodError):
        for change in history_of(origin):
            if change.command == "MACRO_ELAS_MULT":
                keywords = Keywords(change.keywords or {})
                for block in keywords.blocks(keywords.require_one_of("CAS_CHARGE")):
                    names += block.names(block.require_one_of("NOM_CAS"))
    return dict(enumerate(dict.fromkeys(names), start=1))


def cases_as_orders(steps: Steps | None, result: Concept | None) -> Steps | None:
    """Return steps chosen by NOM_CAS as order numbers, if the command file gives them all."""
    if steps is None or steps.by != "case" or result is None:
        return steps
    orders = {name: order for order, name in load_cases_of(result).items()}
    if not all(name in orders for name in steps.values):
        return steps
    return Steps("order", [orders[str(name)] for name in steps.values])


def with_load_cases(result: Result, concept: Concept) -> Result:
    """Return the result with each load case's name in place of the time that MED makes up."""
    cases = load_cases_of(concept)
    if not cases:
        return result
    steps = {step: step for step in result.steps}
    for step in result.steps:
        if step.value == NO_TIME:
            steps[step] = replace(
                step, time=None, frequency=None, mode=None, case=cases.get(step.order)
            )
    return replace(result.with_steps(steps), analysis="static", guessed=False, kind="MULT_ELAS")


def starts_at_first_mode(result: Concept) -> bool | None:
    """Whether a result's mode numbers are its order numbers. None if no command tells."""
    origin = list(ancestry_of(result))[-1]
    if origin.command not in _DEFAULT_MODE_OPTIONS or not origin.keywords:
        return None
    try:
        keywords = Keywords(origin.keywords)
        search = (keywords.blocks("CALC_FREQ") or keywords.blocks("CALC_CHAR_CRIT") or [keywords])[
            0
        ]
        options = search.names("OPTION")
        if origin.command == "CALC_MODES":
            options = keywords.names("OPTION")
        option = "".join(options) or _DEFAULT_MODE_OPTIONS[origin.command]
        if option == "BANDE" and "FREQ" in search:
            return bool(search.typed("FREQ", int | float, "")[0] <= 0)
    except NotUnderstoodError:
        return False
    return option in ("PLUS_PETITE", "TOUT")
