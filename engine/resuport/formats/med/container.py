"""Guarded access to an HDF5 file: every failure names its path, and nothing outside the file is followed.

h5py's low-level calls are used because they are faster, and a result may have tens of thousands of groups.
"""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable, Iterator
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, ClassVar, Concatenate, ParamSpec, TypeVar
from weakref import WeakSet

import h5py
import numpy as np
from h5py import h5a, h5d, h5g, h5l, h5o, h5s

from resuport.decoding import decode_name
from resuport.errors import SourceError
from resuport.limits import MAX_VALUES
from resuport.model.arrays import Names, Values

_P = ParamSpec("_P")
_R = TypeVar("_R")
_FAULTS = (OSError, RuntimeError, KeyError, ValueError, TypeError, OverflowError)
_MOST_LINKS = 1000
_BEST_COMPRESSION = 1100


def _guarded(method: Callable[Concatenate[Node, _P], _R]) -> Callable[Concatenate[Node, _P], _R]:
    @wraps(method)
    def call(node: Node, /, *arguments: _P.args, **keywords: _P.kwargs) -> _R:
        try:
            return method(node, *arguments, **keywords)
        except _FAULTS as error:
            node.container.check_unchanged()
            raise node.error(f"the HDF5 data is damaged ({error})") from None

    return call


class Container:
    _open: ClassVar[WeakSet[Container]] = WeakSet()
    _opening: ClassVar[threading.Lock] = threading.Lock()

    def __init__(self, path: Path) -> None:
        self.path = path
        self._outdated = False
        with self._opening:
            status = path.stat()
            self._identity, self._stamp = (
                (status.st_dev, status.st_ino),
                (status.st_size, status.st_mtime_ns),
            )
            # HDF5 shares one cache among the handles of a file. An old handle on a file that was rewritten in place
            # would make this one read the new bytes at the old addresses.
            for other in self._open:
                if other._identity == self._identity and other._stamp != self._stamp:
                    other._outdated = True
                    other.close()
            try:
                self._file = h5py.File(path, "r", locking="best-effort")
                self.root = Node(self, h5g.open(self._file.id, b"/"), ())
            except _FAULTS as error:
                raise SourceError(path, _cause(str(error))) from None
            self._open.add(self)

    def _current_stamp(self) -> tuple[int, int]:
        status = (
            os.fstat(self._file.id.get_vfd_handle()) if os.name == "posix" else self.path.stat()
        )
        return status.st_size, status.st_mtime_ns

    def check_unchanged(self) -> None:
        """Arrays are read long after the names; a file rewritten in between would give wrong numbers."""
        if not self._outdated and not self._file.id.valid:
            raise SourceError(self.path, "the study has been closed")
        if self._outdated or self._current_stamp() != self._stamp:
            raise SourceError(self.path, "the file has changed since it was opened; open it again")

    def at(self, keys: tuple[bytes, ...]) -> Node:
        self.check_unchanged()
        node = self.root
        for key in keys:
            node = node.child(key)
        return node

    def close(self) -> None:
        self._file.close()


def _cause(message: str) -> str:
    if "truncated" in message:
        return "the file is cut short: its copy stopped early, or the solver is still writing it"
    if "lock" in message.replace("superblock", "") or "already open for write" in message:
        return "another program is still writing this file, or stopped without closing it"
    return f"the HDF5 data is damaged, or the file is still being written ({message})"


class Node:
    """A group or a dataset."""

    def __init__(self, container: Container, handle: Any, keys: tuple[bytes, ...]) -> None:
        self.container = container
        self.keys = keys
        self._handle = handle

    @property
    def name(self) -> str:
        return clean(self.keys[-1])

    def error(self, cause: str) -> SourceError:
        return SourceError(self.container.path, cause, "/" + decode_name(b"/".join(self.keys)))

    @cached_property
    @_guarded
    def members(self) -> list[bytes]:
        if not isinstance(self._handle, h5g.GroupID):
            raise self.error("a group is expected here")
        found: list[bytes] = []
        self._handle.links.iterate(found.append)
        return found

    def get(self, name: str) -> Node | None:
        return self.child(name.encode()) if name.encode() in self.members else None

    def need(self, name: str) -> Node:
        if (node := self.get(name)) is None:
            raise self.error(f"{name} is missing; the file is incomplete")
        return node

    def children(self, name: str | None = None) -> Iterator[Node]:
        """The members of this group, or of its member `name` if it has one."""
        group = self if name is None else self.get(name)
        return iter(()) if group is None else map(group.child, group.members)

    @_guarded
    def child(self, key: bytes) -> Node:
        # Soft links are walked here, name by name, because HDF5 would follow one through a link to another file.
        handle, pending = self._handle, [key]
        for _ in range(_MOST_LINKS):
            if not pending:
                return Node(self.container, handle, (*self.keys, key))
            name = pending.pop()
            if not isinstance(handle, h5g.GroupID):
                break
            kind = handle.links.get_info(name).type
            if kind == h5l.TYPE_HARD:
                handle = h5o.open(handle, name)
            elif kind == h5l.TYPE_SOFT:
                target = handle.links.get_val(name)
                pending += [
                    part for part in reversed(target.split(b"/")) if part not in (b"", b".")
                ]
                handle = self.container.root._handle if target.startswith(b"/") else handle
            else:
                raise self.error(
                    f"{decode_name(key)} is a link to another file, which is not followed"
                )
        raise self.error(f"{decode_name(key)} is a link that leads nowhere")

    @_guarded
    def _attribute(self, name: str) -> Any:
        if not h5a.exists(self._handle, name.encode()):
            return None
        attribute = h5a.open(self._handle, name.encode())
        shape, dtype = attribute.shape, attribute.dtype
        if shape is None or math.prod(shape) != 1:
            return None
        value = np.empty(shape, dtype)
        attribute.read(value)
        return value.item()

    def raw_text(self, name: str) -> bytes:
        value = self._attribute(name)
        return (
            value if isinstance(value, bytes) else value.encode() if isinstance(value, str) else b""
        )

    def text(self, name: str) -> str:
        return clean(self.raw_text(name))

    def slots(self, name: str, count: int) -> list[str]:
        """A list of short names, stored as one string of 16-byte slots."""
        raw = self.raw_text(name).partition(b"\0")[0]
        return [clean(raw[16 * slot : 16 * slot + 16]).strip() for slot in range(count)]

    def number(self, name: str) -> int | float | None:
        value = self._attribute(name)
        return value if isinstance(value, int | float) and math.isfinite(value) else None

    def integer(self, name: str, default: int | None = None) -> int:
        value = self.number(name)
        if value is None and default is not None:
            return default
        if value is None or value != int(value):
            raise self.error(f"the attribute {name} is missing or is not a whole number")
        return int(value)

    @cached_property
    @_guarded
    def size(self) -> int:
        """The number of items of a dataset, once it is known to hold them all."""
        handle = self._handle
        if not isinstance(handle, h5d.DatasetID) or handle.shape is None:
            raise self.error("an array is expected here")
        size, settings = math.prod(handle.shape), handle.get_create_plist()
        if settings.get_layout() == h5d.VIRTUAL or settings.get_external_count():
            raise self.error("the array is stored in another file, which is not followed")
        if size > MAX_VALUES:
            raise self.error(f"the array declares {size:,} values; the limit is {MAX_VALUES:,}")
        stored = min(handle.get_storage_size(), self.container._stamp[0])
        complete = size * handle.dtype.itemsize <= stored * (
            _BEST_COMPRESSION if settings.get_nfilters() else 1
        )
        if settings.get_layout() == h5d.CHUNKED:
            chunks = (
                -(-length // chunk)
                for length, chunk in zip(handle.shape, settings.get_chunk(), strict=True)
            )
            complete = complete and handle.get_num_chunks() == math.prod(chunks)
        if not complete:
            raise self.error(f"the array declares {size:,} values but the file does not hold them")
        return int(size)

    @_guarded
    def numeric_type(self, kinds: str = "iuf") -> np.dtype[Any]:
        if self.size and len(self._handle.shape) != 1:
            raise self.error("a flat array is expected here")
        dtype: np.dtype[Any] = self._handle.dtype
        if dtype.kind not in kinds or dtype.itemsize > 8:
            raise self.error(
                f"the array holds {dtype} where {'numbers' if 'f' in kinds else 'integers'} are expected"
            )
        return dtype.newbyteorder("=")

    def expect(self, size: int, what: str) -> Node:
        if self.size != size:
            raise self.error(f"the array has {self.size:,} values where {what} need {size:,}")
        return self

    def array(self, kinds: str = "iuf") -> Values:
        return self.read_into(np.empty((1, self.size), self.numeric_type(kinds))).ravel()

    @_guarded
    def read_into(self, target: Values, start: int = 0, stride: int | None = None) -> Values:
        """Fill each row of `target` from the flat array: the first from `start`, the next `stride` further on."""
        if target.size:
            count, length = target.shape
            space = self._handle.get_space()
            space.select_hyperslab((start,), (count,), (stride or length,), (length,))
            self._handle.read(h5s.create_simple((target.size,)), space, target)
            self.container.check_unchanged()
        return target

    @_guarded
    def names(self, count: int, width: int) -> Names:
        """`count` slots of `width` bytes, each cut at its first NUL and freed of trailing blanks."""
        if self.size and self._handle.dtype.base.kind not in "Siu":
            raise self.error("fixed-length names are expected here")
        raw = np.frombuffer(h5py.Dataset(self._handle)[...].tobytes(), np.uint8)
        if not 0 <= count * width <= len(raw):
            raise self.error(f"the array is too short for {count:,} names")
        slots = raw[: count * width].reshape(count, width)
        if not slots.all():
            slots = slots * np.logical_and.accumulate(slots != 0, axis=1)
        names: Names = np.strings.rstrip(slots.view(f"S{width}")[:, 0], b" ")
        return names


def clean(raw: bytes) -> str:
    return decode_name(raw.partition(b"\0")[0]).rstrip(" ")
