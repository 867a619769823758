"""Compute the checksum of many HDF5 headers at once. It is Jenkins's lookup3."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Words: TypeAlias = NDArray[np.uint32]

_SEED = 0xDEADBEEF
_BLOCK_BYTES = 12
_MIXING_TURNS = (4, 6, 8, 16, 19, 4)
_FINAL_TURNS = (14, 11, 25, 16, 4, 14, 24)


def checksums(table: NDArray[np.uint8]) -> _Words:
    """The checksum of each row of bytes."""
    count, length = table.shape
    padded = np.zeros((count, length + -length % _BLOCK_BYTES), np.uint8)
    padded[:, :length] = table
    blocks = np.ascontiguousarray(padded.view("<u4").T, np.uint32).reshape(-1, 3, count)
    state = np.full((3, count), _SEED + length, np.uint32)
    for block in blocks[:-1]:
        state += block
        _mix(state)
    state += blocks[-1]
    _finish(state)
    last: _Words = state[2]
    return last


def _mix(state: _Words) -> None:
    for rank, turn in enumerate(_MIXING_TURNS):
        word = state[rank % 3]
        before = state[(rank - 1) % 3]
        word -= before
        word ^= _rotated(before, turn)
        before += state[(rank + 1) % 3]


def _finish(state: _Words) -> None:
    for rank, turn in enumerate(_FINAL_TURNS, 2):
        word = state[rank % 3]
        before = state[(rank - 1) % 3]
        word ^= before
        word -= _rotated(before, turn)


def _rotated(words: _Words, turn: int) -> _Words:
    return (words << np.uint32(turn)) | (words >> np.uint32(32 - turn))
