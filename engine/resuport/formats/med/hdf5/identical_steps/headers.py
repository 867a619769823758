"""Read the HDF5 headers of a group and of all its contents, as patterns of bytes.

Only the bytes that may differ between two steps are decoded: dates, addresses and some attributes.
All other bytes must be equal in identical steps, whatever they mean.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from resuport.formats.med.hdf5.source_file import SourceFile
from resuport.model.arrays import Mask

ADDRESS_BYTES = 8
CHECKSUM_BYTES = 4

_MOST_PIECES = 256
_MOST_BYTES = 1 << 12
_LONGEST_PREFIX = 34

_VERSION_1 = b"\x01\x00"
_VERSION_1_PREFIX = 16
_VERSION_2 = b"OHDR\x02"
_CONTINUED = b"OCHK"

# The flags of a header of version 2.
_HAS_CREATION_ORDER = 0x04
_HAS_ATTRIBUTE_LIMITS = 0x10
_HAS_DATES = 0x20

# The flags of a link.
_HAS_RANK = 0x04
_HAS_LINK_TYPE = 0x08
_HAS_ENCODING = 0x10

_SIZE_WIDTH_BITS = 0x03
_SHARED = 0x02
_CONTIGUOUS_LAYOUTS = (b"\x03\x01", b"\x04\x01")

# The types of message.
_UNUSED = 0x00
_LINK = 0x06
_LAYOUT = 0x08
_ATTRIBUTE = 0x0C
_CONTINUATION = 0x10
_SYMBOL_TABLE = 0x11
_DATE = 0x12


@dataclass
class HeaderPiece:
    """One contiguous part of a header. `fixed` marks the bytes that must be equal.

    The dictionaries hold offsets in `raw`. `next_pieces` is by the offset of each piece's address.
    `datasets` gives the offset of each dataset's address, and `attributes` that of each value.
    """

    raw: bytes
    fixed: Mask
    has_checksum: bool
    next_pieces: dict[int, HeaderPiece] = field(default_factory=dict)
    datasets: dict[bytes, int] = field(default_factory=dict)
    attributes: dict[str, int] = field(default_factory=dict)

    def let_differ(self, start: int, count: int) -> None:
        """Let some bytes differ."""
        self.fixed[start : start + count] = False


class _Message(NamedTuple):
    kind: int
    flags: int
    start: int
    body: bytes


class _Header(NamedTuple):
    """The path of an object, and how each of its messages starts: type, size and flags."""

    path: bytes
    prefix: struct.Struct
    has_checksum: bool


class _UnusualError(Exception):
    """The headers hold something that cannot be compared byte for byte."""


def pattern_of(
    file: SourceFile, address: int, attribute_sizes: Mapping[str, int]
) -> HeaderPiece | None:
    """The pattern of the group at an address. None if its headers cannot be compared.

    The values of the group's attributes that are in `attribute_sizes` may differ.
    """
    try:
        return _PatternMaker(file, attribute_sizes).first_piece(address, b"")
    except (_UnusualError, IndexError, struct.error):
        return None


class _PatternMaker:
    def __init__(self, file: SourceFile, attribute_sizes: Mapping[str, int]) -> None:
        self._file = file
        self._attribute_sizes = attribute_sizes
        self._piece_count = 0

    def first_piece(self, address: int, path: bytes) -> HeaderPiece:
        start = self._bytes_at(address, _LONGEST_PREFIX)
        if start.startswith(_VERSION_1):
            (size,) = struct.unpack_from("<I", start, 8)
            header = _Header(path, struct.Struct("<HHB3x"), has_checksum=False)
            return self._piece(header, address, _VERSION_1_PREFIX + size, _VERSION_1_PREFIX)
        if not start.startswith(_VERSION_2):
            raise _UnusualError
        flags = start[len(_VERSION_2)]
        header = _Header(path, struct.Struct("<BHB"), has_checksum=True)
        if flags & _HAS_CREATION_ORDER:
            header = header._replace(prefix=struct.Struct("<BHB2x"))
        dates_at = len(_VERSION_2) + 1
        date_bytes = _bytes_if(flags & _HAS_DATES, 16)
        size_at = dates_at + date_bytes + _bytes_if(flags & _HAS_ATTRIBUTE_LIMITS, 4)
        size, messages_at = _size_at(start, size_at, flags)
        piece = self._piece(header, address, messages_at + size + CHECKSUM_BYTES, messages_at)
        piece.let_differ(dates_at, date_bytes)
        return piece

    def _bytes_at(self, address: int, count: int) -> bytes:
        if not 0 < count <= _MOST_BYTES or address + count > self._file.size:
            raise _UnusualError
        buffer = bytearray(count)
        self._file.read_into(buffer, address)
        return bytes(buffer)

    def _piece(self, header: _Header, address: int, size: int, messages_at: int) -> HeaderPiece:
        self._piece_count += 1
        if self._piece_count > _MOST_PIECES:
            raise _UnusualError
        piece = HeaderPiece(self._bytes_at(address, size), np.ones(size, bool), header.has_checksum)
        stop = size
        if header.has_checksum:
            stop -= CHECKSUM_BYTES
            piece.let_differ(stop, CHECKSUM_BYTES)
        for message in _messages(piece.raw[:stop], messages_at, header.prefix):
            if not message.flags & _SHARED:
                self._add_message(message, piece, header)
        return piece

    def _add_message(self, message: _Message, piece: HeaderPiece, header: _Header) -> None:
        if message.kind in (_UNUSED, _DATE):
            piece.let_differ(message.start, len(message.body))
        elif message.kind == _CONTINUATION:
            self._follow_continuation(message, piece, header)
        elif message.kind == _LINK:
            self._follow_link(message, piece, header)
        elif message.kind == _LAYOUT:
            _note_dataset(message, piece, header)
        elif message.kind == _ATTRIBUTE and not header.path:
            self._note_attribute(message, piece)
        elif message.kind == _SYMBOL_TABLE:
            raise _UnusualError

    def _follow_continuation(self, message: _Message, piece: HeaderPiece, header: _Header) -> None:
        address, size = struct.unpack_from("<QQ", message.body)
        messages_at = _bytes_if(header.has_checksum, len(_CONTINUED))
        piece.let_differ(message.start, ADDRESS_BYTES)
        piece.next_pieces[message.start] = self._piece(header, address, size, messages_at)

    def _follow_link(self, message: _Message, piece: HeaderPiece, header: _Header) -> None:
        flags = message.body[1]
        if flags & _HAS_LINK_TYPE:
            raise _UnusualError
        size_at = 2 + _bytes_if(flags & _HAS_RANK, 8) + _bytes_if(flags & _HAS_ENCODING, 1)
        size, name_at = _size_at(message.body, size_at, flags)
        address_at = name_at + size
        path = (header.path + b"/" + message.body[name_at:address_at]).removeprefix(b"/")
        (address,) = struct.unpack_from("<Q", message.body, address_at)
        piece.let_differ(message.start + address_at, ADDRESS_BYTES)
        piece.next_pieces[message.start + address_at] = self.first_piece(address, path)

    def _note_attribute(self, message: _Message, piece: HeaderPiece) -> None:
        """Let the value of an attribute differ. It comes after the name, type and shape."""
        version, *sizes = struct.unpack_from("<BxHHH", message.body)
        name_at = 8 + _bytes_if(version == 3, 1)
        name = message.body[name_at : name_at + sizes[0]].rstrip(b"\0").decode("latin-1")
        if name not in self._attribute_sizes:
            return
        if version == 1:
            sizes = [size + -size % 8 for size in sizes]
        value_at = name_at + sum(sizes)
        if value_at + self._attribute_sizes[name] > len(message.body):
            raise _UnusualError
        piece.let_differ(message.start + value_at, self._attribute_sizes[name])
        piece.attributes[name] = message.start + value_at


def _note_dataset(message: _Message, piece: HeaderPiece, header: _Header) -> None:
    if not message.body.startswith(_CONTIGUOUS_LAYOUTS) or len(message.body) < 2 + ADDRESS_BYTES:
        raise _UnusualError
    piece.let_differ(message.start + 2, ADDRESS_BYTES)
    piece.datasets[header.path] = message.start + 2


def _messages(raw: bytes, at: int, prefix: struct.Struct) -> Iterator[_Message]:
    while at + prefix.size <= len(raw):
        kind, size, flags = prefix.unpack_from(raw, at)
        start = at + prefix.size
        at = start + size
        if at > len(raw):
            raise _UnusualError
        yield _Message(kind, flags, start, raw[start:at])


def _size_at(raw: bytes, at: int, flags: int) -> tuple[int, int]:
    """Read a size whose width is given by the flags. Returns it and the offset after it."""
    stop = at + (1 << (flags & _SIZE_WIDTH_BITS))
    return int.from_bytes(raw[at:stop], "little"), stop


def _bytes_if(is_present: int, count: int) -> int:
    if is_present:
        return count
    return 0
