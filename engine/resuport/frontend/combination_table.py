"""Combinations as the rows of a table, and rows that are pasted from a spreadsheet."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from resuport.errors import UsageError
from resuport.frontend.field_menu import menu_for
from resuport.messages import listed, say
from resuport.model.study import Study
from resuport.planning.resolve.load_cases import short_names
from resuport.planning.resolve.results import choose_results
from resuport.selection.combinations import case_text, read_combination
from resuport.selection.selection import Selection

_NUMBER = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_NAME_HEADINGS = ("", "name", "combination", "case", "nom", "combinaison", "cas")


def load_case_names(study: Study, selection: Selection) -> list[str]:
    """The load cases of a selection, as they are typed in a sum."""
    results = choose_results(study, replace(selection, combine=()))
    return [case_text(name) for name in short_names(results)]


def with_combinations(
    study: Study, selection: Selection, texts: Sequence[str]
) -> tuple[Selection, list[str]]:
    """The selection with these combinations, and the ticked fields that had to be unticked.

    A named field that cannot be combined would be an error, and would have no row to untick.
    """
    combined = replace(selection, combine=texts, steps=None)
    if not texts or (selection.fields is None and not selection.compute):
        return combined, []
    before = menu_for(study, selection)
    after = menu_for(study, combined)
    ticks = after.ticks(combined) if after else {}
    if before is None or after is None or not ticks:
        return combined, []
    kept = {key.name for key in ticks}
    lost = dict.fromkeys(key.name for key in before.ticks(selection) if key.name not in kept)
    if not lost:
        return combined, []
    return after.with_ticks(combined, ticks), list(lost)


def name_and_sum(text: str) -> tuple[str, str]:
    """The two cells of a combination's row."""
    name, _, formula = text.partition("=")
    return name.strip(), formula.strip()


def unused_name(texts: Sequence[str]) -> str:
    """The first of C1, C2... that no combination has."""
    taken = {name_and_sum(text)[0] for text in texts}
    return next(name for rank in count(1) if (name := f"C{rank}") not in taken)


def with_pasted(texts: Sequence[str], pasted: str, cases: Sequence[str]) -> list[str]:
    """The combinations with the pasted rows added. A row replaces an earlier one of its name.

    A row is `NAME=SUM`; or a name and a sum; or a name and one factor for each load case. A first
    row of headings names those load cases. Without it, they are all the `cases`, in their order.
    """
    separator = "\t" if "\t" in pasted else ";"
    lines = pasted.replace("\N{MINUS SIGN}", "-").splitlines()
    rows = [[cell.strip() for cell in line.split(separator)] for line in lines]
    rows = [row for row in rows if any(row)]
    if rows and _is_heading(rows):
        cases = [case_text(cell) if cell else "" for cell in rows.pop(0)[1:]]
    if not rows:
        raise UsageError(say("there is no combination to paste"), "combine")
    added: dict[str, str] = {}
    for row in rows:
        text = _text_of(row, cases)
        name = read_combination(text).name
        if name in added:
            raise UsageError(
                say("another combination is already named {name}", name=name), "combine"
            )
        added[name] = text
    return list(({name_and_sum(text)[0]: text for text in texts} | added).values())


def _are_factors(cells: Sequence[str]) -> bool:
    return bool(cells) and all(not cell or _NUMBER.fullmatch(cell) for cell in cells)


def _is_heading(rows: list[list[str]]) -> bool:
    name, *cells = rows[0]
    if not cells:
        return False
    if name.lower() in _NAME_HEADINGS:
        return True
    has_number = any(_NUMBER.fullmatch(cell) for cell in cells)
    has_sum = any("*" in cell for cell in cells)
    return not has_number and not has_sum and len(rows) > 1 and _are_factors(rows[1][1:])


def _text_of(row: list[str], cases: Sequence[str]) -> str:
    name, *cells = row
    if not any(cells):
        return name
    if len(cells) == 1 and not _are_factors(cells):
        return f"{name}={cells[0]}"
    has_no_case = any(cell and not case for cell, case in zip(cells, cases, strict=False))
    if not _are_factors(cells) or len(cells) != len(cases) or has_no_case:
        message = say(
            "the row {name} must hold one number for each of the load cases {cases}; to use only "
            "some, start with a row that names them",
            name=name,
            cases=listed(cases),
        )
        raise UsageError(message, "combine")
    formula = ""
    for cell, case in zip(cells, cases, strict=True):
        if cell and float(cell.replace(",", ".")):
            sign = "-" if cell.startswith("-") else "+"
            formula += f" {sign} {cell.lstrip('+-').replace(',', '.')}*{case}"
    return f"{name}={formula.removeprefix(' +').strip() or f'0*{cases[0]}'}"
