"""Formats integers like Fortran's `Iw`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from resuport.errors import OutputError
from resuport.messages import say
from resuport.model.arrays import Indices
from resuport.records.words import BLANK, Bytes, digits_of, four_digits, store

_POWERS = 10 ** np.arange(19, dtype=np.int64)
_LABELS_PER_PASS = 1 << 15


@dataclass(frozen=True)
class Integer:
    """Whole numbers, right-aligned on `width` columns.

    A number that does not fit is an error, where Fortran would print stars.
    """

    width: int

    def render(self, values: Indices, fields: Bytes) -> None:
        """Write the numbers into their fields."""
        lowest = int(values.min())
        highest = int(values.max())
        self.check_fits(lowest)
        self.check_fits(highest)
        if lowest < 0 or highest >= 10**8:
            fields[...] = _any_text(values, self.width)
        else:
            _store_right(fields, _eight_columns(values))

    def check_fits(self, number: int) -> None:
        """Raise if a number needs more columns."""
        if len(str(number)) > self.width:
            message = say(
                "the number {number} does not fit the {width} columns that the format has",
                number=number,
                width=self.width,
            )
            raise OutputError(message)


class Lookup:
    """Writes the label of each given position. Each label is formatted only once."""

    def __init__(self, labels: Indices, width: int) -> None:
        self.width = width
        self._labels = labels
        self._words: NDArray[np.uint64] | None = None
        if len(labels) and labels.min() >= 0 and labels.max() < 10 ** min(width, 8):
            self._words = np.empty(len(labels), np.uint64)
            for start in range(0, len(labels), _LABELS_PER_PASS):
                part = slice(start, start + _LABELS_PER_PASS)
                self._words[part] = _eight_columns(labels[part])

    def render(self, values: Indices, fields: Bytes) -> None:
        """Write the labels at the positions `values` into their fields."""
        if self._words is None:
            Integer(self.width).render(self._labels[values], fields)
        else:
            _store_right(fields, self._words.take(values))


def _store_right(fields: Bytes, words: NDArray[np.uint64]) -> None:
    width = fields.shape[-1]
    if width >= 8:
        store(fields, width - 8, words)
    else:
        fields[...] = words[..., None].view(np.uint8)[..., 8 - width :]


@cache
def _halves() -> tuple[NDArray[np.uint64], NDArray[np.uint64]]:
    """Texts of four digits, as the left and right halves of eight columns.

    The right halves come twice: padded with blanks, then with zeros.
    """
    padded = _any_text(np.arange(10_000), 4)
    left = np.zeros((10_000, 8), np.uint8)
    left[:, :4] = padded
    left[0, :4] = BLANK
    right = np.zeros((20_000, 8), np.uint8)
    right[:, 4:] = np.vstack([padded, four_digits()[:, None].view(np.uint8)])
    return left.view(np.uint64)[:, 0], right.view(np.uint64)[:, 0]


def _eight_columns(values: Indices) -> NDArray[np.uint64]:
    left, right = _halves()
    low = values.astype(np.intp, order="C")
    high = low // 10_000
    # With a left half, `low` stays above 9,999 and so picks a zero-padded right half.
    low -= np.maximum(high - 1, 0) * 10_000
    words: NDArray[np.uint64] = left.take(high)
    words |= right.take(low)
    return words


def _any_text(values: Indices, width: int) -> Bytes:
    sizes = np.abs(values.astype(np.int64))
    text = digits_of(sizes, width)
    digit_counts = np.searchsorted(_POWERS[1:], sizes, side="right") + 1
    blanks = width - digit_counts[..., None]
    columns = np.arange(width)
    text[columns < blanks] = BLANK
    text[(columns == blanks - 1) & (values < 0)[..., None]] = ord("-")
    return text
