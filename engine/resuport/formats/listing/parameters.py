"""The access variables and parameters of a result's steps, as lists and tables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from resuport.formats.writing.step_parameters import all_parameters
from resuport.model.naming import ascii_line, ascii_names
from resuport.model.step import Parameter, Step
from resuport.records import Real

_LISTED_REAL = Real.parse("1PE12.5")
_TABLED_REAL = Real.parse("1PD12.5")
_CELLS_PER_LINE = 4


def first_parameter_values(steps: Iterable[Step]) -> dict[str, Parameter]:
    """The first value of each parameter that one of the steps has."""
    examples: dict[str, Parameter] = {}
    for step in steps:
        for name, value in all_parameters(step).items():
            examples.setdefault(name, value)
    return examples


class ParameterTable:
    """The wanted parameters that some step has: integers, then reals, then texts.

    `form` is the value of the option `table`. `headings` has each one's name in the listing.
    """

    def __init__(self, steps: Sequence[Step], wanted: Sequence[str], form: str) -> None:
        examples = first_parameter_values(steps) if wanted else {}
        names = [name for name in wanted if name in examples]
        if "*" in wanted:
            names = list(examples)
        self.headings = ascii_names(sorted(names, key=lambda name: _type_rank(examples[name])))
        self._form = form

    def table(self, steps: Sequence[Step]) -> bytes:
        """One row for each step."""
        if not self.headings:
            return b""
        names = list(self.headings.values())
        lines = ["\n\n"]
        if self._form == "excel":
            lines.append(self._row("NUMERO_ORDRE ", names))
        else:
            lines.append(self._row(" NUMERO_ORDRE ", names))
            # Code_Aster keeps these lines for the headings of long text parameters.
            lines.append("\n\n\n")
        for step in steps:
            values = all_parameters(step)
            cells = [_cell(values.get(name), _TABLED_REAL) for name in self.headings]
            lines.append(self._row(f"{step.order:12d} ", cells))
        return "".join(lines).encode()

    def of_step(self, result_name: str, step: Step) -> bytes:
        """Return the parameters of one step, which are printed before its fields."""
        if self._form != "no" or not self.headings:
            return self.table([step])
        values = all_parameters(step)
        lines = [
            "\n\n",
            f" IMPRESSION DES PARAMETRES DU CONCEPT {result_name}\n",
            f" POUR LE NUMERO D'ORDRE {step.order:4d}\n\n",
        ]
        for name, heading in self.headings.items():
            if name in values:
                lines.append(f"{'':14}{heading:16}{_cell(values[name], _LISTED_REAL)}\n")
        return "".join(lines).encode()

    def _row(self, start: str, cells: list[str]) -> str:
        per_line = len(cells) if self._form == "excel" else _CELLS_PER_LINE
        padded = [f"{cell:16} " for cell in cells]
        firsts = range(0, len(cells), per_line)
        lines = ["".join(padded[first : first + per_line]).rstrip() for first in firsts]
        return start + ("\n" + " " * 13).join(lines) + "\n"


def _type_rank(value: Parameter) -> int:
    if isinstance(value, int):
        return 0
    if isinstance(value, float):
        return 1
    return 2


def _cell(value: Parameter | None, real: Real) -> str:
    if isinstance(value, float):
        return real.text(value)
    if isinstance(value, int):
        return f"{value:12d}"
    return " " + ascii_line(value or "")
