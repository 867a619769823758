"""Parses the common forms of numbers, a whole array at a time.

The text must have blank margins. Each parser also returns which words had its form.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from resuport.model.arrays import Indices, Mask, Reals
from resuport.records.decimals import nearest_quotient
from resuport.records.words import Bytes, is_digit, windows

_ZEROS = np.uint64(0x3030303030303030)
_SIXES = np.uint64(0x0606060606060606)
_HIGH_HALVES = np.uint64(0xF0F0F0F0F0F0F0F0)
_LAST_BYTES = np.array([2**64 - 2 ** (64 - 8 * count) for count in range(9)], np.uint64)
# By the number of digits that each half has, the bits that hold the joined halves.
_JOINED_BITS = {1: 0x00FF00FF00FF00FF, 2: 0x0000FFFF0000FFFF, 4: 0xFFFFFFFF}
_TENS = 10 ** np.arange(18, dtype=np.int64)
_EXACT_POWERS = np.array([float(10**power) for power in range(23)])
_MOST_DECIMALS = 17
_LABEL_COLUMNS = 10


def is_exponent_letter(letters: Bytes) -> Mask:
    """Which of the bytes are D or E, in either case."""
    lower_case = letters | 32
    found: Mask = (lower_case == ord("e")) | (lower_case == ord("d"))
    return found


def _is_sign(letters: Bytes) -> Mask:
    found: Mask = (letters == ord("+")) | (letters == ord("-"))
    return found


def short_integers(
    text: Bytes, ends: Indices, lengths: Indices | int
) -> tuple[NDArray[np.int64], Mask]:
    """Parse integers of up to eight digits that stop at `ends`, each as one 64-bit word."""
    words: NDArray[np.uint64] = windows(text, "<u8")[ends - 8]
    words ^= _ZEROS
    words &= _LAST_BYTES.take(lengths, mode="clip")
    # Only a digit stays below 16, with or without 6 added.
    excess = words + _SIXES
    excess |= words
    excess &= _HIGH_HALVES
    return joined_digits(words), (excess == 0) & (lengths <= 8)


def joined_digits(words: NDArray[np.uint64]) -> NDArray[np.int64]:
    """The number whose eight digits are the bytes of each word. The words are overwritten."""
    # Each round joins neighbours: digits into pairs, pairs into fours, fours into the whole.
    for digits, bits in _JOINED_BITS.items():
        shift = 8 * digits
        words *= np.uint64((10**digits << shift) + 1)
        words >>= np.uint64(shift)
        words &= np.uint64(bits)
    return words.view(np.int64)


def usual_reals(text: Bytes, starts: Indices, ends: Indices) -> tuple[Reals, Mask]:
    """Numbers like `-1.23456E+07`, read as an integer scaled by an exact power of ten."""
    negative = text[starts] == ord("-")
    first = starts + negative
    leading_digit = text[first]
    exponent_sign = text[ends - 3]
    decimals = ends - first - len("1.E+07")
    exponent, valid = short_integers(text, ends, 2)
    valid &= (decimals > 0) & (decimals <= _MOST_DECIMALS)
    valid &= is_digit(leading_digit) & (text[first + 1] == ord("."))
    valid &= is_exponent_letter(text[ends - 4]) & _is_sign(exponent_sign)
    whole = (leading_digit - np.int64(ord("0"))) * _TENS.take(decimals, mode="clip")
    for place in range(0, min(_MOST_DECIMALS, decimals.max(initial=0)), 8):
        digits, is_valid = short_integers(text, ends - 4 - place, np.clip(decimals - place, 0, 8))
        whole += digits * 10**place
        valid &= is_valid
    power = np.where(exponent_sign == ord("-"), -exponent, exponent) - decimals
    scale = _EXACT_POWERS.take(np.abs(power), mode="clip")
    valid &= np.abs(power) < len(_EXACT_POWERS)
    # With both factors exact, one operation rounds correctly.
    sizes = np.where(power < 0, whole / scale, whole * scale)
    long = np.flatnonzero(valid & (whole > 2**53))
    if len(long):
        sizes[long], sure = nearest_quotient(whole[long], scale[long])
        valid[long] = sure & (power[long] <= 0)
    return np.where(negative, -sizes, sizes), valid


def touching_starts(text: Bytes, solid: Mask, starts: Indices, ends: Indices) -> Indices:
    """The offsets where a number starts with no blank before it. `solid` marks non-blank bytes."""
    points = np.flatnonzero(text == ord("."))
    points = points[solid[points]]
    # A minus sign after a digit, as in `E+00-1.5`.
    signs = np.where(text[points - 1] == ord("-"), points - 1, points - 2)
    signed = signs[(text[signs] == ord("-")) & is_digit(text[signs - 1])]
    # A digit after a whole exponent, as in `E+001.5`.
    unsigned = points[is_digit(text[points - 2])] - 1
    unsigned = unsigned[is_exponent_letter(text[unsigned - 4])]
    unsigned = unsigned[_is_sign(text[unsigned - 3])]
    return np.concatenate([signed, unsigned, _touching_labels(text, starts, ends)])


def _touching_labels(text: Bytes, starts: Indices, ends: Indices) -> Indices:
    """The offsets where a label of ten digits follows another number with no blank."""
    long = np.flatnonzero(ends - starts > _LABEL_COLUMNS)
    likely = is_digit(text[starts[long] + 1])
    likely &= is_digit(text[starts[long] + 2])
    likely &= is_digit(text[ends[long] - 4])
    long = long[likely]
    cuts: list[int] = []
    for start, end in zip(starts[long].tolist(), ends[long].tolist(), strict=True):
        if is_digit(text[start:end]).all():
            cuts.extend(range(end - _LABEL_COLUMNS, start, -_LABEL_COLUMNS))
    return np.array(cuts, np.int64)
