"""Numbers in fixed columns, read a whole array at a time as machine words.

Each function takes (..., width) bytes, and gives None unless all have the usual spelling.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from resuport.model.arrays import Indices, Reals
from resuport.records.parsing import joined_digits
from resuport.records.words import BLANK, Bytes

REAL_WIDTH = 12

_ZEROS = int.from_bytes(b"00000000", "little")
_MANTISSA = int.from_bytes(b" 0.00000", "little")
_EXPONENT = int.from_bytes(b"E+00", "little")
_MINUS_FOR_BLANK = ord("-") ^ ord(" ")
_MINUS_FOR_PLUS = ord("-") ^ ord("+")
_DECIMALS = 5

# A value is its digits times a factor, divided by a divisor. One of the two is 1, and up to 1e22
# the other is exact, so that only one operation rounds. By exponent: 0 to 99, then -0 to -99.
_POWERS = [sign * exponent - _DECIMALS for sign in (1, -1) for exponent in range(100)]
_FACTORS = np.array([float(10 ** max(power, 0)) for power in _POWERS])
_DIVISORS = np.array([float(10 ** max(-power, 0)) for power in _POWERS])


def _are_digits(words: NDArray[np.uint64]) -> bool:
    """Whether no byte is above 9."""
    excess = words + np.uint64(0x0606060606060606)
    excess |= words
    return not np.bitwise_or.reduce(excess, axis=None) & np.uint64(0xF0F0F0F0F0F0F0F0)


def whole_numbers(fields: Bytes) -> Indices | None:
    """Digits that are aligned to the right of 5 or 10 columns."""
    width = fields.shape[-1]
    if width < 8:
        padded = np.full((*fields.shape[:-1], 8), BLANK, np.uint8)
        padded[..., -width:] = fields
        fields = padded
    elif (fields[..., :2].view("<u2") != 0x2020).any():
        return _long_numbers(fields)
    words = fields[..., -8:].view("<u8")[..., 0] ^ np.uint64(_ZEROS)
    # A blank is now 0x10. The blanks must fill the low bytes, but not the last one.
    blanks = words & np.uint64(0x1010101010101010)
    filled = (blanks >> np.uint64(4)) * np.uint64(0xFF)
    misplaced = filled & (filled + np.uint64(1))
    words ^= blanks
    misplaced |= words & filled
    if misplaced.any() or filled.max() >> np.uint64(56) or not _are_digits(words):
        return None
    return joined_digits(words)


def _long_numbers(fields: Bytes) -> Indices | None:
    words = np.strings.lstrip(np.ascontiguousarray(fields).view(f"S{fields.shape[-1]}")[..., 0])
    if not np.strings.isdigit(words).all():
        return None
    return words.astype(np.int64)


def reals(fields: Bytes) -> Reals | None:
    """Numbers that are spelt like `-1.23456E+07`."""
    mantissas = fields[..., :8].view("<u8")[..., 0] ^ np.uint64(_MANTISSA)
    exponents = fields[..., 8:].view("<u4")[..., 0] ^ np.uint32(_EXPONENT)

    # The first byte and the third are the sign and the point.
    signs = mantissas & np.uint64(0xFF00FF)
    is_negative = signs == _MINUS_FOR_BLANK
    if np.count_nonzero(signs) != np.count_nonzero(is_negative):
        return None
    first_digits = (mantissas & np.uint64(0xFF00)) << np.uint64(8)
    mantissas &= np.uint64(0xFFFFFFFFFF000000)
    mantissas |= first_digits

    # The first two bytes are the letter and the sign.
    exponent_signs = exponents & np.uint32(0xFFFF)
    is_small = exponent_signs == _MINUS_FOR_PLUS << 8
    if np.count_nonzero(exponent_signs) != np.count_nonzero(is_small):
        return None
    tens = (exponents >> np.uint32(16)).astype(np.uint8)
    units = (exponents >> np.uint32(24)).astype(np.uint8)
    if not _are_digits(mantissas) or max(tens.max(), units.max()) > 9:
        return None

    ranks = (is_small * np.uint8(100) + tens * np.uint8(10) + units).astype(np.intp)
    values: Reals = joined_digits(mantissas) * _FACTORS.take(ranks)
    values /= _DIVISORS.take(ranks)
    values *= 1 - 2 * is_negative.view(np.int8)
    return values
