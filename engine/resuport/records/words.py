"""Copies text several bytes at a time, by viewing them as one integer (a machine word)."""

from __future__ import annotations

from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Bytes: TypeAlias = NDArray[np.uint8]
BLANK = ord(" ")


def store(fields: Bytes, start: int, words: NDArray[Any]) -> None:
    """Put `words` (fields, rows) at column `start` of `fields` (fields, rows, width)."""
    target = fields[..., start : start + words.itemsize].view(words.dtype)[..., 0]
    if len(words) > words.shape[1]:
        target[...] = words
        return
    # Left to itself numpy would run its inner loop along a row, which is only a few fields long.
    for column, source in zip(target, words, strict=True):
        column[:] = source


def windows(text: Bytes, dtype: str) -> NDArray[Any]:
    """A view that has an item starting at every byte, to read or write text at any offsets."""
    count = len(text) - np.dtype(dtype).itemsize + 1
    return np.ndarray((count,), dtype, text, strides=(1,))


def is_digit(letters: Bytes) -> NDArray[np.bool_]:
    """Which of the bytes are decimal digits."""
    digits: NDArray[np.bool_] = letters - np.uint8(ord("0")) < 10
    return digits


def digits_of(numbers: NDArray[Any], count: int) -> Bytes:
    """The last `count` digits of each number, zero-padded, on a new last axis."""
    text = np.empty((*numbers.shape, count), np.uint8)
    for column in reversed(range(count)):
        shorter = numbers // 10
        text[..., column] = numbers - shorter * 10 + ord("0")
        numbers = shorter
    return text


@cache
def four_digits() -> NDArray[np.uint32]:
    """The texts `0000` to `9999`, each as one word."""
    return digits_of(np.arange(10_000), 4).view(np.uint32)[:, 0]
