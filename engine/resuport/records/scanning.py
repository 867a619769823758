"""Text read back as arrays: its words, their lines, and the numbers that they spell."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from resuport.model.arrays import Indices, Mask, Names, Reals, Values
from resuport.records.decimals import nearest_quotient
from resuport.records.words import BLANK, Bytes

_BLOCK_BYTES = 1 << 19
_LONGEST_WORD = 80
_LETTERLESS = re.compile(rb"(?<=[0-9.])(?=[-+]\d+$)")
_ZEROS = np.uint64(0x3030303030303030)
_HIGH_HALVES = np.uint64(0xF0F0F0F0F0F0F0F0)
_LAST_BYTES = np.array(
    [(2**64 - 1) >> (8 * (8 - count)) << (8 * (8 - count)) for count in range(9)], np.uint64
)
_TENS = 10 ** np.arange(18, dtype=np.int64)
_EXACT_POWERS = np.array([float(10**power) for power in range(23)])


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
            solid &= np.repeat(
                np.arange(len(edges) + 1) % 2 == 0, np.diff(edges, prepend=0, append=len(text))
            )
        edges = np.flatnonzero(solid[1:] != solid[:-1]) + 1
        starts, ends = edges[::2], edges[1::2]
        if numbers and len(cuts := _joins(text, solid, starts, ends)):
            starts, ends = (
                np.sort(np.concatenate([starts, cuts])),
                np.sort(np.concatenate([ends, cuts])),
            )
        return cls(text, starts, ends, newlines)

    def line_of(self, word: int) -> int:
        return int(np.searchsorted(self.newlines, self.starts[word]))

    def spelt(self, chosen: Indices | slice) -> Names:
        starts, lengths = self.starts[chosen], self.ends[chosen] - self.starts[chosen]
        width = int(lengths.max(initial=1))
        if width > _LONGEST_WORD:
            raise ScanError(
                int(np.searchsorted(self.newlines, starts[lengths.argmax()])),
                "a word is far too long",
            )
        table = _windows(self.text, f"S{width}")[starts]
        table[:, None].view(np.uint8)[np.arange(width) >= lengths[:, None]] = 0
        return table

    def numbers(self, chosen: Indices | slice) -> Reals:
        starts, ends = self.starts[chosen], self.ends[chosen]
        short, values = ends - starts <= 8, np.empty(len(starts))
        tried = slice(None) if short.all() else np.flatnonzero(short)
        values[tried], short[tried] = _digits(self.text, ends[tried], ends[tried] - starts[tried])
        rest = np.flatnonzero(~short)
        values[rest], done = _usual_reals(self.text, starts[rest], ends[rest])
        if len(rest := rest[~done]):
            words = (
                np.arange(*chosen.indices(len(self.starts)))[rest]
                if isinstance(chosen, slice)
                else chosen[rest]
            )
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
    unsigned = points[_is_digit(text[points - 2])] - 1
    unsigned = unsigned[np.isin(text[unsigned - 4] | 32, (ord("d"), ord("e")))]
    unsigned = unsigned[np.isin(text[unsigned - 3], (ord("+"), ord("-")))]
    # Labels of ten digits fill their columns.
    long = np.flatnonzero(ends - starts > 10)
    long = long[
        _is_digit(text[starts[long] + 1])
        & _is_digit(text[starts[long] + 2])
        & _is_digit(text[ends[long] - 4])
    ]
    tens = [
        cut
        for start, end in zip(starts[long].tolist(), ends[long].tolist(), strict=True)
        if _is_digit(text[start:end]).all()
        for cut in range(end - 10, start, -10)
    ]
    return np.concatenate([signed, unsigned, np.array(tens, np.int64)])


def _digits(text: Bytes, ends: Indices, counts: Indices | int) -> tuple[NDArray[np.int64], Mask]:
    """The numbers spelt by up to eight characters before `ends`, all at once in one word; and which were digits."""
    words: NDArray[np.uint64] = _windows(text, "<u8")[ends - 8]
    words ^= _ZEROS
    words &= _LAST_BYTES.take(counts, mode="clip")
    spare = words + np.uint64(0x0606060606060606)
    spare |= words
    spare &= _HIGH_HALVES
    # Each round joins neighbours: digits into pairs, pairs into fours, fours into the whole.
    for shift, mask in ((8, 0x00FF00FF00FF00FF), (16, 0x0000FFFF0000FFFF), (32, 0xFFFFFFFF)):
        words *= np.uint64((10 ** (shift // 8) << shift) + 1)
        words >>= np.uint64(shift)
        words &= np.uint64(mask)
    return words.view(np.int64), (spare == 0) & (counts <= 8)


def _usual_reals(text: Bytes, starts: Indices, ends: Indices) -> tuple[Reals, Mask]:
    """Numbers like `-1.23456E+07`, as an integer scaled by an exact power of ten; and which were such numbers."""
    negative = text[starts] == ord("-")
    first = starts + negative
    lead, letter, sign, decimals = (
        text[first],
        text[ends - 4] | 32,
        text[ends - 3],
        ends - first - 6,
    )
    exponent, valid = _digits(text, ends, 2)
    valid &= (decimals > 0) & (decimals < 18) & _is_digit(lead) & (text[first + 1] == ord("."))
    valid &= ((letter == ord("e")) | (letter == ord("d"))) & (
        (sign == ord("+")) | (sign == ord("-"))
    )
    whole = (lead - np.int64(ord("0"))) * _TENS.take(decimals, mode="clip")
    for place in range(0, min(17, decimals.max(initial=0)), 8):
        digits, sound = _digits(text, ends - 4 - place, np.clip(decimals - place, 0, 8))
        whole += digits * 10**place
        valid &= sound
    power = np.where(sign == ord("-"), -exponent, exponent) - decimals
    scale = _EXACT_POWERS.take(np.abs(power), mode="clip")
    valid &= np.abs(power) < len(_EXACT_POWERS)
    # With both factors exact, one operation rounds correctly.
    sizes = np.where(power < 0, whole / scale, whole * scale)
    if len(long := np.flatnonzero(valid & (whole > 2**53))):
        sizes[long], sure = nearest_quotient(whole[long], scale[long])
        valid[long] = sure & (power[long] <= 0)
    return np.where(negative, -sizes, sizes), valid


@dataclass(frozen=True)
class Numbers:
    """All the numbers of a text. Of each line that has some: its number, and the rank of its first (then the total)."""

    values: Reals
    lines: Indices
    firsts: Indices

    @classmethod
    def of(cls, raw: bytes) -> Numbers:
        # No number takes under two bytes. Pages of this array that are never filled cost nothing.
        values, counts, start, done = np.empty(len(raw) // 2 + 1), [np.empty(0, np.int64)], 0, 0
        while start < len(raw):
            stop = raw.find(b"\n", start + _BLOCK_BYTES)
            stop = len(raw) if stop < 0 else stop
            words = Words.of(raw[start:stop], numbers=True)
            try:
                values[done : done + len(words.starts)] = words.numbers(slice(None))
            except ScanError as error:
                raise ScanError(raw.count(b"\n", 0, start) + error.line, str(error)) from None
            counts.append(np.diff(np.searchsorted(words.starts, words.newlines), prepend=0))
            start, done = stop + 1, done + len(words.starts)
        per_line = np.concatenate(counts)
        lines = np.flatnonzero(per_line)
        return cls(values[:done], lines, np.append(0, np.cumsum(per_line[lines])))

    @property
    def counts(self) -> Indices:
        return np.diff(self.firsts)

    def integers(self, ranks: Indices) -> Indices:
        values = self.values[ranks]
        if not (whole := (np.abs(values) < 1e15) & (values == np.rint(values))).all():
            rank = int(ranks.ravel()[np.argmin(whole)])
            raise ScanError(
                self.line_of(rank), f"a whole number is expected, not {self.values[rank]}"
            )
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
        if count and lengths[0]:
            # Most datasets have records of one length.
            every = max(1, int(np.searchsorted(self.firsts, ends[0])))
            if count % every == 0 and np.array_equal(ends[::every], self.firsts[every::every]):
                return np.arange(0, count, every)
        following = np.searchsorted(self.firsts, ends)
        sound = (lengths > 0) & (self.firsts.take(following, mode="clip") == ends)
        jumps = np.append(np.where(sound, following, count), count)
        # Each round doubles both the known records and the reach of a jump.
        heads: Indices = np.zeros(1, np.int64)
        while heads[-1] < count:
            heads, jumps = np.concatenate([heads, jumps[heads]]), jumps[jumps]
        heads = heads[heads < count]
        if not sound[heads].all():
            line = int(self.lines[heads[np.argmin(sound[heads])]])
            raise ScanError(
                line, f"the record of {what} has too few or too many numbers here or just before"
            )
        return heads
