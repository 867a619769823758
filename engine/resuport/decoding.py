"""Text as people save it: byte-order marks, UTF-16, Windows code pages, CRLF."""

from __future__ import annotations

import codecs
import os

from resuport.errors import SourceError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def wide_encoding(head: bytes) -> str | None:
    """The UTF-16 or UTF-32 codec of a file that starts with `head`; None where ASCII takes one byte."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:512:2], head[1:512:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if len(zeros) > 1 and zeros.count(0) > 0.8 * len(zeros) and 0 not in letters:
            return encoding
    return None


def decode_name(raw: bytes) -> str:
    """Bytes of no declared encoding: UTF-8 where valid, else the Western European code page."""
    for encoding in ("utf-8", "cp1252"):
        try:
            return raw.decode(encoding)
        except UnicodeDecodeError:
            continue
    return raw.decode("latin-1")


def decode_text(raw: bytes, path: str | os.PathLike[str]) -> str:
    """A whole text file, with LF line ends and no byte-order mark."""
    encoding = wide_encoding(raw[:512])
    try:
        text = raw.decode(encoding) if encoding else decode_name(raw.removeprefix(codecs.BOM_UTF8))
    except UnicodeDecodeError as error:
        raise SourceError(
            path, f"the {encoding} text is damaged or cut short", f"byte {error.start}"
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")
