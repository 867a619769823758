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
"""An array stands for its bytes in C order, and must not change once it is handed over."""


class Output(ABC):
    """The destination of one export.

    `name` is the file that the user asked for. A format of several files puts the others beside it.
    """

    dry = False
    """True when only sizes are wanted: values are stand-ins."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.notices: list[Notice] = []
        """What only the values could reveal."""

    @abstractmethod
    def write(self, pieces: Iterable[Piece], name: str | None = None) -> None:
        """Write one whole file, by default the one that the user asked for."""

    def reserve(self) -> Path | None:
        """A path for a library that writes the file itself; None if nothing is to be stored."""
        return None

    @abstractmethod
    def advance(self, size: int) -> None:
        """Count bytes that did not go through `write`.

        It raises when the export is to stop, so long work between two pieces should call it with 0.
        """
