"""What is lost, changed or guessed, said before writing."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from resuport.model.arrays import Indices, no_indices


@dataclass(frozen=True, eq=False)
class Notice:
    """`kind` is a stable hyphenated word; `message` is a whole sentence that states `count`.

    `loss` is false for advice and guesses, which a strict export lets pass. `nodes` and `cells` are positions in the
    source mesh.
    """

    kind: str
    count: int
    message: str
    loss: bool = True
    nodes: Indices = field(default_factory=no_indices, repr=False)
    cells: Indices = field(default_factory=no_indices, repr=False)

    def __str__(self) -> str:
        return self.message


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """`1 cell`, `1,200 cells`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Iterable[object], most: int = 8) -> str:
    """`A, B, C and 4 more`."""
    words = [str(name) for name in names]
    return ", ".join(words[:most]) + (f" and {len(words) - most:,} more" if len(words) > most else "")
