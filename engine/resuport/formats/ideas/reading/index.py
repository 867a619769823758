"""Finds the datasets of a universal file. Their content stays on disk until it is asked for."""

from __future__ import annotations

import codecs
import io
import mmap
import re
import zlib
from collections.abc import Container, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, NamedTuple, TypeAlias

from resuport.decoding import decode_name, decode_text, wide_encoding
from resuport.errors import SourceError
from resuport.messages import say
from resuport.records.scanning import ScanError

_Data: TypeAlias = mmap.mmap | bytes

_LINE_END = rb"[ \t\r\x1a\0]*+(?:%[^\n]*+)?(?=\n|\Z)"
_DELIMITER = re.compile(rb"\n(?P<indent>[ \t]*+)-1" + _LINE_END)
_FIRST_DELIMITER = re.compile(rb"(?:\xef\xbb\xbf)?[ \t]*-1" + _LINE_END)
_BINARY_CLOSING = re.compile(rb"[\r\n]* {0,4}-1" + _LINE_END)
_CLOSING_AFTER_DATA = re.compile(rb"    -1" + _LINE_END)
_NUMBER_LINE = re.compile(
    rb"\s*?\n[ \t]*(?P<number>\d{1,6})(?P<binary>[bB]?)(?![\d.])(?P<rest>[^\n]*)"
)
_DOUBLE_LINE_END = re.compile(rb"\r*\n\r*\n")
_DOUBLE_SPACED = re.compile(rb" *-1 *\r*\n\r*\n(?:[^\r\n]*+\r*\n\r*\n){4}")
_BLANKS = re.compile(rb"[\s\x1a\0]*+")
_RECORD_OF_NUMBERS = re.compile(rb"\n\s*\d+\s+\d+\s+\d+")
_PADDING = b" \t\r\n\x1a\0"
_STANDARD_INDENT = 4
_LABEL_COLUMNS = 10
_TAIL_BYTES = 1 << 12
_SUMMED_BYTES = 1 << 20
_MOST_BINARY_HEADER_LINES = 1000


@dataclass(frozen=True)
class Dataset:
    """A dataset's number, and the offsets of its records."""

    number: int
    start: int
    stop: int


class _Closing(NamedTuple):
    """Where the records of a dataset stop, and where its closing delimiter ends."""

    stop: int
    end: int


class Index:
    """The datasets of a file.

    - `free_texts` counts the passages of text between datasets.
    - `lacks_its_end` is true if the file stops inside a dataset.
    - `unclosed` is that dataset, if it has a number.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.datasets: list[Dataset] = []
        self.free_texts = 0
        self.lacks_its_end = False
        self.unclosed: Dataset | None = None
        self._status = path.stat()
        self._recoded: bytes | None = None
        self._lines_per_record = 1
        with (
            path.open("rb") as stream,
            mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as data,
        ):
            self._checksum = zlib.crc32(data)
            if _needs_recoding(data[:4096]):
                self._recoded = decode_text(data[:], path).encode()
            elif _DOUBLE_SPACED.match(data):
                self._recoded = _DOUBLE_LINE_END.sub(b"\n", data)
                self._lines_per_record = 2
            self._scan(self._recoded or data)

    def numbered(self, numbers: Container[int]) -> list[Dataset]:
        """The datasets that have one of these numbers, in file order."""
        return [dataset for dataset in self.datasets if dataset.number in numbers]

    def body(self, dataset: Dataset, most: int | None = None) -> bytes:
        """The records of a dataset, or at most their first `most` bytes."""
        with self._opened() as stream:
            stream.seek(dataset.start)
            return stream.read(min(dataset.stop - dataset.start, most or dataset.stop))

    def lines(self, dataset: Dataset) -> list[str]:
        """The records of a small dataset, as text."""
        return [decode_name(line).rstrip() for line in self.body(dataset).split(b"\n")]

    def is_unclosed(self, dataset: Dataset) -> bool:
        """Whether this is the last dataset of the file, and lacks its closing delimiter."""
        return self.unclosed is not None and dataset.stop == self.unclosed.stop

    def error(self, offset: int, cause: str, lines_on: int = 0) -> SourceError:
        """The error for the line that is `lines_on` lines after a byte offset."""
        before = lines_on
        with self._opened() as stream:
            while offset > 0 and (block := stream.read(min(offset, 1 << 22))):
                before += block.count(b"\n")
                offset -= len(block)
        line = 1 + before * self._lines_per_record
        return SourceError(self.path, cause, say("line {line}", line=line))

    @contextmanager
    def within(self, dataset: Dataset) -> Iterator[None]:
        """Turn a `ScanError` in a dataset into a `SourceError` with the line number in the file."""
        try:
            yield
        except ScanError as error:
            if self.unclosed and self.is_unclosed(dataset):
                raise self.cut_short_error(self.unclosed) from None
            cause = say("in dataset {number}, {cause}", number=dataset.number, cause=error.wording)
            raise self.error(dataset.start, cause, error.line) from None

    def _has_changed(self) -> bool:
        """Whether the content differs. If only the file's status has changed, its sum tells."""
        now = self.path.stat()
        if (now.st_size, now.st_mtime_ns) != (self._status.st_size, self._status.st_mtime_ns):
            return True
        if now.st_ctime_ns == self._status.st_ctime_ns:
            return False
        checksum = 0
        with self.path.open("rb") as stream:
            while piece := stream.read(_SUMMED_BYTES):
                checksum = zlib.crc32(piece, checksum)
        if checksum != self._checksum:
            return True
        self._status = now
        return False

    @contextmanager
    def _opened(self) -> Iterator[BinaryIO]:
        if self._recoded is not None:
            yield io.BytesIO(self._recoded)
            return
        try:
            if self._has_changed():
                cause = say("the file has changed since it was opened; open it again")
                raise SourceError(self.path, cause)
            with self.path.open("rb") as stream:
                yield stream
        except OSError as error:
            cause = say("the file can no longer be read: {reason}", reason=error.strerror)
            raise SourceError(self.path, cause) from None

    def _scan(self, data: _Data) -> None:
        first = _FIRST_DELIMITER.match(data) or _DELIMITER.search(data)
        if first is None:
            return
        if data[: first.start()].removeprefix(codecs.BOM_UTF8).strip():
            self.free_texts += 1
        at: int | None = first.end()
        just_closed = False
        while at is not None:
            head = _NUMBER_LINE.match(data, at)
            # Some writers let one delimiter both close a dataset and open the next.
            if head and (not just_closed or _is_number_only(head)):
                at = self._add_dataset(data, head)
                just_closed = True
            else:
                at = self._next_delimiter(data, at, just_closed)
                just_closed = False

    def _add_dataset(self, data: _Data, head: re.Match[bytes]) -> int | None:
        """Add the dataset that starts at `head`. Return the offset after its closing delimiter."""
        number = int(head["number"])
        start = head.end() + 1
        closing = self._closing(data, head)
        if closing is not None:
            self.datasets.append(Dataset(number, start, max(closing.stop, start)))
            return closing.end
        stop = _end_of_whole_lines(data, start)
        self.lacks_its_end = True
        self.unclosed = Dataset(number, start, stop or start)
        if stop is None or head["binary"]:
            raise self.cut_short_error(self.unclosed)
        self.datasets.append(self.unclosed)
        return None

    def cut_short_error(self, unclosed: Dataset) -> SourceError:
        """The error for a last dataset that stops within a record."""
        cause = say(
            "dataset {number} is never closed: the file is cut short, or is still being written",
            number=unclosed.number,
        )
        return self.error(unclosed.start - 1, cause)

    def _next_delimiter(self, data: _Data, at: int, just_closed: bool) -> int | None:
        """Skip text outside datasets. Return the offset after the next delimiter, if any."""
        delimiter = _DELIMITER.search(data, at)
        stop = len(data)
        if delimiter is not None:
            stop = delimiter.start()
        gap = data[at:stop].strip(_PADDING)
        if delimiter is None and gap in (b"", b"-") and (gap or not just_closed):
            self.lacks_its_end = True
            return None
        if delimiter is None and not just_closed:
            cause = say(
                "the file ends just after the start of a dataset: it is cut short, or is still "
                "being written"
            )
            raise self.error(at, cause)
        if not just_closed and _RECORD_OF_NUMBERS.search(gap):
            raise self.error(at + 1, say("a dataset has no number"))
        if gap:
            self.free_texts += 1
        if delimiter is None:
            return None
        return delimiter.end()

    def _closing(self, data: _Data, head: re.Match[bytes]) -> _Closing | None:
        if head["binary"]:
            return self._binary_closing(data, head)
        return _text_closing(data, head.end())

    def _binary_closing(self, data: _Data, head: re.Match[bytes]) -> _Closing | None:
        sizes = [int(size) for size in head["rest"].split()[2:4] if _is_size(size)]
        if len(sizes) < 2 or sizes[0] > _MOST_BINARY_HEADER_LINES:
            cause = say("the first line of a binary dataset does not give its size")
            raise self.error(head.end(), cause)
        line_count, byte_count = sizes
        at = head.end()
        for _ in range(line_count):
            at = data.find(b"\n", at + 1)
            if at < 0:
                return None
        stop = min(len(data), at + 1 + byte_count)
        # Some writers miscount their bytes.
        closing = _BINARY_CLOSING.match(data, stop) or _CLOSING_AFTER_DATA.search(data, at)
        if closing is None:
            return None
        return _Closing(closing.start(), closing.end())


def _needs_recoding(head: bytes) -> bool:
    """Whether the file is in a wide encoding, or ends its lines with CR alone."""
    return wide_encoding(head) is not None or (b"\r" in head and b"\n" not in head)


def _is_size(word: bytes) -> bool:
    return word.isdigit() and len(word) <= 12


def _is_number_only(head: re.Match[bytes]) -> bool:
    """Whether a line holds only a dataset number, and so cannot be a record."""
    return bool(head["binary"]) or not head["rest"].partition(b"%")[0].strip()


def _is_at_end(data: _Data, at: int) -> bool:
    blanks = _BLANKS.match(data, at)
    return blanks is not None and blanks.end() == len(data)


def _has_number_line(data: _Data, at: int) -> bool:
    head = _NUMBER_LINE.match(data, at)
    return head is not None and _is_number_only(head)


def _is_between_datasets(data: _Data, at: int) -> bool:
    """Whether there are only blanks from here to the next dataset, or to the end of the file."""
    if _is_at_end(data, at):
        return True
    opening = _DELIMITER.search(data, at, at + 1024)
    if opening is None or data[at : opening.start()].strip(_PADDING):
        return False
    return _has_number_line(data, opening.end())


def _text_closing(data: _Data, start: int) -> _Closing | None:
    """Find the end of the dataset whose records follow `start`.

    A -1 that is indented, or that ends a line of data, could be a value. It counts as the delimiter
    only if there is no other before the next dataset.
    """
    for delimiter in _DELIMITER.finditer(data, start):
        closing = _Closing(delimiter.start(), delimiter.end())
        if len(delimiter["indent"]) > _STANDARD_INDENT:
            if _is_between_datasets(data, delimiter.end()):
                return closing
        elif _has_number_line(data, delimiter.end()):
            return _closing_after_data(data, start, delimiter.start()) or closing
        else:
            return closing
    return _closing_after_data(data, start, len(data))


def _end_of_whole_lines(data: _Data, start: int) -> int | None:
    """The offset where the records of an unclosed dataset stop; None if a number may be cut.

    A last line with no line end is complete only if it fills the columns of labels, or has the same
    columns as an earlier line.
    """
    first = max(start, len(data) - _TAIL_BYTES)
    tail = data[first:].rstrip(b"\x1a\0")
    text = tail.rstrip()
    if not text:
        return None
    *earlier, last = text.split(b"\n")
    is_ended = b"\n" in tail[len(text) :]
    ends = (word.end() for word in re.finditer(rb"\S+", last))
    has_labels = b"." not in text and not any(end % _LABEL_COLUMNS for end in ends)
    if is_ended or has_labels or _column_pattern(last) in map(_column_pattern, earlier):
        return first + len(text)
    return None


def _column_pattern(line: bytes) -> bytes:
    """The line with every digit replaced by 0, and every sign by a blank."""
    return re.sub(rb"[-+]", b" ", re.sub(rb"\d", b"0", line)).rstrip()


def _closing_after_data(data: _Data, start: int, stop: int) -> _Closing | None:
    """Find a delimiter that ends the last line of data before `stop`."""
    first = max(start, stop - 256)
    tail = data[first:stop].rstrip(_PADDING)
    if not tail.endswith(b"    -1"):
        return None
    end = first + len(tail)
    return _Closing(end - len(b"    -1"), end)
