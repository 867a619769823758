"""The access variables and parameters of a result's steps."""

from __future__ import annotations

from collections.abc import Sequence

from resuport.model.naming import ascii_line
from resuport.model.step import ACCESS_KEYWORDS, Parameter, Step
from resuport.records import Real

_TYPE_ORDER = (int, float, str)


def access_of(step: Step) -> dict[str, Parameter]:
    return {ACCESS_KEYWORDS[name]: value for name, value in step.access.items()}


def others_of(step: Step) -> dict[str, Parameter]:
    modal = {"MASS_GENE": step.modal_mass, "AMOR_REDUIT": step.damping}
    return {name: value for name, value in modal.items() if value is not None} | dict(
        step.parameters
    )


def parameters_of(step: Step) -> dict[str, Parameter]:
    return access_of(step) | others_of(step)


def chosen_names(step: Step, wanted: Sequence[str]) -> list[str]:
    """Of the wanted parameters, those that the first step has: integers, then reals, then texts."""
    values = parameters_of(step)
    names = (
        list(values)
        if "*" in wanted
        else [name for name in dict.fromkeys(wanted) if name in values]
    )
    return sorted(names, key=lambda name: _TYPE_ORDER.index(type(values[name])))


def _spelt(value: Parameter | None, letter: str) -> str:
    if isinstance(value, float):
        return Real(letter, 12, 5, 1).text(value)
    return f"{value:12d}" if isinstance(value, int) else " " + ascii_line(value or "")


def listed_parameters(result: str, step: Step, names: Sequence[str]) -> str:
    values = parameters_of(step)
    lines = "".join(
        f"{'':14}{ascii_line(name):16}{_spelt(values[name], 'E')}\n"
        for name in names
        if name in values
    )
    heading = f" IMPRESSION DES PARAMETRES DU CONCEPT {ascii_line(result)}\n POUR LE NUMERO D'ORDRE {step.order:4d}\n"
    return f"\n\n{heading}\n{lines}"


def tabled_parameters(steps: Sequence[Step], names: Sequence[str], spreadsheet: bool) -> str:
    per_line = len(names) if spreadsheet else 4

    def line(start: str, cells: list[str]) -> str:
        runs = (
            "".join(f"{cell:16} " for cell in cells[k : k + per_line]).rstrip()
            for k in range(0, len(cells), per_line)
        )
        return start + ("\n" + " " * 13).join(runs) + "\n"

    heading = line(
        "NUMERO_ORDRE " if spreadsheet else " NUMERO_ORDRE ", [ascii_line(name) for name in names]
    )
    body = (
        line(f"{step.order:12d} ", [_spelt(parameters_of(step).get(name), "D") for name in names])
        for step in steps
    )
    # The three empty lines stand for the headings of long texts.
    return "\n\n" + heading + ("" if spreadsheet else "\n\n\n") + "".join(body)
