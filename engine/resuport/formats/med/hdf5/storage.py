"""Write HDF5 groups, attributes and datasets of the exact types that the MED library requires.

h5py's low-level calls are used because a long history is tens of thousands of small objects.
"""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache
from typing import Any, TypeAlias

import h5py
import numpy as np
from h5py import h5a, h5d, h5g, h5o, h5p, h5s, h5t

from resuport.formats.med.hdf5.container import SLOT_WIDTH
from resuport.formats.writing.output import Output
from resuport.model.arrays import Names, Values
from resuport.model.naming import distinct, fitted

Attribute: TypeAlias = str | int | float

NAME_WIDTH = 64
"""The bytes of the name of a mesh, a field, a profile or a localisation."""

_ROOM_FOR_STEPS = 640
"""The bytes that the links to eight steps take, with a margin."""

_SMALL_BYTES = 1 << 16
"""When only the size is wanted, an array of this size or more is counted and not stored."""


class _DeferredErrorFile(io.FileIO):
    """A file that stores its write errors instead of raising them.

    After a failed write, HDF5 cannot close the file and may crash at exit.
    """

    error: OSError | None = None

    def write(self, data: Any) -> int:
        rest = memoryview(data).cast("B")
        size = len(rest)
        try:
            while len(rest) and not self.error:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self.error = error
        return size

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.error = self.error or error
            return 0


class _Destination:
    """The stream that a file goes to, and the output that counts its bytes."""

    def __init__(self, output: Output) -> None:
        self.output = output
        self.stream: io.BytesIO | _DeferredErrorFile = io.BytesIO()
        path = output.reserve()
        if path:
            self.stream = _DeferredErrorFile(path, "x+")

    def check(self) -> None:
        if isinstance(self.stream, _DeferredErrorFile) and self.stream.error:
            raise self.stream.error


class OutputDataset:
    """A flat dataset that holds columns of `length` numbers, one after another."""

    def __init__(
        self, handle: Any, length: int, columns: int, dtype: Any, destination: _Destination
    ) -> None:
        self._handle = handle
        self._length = length
        self._size = length * columns
        self._dtype = dtype
        self._destination = destination

    def fill(self, start: int, columns: Values, first_column: int = 0) -> None:
        """Write values of (columns, rows), from the row `start` and the column `first_column`."""
        output = self._destination.output
        is_small = self._size * self._dtype.itemsize < _SMALL_BYTES
        if columns.size and (is_small or not output.dry):
            self._write(start + first_column * self._length, columns)
        if not (is_small and output.dry):
            self._destination.check()
            output.advance(columns.size * self._dtype.itemsize)

    def _write(self, start: int, columns: Values) -> None:
        block = np.ascontiguousarray(columns, self._dtype)
        library_type = _library_type(self._dtype)
        if block.size == self._size:
            self._handle.write(h5s.ALL, h5s.ALL, block, library_type)
            return
        space = self._handle.get_space()
        space.select_hyperslab((start,), (len(block),), (self._length,), (block[0].size,))
        self._handle.write(_flat_space(block.size), space, block, library_type)


class OutputGroup:
    """A group of the file being written. Its methods take attributes under MED's own names."""

    def __init__(self, handle: Any, destination: _Destination, *, ordered: bool = False) -> None:
        self._handle = handle
        self._destination = destination
        self._ordered = ordered
        self._sections: dict[str, OutputGroup] = {}

    def add_attributes(self, attributes: dict[str, Attribute]) -> None:
        """Add attributes."""
        _add_attributes(self._handle, attributes)

    def group(self, name: str, *, ordered: bool = False, **attributes: Attribute) -> OutputGroup:
        """Add a group. An `ordered` one records the order in which its members are created.

        The groups inside it are ordered too, because HDF5 makes such groups smaller and faster.
        """
        ordered = ordered or self._ordered
        handle = h5g.create(self._handle, name.encode(), gcpl=_group_settings(ordered))
        _add_attributes(handle, attributes)
        return OutputGroup(handle, self._destination, ordered=ordered)

    def series(self, name: str, **attributes: Attribute) -> OutputGroup:
        """Add a group for steps, which the MED library will list in the order of their creation.

        The library lists up to eight steps in their order in the group's header. HDF5 puts each
        step in any gap of the header that fits. So the group is made as a copy, whose header is in
        one piece, and exactly one gap is opened in it.
        """
        pattern = self.pattern(ordered=True, **attributes, ROOM=" " * _ROOM_FOR_STEPS)
        series = self.copy_of(pattern, name)
        h5a.delete(series._handle, b"ROOM")
        return series

    def section(self, name: str) -> OutputGroup:
        """A member group with no attribute. It is created at its first use."""
        if name not in self._sections:
            self._sections[name] = self.group(name)
        return self._sections[name]

    def pattern(self, *, ordered: bool = False, **attributes: Attribute) -> OutputGroup:
        """A group to make copies of. It has no name, so the finished file does not hold it."""
        ordered = ordered or self._ordered
        handle = h5g.create(self._handle, None, gcpl=_group_settings(ordered))
        _add_attributes(handle, attributes)
        return OutputGroup(handle, self._destination, ordered=ordered)

    def copy_of(self, pattern: OutputGroup, name: str, **attributes: Attribute) -> OutputGroup:
        """Add a copy of a pattern, with some more attributes."""
        h5o.copy(pattern._handle, b".", self._handle, name.encode())
        handle = h5g.open(self._handle, name.encode())
        _add_attributes(handle, attributes)
        return OutputGroup(handle, self._destination, ordered=pattern._ordered)

    def declare(self, name: str, size: int, dtype: np.dtype[Any]) -> None:
        """Add a flat dataset. It takes no room until it is filled."""
        self._dataset(name, _library_type(dtype), size)

    def table(self, path: str, length: int, columns: int, dtype: np.dtype[Any]) -> OutputDataset:
        """Open a declared dataset, to fill it."""
        return OutputDataset(
            h5d.open(self._handle, path.encode()), length, columns, dtype, self._destination
        )

    def array(self, name: str, values: Values, **attributes: Attribute) -> None:
        """Store (rows) or (rows, columns), column after column."""
        columns = np.atleast_2d(values.T)
        handle = self._dataset(name, _library_type(values.dtype), values.size)
        _add_attributes(handle, attributes)
        table = OutputDataset(handle, len(values), len(columns), values.dtype, self._destination)
        for rank, column in enumerate(columns):
            table.fill(0, column[None], rank)

    def names(self, names: Names, width: int, **attributes: Attribute) -> None:
        """Store names that fit `width` bytes, padded with blanks, as the dataset NOM."""
        text = np.maximum(names.astype(f"S{width}").view(np.uint8), ord(" "))
        library_type = _library_type(np.dtype((np.int8, (width,))))
        handle = self._dataset("NOM", library_type, len(names))
        _add_attributes(handle, attributes)
        handle.write(h5s.ALL, h5s.ALL, text, library_type)

    def _dataset(self, name: str, library_type: Any, size: int) -> Any:
        space = _flat_space(size)
        return h5d.create(self._handle, name.encode(), library_type, space, _dataset_settings())


@contextmanager
def created(output: Output) -> Iterator[OutputGroup]:
    """Create a file, and yield its root group."""
    destination = _Destination(output)
    with destination.stream:
        # The MED library refuses HDF5's newer superblock, so h5py's default layout stays.
        with h5py.File(destination.stream, "w") as file:
            try:
                yield OutputGroup(h5g.open(file.id, b"/"), destination)
            finally:
                destination.check()
        destination.check()
        if output.dry:
            output.advance(destination.stream.seek(0, io.SEEK_END))


def _add_attributes(handle: Any, attributes: dict[str, Attribute]) -> None:
    for name, value in attributes.items():
        library_type, array = _scalar(value)
        attribute = h5a.create(handle, name.encode(), library_type, _scalar_space())
        attribute.write(array, library_type)


@lru_cache(maxsize=256, typed=True)
def _scalar(value: Attribute) -> tuple[Any, Values]:
    """An attribute's HDF5 type and its value. A text gets a fixed length, as MED requires."""
    if isinstance(value, str):
        array = np.array(value.encode())
    elif isinstance(value, int) and abs(value) < 2**31:
        array = np.array(value, np.int32)
    else:
        array = np.array(value)
    return _library_type(array.dtype), array


@lru_cache(maxsize=256)
def _library_type(dtype: np.dtype[Any]) -> Any:
    return h5t.py_create(dtype)


@lru_cache(maxsize=256)
def _flat_space(size: int) -> Any:
    return h5s.create_simple((size,))


@cache
def _scalar_space() -> Any:
    return h5s.create(h5s.SCALAR)


@cache
def _group_settings(ordered: bool) -> Any:
    settings = h5p.create(h5p.GROUP_CREATE)
    settings.set_obj_track_times(False)
    if ordered:
        settings.set_link_creation_order(h5p.CRT_ORDER_TRACKED | h5p.CRT_ORDER_INDEXED)
    return settings


@cache
def _dataset_settings() -> Any:
    settings = h5p.create(h5p.DATASET_CREATE)
    settings.set_obj_track_times(False)
    return settings


def slots(names: Sequence[str]) -> str:
    """Short names as one text of fixed slots."""
    padded = (fitted(name, SLOT_WIDTH).encode().ljust(SLOT_WIDTH) for name in names)
    return b"".join(padded).decode()


def object_names(names: Sequence[str]) -> list[str]:
    """Distinct names that are short enough, and that HDF5 cannot mistake for paths."""
    return distinct(names, _without_path, NAME_WIDTH)


def _without_path(name: str) -> str:
    if not name.strip(". "):
        return "_"
    return name.replace("/", "_")
