"""Moves finished files into place: all of them, or none.

One file needs one rename. A set of files is moved in two rounds. First the earlier files are moved
away, starting with the main file (the one that the user named). Then the new files are moved in,
ending with the main file. So even if the process is killed, old and new files are never mixed, and
a set that has its main file is complete.
"""

from __future__ import annotations

import errno
import os
import shutil
import stat
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from resuport.errors import OutputExistsError
from resuport.exporting.failures import IncompleteExportError, cause_of, errors_naming
from resuport.exporting.protection import identity_of
from resuport.exporting.signals import postpone
from resuport.messages import listed, say


class Move(NamedTuple):
    """One file to move into place.

    - `name` is the path that the user gave, and `place` is that path with links followed.
    - `staged` holds the new content, on the same disk as `place`.
    """

    name: Path
    place: Path
    staged: Path

    @property
    def is_done(self) -> bool:
        """Whether the new content is in place. This looks at the disk, to survive interruptions."""
        if not self.place.exists():
            return False
        if not self.staged.exists():
            return True
        identity = identity_of(self.staged)
        return identity is not None and identity == identity_of(self.place)


def new_folder(parent: Path, prefix: str, suffix: str = "") -> Path:
    """Create a folder with a unique name.

    `mkdtemp` is not used: on Windows its files would stay unreadable to other users after the move.
    """
    folder = parent / f"{prefix}{os.urandom(6).hex()}{suffix}"
    if os.name == "nt":
        folder.mkdir()
    else:
        folder.mkdir(mode=0o700)
    return folder


def remove_folder(folder: Path) -> None:
    """Delete a temporary folder. Errors are ignored."""
    shutil.rmtree(folder, ignore_errors=True)
    if os.name == "nt" and folder.exists():
        with suppress(OSError):
            for file in folder.iterdir():
                file.chmod(stat.S_IWRITE)
        shutil.rmtree(folder, ignore_errors=True)


def place_one(move: Move, force: bool) -> None:
    """Move a file into place in one step. Without `force`, an existing file is an error."""
    try:
        with errors_naming(move.name):
            _move_in(move, force)
    except (KeyboardInterrupt, SystemExit) as interruption:
        if not move.is_done:
            raise
        postpone(interruption)


def place_set(moves: Sequence[Move], force: bool, check: Callable[[], None]) -> None:
    """Move a set of files into place, or restore the earlier ones. The main file comes first.

    `check` is called before each move, and raises to stop.
    """
    earlier = _EarlierFiles()
    begun: list[Move] = []
    try:
        for move in moves:
            check()
            if force:
                with errors_naming(move.name):
                    earlier.set_aside(move.place)
        for move in reversed(moves):
            check()
            begun.append(move)
            with errors_naming(move.name):
                _move_in(move, force)
    except BaseException:
        _undo(moves[0].name, begun, earlier)
        raise
    earlier.discard()


def _checked(operation: Callable[[Path, Path], object], source: Path, destination: Path) -> None:
    """Rename or link a file, and ignore an error if the file has arrived all the same.

    When an NFS reply is lost, the request is sent again, and the second one reports an error.
    """
    stamp = _stamp(source)
    try:
        operation(source, destination)
    except OSError as error:
        try:
            has_arrived = _stamp(destination) == stamp
        except FileNotFoundError:
            has_arrived = False
        except OSError:
            message = say(
                "{path}: {cause}. The disk does not answer; check whether this file was replaced",
                path=str(destination),
                cause=cause_of(error),
            )
            raise IncompleteExportError(message) from None
        if not has_arrived:
            raise


def _stamp(path: Path) -> tuple[int, int, int]:
    """What identifies a file across a rename: its inode, size and time of change."""
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns


def _move_in(move: Move, force: bool) -> None:
    if force:
        _checked(Path.replace, move.staged, move.place)
        return
    try:
        _move_in_if_free(move)
    except FileExistsError:
        raise OutputExistsError([move.name]) from None


def _move_in_if_free(move: Move) -> None:
    """Move a file into place, or raise `FileExistsError`, in one atomic operation."""
    if os.name == "nt":
        _checked(Path.rename, move.staged, move.place)  # There, a rename never replaces.
        return
    try:
        _checked(os.link, move.staged, move.place)
    except OSError as error:
        if error.errno == errno.EEXIST:
            raise
        _move_in_without_links(move)
    else:
        with suppress(OSError):
            move.staged.unlink()


def _move_in_without_links(move: Move) -> None:
    """Reserve the name with an empty file, then replace it. For disks with no hard links."""
    move.place.touch(exist_ok=False)
    try:
        _checked(Path.replace, move.staged, move.place)
    except BaseException:
        if move.staged.exists():
            move.place.unlink()
        raise


def _undo(name: Path, begun: Sequence[Move], earlier: _EarlierFiles) -> None:
    try:
        for move in reversed(begun):
            if move.is_done:
                move.place.unlink(missing_ok=True)
        earlier.put_back()
    except OSError as error:
        raise _incomplete_export_error(name, cause_of(error), earlier.folders) from None


def _incomplete_export_error(name: Path, cause: str, folders: list[Path]) -> IncompleteExportError:
    message = say(
        "{path}: the export stopped half-way and could not be undone ({cause}), "
        "so its files are incomplete",
        path=str(name),
        cause=cause,
    )
    if folders:
        message = say(
            "{failure}. The earlier files that are missing are kept in {folders}",
            failure=message,
            folders=listed(folders),
        )
    return IncompleteExportError(message)


class _EarlierFiles:
    """The files that a set replaces. They are kept in a visible folder until it is complete."""

    def __init__(self) -> None:
        self._folder_in: dict[Path, Path] = {}
        self._kept_at: dict[Path, Path] = {}

    @property
    def folders(self) -> list[Path]:
        return list(self._folder_in.values())

    def set_aside(self, place: Path) -> None:
        if not place.exists():
            return
        if place.parent not in self._folder_in:
            self._folder_in[place.parent] = new_folder(place.parent, "resuport-earlier-")
        self._kept_at[place] = self._folder_in[place.parent] / place.name
        _checked(Path.rename, place, self._kept_at[place])

    def put_back(self) -> None:
        for place, kept in reversed(self._kept_at.items()):
            if kept.exists():
                _checked(Path.rename, kept, place)
        for folder in self.folders:
            with suppress(OSError):
                folder.rmdir()

    def discard(self) -> None:
        for folder in self.folders:
            _flush_names(folder.parent)
            remove_folder(folder)


def _flush_names(folder: Path) -> None:
    """Flush a folder's renames to the disk, so that a power cut cannot lose both sets of files."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
