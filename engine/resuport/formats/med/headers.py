"""Datasets that are alike, recognised by their HDF5 headers without being opened.

Opening and checking a dataset costs ten times the reading of a few of its values, and a history
has thousands. A header that has the same bytes as a checked one describes the same type, shape and
storage. Any other difference than its dates and the address of its values sends it back to HDF5.
"""

from __future__ import annotations

import struct
from dataclasses import dataclass

from resuport.formats.med.signature import HDF5_SIGNATURE
from resuport.formats.med.source_file import SourceFile

_ADDRESS = struct.Struct("<Q")
_ADDRESS_AND_SIZE = struct.Struct("<QQ")
_MOST_BYTES = 1024

_VERSION_1 = b"\x01\x00"
_VERSION_1_PREFIX = 16
_VERSION_1_SIZE = slice(8, 12)

_VERSION_2 = b"OHDR\x02"
_VERSION_2_PREFIX = 6
_HAS_DATES = 0x20
_DATES_BYTES = 16
_HAS_ATTRIBUTE_LIMITS = 0x10
_LIMITS_BYTES = 4
_SIZE_WIDTH_BITS = 0x03


@dataclass(frozen=True)
class HeaderPattern:
    """The header of a dataset in one plain piece, and the stretches that its twins have too."""

    header: bytes
    fixed: tuple[slice, ...]
    address_at: int

    def address_in_twin(self, file: SourceFile, header_address: int) -> int | None:
        """Where the values of another dataset lie, if its header is a twin.

        HDF5 must have loaded that header already, and so verified its checksum.
        """
        other = _bytes_at(file, header_address, len(self.header))
        for stretch in self.fixed:
            if other[stretch] != self.header[stretch]:
                return None
        address: int = _ADDRESS.unpack_from(other, self.address_at)[0]
        return address


def header_pattern(
    file: SourceFile, header_address: int, address: int, byte_count: int
) -> HeaderPattern | None:
    """The pattern of a dataset whose values HDF5 has located; None for an unusual header."""
    if _bytes_at(file, 0, len(HDF5_SIGNATURE)) != HDF5_SIGNATURE:
        # After a block of the user's own, addresses do not count from the start of the file.
        return None
    raw = _bytes_at(file, header_address, _MOST_BYTES)
    body = _body_of(raw)
    if body is None or body.stop > len(raw):
        return None
    header = raw[: body.stop]
    location = _ADDRESS_AND_SIZE.pack(address, byte_count)
    if header[body].count(location) != 1:
        return None
    address_at = header.index(location, body.start)
    fixed = (
        slice(_VERSION_2_PREFIX),
        slice(body.start, address_at),
        slice(address_at + _ADDRESS.size, body.stop),
    )
    return HeaderPattern(header, fixed, address_at)


def _body_of(raw: bytes) -> slice | None:
    """The first piece of a header, from after its dates to before its checksum."""
    if raw.startswith(_VERSION_1):
        return slice(0, _VERSION_1_PREFIX + int.from_bytes(raw[_VERSION_1_SIZE], "little"))
    if not raw.startswith(_VERSION_2) or len(raw) < _VERSION_2_PREFIX:
        return None
    flags = raw[_VERSION_2_PREFIX - 1]
    start = _VERSION_2_PREFIX
    if flags & _HAS_DATES:
        start += _DATES_BYTES
    size_at = start
    if flags & _HAS_ATTRIBUTE_LIMITS:
        size_at += _LIMITS_BYTES
    messages_at = size_at + (1 << (flags & _SIZE_WIDTH_BITS))
    return slice(start, messages_at + int.from_bytes(raw[size_at:messages_at], "little"))


def _bytes_at(file: SourceFile, address: int, count: int) -> bytes:
    """As many of those bytes as the file has."""
    buffer = bytearray(max(0, min(count, file.size - address)))
    if buffer:
        file.read_into(buffer, address)
    return bytes(buffer)
