"""Whether an open file was rewritten, when its size and its date of modification do not tell.

The date of its last change of status moves with a write. It also moves with new permissions, a new
owner, an extended attribute or a link, which change no byte. This module tells the two apart.
"""

from __future__ import annotations

import os
import sys
import zlib
from collections.abc import Callable
from pathlib import Path

MOST_SUMMED_BYTES = 1 << 25
"""A file up to this size is summed at opening, which takes about 10 ms. A larger one is watched."""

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
    """Compares the content with what it was at opening. `read_into` fills a buffer from a place."""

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

    Linux does not see those of another machine. So on a network file system, or if no watch can be
    set, a change of status passes only if new rights or a new name explain it.
    """

    def __init__(self, descriptor: int, location: Path) -> None:
        self._location = location
        self._rights = _rights(os.fstat(descriptor))
        self._events = _watch_writes(descriptor)
        self._sees_every_write = self._events is not None and _is_local(descriptor)

    def was_written(self, now: os.stat_result) -> bool:
        """Whether a write was reported, or cannot be ruled out."""
        # Elsewhere, merely looking at a file can change its status.
        if sys.platform != "linux":
            return False
        if self._events is not None and _is_readable(self._events):
            return True
        if self._sees_every_write:
            return False
        earlier_rights = self._rights
        self._rights = _rights(now)
        return self._rights == earlier_rights and self._is_at_its_path(now)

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


def _rights(status: os.stat_result) -> tuple[int, ...]:
    return (status.st_mode, status.st_uid, status.st_gid, status.st_nlink)


def _watch_writes(descriptor: int) -> int | None:
    """A descriptor that becomes readable once the file is written; None if there can be none."""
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
    """Whether an event waits. It is left unread, so that a forked process finds it too."""
    import selectors

    with selectors.DefaultSelector() as selector:
        selector.register(events, selectors.EVENT_READ)
        return bool(selector.select(timeout=0))
