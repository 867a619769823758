"""Arrays set aside while a file is written: in memory up to a budget, and then on disk."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import SpooledTemporaryFile
from typing import Any, NamedTuple

import numpy as np

from resuport.model.arrays import Values

_MEMORY_BYTES = 1 << 25


class Ticket(NamedTuple):
    """Where an array lies in a spool."""

    offset: int
    shape: tuple[int, ...]
    dtype: np.dtype[Any]


class Spool:
    """A store of arrays. All are put in before any is taken out."""

    def __init__(self, file: SpooledTemporaryFile[bytes]) -> None:
        self._file = file

    def put(self, array: Values) -> Ticket:
        """Keep a copy of an array."""
        ticket = Ticket(self._file.tell(), array.shape, array.dtype)
        self._file.write(np.ravel(array).view(np.uint8).data)
        return ticket

    def get(self, ticket: Ticket, rows: slice = slice(None)) -> Values:
        """An array, or a run of its rows."""
        row_count, *row_shape = ticket.shape
        start, stop, _ = rows.indices(row_count)
        row_bytes = math.prod(row_shape) * ticket.dtype.itemsize
        self._file.seek(ticket.offset + start * row_bytes)
        data = self._file.read((stop - start) * row_bytes)
        return np.frombuffer(data, ticket.dtype).reshape(stop - start, *row_shape)


@contextmanager
def new_spool() -> Iterator[Spool]:
    """An empty spool, which leaves no file behind."""
    with SpooledTemporaryFile(_MEMORY_BYTES) as file:
        yield Spool(file)
