"""A `.mail` file as pages of words, so that a large one is never in memory as a whole."""

from __future__ import annotations

import codecs
import io
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from resuport.decoding import decode_name, decode_text, wide_encoding
from resuport.model.arrays import Indices, Names, Reals, no_indices
from resuport.records.scanning import ScanError, Words

LAST_COLUMN = 80
"""Where Code_Aster stops reading a line."""

_PAGE_BYTES = 1 << 19
_SEPARATORS_AS_BLANKS = bytes.maketrans(b"=,", b"  ")


class WordPage:
    """Some whole lines of a file, split into words.

    Words are numbered within the page, and lines within the file.

    - `lines` has the line of each word, and `leads` marks the first word of each line.
    - `overrun_lines` are those with a word that starts within column 80 and ends past it.
    - `outer_lines` are those with words that start past column 80. Only `whole_lines` keeps them.
    """

    def __init__(self, text: bytes, first_line: int, *, whole_lines: bool) -> None:
        self.text = text
        self.first_line = first_line
        self.overrun_lines = no_indices()
        self.outer_lines = no_indices()
        self._words = Words.of(text.translate(_SEPARATORS_AS_BLANKS))
        newlines = self._words.newlines
        counts = np.diff(np.searchsorted(self._words.starts, newlines), prepend=0)
        self.end_line = first_line + len(newlines) - 1
        self.lines = np.arange(first_line, self.end_line + 1, dtype=np.int32).repeat(counts)
        self._check_columns(whole_lines)
        self.leads = np.diff(self.lines, prepend=-1) != 0

    def __len__(self) -> int:
        return len(self.lines)

    def _check_columns(self, whole_lines: bool) -> None:
        words = self._words
        # The words' text has a margin before the first line.
        margin = int(words.newlines[-1]) - len(self.text)
        line_starts = np.append(margin, words.newlines[:-1] + 1)
        if (words.newlines - line_starts).max() <= LAST_COLUMN:
            return
        origins = self._characters_before(line_starts)[self.lines - self.first_line]
        outer = self._characters_before(words.starts) - origins >= LAST_COLUMN
        ends_outside = self._characters_before(words.ends) - origins > LAST_COLUMN
        self.overrun_lines = self.lines[ends_outside & ~outer]
        self.outer_lines = np.unique(self.lines[outer])
        if not whole_lines:
            self._words = replace(words, starts=words.starts[~outer], ends=words.ends[~outer])
            self.lines = self.lines[~outer]

    def _characters_before(self, offsets: Indices) -> Indices:
        if self.text.isascii():
            return offsets
        continuation_bytes = np.flatnonzero(self._words.text & 0xC0 == 0x80)
        return offsets - np.searchsorted(continuation_bytes, offsets)

    def word(self, rank: int) -> str:
        """One word."""
        words = self._words
        return words.text[words.starts[rank] : words.ends[rank]].tobytes().decode()

    def names(self, ranks: Indices | slice) -> Names:
        """Some words, as names."""
        try:
            return self._words.spelt(ranks)
        except ScanError as error:
            error.line += self.first_line
            raise

    def numbers(self, ranks: Indices) -> Reals:
        """Some words, as numbers."""
        try:
            return self._words.numbers(ranks)
        except ScanError as error:
            error.line += self.first_line
            raise

    def first_word_from(self, line: int) -> int:
        """The rank of the first word on that line or after it."""
        return int(self.lines.searchsorted(np.int32(line)))

    def closing_words(self) -> list[int]:
        """The ranks of each FIN and FINSF that starts a line."""
        words = self._words
        leads = np.flatnonzero(self.leads)
        starts = words.starts[leads]
        likely = leads[(words.ends[leads] - starts <= 5) & (words.text[starts] | 32 == ord("f"))]
        closing = np.isin(np.strings.upper(words.spelt(likely)), (b"FIN", b"FINSF"))
        ranks: list[int] = likely[closing].tolist()
        return ranks


def pages_of(path: Path, *, whole_lines: bool) -> Iterator[WordPage]:
    """The pages of a file in any encoding, with any line ends."""
    first_line = 0
    with path.open("rb") as file:
        stream = _narrow(file, path)
        while raw := stream.read(_PAGE_BYTES) + stream.readline():
            page = WordPage(_as_utf8_lines(raw), first_line, whole_lines=whole_lines)
            first_line = page.end_line
            yield page


def _narrow(file: BinaryIO, path: Path) -> BinaryIO:
    """Return the file after its byte-order mark. UTF-16 and UTF-32 are converted to UTF-8."""
    head = file.read(512)
    if wide_encoding(head):
        return io.BytesIO(decode_text(head + file.read(), path).encode())
    file.seek(len(head) - len(head.removeprefix(codecs.BOM_UTF8)))
    return file


def _as_utf8_lines(raw: bytes) -> bytes:
    if b"\r" in raw:
        raw = raw.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if raw.isascii():
        return raw
    return "\n".join(map(decode_name, raw.split(b"\n"))).encode()
