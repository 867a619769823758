"""A result file that is read piece by piece, and the errors that name a place in it."""

from __future__ import annotations

import os
from pathlib import Path

from resuport.errors import SourceError
from resuport.messages import say

_HEAD_BYTES = 1024
_BYTES_PER_READ = 1 << 22


class ResultFile:
    """A `.frd` file as it was when it was opened.

    It is not kept open, so that the solver can go on writing it, or replace it.
    `is_growing` allows it to become longer. `is_binary` makes errors name a byte, not a line.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._location = path.absolute()
        with path.open("rb") as stream:
            status = os.fstat(stream.fileno())
            self.head = stream.read(_HEAD_BYTES)
        self.size = status.st_size
        self._modified = status.st_mtime_ns
        self.is_growing = True
        self.is_binary = False

    def read(self, start: int, stop: int) -> bytes:
        """The bytes between two offsets, up to the end that the file had when it was opened."""
        try:
            with self._location.open("rb", buffering=0) as stream:
                status = os.fstat(stream.fileno())
                is_same = (status.st_size, status.st_mtime_ns) == (self.size, self._modified)
                has_grown = self.is_growing and status.st_size > self.size
                # The head holds the date and the time of the run.
                if not is_same and not (has_grown and stream.read(len(self.head)) == self.head):
                    cause = say("the file has changed since it was opened; open it again")
                    raise SourceError(self.path, cause)
                stream.seek(start)
                wanted = max(0, min(stop, self.size) - start)
                pieces = []
                while wanted and (piece := stream.read(wanted)):
                    pieces.append(piece)
                    wanted -= len(piece)
                return b"".join(pieces)
        except OSError as error:
            cause = say("the file cannot be read: {reason}", reason=error.strerror or str(error))
            raise SourceError(self.path, cause) from None

    def error(self, offset: int, cause: str) -> SourceError:
        """The error for a fault at this offset."""
        if self.is_binary:
            return SourceError(self.path, cause, say("byte {offset}", offset=offset))
        line = 1
        for start in range(0, offset, _BYTES_PER_READ):
            line += self.read(start, min(start + _BYTES_PER_READ, offset)).count(b"\n")
        return SourceError(self.path, cause, say("line {line}", line=line))
