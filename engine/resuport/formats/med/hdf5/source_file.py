"""Read a file without stopping other programs from rewriting it.

No lock is held. A program that writes MED empties the file before it locks it, so our lock would
make the user lose the result. Instead, each read checks that the file has not changed.
"""

from __future__ import annotations

import io
import os
import sys
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from weakref import WeakSet

from resuport.errors import SourceError
from resuport.formats.med.hdf5 import change_detection
from resuport.formats.med.hdf5.other_writers import is_being_written
from resuport.messages import say

STILL_BEING_WRITTEN = say(
    "another program is still writing this file, or stopped without closing it"
)
CUT_SHORT = say("the file is cut short: its copy stopped early, or the solver is still writing it")

_OPEN_FILES: WeakSet[SourceFile] = WeakSet()


class SourceFile:
    """An open file and its state at opening. `stream` is for the HDF5 library alone."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._location = path.absolute()
        self._seeking = threading.Lock()
        self._checking = threading.Lock()
        self._replaced = False
        self.stream = _open_shared(path)
        self._values = _open_shared(path)
        self._status = os.fstat(self.stream.fileno())
        self._status_time = self._status.st_ctime_ns
        self._detector: change_detection.Checksum | change_detection.Watch | None = None
        if not _are_one_file(self.stream, self._values) or is_being_written(self._values):
            self.close()
            raise SourceError(path, STILL_BEING_WRITTEN)
        try:
            self._detector = self._new_detector()
        except BaseException:
            self.close()
            raise
        _OPEN_FILES.add(self)

    def _new_detector(self) -> change_detection.Checksum | change_detection.Watch:
        """The object that will tell a write from another change of status."""
        if self.size <= change_detection.MOST_SUMMED_BYTES:
            return change_detection.Checksum(self.size, self.read_into)
        return change_detection.Watch(self._values.fileno(), self._location)

    @property
    def size(self) -> int:
        """The bytes that the file had at opening."""
        return self._status.st_size

    def check_unchanged(self) -> None:
        """Raise unless all that has been read so far comes from the file as it was opened."""
        if self._current_status().st_ctime_ns == self._status_time or self._detector is None:
            return
        with self._checking:
            now = self._current_status()
            if now.st_ctime_ns != self._status_time and self._detector.was_written(now):
                self._replaced = True
                raise self._changed()
            self._status_time = now.st_ctime_ns

    def _current_status(self) -> os.stat_result:
        """The status now. Raises if the size or the date of modification has changed."""
        try:
            now = os.fstat(self._values.fileno())
        except (OSError, ValueError):
            if self._values.closed:
                raise SourceError(self.path, say("the study has been closed")) from None
            raise self._changed() from None
        is_modified = now.st_mtime_ns != self._status.st_mtime_ns or now.st_size != self.size
        if self._replaced or is_modified:
            raise self._changed()
        return now

    def _changed(self) -> SourceError:
        cause = say("the file has changed since it was opened; open it again")
        return SourceError(self.path, cause)

    def read_into(self, buffer: Any, address: int) -> None:
        """Fill a contiguous buffer. The caller checks afterwards that the file is unchanged."""
        self.read_rows((buffer,), (address,))

    def read_rows(self, rows: Iterable[Any], addresses: Iterable[int]) -> None:
        """Fill contiguous buffers, each from its own address, as `read_into` does."""
        try:
            with self._seeking:
                for row, address in zip(rows, addresses, strict=True):
                    self._fill(memoryview(row).cast("B"), address)
        except (OSError, ValueError) as error:
            self._current_status()
            cause = say("the file cannot be read: {reason}", reason=str(error))
            raise SourceError(self.path, cause) from None

    def _fill(self, rest: memoryview, address: int) -> None:
        self._values.seek(address)
        while (count := self._values.readinto(rest)) < len(rest):
            if not count:
                self._current_status()
                raise SourceError(self.path, CUT_SHORT)
            rest = rest[count:]

    def close(self) -> None:
        """Release the file."""
        self._values.close()
        self.stream.close()
        if self._detector is not None:
            self._detector.close()

    def reopen_after_fork(self) -> None:
        """Reopen the file after a fork, so that its position is not shared with the parent."""
        self._seeking = threading.Lock()
        self._checking = threading.Lock()
        for stream in (self.stream, self._values):
            if stream.closed:
                continue
            try:
                with _open_shared(self._location) as own:
                    self._replaced |= not _are_one_file(own, stream)
                    os.dup2(own.fileno(), stream.fileno(), inheritable=False)
            except OSError:
                self._replaced = True


def _are_one_file(first: io.FileIO, second: io.FileIO) -> bool:
    return os.path.sameopenfile(first.fileno(), second.fileno())


def _open_shared(path: Path) -> io.FileIO:
    """Open for reading. Python's own `open` would keep Windows from deleting or renaming."""
    # Before 3.13, CreateFile reads a name in the system's code page.
    if sys.platform == "win32" and (sys.version_info >= (3, 13) or str(path).isascii()):
        import _winapi
        import msvcrt

        share_read_write_delete = 0x7
        handle = _winapi.CreateFile(
            os.fspath(path),
            _winapi.GENERIC_READ,
            share_read_write_delete,
            _winapi.NULL,
            _winapi.OPEN_EXISTING,
            0,
            _winapi.NULL,
        )
        return io.FileIO(msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT))
    return io.FileIO(path)


def _after_fork() -> None:
    for file in _OPEN_FILES:
        file.reopen_after_fork()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_after_fork)
