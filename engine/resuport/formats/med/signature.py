"""How a MED file is recognised."""

from __future__ import annotations

import re

from resuport.errors import SourceError
from resuport.formats.reader_declaration import FileHead, Reader
from resuport.messages import say

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_HDF5_SENT_AS_TEXT = re.compile(rb".{1,3}HDF[\r\n]+\x1a", re.DOTALL)

# The signature may follow a user block, whose size is 512 bytes times a power of 2.
_OFFSETS = (0, *(512 << doublings for doublings in range(8)))


def _recognise(head: FileHead) -> int | None:
    if any(head.raw.startswith(HDF5_SIGNATURE, offset) for offset in _OFFSETS):
        return 0
    if _HDF5_SENT_AS_TEXT.match(head.raw):
        cause = say(
            "this MED file was damaged by a transfer as text, which changed its line ends; "
            "copy it again as binary"
        )
        raise SourceError(head.path, cause)
    return None


READER = Reader(
    title="MED",
    noun=say("a MED file"),
    suffixes=(".med", ".rmed", ".mmed"),
    module="resuport.formats.med.reading.reader",
    recognise=_recognise,
)
