"""Detect that another program is writing an HDF5 file, without blocking that program."""

from __future__ import annotations

import io
import os
import struct
import sys
from pathlib import Path

from resuport.formats.med.signature import HDF5_SIGNATURE

_VERSION_BYTE = 8
_FLAGS_BYTE = 11
_OPEN_FOR_WRITING = 0b101
_SYSTEM_LOCKS = Path("/proc/locks")


def is_being_written(stream: io.FileIO) -> bool:
    """Whether a writer has marked or locked the file."""
    try:
        return _is_marked(stream) or _is_locked(stream)
    except PermissionError:
        # On Windows, a writer's lock makes every read fail.
        return True


def _is_marked(stream: io.FileIO) -> bool:
    """Whether HDF5 has marked the file as open for writing. Reliable from superblock version 3."""
    stream.seek(0)
    head = stream.read(_FLAGS_BYTE + 1)
    if len(head) <= _FLAGS_BYTE or not head.startswith(HDF5_SIGNATURE):
        return False
    return head[_VERSION_BYTE] >= 3 and bool(head[_FLAGS_BYTE] & _OPEN_FOR_WRITING)


def _is_locked(stream: io.FileIO) -> bool:
    try:
        if _has_record_lock(stream):
            return True
        return _is_listed_as_locked(stream) and _refuses_a_lock(stream)
    except OSError:
        # The file system has no locks, or the system does not list them.
        return False


def _has_record_lock(stream: io.FileIO) -> bool:
    """Whether a writer holds a record lock. That is how its lock appears on macOS and NFS."""
    if sys.platform == "win32":
        return False
    import fcntl

    if sys.platform == "linux":
        layout = struct.Struct("hhqqi4x")  # Type, origin, start, length, process.
        question = layout.pack(fcntl.F_RDLCK, os.SEEK_SET, 0, 0, 0)
        type_rank = 0
    else:
        layout = struct.Struct("qqihh8x")  # Start, length, process, type, origin.
        question = layout.pack(0, 0, 0, fcntl.F_RDLCK, os.SEEK_SET)
        type_rank = 3
    answer = layout.unpack(fcntl.fcntl(stream, fcntl.F_GETLK, question))
    return bool(answer[type_rank] == fcntl.F_WRLCK)


def _is_listed_as_locked(stream: io.FileIO) -> bool:
    """Whether Linux lists a write lock on this inode.

    Devices are not compared, because some file systems report two device numbers.
    """
    inode = f":{os.fstat(stream.fileno()).st_ino} "
    lines = _SYSTEM_LOCKS.read_text("ascii").splitlines()
    return any(" WRITE " in line and inode in line for line in lines)


def _refuses_a_lock(stream: io.FileIO) -> bool:
    """Confirm that a listed lock is on this file, not on the same inode of another device."""
    if sys.platform == "win32":
        return False
    import fcntl

    try:
        fcntl.flock(stream, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    fcntl.flock(stream, fcntl.LOCK_UN)
    return False
