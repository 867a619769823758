"""INFO_RESU: which fields and parameters a result has at each step."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from resuport.formats.listing.parameters import access_of, others_of
from resuport.model.naming import ascii_line
from resuport.model.quantities import quantity
from resuport.model.result import Result
from resuport.model.step import Parameter


def structure(result: Result) -> str:
    return "".join(line + "\n" for line in _lines(result))


def _lines(result: Result) -> Iterator[str]:
    count = len(result.steps)
    steps = "1 NUMERO" if count == 1 else f"{count:10d} NUMEROS"
    yield from (
        "",
        f" STRUCTURE DU CONCEPT {ascii_line(result.name):8} CALCULE POUR {steps} D'ORDRE",
    )
    yield from ("", " LISTE DES NOMS SYMBOLIQUES:")
    yield from _grid(
        [(step.order, {f.name: quantity(f) for f in fields}) for step, fields in result.by_step()]
    )
    yield from ("", " LISTE DES NOMS DE VARIABLES D'ACCES:")
    access = {
        name: _type(value) for step in result.steps for name, value in access_of(step).items()
    }
    yield from (f"{'':38}{name:16} DE TYPE  {kind}" for name, kind in access.items())
    others = [
        (step.order, {name: _type(value) for name, value in others_of(step).items()})
        for step in result.steps
    ]
    if any(cells for _, cells in others):
        yield from ("", " LISTE DES NOMS DE PARAMETRES:")
        yield from _grid(others)


def _type(value: Parameter) -> str:
    return "R" if isinstance(value, float) else "I" if isinstance(value, int) else "K16"


def _grid(rows: list[tuple[int, dict[str, str]]]) -> Iterator[str]:
    names = list(dict.fromkeys(name for _, cells in rows for name in cells))
    widths = [max(16, len(ascii_line(name))) for name in names]

    def line(first: str, cells: list[str]) -> str:
        centred = (
            (" " * ((width - len(cell)) // 2) + cell).ljust(width)
            for cell, width in zip(cells, widths, strict=True)
        )
        return f" ! {first:>10} !" + "".join(cell + "!" for cell in centred)

    rule = line("-" * 10, ["-" * width for width in widths])
    yield from (rule, line("NUME_ORDRE", [ascii_line(name) for name in names]), rule)
    for cells, run in groupby(rows, key=lambda row: row[1]):
        lines = [line(str(order), [cells.get(name, "") for name in names]) for order, _ in run]
        yield from (
            lines if len(lines) < 4 else (lines[0], line("...", ["..."] * len(names)), lines[-1])
        )
    yield rule
