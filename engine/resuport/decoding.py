"""Decoding of text files and names: byte-order marks, UTF-16, Windows code pages, line ends."""

from __future__ import annotations

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from resuport.errors import SourceError
from resuport.messages import say

# The mark of UTF-32 starts with that of UTF-16, so it is tried first.
_ENCODING_BY_MARK = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

_guessed_texts: ContextVar[set[str] | None] = ContextVar("guessed_texts", default=None)


def wide_encoding(head: bytes) -> str | None:
    """Return the UTF-16 or UTF-32 codec of a file that starts with `head`, else None."""
    for mark, encoding in _ENCODING_BY_MARK.items():
        if head.startswith(mark):
            return encoding
    even_bytes = head[0:512:2]
    odd_bytes = head[1:512:2]
    if _is_wide_ascii(low_bytes=even_bytes, high_bytes=odd_bytes):
        return "utf-16-le"
    if _is_wide_ascii(low_bytes=odd_bytes, high_bytes=even_bytes):
        return "utf-16-be"
    return None


def _is_wide_ascii(*, low_bytes: bytes, high_bytes: bytes) -> bool:
    mostly_zero = high_bytes.count(0) > 0.8 * len(high_bytes)
    return len(high_bytes) > 1 and mostly_zero and 0 not in low_bytes


@contextmanager
def recording_guesses() -> Iterator[set[str]]:
    """Collect in a set each text whose encoding this thread guesses during the block."""
    texts: set[str] = set()
    token = _guessed_texts.set(texts)
    try:
        yield texts
    finally:
        _guessed_texts.reset(token)


def decode_name(raw: bytes) -> str:
    """Decode bytes as UTF-8 where they are valid, else as Windows-1252, which is a guess."""
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        text = _decode_western(raw)
    guessed_texts = _guessed_texts.get()
    if guessed_texts is not None:
        guessed_texts.add(text)
    return text


def _decode_western(raw: bytes) -> str:
    try:
        return raw.decode("cp1252")
    except UnicodeDecodeError:
        # Windows-1252 leaves five bytes undefined.
        return raw.decode("latin-1")


def decode_text(raw: bytes, path: str | os.PathLike[str]) -> str:
    """Decode a whole text file. The result has LF line ends and no byte-order mark."""
    return _decode_file(raw, path).replace("\r\n", "\n").replace("\r", "\n")


def _decode_file(raw: bytes, path: str | os.PathLike[str]) -> str:
    encoding = wide_encoding(raw[:512])
    if encoding is None:
        return decode_name(raw.removeprefix(codecs.BOM_UTF8))
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        cause = say("the {encoding} text is damaged or cut short", encoding=encoding)
        raise SourceError(path, cause, say("byte {offset}", offset=error.start)) from None
