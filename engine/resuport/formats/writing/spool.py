"""Temporary storage for values, for formats that write them in another order than they are read."""

from __future__ import annotations

import math
from collections.abc import Generator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from resuport.errors import OutputError
from resuport.messages import say
from resuport.model.arrays import Values
from resuport.model.field import Patch

Slots: TypeAlias = tuple[int | None, ...]
"""Ranks of a field's components. None stands for a column of zeros."""

MOST_BYTES_IN_MEMORY = 64 << 20
"""Beyond this size, a spool stores arrays in a temporary file."""


class SpooledArray(NamedTuple):
    """The position, shape and type of an array in a spool."""

    offset: int
    shape: tuple[int, ...]
    dtype: np.dtype[Any]

    @property
    def row_bytes(self) -> int:
        """The size of one row of the array."""
        return math.prod(self.shape[1:]) * self.dtype.itemsize


def columns_of(values: Values, slots: Slots) -> Values:
    """Return the components that `slots` lists, in double precision."""
    table = np.zeros((*values.shape[:-1], len(slots)))
    for rank, slot in enumerate(slots):
        if slot is not None:
            table[..., rank] = values[..., slot]
    return table


class Spool:
    """Temporary storage for arrays, in memory or on disk. Use it in a `with` block.

    A `dry` spool stores nothing: it reads a patch again for each part, which is cheap in a dry run.
    """

    def __init__(self, *, dry: bool = False) -> None:
        self._dry = dry
        self._size = 0
        self._in_memory: dict[SpooledArray, Values] = {}

    def __enter__(self) -> Self:
        from tempfile import SpooledTemporaryFile

        # No file is made until something is written to it.
        self._file = SpooledTemporaryFile()
        return self

    def __exit__(self, *_: object) -> None:
        self._in_memory.clear()
        # Closing retries a failed write, whose error was already raised.
        with suppress(OSError):
            self._file.close()

    def put(self, array: Values) -> SpooledArray:
        """Keep a copy of an array."""
        stored = self._reserve(array.shape, array.dtype)
        self._write(stored, 0, array)
        return stored

    def get(self, stored: SpooledArray, rows: slice = slice(None)) -> Values:
        """Return a stored array, or some of its rows."""
        if stored in self._in_memory:
            return self._in_memory[stored][rows]
        row_count, *row_shape = stored.shape
        start, stop, _ = rows.indices(row_count)
        self._file.seek(stored.offset + start * stored.row_bytes)
        raw = self._file.read((stop - start) * stored.row_bytes)
        return np.frombuffer(raw, stored.dtype).reshape(stop - start, *row_shape)

    def split(
        self, patch: Patch, components: int, parts: Sequence[Slots]
    ) -> Generator[bytes, None, list[Patch]]:
        """Read a patch once, and return one patch for each group of components in `parts`.

        Call it with `yield from`: it yields empty pieces, so that an export can stop meanwhile.
        """
        if self._dry or len(parts) < 2:
            return [patch.mapped(partial(columns_of, slots=slots)) for slots in parts]
        shapes = [(len(patch), patch.points, patch.sub_points, len(slots)) for slots in parts]
        stored_arrays = [self._reserve(shape, np.dtype(np.float64)) for shape in shapes]
        for rows in patch.slices(components):
            values = patch.read(rows)
            for slots, stored in zip(parts, stored_arrays, strict=True):
                self._write(stored, rows.start, columns_of(values, slots))
            yield b""
        return [replace(patch, read=partial(self.get, stored)) for stored in stored_arrays]

    def _reserve(self, shape: tuple[int, ...], dtype: np.dtype[Any]) -> SpooledArray:
        stored = SpooledArray(self._size, shape, dtype)
        self._size += shape[0] * stored.row_bytes
        if self._size <= MOST_BYTES_IN_MEMORY:
            self._in_memory[stored] = np.empty(shape, dtype)
        return stored

    def _write(self, stored: SpooledArray, first_row: int, values: Values) -> None:
        if stored in self._in_memory:
            self._in_memory[stored][first_row : first_row + len(values)] = values
            return
        try:
            self._file.rollover()
            self._file.seek(stored.offset + first_row * stored.row_bytes)
            self._file.write(np.ravel(values).view(np.uint8).data)
            self._file.flush()
        except OSError as error:
            message = say(
                "values cannot be stored in the temporary folder: {reason}; set TMPDIR to a "
                "folder that has room",
                reason=error.strerror or str(error),
            )
            raise OutputError(message) from None
