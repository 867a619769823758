"""Keeps an export from overwriting its inputs, under any name or link."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from resuport.errors import OutputError
from resuport.messages import say


class FileIdentity(NamedTuple):
    """The numbers that identify a file, whatever name or link leads to it."""

    device: int
    inode: int


def identity_of(file: Path | int) -> FileIdentity | None:
    """The identity of an ordinary file, given by path or descriptor. None for anything else."""
    try:
        status = os.stat(file)  # noqa: PTH116 (a Path cannot stand for a descriptor)
    except (OSError, ValueError, OverflowError):
        return None
    # Some network drives give every file the number 0.
    if not stat.S_ISREG(status.st_mode) or status.st_ino == 0:
        return None
    return FileIdentity(status.st_dev, status.st_ino)


def real_path(path: Path) -> Path:
    """The path with every link followed. Unlike `Path.resolve`, a loop of links raises nothing."""
    return Path(os.path.realpath(path))


def same_file(first: Path, second: Path) -> bool:
    """Whether two paths lead to one file, which need not exist yet."""
    return bool(_keys_of([first]) & _keys_of([second]))


class Protected:
    """The files that must not be written: the sources, and the job's other inputs and outputs."""

    def __init__(self, sources: Iterable[Path] = (), others: Iterable[Path] = ()) -> None:
        self._sources = _keys_of(sources)
        self._others = _keys_of(others)

    def check_file(self, path: Path) -> None:
        """Raise if a path is a protected file, or receives standard output or standard error."""
        keys = _keys_of([path])
        self._check(keys, str(path))
        if keys & _redirected_files():
            raise OutputError(
                say(
                    "{path} is where this program's messages go, so it cannot be replaced; "
                    "choose another name for the output",
                    path=str(path),
                )
            )

    def check_descriptor(self, descriptor: int, name: str) -> None:
        """Refuse to write to an open file that is a protected one. `name` is for the message."""
        identity = identity_of(descriptor)
        if identity is not None:
            self._check({identity}, name)

    def _check(self, keys: set[FileIdentity | Path], name: str) -> None:
        if keys & self._sources:
            raise OutputError(
                say("{path} is the source; choose another name for the output", path=name)
            )
        if keys & self._others:
            raise OutputError(
                say(
                    "{path} is an input of this job, or another of its outputs; "
                    "choose another name for the output",
                    path=name,
                )
            )


def _keys_of(paths: Iterable[Path]) -> set[FileIdentity | Path]:
    """The real path of each file, and its identity if it exists."""
    keys: set[FileIdentity | Path] = set()
    for path in paths:
        if "\0" in str(path):
            continue
        keys.add(real_path(path))
        identity = identity_of(path)
        if identity is not None:
            keys.add(identity)
    return keys


def _redirected_files() -> set[FileIdentity | None]:
    """The files that standard output and standard error are redirected to."""
    streams = {1: sys.__stdout__, 2: sys.__stderr__}
    return {identity_of(number) for number, stream in streams.items() if stream is not None}
