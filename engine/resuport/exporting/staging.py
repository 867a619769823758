"""Files that appear whole or not at all."""

from __future__ import annotations

import errno
import os
import queue
import shutil
import tempfile
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from io import FileIO
from pathlib import Path
from typing import Self

import numpy as np

from resuport.errors import OutputError, OutputExistsError
from resuport.formats.output import Output, Piece
from resuport.records import Records

_BATCH_BYTES = 1 << 18


class StagedOutput(Output):
    """Files are written in a hidden folder beside the target, and moved into place by `commit`."""

    def __init__(
        self,
        target: Path,
        sources: Sequence[Path],
        force: bool,
        report: Callable[[int], None] = lambda _: None,
    ) -> None:
        super().__init__(target.name)
        self.size = 0
        self._target, self._sources, self._force, self._report = target, sources, force, report
        self._staged: dict[Path, Path] = {}
        self._folder: Path | None = None
        if not target.parent.is_dir():
            raise OutputError(f"{target}: the folder {target.parent} does not exist")
        if target.is_dir():
            raise OutputError(f"{target} is a folder; give a file name")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._folder is not None:
            shutil.rmtree(self._folder, ignore_errors=True)

    def _stage(self, name: str) -> Path:
        target = self._target.with_name(name)
        if target.exists():
            if any(source.exists() and target.samefile(source) for source in self._sources):
                raise OutputError(f"{target} is the source; choose another name for the output")
            if not target.is_file():
                raise OutputError(f"{target} is not an ordinary file, so it cannot be replaced")
            if not self._force:
                raise OutputExistsError([target])
        if self._folder is None:
            self._folder = Path(tempfile.mkdtemp(".part", ".resuport-", target.resolve().parent))
        self._staged[target] = self._folder / str(len(self._staged))
        return self._staged[target]

    def reserve(self) -> Path:
        return self._stage(self.name)

    def advance(self, size: int) -> None:
        self.size += size
        self._report(self.size)

    def write(self, pieces: Iterable[Piece], name: str | None = None) -> None:
        with FileIO(self._stage(name or self.name), "x") as stream, _Spooler(stream) as spooler:
            batch = bytearray()
            for piece in pieces:
                for chunk in piece if isinstance(piece, Records) else (piece,):
                    data = memoryview(
                        chunk if isinstance(chunk, bytes) else np.ravel(chunk).view(np.uint8).data
                    )
                    small = len(data) < _BATCH_BYTES // 4
                    if small:
                        batch += data
                    if batch and (not small or len(batch) > _BATCH_BYTES):
                        spooler.put(memoryview(batch))
                        batch = bytearray()
                    if not small:
                        spooler.put(data)
                    self.advance(len(data))
            spooler.put(memoryview(batch))

    def commit(self) -> tuple[Path, ...]:
        """Move the files into place, the one that the user named last. On failure, put back what was there."""
        for target, staged in self._staged.items():
            with staged.open("r+b") as stream:
                os.fsync(stream.fileno())
            with suppress(OSError):
                shutil.copymode(target, staged)
        *others, (last, last_staged) = sorted(
            self._staged.items(), key=lambda pair: pair[0] == self._target
        )
        undo: list[Callable[[], object]] = []
        try:
            for target, staged in others:
                real, kept = target.resolve(), staged.with_suffix(".old")
                if real.exists():
                    real.replace(kept)
                    undo.append(lambda kept=kept, real=real: kept.replace(real))  # type: ignore[misc]
                staged.replace(real)
                undo.append(real.unlink)
            last_staged.replace(last.resolve())
        except BaseException:
            # If the earlier files cannot be put back, the folder that holds them must outlive this export.
            folder, self._folder = self._folder, None
            for step in reversed(undo):
                step()
            self._folder = folder
            raise
        return tuple(sorted(self._staged, key=lambda path: path != self._target))


def output_error(target: Path, error: OSError) -> OutputError:
    causes = {
        errno.ENOSPC: "the disk is full",
        errno.EACCES: "writing there is not allowed, or another program has the file open",
    }
    cause = causes.get(error.errno or 0) or (
        os.strerror(error.errno).lower() if error.errno else str(error)
    )
    return OutputError(f"{target}: {cause}. Nothing was written, and any earlier file is untouched")


class _Spooler:
    """Writes on a second thread while the first formats."""

    _FLUSH_BYTES = 1 << 24

    def __init__(self, stream: FileIO) -> None:
        self._stream = stream
        self._queue: queue.Queue[memoryview | None] = queue.Queue(16)
        self._error: BaseException | None = None
        self._thread = threading.Thread(target=self._run, name="resuport-output")

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def put(self, data: memoryview) -> None:
        if self._error:
            raise self._error
        self._queue.put(data)

    def __exit__(self, kind: object, *_: object) -> None:
        self._queue.put(None)
        self._thread.join()
        if self._error and kind is None:
            raise self._error

    def _run(self) -> None:
        written = flushed = 0
        while (data := self._queue.get()) is not None:
            try:
                while len(data) and not self._error:
                    count = self._stream.write(data)
                    data, written = data[count:], written + count
                if written - flushed > self._FLUSH_BYTES and hasattr(os, "posix_fadvise"):
                    # This starts the disk on what is written so far, so that the final fsync has little to wait for.
                    with suppress(OSError):
                        os.posix_fadvise(self._stream.fileno(), 0, written, os.POSIX_FADV_DONTNEED)
                    flushed = written
            except Exception as error:
                self._error = error
