"""The formats of lists and pile headers, in the level 3 and modern dialects."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from resuport.formats.writing.output import Piece
from resuport.model.arrays import Values
from resuport.records import Integer, Real, flow

_USUAL_REAL = Real.parse("1PE22.14", keep_letter=True)


@dataclass(frozen=True, kw_only=True)
class CastemDialect:
    """One generation of the format. Integers take `width` columns, `per_line` to a line."""

    modern: bool
    level: int
    width: int
    per_line: int
    offsets_per_line: int
    coordinate: Real
    nodal_value: Real
    real: Real

    def integers(self, arrays: Iterable[Values]) -> Iterator[Piece]:
        """The values of all the arrays, as one list."""
        return flow(arrays, Integer(self.width), self.per_line)

    def line(self, *numbers: int) -> bytes:
        """The text of a few integers, in the columns of this dialect."""
        items = [f"{number:{self.width}d}" for number in numbers]
        for item in items:
            if len(item) > self.width:
                Integer(self.width).check_fits(int(item))
        return _lines(items, self.per_line)

    def pile(self, number: int, named: Mapping[str, int], count: int) -> bytes:
        """The header of a pile of `count` objects. `named` gives the rank of each named one."""
        counts = f"NBRE OBJETS NOMMES{len(named):{self.width}d}NBRE OBJETS{count:{self.width}d}"
        header = record(2) + f" PILE NUMERO{number:4d}{counts}\n".encode()
        return header + words(list(named), 8, 8) + self.line(*named.values())


DIALECTS = {
    "3": CastemDialect(
        modern=False,
        level=3,
        width=5,
        per_line=16,
        offsets_per_line=12,
        coordinate=Real.parse("D22.14"),
        nodal_value=Real.parse("E22.14"),
        real=Real.parse("1PE22.14"),
    ),
    "modern": CastemDialect(
        modern=True,
        level=11,
        width=8,
        per_line=10,
        offsets_per_line=10,
        coordinate=_USUAL_REAL,
        nodal_value=_USUAL_REAL,
        real=_USUAL_REAL,
    ),
}
"""By the value of the option `castem_level`."""


def reals(arrays: Iterable[Values], spelling: Real) -> Iterator[Piece]:
    """The values of all the arrays, as one list."""
    return flow(arrays, spelling, 3)


def record(kind: int) -> bytes:
    """The line that opens a record."""
    return f" ENREGISTREMENT DE TYPE{kind:4d}\n".encode()


def words(names: Sequence[str], width: int, per_line: int) -> bytes:
    """A list of names. Trailing blanks count: readers cut these lines by column."""
    return _lines([f" {name:{width}}" for name in names], per_line)


def _lines(items: list[str], per_line: int) -> bytes:
    text = ""
    for start in range(0, len(items), per_line):
        text += "".join(items[start : start + per_line]) + "\n"
    return text.encode()
