"""One export at a time moves a set of files into a folder."""

from __future__ import annotations

import errno
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from resuport.exporting.failures import nothing_written
from resuport.messages import say

_LOCK_NAME = ".resuport.lock"
_MARKER_NAME = ".resuport.busy"
_PAUSE_SECONDS = 0.02
_MOST_SECONDS = 60.0


class _NoLocksError(Exception):
    """The file system has no locks, as on some clusters."""


@contextmanager
def folder_lock(folder: Path, check: Callable[[], None]) -> Iterator[None]:
    """Hold a folder against other exports. While waiting, `check` is called, and may raise.

    The lock is the system's, so it ends with the process, however that ends.
    """
    path = folder / _LOCK_NAME
    try:
        descriptor = _wait_for(_try_lock, path, check)
    except _NoLocksError:
        _remove(path)
        path = folder / _MARKER_NAME
        descriptor = _wait_for(_try_marker, path, check)
    try:
        yield
    finally:
        _release(path, descriptor)


def _wait_for(attempt: Callable[[Path], int | None], path: Path, check: Callable[[], None]) -> int:
    deadline = time.monotonic() + _MOST_SECONDS
    while time.monotonic() < deadline:
        descriptor = attempt(path)
        if descriptor is not None:
            return descriptor
        check()
        time.sleep(_PAUSE_SECONDS)
    raise nothing_written(
        path, say("another export holds this folder; if none is running, delete this file")
    )


def _try_marker(path: Path) -> int | None:
    """Without locks, the folder belongs to whoever makes the file."""
    try:
        return os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
    except FileExistsError:
        return None


def _try_lock(path: Path) -> int | None:
    """The descriptor of the locked file; None if another export has it."""
    try:
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666)
    except PermissionError:
        return _try_foreign_lock(path)
    return _locked(descriptor, path)


def _try_foreign_lock(path: Path) -> int | None:
    """The same for a file that is another user's, or that Windows is about to delete."""
    try:
        descriptor = os.open(path, os.O_RDONLY)
    except (FileNotFoundError, PermissionError):
        return None
    return _locked(descriptor, path)


def _locked(descriptor: int, path: Path) -> int | None:
    try:
        _lock(descriptor)
        # The holder deletes the file as it leaves, and a lock on a deleted file excludes nobody.
        if os.path.samestat(os.fstat(descriptor), path.stat()):
            return descriptor
    except OSError as error:
        if error.errno not in (errno.EAGAIN, errno.EACCES, errno.ENOENT, errno.ESTALE):
            os.close(descriptor)
            raise _NoLocksError from None
    os.close(descriptor)
    return None


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

    def _release(path: Path, descriptor: int) -> None:
        # Windows deletes no open file, so one that another export has just opened stays.
        with suppress(OSError):
            msvcrt.locking(descriptor, msvcrt.LK_UNLCK, 1)
        os.close(descriptor)
        _remove(path)

else:
    import fcntl

    def _lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _release(path: Path, descriptor: int) -> None:
        _remove(path)
        with suppress(OSError):
            os.close(descriptor)
