"""Where a writer sends its bytes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

from resuport.model.arrays import Values
from resuport.model.notice import Notice
from resuport.records import Records

Piece: TypeAlias = bytes | Values | Records
"""A part of a file. An array is written in C order, and must not change after it is given."""


class Output(ABC):
    """The destination of one export.

    `name` is the file that the user asked for. A format of several files puts the others beside it.
    """

    dry = False
    """True in a dry run, which only measures sizes. The values are then placeholders."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.notices: list[Notice] = []
        """Notices found while the values are written, such as an overflow."""

    @abstractmethod
    def write(self, pieces: Iterable[Piece], name: str | None = None) -> None:
        """Write one whole file, by default the one that the user asked for."""

    def reserve(self) -> Path | None:
        """Return a path for a library that writes the file itself; None if nothing is stored."""
        return None

    def advance(self, size: int) -> None:  # noqa: B027 (an output need not count)
        """Count bytes that did not go through `write`.

        It raises if the export is cancelled. Call it with 0 during long work between two pieces.
        """
