"""How lists and pile headers are spelt, at level 3 and today."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from resuport.formats.output import Piece
from resuport.model.arrays import Values
from resuport.records import Integer, Real, Records, flow

LEADING_DIGIT = Real.parse("1PE22.14", keep_letter=True)


@dataclass(frozen=True)
class Dialect:
    modern: bool

    @property
    def width(self) -> int:
        return 8 if self.modern else 5

    @property
    def per_line(self) -> int:
        return 10 if self.modern else 16

    def integers(self, arrays: Iterable[Values]) -> Iterator[Records]:
        return flow(arrays, Integer(self.width), self.per_line)

    def line(self, *numbers: int) -> bytes:
        return b"".join(
            bytes(chunk) for part in self.integers([np.array(numbers, int)]) for chunk in part
        )

    def reals(self, arrays: Iterable[Values], at_level_3: str = "1PE22.14") -> Iterator[Piece]:
        return flow(arrays, LEADING_DIGIT if self.modern else Real.parse(at_level_3), 3)

    def pile(self, number: int, named: Sequence[tuple[str, int]], count: int) -> bytes:
        counts = f"NBRE OBJETS NOMMES{len(named):{self.width}d}NBRE OBJETS{count:{self.width}d}"
        header = record(2) + f" PILE NUMERO{number:4d}{counts}\n".encode()
        return (
            header
            + words([name for name, _ in named], 8, 8)
            + self.line(*(rank for _, rank in named))
        )


def record(kind: int) -> bytes:
    return f" ENREGISTREMENT DE TYPE{kind:4d}\n".encode()


def words(names: Sequence[str], width: int, per_line: int) -> bytes:
    """Trailing blanks count: readers cut these lines by column."""
    lines = (names[start : start + per_line] for start in range(0, len(names), per_line))
    return "".join("".join(f" {name:{width}}" for name in line) + "\n" for line in lines).encode()
