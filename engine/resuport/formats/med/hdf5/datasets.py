"""Check the arrays of an HDF5 file once, then read parts of them quickly."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
from h5py import h5d, h5s, h5t

from resuport.formats.med.hdf5.container import HDF5_FAULTS, Container, Node, with_source_errors
from resuport.limits import MAX_VALUES
from resuport.messages import say
from resuport.model.arrays import Names, Values

_BEST_COMPRESSION = 1100
_LEAST_BLOCK = 1 << 15


@dataclass(frozen=True, eq=False)
class DatasetForm:
    """The type and the size of a checked dataset."""

    library_type: Any
    shape: tuple[int, ...]
    byte_count: int


@dataclass(eq=False, slots=True)
class StoredArray:
    """A flat array of numbers.

    It has an `address` if it is stored contiguously, and is then read without HDF5. Otherwise it is
    read through HDF5 in blocks of `block_size` numbers, which are cached.
    """

    container: Container
    keys: tuple[bytes, ...]
    size: int
    stored_type: np.dtype[Any]
    form: DatasetForm
    address: int | None
    block_size: int = _LEAST_BLOCK

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type of its numbers, in this machine's byte order."""
        return self.stored_type.newbyteorder("=")

    def values(self) -> Values:
        """The whole array."""
        return self.read_into(np.empty((1, self.size), self.dtype)).ravel()

    def read_into(self, target: Values, start: int = 0, stride: int | None = None) -> Values:
        """Fill the rows of `target`. The first starts at `start`, and they are `stride` apart."""
        count, length = target.shape
        if not target.size:
            return target
        stride = stride or length
        if start < 0 or start + (count - 1) * stride + length > self.size:
            raise IndexError("the rows lie outside the array")
        if self.address is None:
            self._read_blocks(target, start, stride)
        else:
            self._read_plain(target, self.address, start, stride)
        self.container.file.check_unchanged()
        return target

    def _read_plain(self, target: Values, address: int, start: int, stride: int) -> None:
        buffer = target
        if target.dtype != self.stored_type:
            buffer = np.empty(target.shape, self.stored_type)
        first = address + start * buffer.itemsize
        if stride == buffer.shape[1] and buffer.flags.c_contiguous:
            self.container.file.read_into(buffer, first)
        else:
            gap = stride * buffer.itemsize
            self.container.file.read_rows(buffer, range(first, first + len(buffer) * gap, gap))
        if buffer is not target:
            target[...] = buffer

    def _read_blocks(self, target: Values, start: int, stride: int) -> None:
        opened = cache(partial(self.container.at, self.keys))
        with self.container.blocks.one_read():
            for rank, row in enumerate(target):
                self._fill_from_blocks(row, start + rank * stride, opened)

    def _fill_from_blocks(self, row: Values, start: int, opened: Callable[[], Node]) -> None:
        done = 0
        while done < len(row):
            block_rank, skipped = divmod(start + done, self.block_size)
            load = partial(self._load_block, opened, block_rank)
            block = self.container.blocks.block((self.keys, block_rank), load)
            part = block[skipped : skipped + len(row) - done]
            row[done : done + len(part)] = part
            done += len(part)

    def _load_block(self, opened: Callable[[], Node], rank: int) -> Values:
        start = rank * self.block_size
        block = np.empty(min(self.block_size, self.size - start), self.dtype)
        try:
            handle = opened().handle
            space = handle.get_space()
            space.select_hyperslab((start,), (len(block),))
            handle.read(h5s.create_simple(block.shape), space, block)
        except HDF5_FAULTS as fault:
            raise self.container.damage(self.keys, fault) from None
        return block

    def same_at(self, keys: tuple[bytes, ...], address: int | None) -> StoredArray | None:
        """An array of the same type and size at another address. None if it is outside the file."""
        if address is None or address + self.form.byte_count > self.container.file.size:
            return None
        return StoredArray(self.container, keys, self.size, self.stored_type, self.form, address)


@with_source_errors
def address_if_alike(group: Node, inner: bytes, form: DatasetForm) -> int | None:
    """The address of the dataset at `inner`. None unless it is contiguous and has this form."""
    try:
        handle = h5d.open(group.handle, inner)
    except HDF5_FAULTS:
        return None
    address = _address(handle, form, group.container)
    if address is None or not handle.get_type().equal(form.library_type):
        return None
    if handle.get_space().get_simple_extent_dims() != form.shape:
        return None
    return address


def _address(handle: Any, form: DatasetForm, container: Container) -> int | None:
    address: int | None = handle.get_offset()
    if address is None or handle.get_storage_size() != form.byte_count:
        return None
    if address + form.byte_count > container.file.size:
        return None
    return address


@with_source_errors
def size_of(node: Node) -> int:
    """The number of items of a dataset. Raises if the file does not hold them all."""
    handle = node.handle
    if not isinstance(handle, h5d.DatasetID):
        raise node.error(say("an array is expected here"))
    settings = handle.get_create_plist()
    if settings.get_layout() == h5d.VIRTUAL or settings.get_external_count():
        raise node.error(say("the array is stored in another file, which is not followed"))
    shape = handle.shape
    if shape is None:
        raise node.error(say("an array is expected here"))
    size = int(math.prod(shape))
    if size > MAX_VALUES:
        cause = say(
            "the array declares {size:,} values; the limit is {limit:,}",
            size=size,
            limit=MAX_VALUES,
        )
        raise node.error(cause)
    if not _is_complete(node, shape, settings):
        cause = say("the array declares {size:,} values but the file does not hold them", size=size)
        raise node.error(cause)
    return size


def _is_complete(node: Node, shape: tuple[int, ...], settings: Any) -> bool:
    room = min(node.handle.get_storage_size(), node.container.file.size)
    if settings.get_nfilters():
        room *= _BEST_COMPRESSION
    if math.prod(shape) * node.handle.dtype.itemsize > room:
        return False
    if settings.get_layout() != h5d.CHUNKED:
        return True
    sides = zip(shape, settings.get_chunk(), strict=True)
    chunk_count = math.prod(-(-length // chunk) for length, chunk in sides)
    return bool(node.handle.get_num_chunks() == chunk_count)


@with_source_errors
def form_of(node: Node) -> DatasetForm:
    """The form of a dataset that `size_of` has accepted."""
    library_type = node.handle.get_type().copy()
    shape = node.handle.shape
    return DatasetForm(library_type, shape, math.prod(shape) * library_type.get_size())


@with_source_errors
def numbers(node: Node) -> StoredArray:
    """A dataset as a flat array of integers or reals."""
    size = size_of(node)
    form = form_of(node)
    if size and len(form.shape) != 1:
        raise node.error(say("a flat array is expected here"))
    dtype = node.handle.dtype
    if dtype.kind not in "iuf" or dtype.itemsize > 8:
        raise node.error(say("the array holds {type} where numbers are expected", type=str(dtype)))
    address = None
    if form.library_type.equal(h5t.py_create(dtype)):
        address = _address(node.handle, form, node.container)
    array = StoredArray(node.container, node.keys, size, dtype, form, address)
    settings = node.handle.get_create_plist()
    if size and settings.get_nfilters():
        (chunk,) = settings.get_chunk()
        array.block_size = chunk * max(1, _LEAST_BLOCK // chunk)
    return array


def integers(node: Node) -> StoredArray:
    """A dataset as a flat array of integers."""
    array = numbers(node)
    if array.dtype.kind not in "iu":
        cause = say("the array holds {type} where integers are expected", type=str(array.dtype))
        raise node.error(cause)
    return array


def expect_size(node: Node, size: int, needed_by: str) -> None:
    """Raise unless a dataset has that many items. `needed_by` is a message such as `8 nodes`."""
    found = size_of(node)
    if found != size:
        cause = say(
            "the array has {found:,} values where {needed_by} need {size:,}",
            found=found,
            needed_by=needed_by,
            size=size,
        )
        raise node.error(cause)


@with_source_errors
def names(node: Node, count: int, width: int) -> Names:
    """Read `count` names of `width` bytes, each up to its first NUL and without trailing blanks."""
    size = size_of(node)
    if size and node.handle.dtype.base.kind not in "Siu":
        raise node.error(say("fixed-length names are expected here"))
    form = form_of(node)
    if not 0 <= count * width <= form.byte_count:
        raise node.error(say("the array is too short for {count:,} names", count=count))
    raw = np.empty(form.byte_count, np.uint8)
    if size:
        node.handle.read(h5s.ALL, h5s.ALL, raw, mtype=form.library_type)
    node.container.file.check_unchanged()
    slots = raw[: count * width].reshape(count, width)
    if not slots.all():
        slots = slots * np.logical_and.accumulate(slots != 0, axis=1)
    found: Names = np.strings.rstrip(slots.view(f"S{width}")[:, 0], b" ")
    return found
