"""Writes files in a hidden folder, so that they appear complete or not at all."""

from __future__ import annotations

import errno
import os
import shutil
import stat
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from io import FileIO
from pathlib import Path
from typing import Self

from resuport.errors import OutputError, OutputExistsError
from resuport.exporting.background_writer import BackgroundWriter, batches
from resuport.exporting.failures import errors_naming
from resuport.exporting.locking import folder_lock
from resuport.exporting.monitor import Monitor
from resuport.exporting.placing import Move, new_folder, place_one, place_set, remove_folder
from resuport.exporting.protection import Protected, real_path
from resuport.exporting.signals import held_signals, uninterruptible
from resuport.formats.writing.output import Output, Piece
from resuport.messages import say

_FSYNC_NOT_SUPPORTED = (errno.EINVAL, errno.ENOTSUP, errno.EOPNOTSUPP, errno.ENOSYS)


class StagedOutput(Output):
    """Files written in a hidden folder beside the target, and moved into place by `commit`.

    Use it in a `with` block, which delays signals and deletes the hidden folder. That folder only
    ever holds new files.
    """

    def __init__(
        self,
        target: Path,
        protected: Protected,
        force: bool,
        monitor: Monitor | None = None,
    ) -> None:
        super().__init__(target.name)
        self._target = target
        self._protected = protected
        self._force = force
        self._monitor = monitor or Monitor()
        self._moves: dict[Path, Move] = {}
        """By the place where each file goes."""
        self._folder_in: dict[Path, Path] = {}
        self._exits = ExitStack()
        self.committed_size = 0
        _check_target(target)

    def __enter__(self) -> Self:
        self._exits.enter_context(held_signals())
        return self

    def __exit__(self, *_: object) -> None:
        with self._exits, uninterruptible():
            for folder in self._folder_in.values():
                remove_folder(folder)

    def reserve(self) -> Path:
        """The hidden path where a writer that opens its own file must write the target."""
        return self._stage(self.name)

    def advance(self, size: int) -> None:
        """Count written bytes. Raise if the export is cancelled."""
        self._monitor.advance(size)

    def write(self, pieces: Iterable[Piece], name: str | None = None) -> None:
        """Write one file in the hidden folder."""
        with (
            FileIO(self._stage(name or self.name), "x") as stream,
            BackgroundWriter(stream) as writer,
        ):
            for batch in batches(pieces, self.advance):
                writer.put(batch)

    def commit(self) -> tuple[Path, ...]:
        """Move all the files into place, or none. Return their paths, starting with the target."""
        moves = sorted(self._moves.values(), key=lambda move: move.name != self._target)
        for move in moves:
            self._finish(move)
            self._monitor.check()
        with uninterruptible():
            if len(moves) == 1:
                self._check_place(moves[0].name)
                place_one(moves[0], self._force)
            else:
                self._place_set(moves)
        return tuple(move.name for move in moves)

    def _stage(self, name: str) -> Path:
        path = self._target.with_name(name)
        self._check_place(path)
        place = real_path(path)
        if place in self._moves:
            raise OutputError(
                say(
                    "{path} and {other} are one file, but this export needs both",
                    path=str(path),
                    other=str(self._moves[place].name),
                )
            )
        # A link may lead to another disk, and a rename works only within one disk.
        if place.parent not in self._folder_in:
            with errors_naming(path):
                self._folder_in[place.parent] = new_folder(place.parent, ".resuport-", ".part")
        staged = self._folder_in[place.parent] / str(len(self._moves))
        self._moves[place] = Move(path, place, staged)
        return staged

    def _check_place(self, path: Path) -> None:
        self._protected.check_file(path)
        with errors_naming(path):
            try:
                mode = path.stat().st_mode
            except FileNotFoundError:
                return
        if not stat.S_ISREG(mode):
            raise OutputError(
                say("{path} is not an ordinary file, so it cannot be replaced", path=str(path))
            )
        if not self._force:
            raise OutputExistsError([path])

    def _finish(self, move: Move) -> None:
        """Flush a new file to the disk, and give it the permissions of the one that it replaces."""
        with move.staged.open("r+b") as stream:
            _sync(stream.fileno())
            self.committed_size += os.fstat(stream.fileno()).st_size
        with suppress(OSError):
            shutil.copymode(move.place, move.staged)

    def _place_set(self, moves: list[Move]) -> None:
        with ExitStack() as locks:
            for folder in sorted(self._folder_in):
                locks.enter_context(folder_lock(folder, self._monitor.check))
            # Another export may have written these files since the first check.
            for move in moves:
                self._check_place(move.name)
            place_set(moves, self._force, self._monitor.check)


def _sync(descriptor: int) -> None:
    """Flush a file to the disk, if its file system can do that. Any other error is raised."""
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in _FSYNC_NOT_SUPPORTED:
            raise


def _check_target(target: Path) -> None:
    if "\0" in str(target):
        raise OutputError(say("{path!r} is not a possible file name", path=str(target)))
    if not target.parent.is_dir():
        raise OutputError(
            say(
                "{path}: the folder {folder} does not exist",
                path=str(target),
                folder=str(target.parent),
            )
        )
    if target.is_dir():
        raise OutputError(say("{path} is a folder; give a file name", path=str(target)))
