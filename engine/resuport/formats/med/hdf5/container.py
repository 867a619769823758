"""Read an HDF5 file safely: each error names its path, and links to other files are refused.

h5py's low-level calls are used because they are faster, and a result may have tens of thousands
of groups.
"""

from __future__ import annotations

import math
import weakref
from collections.abc import Callable, Iterator
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

import h5py
import numpy as np
from h5py import h5, h5a, h5g, h5l, h5o, h5t

from resuport.decoding import decode_name
from resuport.errors import SourceError
from resuport.formats.med.hdf5.block_cache import BlockCache
from resuport.formats.med.hdf5.source_file import CUT_SHORT, STILL_BEING_WRITTEN, SourceFile
from resuport.messages import say

HDF5_FAULTS = (OSError, RuntimeError, KeyError, ValueError, TypeError, OverflowError)
"""What h5py raises on a damaged file."""

SLOT_WIDTH = 16
"""The bytes of a short name: that of a component, a unit, an axis, a node or a cell."""

_P = ParamSpec("_P")
_R = TypeVar("_R")
_MOST_LINKS = 1000


class Container:
    """An open HDF5 file.

    HDF5 gets a stream, not a path. So it takes no lock, whatever HDF5_USE_FILE_LOCKING says. It
    also shares no cache with older handles on the same file, which may have been rewritten.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.file = SourceFile(path)
        self.blocks = BlockCache()
        try:
            library_file = h5py.File(self.file.stream, "r")
        except HDF5_FAULTS as error:
            self.file.close()
            raise SourceError(path, _cause(str(error))) from None
        # HDF5 would crash the process if it still had a Python stream to close at exit.
        self._release = weakref.finalize(self, _release, library_file, self.file)
        try:
            self.root = Node(self, h5g.open(library_file.id, b"/"), ())
            self.has_plain_addresses = _has_plain_addresses(library_file)
        except HDF5_FAULTS as error:
            self.close()
            raise SourceError(path, _cause(str(error))) from None

    def at(self, keys: tuple[bytes, ...]) -> Node:
        """The object at a path from the root."""
        self.file.check_unchanged()
        node = self.root
        for key in keys:
            node = node.child(key)
        return node

    def error(self, keys: tuple[bytes, ...], cause: str) -> SourceError:
        """An error at a path. If the file has changed, that is raised instead."""
        self.file.check_unchanged()
        place = decode_name(b"/" + b"/".join(keys))
        return SourceError(self.path, cause, place)

    def damage(self, keys: tuple[bytes, ...], fault: Exception) -> SourceError:
        """The error for a failure of the HDF5 library."""
        return self.error(keys, say("the HDF5 data is damaged ({reason})", reason=str(fault)))

    def close(self) -> None:
        """Release the file, and the values kept from it."""
        self._release()
        self.blocks.clear()


def _has_plain_addresses(library_file: Any) -> bool:
    """Whether addresses take eight bytes, and count from the start of the file."""
    settings = library_file.id.get_create_plist()
    return settings.get_sizes() == (8, 8) and not settings.get_userblock()


def _release(library_file: Any, file: SourceFile) -> None:
    try:
        library_file.close()
    finally:
        file.close()


def _cause(library_text: str) -> str:
    if "truncated" in library_text:
        return CUT_SHORT
    if "already open for write" in library_text:
        return STILL_BEING_WRITTEN
    return say(
        "the HDF5 data is damaged, or the file is still being written ({reason})",
        reason=library_text,
    )


def with_source_errors(
    call: Callable[Concatenate[Node, _P], _R],
) -> Callable[Concatenate[Node, _P], _R]:
    """Decorate a function of a node, so that an HDF5 failure raises a `SourceError`."""

    @wraps(call)
    def checked_call(node: Node, /, *arguments: _P.args, **keywords: _P.kwargs) -> _R:
        try:
            return call(node, *arguments, **keywords)
        except HDF5_FAULTS as fault:
            raise node.container.damage(node.keys, fault) from None

    return checked_call


class Node:
    """A group or a dataset. `keys` is its path from the root, and `handle` is h5py's.

    Methods with an `inner` path read inside a group without opening the groups on the way. That
    path must have only hard links: check it with `is_hard` or `outline`.
    """

    def __init__(self, container: Container, handle: Any, keys: tuple[bytes, ...]) -> None:
        self.container = container
        self.handle = handle
        self.keys = keys
        self._links: dict[bytes, int | None] | None = None

    @property
    def name(self) -> str:
        """The last name of its path."""
        return decoded_name(self.keys[-1])

    def error(self, cause: str) -> SourceError:
        """An error at this place."""
        return self.container.error(self.keys, cause)

    @property
    def members(self) -> list[bytes]:
        """The names in a group, sorted."""
        return sorted(self._link_targets())

    def is_hard(self, key: bytes) -> bool:
        """Whether a member is a hard link: the object itself, not a soft or an external link."""
        return self._link_targets()[key] is not None

    def header_addresses(self) -> dict[bytes, int]:
        """The address of each hard link's header. Empty if the file has unusual addresses."""
        if not self.container.has_plain_addresses:
            return {}
        targets = self._link_targets().items()
        return {key: address for key, address in targets if address is not None}

    def _link_targets(self) -> dict[bytes, int | None]:
        if self._links is None:
            self._links = self._list_links()
        return self._links

    @with_source_errors
    def _list_links(self) -> dict[bytes, int | None]:
        if not isinstance(self.handle, h5g.GroupID):
            raise self.error(say("a group is expected here"))
        links: dict[bytes, int | None] = {}

        def note(key: bytes, link: Any) -> None:
            links[key] = None
            if link.type == h5l.TYPE_HARD:
                links[key] = link.u

        self.handle.links.iterate(note, info=True, order=h5.ITER_NATIVE)
        if b"/" in b"".join(links):
            raise self.error(say("a name in this group holds a slash"))
        return links

    @with_source_errors
    def outline(self, key: bytes) -> tuple[bytes, ...]:
        """The paths of all the objects inside a member. HDF5 checks their headers.

        It is empty if the member is large, or holds a soft or an external link.
        """
        if not self.is_hard(key):
            return ()
        paths: list[bytes] = []

        def note(path: bytes, link: Any) -> bool | None:
            if link.type != h5l.TYPE_HARD or len(paths) > _MOST_LINKS:
                return True
            paths.append(path)
            return None

        stopped = self.handle.links.visit(note, info=True, obj_name=key, order=h5.ITER_NATIVE)
        if stopped:
            return ()
        return tuple(paths)

    @with_source_errors
    def names_within(self, key: bytes) -> list[bytes]:
        """The names in a member that is a group, sorted."""
        names: list[bytes] = []
        self.handle.links.iterate(names.append, obj_name=key)
        return names

    def get(self, name: str) -> Node | None:
        """A member, if there is one of that name."""
        key = name.encode()
        if key not in self._link_targets():
            return None
        return self.child(key)

    def need(self, name: str) -> Node:
        """A member that must be there."""
        node = self.get(name)
        if node is None:
            raise self.error(say("{name} is missing; the file is incomplete", name=name))
        return node

    def children(self, name: str | None = None) -> Iterator[Node]:
        """The members of this group, or of its member `name` if it has one."""
        group: Node | None = self
        if name is not None:
            group = self.get(name)
        if group is None:
            return iter(())
        return map(group.child, group.members)

    @with_source_errors
    def child(self, key: bytes) -> Node:
        """Open a member. Soft links are resolved here, as HDF5 could follow one to another file."""
        handle = self.handle
        pending = [key]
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
                pending += [part for part in target.split(b"/")[::-1] if part not in (b"", b".")]
                if target.startswith(b"/"):
                    handle = self.container.root.handle
            else:
                cause = say(
                    "{name} is a link to another file, which is not followed", name=decode_name(key)
                )
                raise self.error(cause)
        raise self.error(say("{name} is a broken link", name=decode_name(key)))

    @with_source_errors
    def _attribute(self, name: str, inner: bytes = b".") -> Any:
        """The one value of an attribute, of any type; None if it is missing or has several."""
        if not h5a.exists(self.handle, name.encode(), obj_name=inner):
            return None
        attribute = h5a.open(self.handle, name.encode(), obj_name=inner)
        shape = attribute.shape
        if shape is None or math.prod(shape) != 1:
            return None
        value = np.empty(shape, attribute.dtype)
        attribute.read(value)
        return value.item()

    def number_type(self, name: str, inner: bytes) -> np.dtype[Any] | None:
        """The stored type of an attribute. None unless it is one number of a standard type."""
        try:
            attribute = h5a.open(self.handle, name.encode(), obj_name=inner)
            dtype: np.dtype[Any] = attribute.dtype
            is_ordinary = dtype.kind in "if" and attribute.get_type().equal(h5t.py_create(dtype))
            if is_ordinary and attribute.shape in ((), (1,)):
                return dtype
        except HDF5_FAULTS:
            pass
        return None

    def _raw_text(self, name: str, inner: bytes = b".") -> bytes:
        value = self._attribute(name, inner)
        if isinstance(value, str):
            return value.encode()
        if isinstance(value, bytes):
            return value
        return b""

    def text(self, name: str, inner: bytes = b".") -> str:
        """A text attribute; blank if it is missing."""
        return decoded_name(self._raw_text(name, inner))

    def slots(self, name: str, count: int) -> list[str]:
        """A list of short names, stored as one text of fixed slots."""
        raw = self._raw_text(name).partition(b"\0")[0]
        starts = range(0, count * SLOT_WIDTH, SLOT_WIDTH)
        return [decoded_name(raw[start : start + SLOT_WIDTH]).strip() for start in starts]

    def number(self, name: str, inner: bytes = b".") -> int | float | None:
        """A finite numeric attribute in its stored kind; None if there is none."""
        value = self._attribute(name, inner)
        if isinstance(value, int | float) and math.isfinite(value):
            return value
        return None

    def real(self, name: str, inner: bytes = b".") -> float | None:
        """A finite numeric attribute as a real, or None. It is faster than `number`."""
        buffer = np.array(math.nan)
        try:
            # h5py refuses a buffer of another shape, and HDF5 a type that is not a number.
            attribute = h5a.open(self.handle, name.encode(), obj_name=inner)
            attribute.read(buffer, mtype=h5t.NATIVE_DOUBLE)
            value: float | None = float(buffer)
        except HDF5_FAULTS:
            value = self.number(name, inner)
        if value is None or not math.isfinite(value):
            return None
        return float(value)

    def integer(self, name: str, default: int | None = None, inner: bytes = b".") -> int:
        """A whole-number attribute, which must be there unless it has a default."""
        value = self.real(name, inner)
        if value is None and default is not None:
            return default
        if value is None or not value.is_integer():
            keys = self.keys
            if inner != b".":
                keys = (*keys, inner)
            cause = say("the attribute {name} is missing or is not a whole number", name=name)
            raise self.container.error(keys, cause)
        return int(value)


def decoded_name(raw: bytes) -> str:
    """Decode a stored name, up to its first NUL and without trailing blanks."""
    return decode_name(raw.partition(b"\0")[0]).rstrip(" ")
