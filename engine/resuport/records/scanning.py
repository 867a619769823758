"""Text read back as arrays: its words, their lines, and the numbers that they spell."""

from __future__ import annotations

import os
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from resuport.model.arrays import Indices, Mask, Names, Reals, Values
from resuport.records.words import BLANK, Bytes

_BLOCK_BYTES = 1 << 19
_LONGEST_WORD = 80
_LETTERLESS = re.compile(rb"(?<=[0-9.])(?=[-+]\d+$)")
_ZEROS = np.uint64(0x3030303030303030)
_HIGH_HALVES = np.uint64(0xF0F0F0F0F0F0F0F0)
_LAST_BYTES = np.array([(2**64 - 1) >> (8 * (8 - count)) << (8 * (8 - count)) for count in range(9)], np.uint64)
_EXACT_POWERS = 10.0 ** np.arange(23)


class ScanError(Exception):
    """`line` counts from 0 in the scanned text."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


@dataclass(frozen=True)
class Words:
    """`text` has blank margins, so that a word can be fetched with the bytes around it."""

    text: Bytes
    starts: Indices
    ends: Indices
    newlines: Indices

    @classmethod
    def of(cls, raw: bytes, *, numbers: bool = False) -> Words:
        """Split at blanks, leaving out comments from `%` on. Numbers that fill their columns may also touch."""
        text = np.frombuffer(b" " * 24 + raw + b"\n" + b" " * _LONGEST_WORD, np.uint8)
        solid, newlines = text > BLANK, np.flatnonzero(text == ord("\n"))
        if b"%" in raw:
            marks = np.flatnonzero(text == ord("%"))
            lines, firsts = np.unique(np.searchsorted(newlines, marks), return_index=True)
            edges = np.column_stack([marks[firsts], newlines[lines]]).ravel()
            solid &= np.repeat(np.arange(len(edges) + 1) % 2 == 0, np.diff(edges, prepend=0, append=len(text)))
        edges = np.flatnonzero(solid[1:] != solid[:-1]) + 1
        starts, ends = edges[::2], edges[1::2]
        if numbers and len(cuts := _joins(text, solid, starts, ends)):
            starts, ends = np.sort(np.concatenate([starts, cuts])), np.sort(np.concatenate([ends, cuts]))
        return cls(text, starts, ends, newlines)

    def line_of(self, word: int) -> int:
        return int(np.searchsorted(self.newlines, self.starts[word]))

    def spelt(self, chosen: Indices | slice) -> Names:
        starts, lengths = self.starts[chosen], self.ends[chosen] - self.starts[chosen]
        width = int(lengths.max(initial=1))
        if width > _LONGEST_WORD:
            raise ScanError(int(np.searchsorted(self.newlines, starts[lengths.argmax()])), "a word is far too long")
        table = _windows(self.text, f"S{width}")[starts]
        table[:, None].view(np.uint8)[np.arange(width) >= lengths[:, None]] = 0
        return table

    def numbers(self, chosen: Indices | slice) -> Reals:
        starts, ends = self.starts[chosen], self.ends[chosen]
        whole, done = _digits(self.text, ends, ends - starts)
        values = whole.astype(np.float64)
        rest = np.flatnonzero(~done)
        values[rest], done = _short_reals(self.text, starts[rest], ends[rest])
        if len(rest := rest[~done]):
            words = np.arange(*chosen.indices(len(self.starts)))[rest] if isinstance(chosen, slice) else chosen[rest]
            values[rest] = self._any_reals(words)
        return values

    def _any_reals(self, words: Indices) -> Reals:
        table = self.spelt(words)
        letters = table.view(np.uint8)
        letters[(letters | 32) == ord("d")] = ord("E")
        letters[letters == ord("_")] = ord("?")
        try:
            with np.errstate(over="ignore"):
                return table.astype(np.float64)
        except ValueError:
            values = np.empty(len(words))
        for rank, word in enumerate(table.tolist()):
            try:
                values[rank] = float(_LETTERLESS.sub(b"E", word))
            except ValueError:
                shown = self.spelt(words[rank : rank + 1])[0].decode("utf-8", "replace")
                raise ScanError(self.line_of(words[rank]), f"{shown!r} is not a number") from None
        return values


def _windows(text: Bytes, dtype: str) -> Values:
    """An item starting at every byte."""
    return np.ndarray((len(text) - np.dtype(dtype).itemsize + 1,), dtype, text, strides=(1,))


def _is_digit(letters: Bytes) -> Mask:
    digits: Mask = letters - np.uint8(ord("0")) < 10
    return digits


def _joins(text: Bytes, solid: Mask, starts: Indices, ends: Indices) -> Indices:
    """Where a number starts with no blank before it."""
    points = np.flatnonzero(text == ord("."))
    points = points[solid[points]]
    sign = np.where(text[points - 1] == ord("-"), points - 1, points - 2)
    signed = sign[(text[sign] == ord("-")) & _is_digit(text[sign - 1])]
    unsigned = points[_is_digit(text[points - 2]) & np.isin(text[points - 5] | 32, (ord("d"), ord("e")))] - 1
    unsigned = unsigned[np.isin(text[unsigned - 3], (ord("+"), ord("-")))]
    # Labels of ten digits fill their columns.
    long = np.flatnonzero(ends - starts > 10)
    long = long[_is_digit(text[starts[long] + 1]) & _is_digit(text[starts[long] + 2]) & _is_digit(text[ends[long] - 4])]
    tens = [
        cut
        for start, end in zip(starts[long].tolist(), ends[long].tolist(), strict=True)
        if _is_digit(text[start:end]).all()
        for cut in range(end - 10, start, -10)
    ]
    return np.concatenate([signed, unsigned, np.array(tens, np.int64)])


def _digits(text: Bytes, ends: Indices, counts: Indices | int) -> tuple[NDArray[np.uint64], Mask]:
    """The numbers spelt by up to eight characters before `ends`, all at once in one word; and which were digits."""
    words = _windows(text, "<u8")[ends - 8].astype(np.uint64, copy=False) ^ _ZEROS
    words &= _LAST_BYTES.take(counts, mode="clip")
    valid = ((words | (words + np.uint64(0x0606060606060606))) & _HIGH_HALVES == 0) & (counts <= 8)
    for shift, mask in ((8, 0x00FF00FF00FF00FF), (16, 0x0000FFFF0000FFFF), (32, 0xFFFFFFFF)):
        words = (words * np.uint64(10 ** (shift // 8)) + (words >> np.uint64(shift))) & np.uint64(mask)
    return words, valid


def _short_reals(text: Bytes, starts: Indices, ends: Indices) -> tuple[Reals, Mask]:
    """Numbers like `-1.23456E+07`. One exact integer, scaled by one exact power of ten, is rounded correctly."""
    negative = text[starts] == ord("-")
    first = starts + negative
    decimals = ends - first - 6
    fraction, valid = _digits(text, ends - 4, np.maximum(decimals, 0))
    exponent, two_digits = _digits(text, ends, 2)
    letter, sign = text[ends - 4] | 32, text[ends - 3]
    power = np.where(sign == ord("-"), -1, 1) * exponent.astype(np.int64) - decimals
    valid &= two_digits & (decimals > 0) & _is_digit(text[first]) & (text[first + 1] == ord(".")) & (np.abs(power) < 23)
    valid &= ((letter == ord("e")) | (letter == ord("d"))) & ((sign == ord("+")) | (sign == ord("-")))
    whole = (text[first] - 48.0) * _EXACT_POWERS.take(decimals, mode="clip") + fraction
    scale = _EXACT_POWERS.take(np.abs(power), mode="clip")
    sizes = np.where(power < 0, whole / scale, whole * scale)
    return np.where(negative, -sizes, sizes), valid


@dataclass(frozen=True)
class Numbers:
    """All the numbers of a text. Of each line that has some: its number, and the rank of its first (then the total)."""

    values: Reals
    lines: Indices
    firsts: Indices

    @classmethod
    def of(cls, raw: bytes) -> Numbers:
        cuts = [-1]
        while cuts[-1] < len(raw):
            cuts.append(len(raw) if (cut := raw.find(b"\n", cuts[-1] + _BLOCK_BYTES)) < 0 else cut)

        def scan(after: int, stop: int) -> tuple[Reals, Indices]:
            words = Words.of(raw[after + 1 : stop], numbers=True)
            try:
                return words.numbers(slice(None)), np.diff(np.searchsorted(words.starts, words.newlines), prepend=0)
            except ScanError as error:
                raise ScanError(raw.count(b"\n", 0, after + 1) + error.line, str(error)) from None

        if len(cuts) == 2:
            values, counts = zip(scan(*cuts), strict=True)
        else:
            # numpy lets go of the interpreter, so blocks are scanned side by side.
            with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
                values, counts = zip(*pool.map(scan, cuts, cuts[1:]), strict=True)
        per_line = np.concatenate(counts)
        lines = np.flatnonzero(per_line)
        return cls(np.concatenate(values), lines, np.append(0, np.cumsum(per_line[lines])))

    @property
    def counts(self) -> Indices:
        return np.diff(self.firsts)

    def integers(self, ranks: Indices) -> Indices:
        values = self.values[ranks]
        if not (whole := (np.abs(values) < 1e15) & (values == np.rint(values))).all():
            rank = int(ranks.ravel()[np.argmin(whole)])
            raise ScanError(self.line_of(rank), f"a whole number is expected, not {self.values[rank]}")
        return values.astype(np.int64)

    def line_of(self, rank: int) -> int:
        return int(self.lines[np.searchsorted(self.firsts, rank, side="right") - 1])

    def field(self, column: int, default: int = 0) -> Indices:
        """Each line's number in one column, as if the line opened a record: `default` where it has no plain one."""
        values = self.values.take(self.firsts[:-1] + column, mode="clip")
        plain = (self.counts > column) & (values >= 0) & (values < 1e6)
        return np.where(plain, values, default).astype(np.int64)

    def records(self, lengths: Indices, what: str) -> Indices:
        """The lines that open records, given how many numbers a record would have if each line opened one.

        A length of 0 marks a line that cannot open a record. Each record must end at the end of a line.
        """
        count = len(self.lines)
        ends = self.firsts[:-1] + lengths
        following = np.searchsorted(self.firsts, ends)
        sound = (lengths > 0) & (self.firsts.take(following, mode="clip") == ends)
        jumps = np.append(np.where(sound, following, count), count)
        heads: Indices = np.arange(0, count, jumps[0] or 1)
        if not np.array_equal(jumps[heads], np.append(heads, count)[1:]):
            # Records differ in length. Each round doubles both the known records and the reach of a jump.
            heads = heads[:1]
            while heads[-1] < count:
                heads, jumps = np.concatenate([heads, jumps[heads]]), jumps[jumps]
            heads = heads[heads < count]
        if not sound[heads].all():
            line = int(self.lines[heads[np.argmin(sound[heads])]])
            raise ScanError(line, f"the record of {what} has too few or too many numbers here or just before")
        return heads
