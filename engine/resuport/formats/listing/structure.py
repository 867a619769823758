"""INFO_RESU: which fields and parameters a result has at each step."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from resuport.formats.writing.step_parameters import access_variables, other_parameters
from resuport.formats.writing.titles import spellings
from resuport.model.naming import ascii_names
from resuport.model.physics.quantities import quantity
from resuport.model.result import Result
from resuport.model.step import Parameter

_SHORTEST_FOLDED_RUN = 4


class _Row(NamedTuple):
    order: int
    cells: dict[str, str]


def structure(result: Result, names: Mapping[str, str] | None = None) -> str:
    """Return the INFO_RESU text of a result. `names` comes from `titles.spellings`."""
    return "".join(line + "\n" for line in _lines(result, names or spellings([result])))


def _lines(result: Result, names: Mapping[str, str]) -> Iterator[str]:
    count = f"{len(result.steps):10d} NUMEROS"
    if len(result.steps) == 1:
        count = "1 NUMERO"
    yield ""
    yield f" STRUCTURE DU CONCEPT {names[result.name]:8} CALCULE POUR {count} D'ORDRE"
    yield ""
    yield " LISTE DES NOMS SYMBOLIQUES:"
    yield from _grid(list(_field_rows(result, names)))
    yield ""
    yield " LISTE DES NOMS DE VARIABLES D'ACCES:"
    access: dict[str, str] = {}
    for step in result.steps:
        access.update(_types(access_variables(step)))
    for name, kind in access.items():
        yield f"{'':38}{name:16} DE TYPE  {kind}"
    parameter_rows = [_Row(step.order, _types(other_parameters(step))) for step in result.steps]
    if any(row.cells for row in parameter_rows):
        yield ""
        yield " LISTE DES NOMS DE PARAMETRES:"
        yield from _grid(parameter_rows)


def _field_rows(result: Result, names: Mapping[str, str]) -> Iterator[_Row]:
    quantities = {field: quantity(field) for field in result.fields}
    for step, fields in result.by_step():
        yield _Row(step.order, {names[field.name]: quantities[field] for field in fields})


def _types(values: Mapping[str, Parameter]) -> dict[str, str]:
    return {name: _type(value) for name, value in values.items()}


def _type(value: Parameter) -> str:
    if isinstance(value, float):
        return "R"
    if isinstance(value, int):
        return "I"
    return "K16"


def _grid(rows: list[_Row]) -> Iterator[str]:
    names: dict[str, str] = {}
    for row in rows:
        names.update(row.cells)
    headings = list(ascii_names(names).values())
    widths = [max(16, len(heading)) for heading in headings]
    rule = _grid_line("-" * 10, ["-" * width for width in widths], widths)
    yield rule
    yield _grid_line("NUME_ORDRE", headings, widths)
    yield rule
    for cells, run in groupby(rows, key=lambda row: row.cells):
        texts = [cells.get(name, "") for name in names]
        lines = [_grid_line(str(row.order), texts, widths) for row in run]
        if len(lines) >= _SHORTEST_FOLDED_RUN:
            lines[1:-1] = [_grid_line("...", ["..."] * len(names), widths)]
        yield from lines
    yield rule


def _grid_line(first: str, cells: list[str], widths: list[int]) -> str:
    line = f" ! {first:>10} !"
    for cell, width in zip(cells, widths, strict=True):
        margin = " " * ((width - len(cell)) // 2)
        line += (margin + cell).ljust(width) + "!"
    return line
