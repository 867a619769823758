"""A file that is read while other programs stay free to rewrite it.

No lock is ever held: a program that writes MED empties the file first and locks it second, so a
reader's lock would cost the user the result. Each read is checked against changes instead.
"""

from __future__ import annotations

import io
import os
import sys
import threading
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from weakref import WeakSet

from resuport.errors import SourceError
from resuport.formats.med.other_writers import is_being_written
from resuport.messages import say

_OPEN_FILES: WeakSet[SourceFile] = WeakSet()


@dataclass(frozen=True)
class _Status:
    """What the system tells of a file.

    `touched` follows every change, even one that puts `modified` back. It also follows a change of
    name, or of what `rights` holds: the permissions, the owner and the number of links.
    """

    size: int
    modified: int
    touched: int
    rights: tuple[int, ...]

    @classmethod
    def of(cls, status: os.stat_result) -> _Status:
        rights = (status.st_mode, status.st_uid, status.st_gid, status.st_nlink)
        return cls(status.st_size, status.st_mtime_ns, status.st_ctime_ns, rights)


class SourceFile:
    """An open file and its state at opening. `stream` is for the HDF5 library alone."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._location = path.absolute()
        self._seeking = threading.Lock()
        self._replaced = False
        self.stream = _open_shared(path)
        self._values = _open_shared(path)
        self._status = _Status.of(os.fstat(self.stream.fileno()))
        if not _are_one_file(self.stream, self._values) or is_being_written(self._values):
            self.close()
            raise SourceError(path, still_being_written())
        _OPEN_FILES.add(self)

    @property
    def size(self) -> int:
        """The bytes that the file had at opening."""
        return self._status.size

    def check_unchanged(self) -> None:
        """Raise unless all that has been read so far comes from the file as it was opened."""
        try:
            now = os.fstat(self._values.fileno())
        except (OSError, ValueError):
            if self._values.closed:
                raise SourceError(self.path, say("the study has been closed")) from None
            raise self._changed() from None
        before = self._status
        if self._replaced or now.st_mtime_ns != before.modified or now.st_size != before.size:
            raise self._changed()
        # Elsewhere, merely looking at a file can move that date.
        if now.st_ctime_ns != before.touched and sys.platform == "linux":
            self._explain_touch(before, now)

    def _explain_touch(self, before: _Status, now: os.stat_result) -> None:
        """Accept new rights or a new name. Else the content was written and its date put back."""
        status = _Status.of(now)
        if status.rights == before.rights and self._is_at_its_path(now):
            raise self._changed()
        self._status = replace(before, touched=status.touched, rights=status.rights)

    def _is_at_its_path(self, now: os.stat_result) -> bool:
        try:
            return os.path.samestat(now, self._location.stat())
        except OSError:
            return False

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
            self.check_unchanged()
            cause = say("the file cannot be read: {reason}", reason=str(error))
            raise SourceError(self.path, cause) from None

    def _fill(self, rest: memoryview, address: int) -> None:
        self._values.seek(address)
        while (count := self._values.readinto(rest)) < len(rest):
            if not count:
                self.check_unchanged()
                raise SourceError(self.path, cut_short())
            rest = rest[count:]

    def close(self) -> None:
        """Release the file."""
        self._values.close()
        self.stream.close()

    def leave_parent_process(self) -> None:
        """Take positions of its own after a fork, which shares them with the parent's reads."""
        self._seeking = threading.Lock()
        for stream in (self.stream, self._values):
            if stream.closed:
                continue
            try:
                with _open_shared(self._location) as own:
                    self._replaced |= not _are_one_file(own, stream)
                    os.dup2(own.fileno(), stream.fileno(), inheritable=False)
            except OSError:
                self._replaced = True


def still_being_written() -> str:
    """The cause given for a file that a writer has open."""
    return say("another program is still writing this file, or stopped without closing it")


def cut_short() -> str:
    """The cause given for a file that lacks its end."""
    return say("the file is cut short: its copy stopped early, or the solver is still writing it")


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
        file.leave_parent_process()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_after_fork)
