"""An export sent to standard output, or to another file that is already open."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterable
from importlib import import_module
from typing import IO, NoReturn

from resuport.errors import UsageError
from resuport.exporting.background_writer import batches
from resuport.exporting.monitor import Monitor
from resuport.formats.writing.output import Output, Piece
from resuport.messages import say
from resuport.planning.plan import Plan


def check_streamable(plan: Plan) -> None:
    """Refuse a plan that makes anything but one text file."""
    import_module(plan.format.writer).write(plan, _FileCounter(plan))


def default_file_name(plan: Plan) -> str:
    """A file name for a writer whose output has none, such as a stream."""
    return "export" + plan.format.suffixes[0]


class _FileCounter(Output):
    """An output that raises if the writer makes a second file, or a binary one."""

    dry = True

    def __init__(self, plan: Plan) -> None:
        super().__init__(default_file_name(plan))
        self._title = plan.format.title
        self._has_file = False

    def write(self, pieces: Iterable[Piece], name: str | None = None) -> None:
        if self._has_file:
            raise UsageError(
                say(
                    "this {format} export makes several files, and a stream takes only one; "
                    "give a file name",
                    format=self._title,
                ),
                "output",
            )
        self._has_file = True

    def reserve(self) -> NoReturn:
        raise UsageError(
            say(
                "{format} is a binary format, which cannot go to a stream; give a file name",
                format=self._title,
            ),
            "output",
        )


class StreamOutput(Output):
    """Sends one file to a stream as it is made. With no `stream`, the bytes are discarded."""

    def __init__(self, name: str, stream: IO[bytes] | None, monitor: Monitor) -> None:
        super().__init__(name)
        self._stream = stream
        self._monitor = monitor

    def write(self, pieces: Iterable[Piece], name: str | None = None) -> None:
        """Send the file. Its name is not used."""
        for batch in batches(pieces, self.advance):
            while self._stream is not None and len(batch):
                count = self._stream.write(batch)
                if count is None:
                    raise BlockingIOError(errno.EAGAIN, os.strerror(errno.EAGAIN))
                batch = batch[count:]

    def advance(self, size: int) -> None:
        """Count written bytes. Raise if the export is cancelled."""
        self._monitor.advance(size)
