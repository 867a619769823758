"""The numbers in the data lines of a card, read a whole array at a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from resuport.errors import SourceError
from resuport.formats.calculix.reading.deck_cards import Passage
from resuport.formats.calculix.tables import LARGEST_LABEL
from resuport.messages import say
from resuport.model.arrays import Indices, Reals, no_indices
from resuport.records.scanning import ScanError, Words

_CHARACTERS_AT_ONCE = 1 << 19


@dataclass(frozen=True)
class DeckNumbers:
    """All the numbers of some passages. An empty field has none.

    - `columns` gives the field of each number in its line, from 0.
    - `firsts` gives the rank of the first number of each line that has any.
    - `lines` gives the place of each such line, counted through all the passages.
    """

    passages: Sequence[Passage]
    values: Reals
    columns: Indices
    firsts: Indices
    lines: Indices

    @classmethod
    def of(cls, passages: Sequence[Passage]) -> DeckNumbers:
        """Read passages that hold only numbers between commas."""
        values = [np.empty(0)]
        columns = [no_indices()]
        firsts = [no_indices()]
        lines = [no_indices()]
        count = 0
        line = 0
        for text in _pieces("\n".join(passage.text for passage in passages)):
            try:
                own_values, own_columns, own_lines = _scan(text)
            except ScanError as error:
                raise _error(passages, line + error.line, error.wording) from None
            starts = np.flatnonzero(np.diff(own_lines, prepend=-1))
            values.append(own_values)
            columns.append(own_columns)
            firsts.append(count + starts)
            lines.append(line + own_lines[starts])
            count += len(own_values)
            line += text.count("\n") + 1
        joined = [np.concatenate(each) for each in (columns, firsts, lines)]
        return cls(passages, np.concatenate(values), *joined)

    @property
    def counts(self) -> Indices:
        """How many numbers each line has."""
        return np.diff(self.firsts, append=len(self.values))

    def labels(self, ranks: Indices | None = None, least: int = 1) -> Indices:
        """The numbers of these ranks, or all, which must be those of nodes or elements."""
        values = self.values if ranks is None else self.values[ranks]
        is_label = (values >= least) & (values <= LARGEST_LABEL) & (values == np.rint(values))
        if not is_label.all():
            rank = int(is_label.argmin())
            cause = say(
                "{value:.12g} is not the number of a node or an element", value=float(values[rank])
            )
            raise self.error(rank if ranks is None else int(ranks[rank]), cause)
        return values.astype(np.int64)

    def error(self, rank: int, cause: str) -> SourceError:
        """The error for a fault in the line of the number of this rank."""
        line = self.lines[np.searchsorted(self.firsts, rank, side="right") - 1]
        return _error(self.passages, int(line), cause)


def _error(passages: Sequence[Passage], line: int, cause: str) -> SourceError:
    for passage in passages:
        count = passage.text.count("\n") + 1
        if line < count:
            break
        line -= count
    return passage.error(cause, line)


def _pieces(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        stop = text.find("\n", start + _CHARACTERS_AT_ONCE)
        if stop < 0:
            stop = len(text)
        yield text[start:stop]
        start = stop + 1


def _scan(text: str) -> tuple[Reals, Indices, Indices]:
    """The value, the field and the line of each number."""
    # `Words` would take a per cent sign for a comment, and a NUL for a blank.
    raw = text.encode().replace(b"%", b"?").replace(b"\0", b"?")
    words = Words.of(raw.replace(b",", b" "))
    values = words.numbers(slice(None))
    margin = int(words.newlines[-1]) - len(raw)
    commas = np.flatnonzero(np.frombuffer(raw, np.uint8) == ord(",")) + margin
    lines = np.searchsorted(words.newlines, words.starts)
    commas_before_line = np.append(0, np.searchsorted(commas, words.newlines))
    columns = np.searchsorted(commas, words.starts) - commas_before_line[lines]
    crowded = np.flatnonzero((np.diff(lines) == 0) & (np.diff(columns) == 0))
    if len(crowded):
        raise ScanError(int(lines[crowded[0]]), say("numbers must be separated by commas"))
    endless = np.flatnonzero(~np.isfinite(values))
    if len(endless):
        word = words.spelt(endless[:1])[0].decode()
        raise ScanError(int(lines[endless[0]]), say("{word!r} is not a number", word=word))
    return values, columns.astype(np.int32), lines
