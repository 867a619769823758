"""Values read once and set aside, for formats that write one component after another."""

from __future__ import annotations

import math
from collections.abc import Generator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from tempfile import SpooledTemporaryFile
from typing import Self, TypeAlias

import numpy as np

from resuport.errors import OutputError
from resuport.messages import say
from resuport.model.arrays import Values
from resuport.model.field import Patch

Slots: TypeAlias = tuple[int | None, ...]
"""Ranks of a field's components. None stands for a column of zeros."""

MOST_BYTES_IN_MEMORY = 64 << 20
"""Past this size a spool moves to a temporary file."""

_REAL_BYTES = 8


def columns_of(values: Values, slots: Slots) -> Values:
    """The last axis rearranged as `slots`, in double precision."""
    table = np.zeros((*values.shape[:-1], len(slots)))
    for rank, slot in enumerate(slots):
        if slot is not None:
            table[..., rank] = values[..., slot]
    return table


class Spool:
    """Room for real values, in memory or on disk. Use it in a `with` block.

    A `dry` spool keeps nothing and reads again each time, which suits stand-in values.
    """

    def __init__(self, *, dry: bool) -> None:
        self._dry = dry
        self._size = 0

    def __enter__(self) -> Self:
        self._file = SpooledTemporaryFile()
        return self

    def __exit__(self, *_: object) -> None:
        # Closing tries again a write that failed, which has had its own error.
        with suppress(OSError):
            self._file.close()

    def split(
        self, patch: Patch, components: int, parts: Sequence[Slots]
    ) -> Generator[bytes, None, list[Patch]]:
        """One patch for each of `parts`, from a single reading of a patch of `components`.

        Call it with `yield from`: it yields empty pieces, so that an export can stop meanwhile.
        """
        if self._dry or len(parts) < 2:
            return [patch.mapped(partial(columns_of, slots=slots)) for slots in parts]
        shapes = [(patch.points, patch.sub_points, len(slots)) for slots in parts]
        starts = [self._reserve(len(patch) * _row_bytes(shape)) for shape in shapes]
        for rows in patch.slices(components):
            values = patch.read(rows)
            for slots, shape, start in zip(parts, shapes, starts, strict=True):
                self._write(start + rows.start * _row_bytes(shape), columns_of(values, slots))
            yield b""
        return [
            replace(patch, read=partial(self._read, start, shape))
            for start, shape in zip(starts, shapes, strict=True)
        ]

    def _reserve(self, size: int) -> int:
        start = self._size
        self._size += size
        return start

    def _write(self, offset: int, values: Values) -> None:
        try:
            if self._size > MOST_BYTES_IN_MEMORY:
                self._file.rollover()
            self._file.seek(offset)
            self._file.write(values.data)
            self._file.flush()
        except OSError as error:
            message = say(
                "values cannot be set aside in the temporary folder: {reason}; "
                "set TMPDIR to a folder that has room",
                reason=error.strerror or str(error),
            )
            raise OutputError(message) from None

    def _read(self, start: int, shape: tuple[int, ...], rows: slice) -> Values:
        count = rows.stop - rows.start
        self._file.seek(start + rows.start * _row_bytes(shape))
        raw = self._file.read(count * _row_bytes(shape))
        return np.frombuffer(raw, np.float64).reshape(count, *shape)


def _row_bytes(shape: tuple[int, ...]) -> int:
    return math.prod(shape) * _REAL_BYTES
