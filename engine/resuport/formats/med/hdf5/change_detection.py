"""Detect that an open file was rewritten, although its size and modification time are the same.

A write changes the file's status time (ctime). So do new permissions, a new owner, an extended
attribute and a new link, which change no content. This module tells the two cases apart.
"""

from __future__ import annotations

import os
import sys
import zlib
from collections.abc import Callable
from pathlib import Path

MOST_SUMMED_BYTES = 1 << 25
"""A file up to this size gets a `Checksum`, in about 10 ms. A larger one gets a `Watch`."""

_BYTES_PER_READ = 1 << 18
_WRITE_EVENTS = 0x2 | 0x8  # IN_MODIFY and IN_CLOSE_WRITE
_STATFS_WORDS = 32

_LOCAL_FILE_SYSTEMS = {
    0xEF53: "ext",
    0x58465342: "xfs",
    0x9123683E: "btrfs",
    0x2FC12FC1: "zfs",
    0xF2F52010: "f2fs",
    0x01021994: "tmpfs",
    0x794C7630: "overlay",
}
"""The file systems to which no other machine writes, by the number that `statfs` gives."""


class Checksum:
    """Compares the content of a file with its content at opening.

    `read_into(buffer, address)` reads a part of the file.
    """

    def __init__(self, size: int, read_into: Callable[[memoryview, int], None]) -> None:
        self._size = size
        self._read_into = read_into
        self._at_opening = self._sum()

    def _sum(self) -> int:
        buffer = memoryview(bytearray(min(self._size, _BYTES_PER_READ)))
        total = 0
        for start in range(0, self._size, _BYTES_PER_READ):
            part = buffer[: self._size - start]
            self._read_into(part, start)
            total = zlib.crc32(part, total)
        return total

    def was_written(self, _now: os.stat_result) -> bool:
        """Whether the content differs."""
        return self._sum() != self._at_opening

    def close(self) -> None:
        """Do nothing: a checksum holds no resource."""


class Watch:
    """Asks Linux to report writes to a file.

    Linux does not see the writes of another machine. So on a network file system, or if no watch
    can be set, a change of status counts as a write unless the permissions or the name have
    changed.
    """

    def __init__(self, descriptor: int, location: Path) -> None:
        self._location = location
        self._permissions = _permissions(os.fstat(descriptor))
        self._events = _watch_writes(descriptor)
        self._sees_every_write = self._events is not None and _is_local(descriptor)

    def was_written(self, now: os.stat_result) -> bool:
        """Whether a write was reported, or cannot be ruled out."""
        # On other systems, even reading a file can change its status.
        if sys.platform != "linux":
            return False
        if self._events is not None and _is_readable(self._events):
            return True
        if self._sees_every_write:
            return False
        earlier_permissions = self._permissions
        self._permissions = _permissions(now)
        return self._permissions == earlier_permissions and self._is_at_its_path(now)

    def _is_at_its_path(self, now: os.stat_result) -> bool:
        try:
            return os.path.samestat(now, self._location.stat())
        except OSError:
            return False

    def close(self) -> None:
        """End the watch."""
        events = self._events
        self._events = None
        if events is not None:
            os.close(events)


def _permissions(status: os.stat_result) -> tuple[int, ...]:
    return (status.st_mode, status.st_uid, status.st_gid, status.st_nlink)


def _watch_writes(descriptor: int) -> int | None:
    """A descriptor that becomes readable when the file is written. None if it cannot be made."""
    if sys.platform != "linux":
        return None
    import ctypes

    library = ctypes.CDLL(None)
    events: int = library.inotify_init1(os.O_CLOEXEC)
    if events < 0:
        return None
    if library.inotify_add_watch(events, b"/proc/self/fd/%d" % descriptor, _WRITE_EVENTS) < 0:
        os.close(events)
        return None
    return events


def _is_local(descriptor: int) -> bool:
    import ctypes

    facts = (ctypes.c_ulong * _STATFS_WORDS)()
    return ctypes.CDLL(None).fstatfs(descriptor, facts) == 0 and facts[0] in _LOCAL_FILE_SYSTEMS


def _is_readable(events: int) -> bool:
    """Whether there is an event. It is left unread, so that a forked process finds it too."""
    import selectors

    with selectors.DefaultSelector() as selector:
        selector.register(events, selectors.EVENT_READ)
        return bool(selector.select(timeout=0))
