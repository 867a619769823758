"""Splits text into words and lines, and parses its numbers, a whole array at a time."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from resuport.messages import say
from resuport.model.arrays import Indices, Mask, Names, Reals
from resuport.records.parsing import short_integers, touching_starts, usual_reals
from resuport.records.words import BLANK, Bytes, windows

_BLOCK_BYTES = 1 << 19
_LEFT_MARGIN = 24
_LONGEST_WORD = 80
_LETTERLESS_EXPONENT = re.compile(rb"(?<=[0-9.])(?=[-+]\d+$)")


class ScanError(Exception):
    """An error in a scanned text. `line` counts from 0 in that text; `wording` is the cause."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line
        self.wording = cause


@dataclass(frozen=True)
class Words:
    """The offsets of the words and line ends of a text.

    `text` has blank margins, so that a word can be fetched with the bytes around it.
    """

    text: Bytes
    starts: Indices
    ends: Indices
    newlines: Indices

    @classmethod
    def of(cls, raw: bytes, *, numbers: bool = False) -> Words:
        """Split at blanks, leaving out comments from `%` on.

        With `numbers`, also split numbers that fill their columns and so touch.
        """
        text = np.frombuffer(b" " * _LEFT_MARGIN + raw + b"\n" + b" " * _LONGEST_WORD, np.uint8)
        solid = text > BLANK
        newlines = np.flatnonzero(text == ord("\n"))
        if b"%" in raw:
            solid &= _outside_comments(text, newlines)
        edges = np.flatnonzero(solid[1:] != solid[:-1]) + 1
        starts = edges[::2]
        ends = edges[1::2]
        if numbers:
            cuts = touching_starts(text, solid, starts, ends)
            if len(cuts):
                starts = np.sort(np.concatenate([starts, cuts]))
                ends = np.sort(np.concatenate([ends, cuts]))
        return cls(text, starts, ends, newlines)

    def line_of(self, word: int) -> int:
        """The line, from 0, of the word of this rank."""
        return int(np.searchsorted(self.newlines, self.starts[word]))

    def spelt(self, chosen: Indices | slice) -> Names:
        """The text of some words."""
        starts = self.starts[chosen]
        lengths = self.ends[chosen] - starts
        width = int(lengths.max(initial=1))
        if width > _LONGEST_WORD:
            line = int(np.searchsorted(self.newlines, starts[lengths.argmax()]))
            raise ScanError(line, say("a word is too long to be a number or a name"))
        table: Names = windows(self.text, f"S{width}")[starts]
        table[:, None].view(np.uint8)[np.arange(width) >= lengths[:, None]] = 0
        return table

    def numbers(self, chosen: Indices | slice) -> Reals:
        """Parse some words as numbers: short integers first, then common reals, then any others."""
        starts = self.starts[chosen]
        ends = self.ends[chosen]
        values = np.empty(len(starts))
        done = ends - starts <= 8
        short: Indices | slice = slice(None)
        if not done.all():
            short = np.flatnonzero(done)
        lengths = ends[short] - starts[short]
        values[short], done[short] = short_integers(self.text, ends[short], lengths)
        rest = np.flatnonzero(~done)
        values[rest], usual = usual_reals(self.text, starts[rest], ends[rest])
        rest = rest[~usual]
        if len(rest):
            values[rest] = self._any_reals(self._ranks(chosen)[rest])
        return values

    def _ranks(self, chosen: Indices | slice) -> Indices:
        if isinstance(chosen, slice):
            return np.arange(*chosen.indices(len(self.starts)))
        return chosen

    def _any_reals(self, words: Indices) -> Reals:
        table = self.spelt(words)
        letters = table.view(np.uint8)
        letters[(letters | 32) == ord("d")] = ord("E")
        # Python would take 1_0 for ten.
        letters[letters == ord("_")] = ord("?")
        try:
            with np.errstate(over="ignore"):
                return table.astype(np.float64)
        except ValueError:
            values = np.empty(len(words))
        for rank, word in enumerate(table.tolist()):
            try:
                values[rank] = float(_LETTERLESS_EXPONENT.sub(b"E", word))
            except ValueError:
                shown = self.spelt(words[rank : rank + 1])[0].decode("utf-8", "replace")
                cause = say("{word!r} is not a number", word=shown)
                raise ScanError(self.line_of(words[rank]), cause) from None
        return values


def _outside_comments(text: Bytes, newlines: Indices) -> Mask:
    marks = np.flatnonzero(text == ord("%"))
    lines, first_marks = np.unique(np.searchsorted(newlines, marks), return_index=True)
    edges = np.column_stack([marks[first_marks], newlines[lines]]).ravel()
    lengths = np.diff(edges, prepend=0, append=len(text))
    return np.repeat(np.arange(len(lengths)) % 2 == 0, lengths)


@dataclass(frozen=True)
class Numbers:
    """All the numbers of a text, and the lines that they are on.

    `lines` has the line number of each line that holds numbers. `firsts` has the rank in `values`
    of the first number of each such line, and ends with the total count.
    """

    values: Reals
    lines: Indices
    firsts: Indices

    @classmethod
    def of(cls, raw: bytes) -> Numbers:
        """Read a text that holds only numbers and comments."""
        # A number takes at least two bytes. The unused part of this array takes no memory.
        values = np.empty(len(raw) // 2 + 1)
        counts = [np.empty(0, np.int64)]
        start = 0
        done = 0
        while start < len(raw):
            stop = raw.find(b"\n", start + _BLOCK_BYTES)
            if stop < 0:
                stop = len(raw)
            words = Words.of(raw[start:stop], numbers=True)
            try:
                values[done : done + len(words.starts)] = words.numbers(slice(None))
            except ScanError as error:
                raise ScanError(raw.count(b"\n", 0, start) + error.line, error.wording) from None
            counts.append(np.diff(np.searchsorted(words.starts, words.newlines), prepend=0))
            start = stop + 1
            done += len(words.starts)
        per_line = np.concatenate(counts)
        lines = np.flatnonzero(per_line)
        return cls(values[:done], lines, np.append(0, np.cumsum(per_line[lines])))

    @classmethod
    def of_table(cls, table: Reals, lines: Indices, first_count: int) -> Numbers:
        """Make a record of two lines from each row. The first line has `first_count` numbers."""
        starts = np.arange(len(table)) * table.shape[1]
        firsts = np.column_stack([starts, starts + first_count]).ravel()
        return cls(table.ravel(), lines, np.append(firsts, table.size))

    @property
    def counts(self) -> Indices:
        """How many numbers each line has."""
        return np.diff(self.firsts)

    def integers(self, ranks: Indices) -> Indices:
        """The numbers of these ranks, which must be whole."""
        values = self.values[ranks]
        whole = (np.abs(values) < 1e15) & (values == np.rint(values))
        if not whole.all():
            rank = int(ranks.ravel()[np.argmin(whole)])
            cause = say("a whole number is expected, not {value}", value=float(self.values[rank]))
            raise ScanError(self.line_of(rank), cause)
        return values.astype(np.int64)

    def line_of(self, rank: int) -> int:
        """The line, from 0, of the number of this rank."""
        return int(self.lines[np.searchsorted(self.firsts, rank, side="right") - 1])

    def field(self, column: int, default: int = 0) -> Indices:
        """The integer in one column of each line; `default` if it is missing or out of range."""
        values = self.values.take(self.firsts[:-1] + column, mode="clip")
        plain = (self.counts > column) & (values >= 0) & (values < 1e6)
        return np.where(plain, values, default).astype(np.int64)

    def records(self, lengths: Indices, fault: str) -> Indices:
        """Find the first line of each record.

        `lengths` gives, for each line, the count of numbers in a record that starts there, or 0 if
        none can. A record that stops in the middle of a line is an error, with `fault` as its
        cause.
        """
        count = len(self.lines)
        ends = self.firsts[:-1] + lengths
        if count and lengths[0]:
            # Most datasets have records of one length.
            every = max(1, int(np.searchsorted(self.firsts, ends[0])))
            if count % every == 0 and np.array_equal(ends[::every], self.firsts[every::every]):
                return np.arange(0, count, every)
        following = np.searchsorted(self.firsts, ends)
        is_valid = (lengths > 0) & (self.firsts.take(following, mode="clip") == ends)
        jumps = np.append(np.where(is_valid, following, count), count)
        # Pointer doubling: each round finds twice as many records, with jumps twice as long.
        heads: Indices = np.zeros(1, np.int64)
        while heads[-1] < count:
            heads = np.concatenate([heads, jumps[heads]])
            jumps = jumps[jumps]
        heads = heads[heads < count]
        if not is_valid[heads].all():
            raise ScanError(int(self.lines[heads[np.argmin(is_valid[heads])]]), fault)
        return heads
