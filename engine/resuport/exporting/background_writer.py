"""Turns a writer's pieces into bytes, and writes them on a second thread."""

from __future__ import annotations

import os
import queue
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from io import FileIO
from typing import Self

import numpy as np

from resuport.formats.writing.output import Piece
from resuport.records import Records

_BATCH_BYTES = 1 << 18
_SMALL_BYTES = _BATCH_BYTES // 4
_FLUSH_BYTES = 1 << 24
_WAITING_BATCHES = 16


def batches(pieces: Iterable[Piece], advance: Callable[[int], None]) -> Iterator[memoryview]:
    """The bytes of the pieces, with small ones joined. `advance` gets the size of each chunk."""
    batch = bytearray()
    for chunk in _chunks(pieces):
        if len(chunk) < _SMALL_BYTES:
            batch += chunk
            if len(batch) > _BATCH_BYTES:
                yield memoryview(batch)
                batch = bytearray()
        else:
            if batch:
                yield memoryview(batch)
                batch = bytearray()
            yield chunk
        advance(len(chunk))
    if batch:
        yield memoryview(batch)


def _chunks(pieces: Iterable[Piece]) -> Iterator[memoryview]:
    for piece in pieces:
        if isinstance(piece, Records):
            yield from map(_as_bytes, piece)
        else:
            yield _as_bytes(piece)


def _as_bytes(chunk: bytes | np.ndarray) -> memoryview:
    if isinstance(chunk, bytes):
        return memoryview(chunk)
    return np.ravel(chunk).view(np.uint8).data


class BackgroundWriter:
    """Writes a file on a second thread, while the main thread formats the next bytes.

    The thread starts only with the second batch, because an export may have thousands of small
    files.
    """

    def __init__(self, stream: FileIO) -> None:
        self._stream = stream
        self._queue: queue.Queue[memoryview | None] = queue.Queue(_WAITING_BATCHES)
        self._thread: threading.Thread | None = None
        self._error: Exception | None = None
        self._written = 0
        self._flushed = 0

    def __enter__(self) -> Self:
        return self

    def put(self, batch: memoryview) -> None:
        """Write a batch, or queue it. The caller must not change it afterwards."""
        if self._error:
            raise self._error
        if self._written == 0:
            self._write(batch)
            return
        if self._thread is None:
            thread = threading.Thread(target=self._run, name="resuport-output", daemon=True)
            thread.start()
            self._thread = thread
        self._queue.put(batch)

    def __exit__(self, error_type: object, *_: object) -> None:
        if self._thread is not None:
            self._queue.put(None)
            self._thread.join()
        if self._error and error_type is None:
            raise self._error

    def _run(self) -> None:
        while True:
            batch = self._queue.get()
            if batch is None:
                return
            if self._error:
                continue
            try:
                self._write(batch)
            except Exception as error:
                self._error = error

    def _write(self, batch: memoryview) -> None:
        while len(batch):
            count = self._stream.write(batch)
            batch = batch[count:]
            self._written += count
        if sys.platform == "linux" and self._written - self._flushed > _FLUSH_BYTES:
            # Start flushing to the disk now, so that the final fsync is short.
            with suppress(OSError):
                os.posix_fadvise(self._stream.fileno(), 0, self._written, os.POSIX_FADV_DONTNEED)
            self._flushed = self._written
