"""Paths that stand for a file that is already open, such as `/dev/stdout`."""

from __future__ import annotations

import errno
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from resuport.errors import OutputError
from resuport.exporting.protection import real_path
from resuport.messages import say

STANDARD_OUTPUT = Path("/dev/stdout")
"""The path that stands for standard output, on Windows too."""

_DESCRIPTORS = {Path("/dev/stdin"): 0, STANDARD_OUTPUT: 1, Path("/dev/stderr"): 2}
_DESCRIPTOR_PATH = re.compile(
    r"(?:/dev|/proc/(?P<process>\d+)(?:/task/\d+)?)/fd/(?P<number>\d{1,9})"
)
_MOST_LINKS = 40


def descriptor_of(path: Path) -> int | None:
    """The file descriptor that a path such as `/dev/fd/3` names; None for an ordinary path.

    Links are followed one at a time, because the last one leads to the file or pipe itself.
    """
    if path in _DESCRIPTORS:
        return _DESCRIPTORS[path]
    with suppress(OSError, ValueError):
        link = path
        for _ in range(_MOST_LINKS):
            link = real_path(link.parent) / link.name
            match = _DESCRIPTOR_PATH.fullmatch(link.as_posix())
            if match:
                _refuse_other_process(path, match["process"])
                return int(match["number"])
            link = link.parent / link.readlink()
    return None


def _refuse_other_process(path: Path, process: str | None) -> None:
    if process is not None and process != real_path(Path("/proc/self")).name:
        raise OutputError(
            say("{path} is a file that another program has open; give a file name", path=str(path))
        )


def is_stream(path: Path) -> bool:
    """Whether a path names an open file descriptor, such as standard output."""
    return descriptor_of(path) is not None


def stream_name(path: Path) -> str:
    """The name of a stream, for messages."""
    if path == STANDARD_OUTPUT:
        return say("standard output")
    return str(path)


@contextmanager
def opened_stream(descriptor: int) -> Iterator[IO[bytes]]:
    """Open a file descriptor for writing. It is not emptied, rewound or closed."""
    if descriptor == 1 and sys.stdout is None:
        # Standard output was closed at the start, so descriptor 1 may now be another file.
        raise OSError(errno.EBADF, os.strerror(errno.EBADF))
    if descriptor == 1 and hasattr(sys.stdout, "buffer"):
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    with os.fdopen(descriptor, "wb", buffering=0, closefd=False) as stream:
        yield stream
