"""Where each dataset of a universal file lies. Bodies stay on disk until they are asked for."""

from __future__ import annotations

import codecs
import io
import mmap
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from resuport.decoding import decode_name, decode_text, wide_encoding
from resuport.errors import SourceError
from resuport.records.scanning import Numbers, ScanError

_DELIMITER = re.compile(rb"\n {0,4}-1[ \t\r]*(?=\n|\Z)")
_FIRST_DELIMITER = re.compile(rb"(?:\xef\xbb\xbf)? {0,4}-1[ \t\r]*(?=\n|\Z)")
_NUMBER = re.compile(rb"\s*?\n[ \t]*(\d{1,6})([bB]?)(?![\d.])([^\n]*)")
_CLOSING = re.compile(rb"[\r\n]* {0,4}-1[ \t\r]*(?=\n|\Z)")
_CUT_SHORT = "the file is cut short, or is still being written"


@dataclass(frozen=True)
class Dataset:
    """`start` and `stop` are the offsets of its records."""

    number: int
    start: int
    stop: int


class Index:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.datasets: list[Dataset] = []
        self.free_texts = 0
        self._stamp = self._current_stamp()
        self._recoded: bytes | None = None
        with (
            path.open("rb") as stream,
            mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as data,
        ):
            head = data[:4096]
            if (
                wide_encoding(head)
                or (b"\r" in head and b"\n" not in head)
                or re.search(rb"(?m)^\t+ *-1\s*$", head)
            ):
                self._recoded = re.sub(
                    r"(?m)^\t+ *-1", "    -1", decode_text(data[:], path)
                ).encode()
            self._scan(data if self._recoded is None else self._recoded)

    def _current_stamp(self) -> tuple[int, int]:
        status = self.path.stat()
        return status.st_size, status.st_mtime_ns

    def _scan(self, data: mmap.mmap | bytes) -> None:
        delimiter = _FIRST_DELIMITER.match(data) or _DELIMITER.search(data)
        self.free_texts += bool(
            delimiter and data[: delimiter.start()].removeprefix(codecs.BOM_UTF8).strip()
        )
        opening = True
        while delimiter:
            at = delimiter.end()
            head = _NUMBER.match(data, at)
            # Some writers let one delimiter both close a dataset and open the next.
            if head and (opening or head[2] or not head[3].partition(b"%")[0].strip()):
                delimiter = (
                    self._skip_binary(data, head)
                    if head[2]
                    else _DELIMITER.search(data, head.end())
                )
                if delimiter is None:
                    raise self.error(
                        head.end(), f"dataset {int(head[1])} is never closed: {_CUT_SHORT}"
                    )
                self.datasets.append(
                    Dataset(int(head[1]), head.end() + 1, max(delimiter.start(), head.end() + 1))
                )
                opening = False
                continue
            delimiter = _DELIMITER.search(data, at)
            gap = data[at : delimiter.start() if delimiter else len(data)].strip(b" \t\r\n\x1a")
            if delimiter is None and (opening or gap == b"-"):
                raise self.error(at, f"a dataset is opened but is not there: {_CUT_SHORT}")
            if gap and opening and re.search(rb"\n\s*\d+\s+\d+\s+\d+", gap):
                raise self.error(at + 1, "a dataset has no number")
            self.free_texts += bool(gap)
            opening = True

    def _skip_binary(
        self, data: mmap.mmap | bytes, head: re.Match[bytes]
    ) -> re.Match[bytes] | None:
        sizes = head[3].split()[2:4]
        if (
            len(sizes) < 2
            or not all(size.isdigit() and len(size) < 13 for size in sizes)
            or int(sizes[0]) > 1000
        ):
            raise self.error(
                head.end(), "the first line of a binary dataset does not give its size"
            )
        at = head.end()
        for _ in range(int(sizes[0])):
            if (at := data.find(b"\n", at + 1)) < 0:
                return None
        end = min(len(data), at + 1 + int(sizes[1]))
        # Some writers miscount their bytes.
        return _CLOSING.match(data, end) or re.compile(rb"    -1[ \t\r]*(?=\n|\Z)").search(data, at)

    @contextmanager
    def _opened(self) -> Iterator[BinaryIO]:
        try:
            if self._recoded is None and self._current_stamp() != self._stamp:
                raise SourceError(
                    self.path, "the file has changed since it was opened; open it again"
                )
            with (
                self.path.open("rb")
                if self._recoded is None
                else io.BytesIO(self._recoded) as stream
            ):
                yield stream
        except OSError as error:
            raise SourceError(
                self.path, f"the file can no longer be read: {error.strerror}"
            ) from None

    def body(self, dataset: Dataset, most: int | None = None) -> bytes:
        with self._opened() as stream:
            stream.seek(dataset.start)
            return stream.read(min(dataset.stop - dataset.start, most or dataset.stop))

    def lines(self, dataset: Dataset) -> list[str]:
        return [decode_name(line).rstrip() for line in self.body(dataset).split(b"\n")]

    def error(self, offset: int, cause: str, lines_on: int = 0) -> SourceError:
        line = 1 + lines_on
        with self._opened() as stream:
            while offset > 0 and (block := stream.read(min(offset, 1 << 22))):
                line, offset = line + block.count(b"\n"), offset - len(block)
        return SourceError(self.path, cause, f"line {line}")

    @contextmanager
    def within(self, dataset: Dataset) -> Iterator[None]:
        """Give the file's own line number to a fault found in a dataset."""
        try:
            yield
        except ScanError as error:
            raise self.error(
                dataset.start, f"in dataset {dataset.number}, {error}", error.line
            ) from None


def numbers_on(line: str, number: int, least: int) -> list[float]:
    """The finite numbers of one header line."""
    try:
        values: list[float] = Numbers.of(line.encode()).values.tolist()
    except ScanError as error:
        raise ScanError(number, str(error)) from None
    if len(values) < least:
        raise ScanError(number, f"this line needs at least {least} numbers")
    return values


def integers_on(line: str, number: int, least: int) -> list[int]:
    words = line.partition("%")[0].split()
    plain = len(words) >= least and all(re.fullmatch(r"-?[0-9]{1,10}", word) for word in words)
    values = [float(word) for word in words] if plain else numbers_on(line, number, least)
    if not all(abs(value) < 1e15 and value == int(value) for value in values):
        raise ScanError(number, "whole numbers are expected on this line")
    return [int(value) for value in values]
