"""A lock on a folder, so that only one export at a time moves a set of files into it."""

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
_PAUSE_SECONDS = 0.02
_MOST_SECONDS = 60.0
_BUSY_ERRORS = (errno.EAGAIN, errno.EACCES, errno.ENOENT, errno.ESTALE)
_NO_FOLLOW = getattr(os, "O_NOFOLLOW", 0)


@contextmanager
def folder_lock(folder: Path, check: Callable[[], None]) -> Iterator[None]:
    """Lock a folder against other exports. While waiting, `check` is called, and may raise.

    The lock is a system lock on a file, so it ends with the process. Where the system cannot lock
    the file, the folder belongs to the export that created the file, until it deletes it.
    """
    path = folder / _LOCK_NAME
    descriptor = _wait_for_lock(path, check)
    try:
        yield
    finally:
        _release(path, descriptor)


def _wait_for_lock(path: Path, check: Callable[[], None]) -> int:
    deadline = time.monotonic() + _MOST_SECONDS
    while time.monotonic() < deadline:
        descriptor = _try_lock(path)
        if descriptor is not None:
            return descriptor
        check()
        time.sleep(_PAUSE_SECONDS)
    raise nothing_written(
        path,
        say(
            "another export holds the lock on this folder; if no export is running, delete this "
            "lock file"
        ),
    )


def _try_lock(path: Path) -> int | None:
    """The descriptor of the locked file; None if another export may have it."""
    try:
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o666)
    except (FileExistsError, PermissionError):
        return _try_existing_file(path)
    # On NFS, other users can take over the file of a killed export only if they may write to it.
    with suppress(OSError, AttributeError):
        os.fchmod(descriptor, 0o666)
    return _locked(descriptor, path, is_ours=True)


def _try_existing_file(path: Path) -> int | None:
    for mode in (os.O_RDWR, os.O_RDONLY):
        with suppress(FileNotFoundError, PermissionError):
            return _locked(os.open(path, mode | _NO_FOLLOW), path, is_ours=False)
    return None


def _locked(descriptor: int, path: Path, is_ours: bool) -> int | None:
    """Lock an open file and return its descriptor, or close it and return None."""
    try:
        _lock(descriptor)
        # The holder deletes the file when it ends, and a lock on a deleted file blocks nobody.
        if os.path.samestat(os.fstat(descriptor), path.stat()):
            return descriptor
    except OSError as error:
        if is_ours and error.errno not in _BUSY_ERRORS:
            return descriptor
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
        # Windows cannot delete an open file, so it stays if another export has opened it.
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
