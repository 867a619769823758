"""Fortran's real edit descriptors: E, D, ES, F and G."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from resuport.errors import UsageError
from resuport.messages import say
from resuport.model.arrays import Mask, Reals, Values
from resuport.records.decimals import MOST_DIGITS, fixed_point, significands, tables
from resuport.records.words import BLANK, Bytes, digits_of, four_digits, store

_DESCRIPTOR = re.compile(
    r"\(?(?:(?P<scale>[01])P,?)?\(?(?P<letter>ES|[EDFG])(?P<width>\d\d?)\.(?P<decimals>\d\d?)"
    r"(?:E(?P<exponent>[23]))?\)*"
)


@dataclass(frozen=True)
class Real:
    """A Fortran format for reals. `scale` is 1 for `1P`: a digit before the point.

    With an exponent of three digits Fortran drops the letter, unless `exponent_digits` is 3.
    `keep_letter` switches to that form for the values that need it.
    """

    letter: str
    width: int
    decimals: int
    scale: int = 0
    exponent_digits: int = 2
    keep_letter: bool = False

    @classmethod
    def parse(cls, descriptor: str, *, keep_letter: bool = False) -> Real:
        """The format that a descriptor such as `1PE12.5` stands for."""
        match = _DESCRIPTOR.fullmatch(descriptor.replace(" ", "").upper())
        if match is None or (match["letter"] != "F" and int(match["decimals"]) == 0):
            message = say(
                "{descriptor!r} is not a Fortran real format, such as 1PE12.5 or F10.3",
                descriptor=descriptor,
            )
            raise UsageError(message, "real_format")
        real = cls(
            letter=match["letter"][0],
            width=int(match["width"]),
            decimals=int(match["decimals"]),
            scale=int(match["letter"] == "ES" or match["scale"] == "1"),
            exponent_digits=int(match["exponent"] or 2),
            keep_letter=keep_letter,
        )
        if real.letter == "F" and real.scale:
            message = say(
                "{descriptor} would print every value ten times too large; leave out the 1P",
                descriptor=descriptor,
            )
            raise UsageError(message, "real_format")
        # Fortran would print stars for every negative value of a narrower format.
        return replace(real, width=max(real.width, real._least_width))

    @property
    def _least_width(self) -> int:
        if self.letter == "F":
            return len("-.") + self.decimals
        return len("-0.E+") + self.decimals + self.exponent_digits

    @property
    def _has_digits_with_exponent(self) -> bool:
        """Whether the last four digits and the exponent fit one 64-bit word, which is faster."""
        return self.decimals >= 4 and self.exponent_digits == 2

    def text(self, value: float) -> str:
        """Format one value with Python. `render` gives the same text for whole arrays."""
        if not math.isfinite(value):
            body = self._non_finite_text(value)
        elif self.letter == "F":
            body = self._fixed_text(value)
        elif self.letter == "G":
            body = self._general_text(value)
        else:
            body = self._exponential_text(value)
        if len(body) > self.width:
            return "*" * self.width
        return body.rjust(self.width)

    def _non_finite_text(self, value: float) -> str:
        if math.isnan(value):
            return "NaN"
        word = "Inf"
        if self.width > len("Infinity"):
            word = "Infinity"
        return _sign_of(value) + word

    def _fixed_text(self, value: float) -> str:
        body = f"{value:#.{self.decimals}f}"
        if len(body) > self.width and body.lstrip("-").startswith("0"):
            return body.replace("0.", ".", 1)
        return body

    def _general_text(self, value: float) -> str:
        _, _, power = f"{value:.{self.decimals - 1}e}".partition("e")
        digits_before = int(power) + 1
        if 0 <= digits_before <= self.decimals:
            return self._fixed(digits_before).text(value).ljust(self.width)
        return self._exponential_text(value)

    def _fixed(self, digits_before: int) -> Real:
        """The F format that G uses for values with this many digits before the point."""
        return Real("F", self.width - 2 - self.exponent_digits, self.decimals - digits_before)

    def _exponential_text(self, value: float) -> str:
        mantissa, _, power = f"{abs(value):.{self.decimals + self.scale - 1}e}".partition("e")
        exponent = int(power)
        if not self.scale:
            mantissa = "0." + mantissa.replace(".", "")
            if value != 0:
                exponent += 1
        body = _sign_of(value) + mantissa
        letter = self.letter.replace("G", "E")
        is_long = abs(exponent) > 99
        if self.exponent_digits == 3 or (is_long and self.keep_letter):
            return f"{body}{letter}{exponent:+04d}"
        if is_long:
            return f"{body}{exponent:+04d}"
        return f"{body}{letter}{exponent:+03d}"

    def render(self, values: Values, fields: Bytes) -> None:
        """Write the values into their fields, through `text` where the rounding is not sure."""
        with np.errstate(all="ignore"):
            numbers = values.astype(np.float64, order="C", copy=False)
            if self.decimals + self.scale > MOST_DIGITS:
                sure = np.zeros(numbers.shape, bool)
            elif self.letter == "F":
                sure = self._render_fixed(numbers, fields)
            elif self.letter == "G":
                sure = self._render_general(numbers, fields)
            else:
                sure = self._render_exponential(numbers, fields)
        if not sure.all():
            doubtful = np.nonzero(~sure)
            fields[doubtful] = self._texts(numbers[doubtful])

    def _texts(self, values: Reals) -> Bytes:
        # A field may hold one NaN or one tie a million times: format each distinct double once.
        bits, inverse = np.unique(values.view(np.int64), return_inverse=True)
        text = "".join(self.text(value) for value in bits.view(np.float64).tolist())
        return np.frombuffer(text.encode(), np.uint8).reshape(-1, self.width)[inverse]

    def _render_exponential(self, values: Reals, fields: Bytes) -> Mask:
        pieces = _pieces(self)
        numbers, slots, sure = significands(np.abs(values), self.decimals + self.scale)
        groups = []
        for _ in range(self.decimals // 4):
            shorter = numbers // 10_000
            numbers -= shorter * 10_000
            groups.append(numbers)
            numbers = shorter
        numbers += numbers
        numbers += np.signbit(values)
        # The head's word may be wider than the head; what follows overwrites the excess.
        store(fields, self.width - self._least_width, pieces.heads.take(numbers, mode="clip"))
        end = self.width - 2 - self.exponent_digits
        exponents = pieces.exponents.take(slots)
        if self._has_digits_with_exponent:
            exponents |= _digits_before_exponent().take(groups.pop(0), mode="clip")
            end -= 4
        store(fields, end, exponents)
        for rank, group in enumerate(groups, 1):
            store(fields, end - 4 * rank, four_digits().take(group, mode="clip"))
        return sure

    def _render_fixed(self, values: Reals, fields: Bytes) -> Mask:
        numbers, sure = fixed_point(np.abs(values), self.decimals)
        digits = digits_of(numbers, self.width - 1)
        point = self.width - 1 - self.decimals
        digit_counts = np.searchsorted(10 ** np.arange(1, 19), numbers, side="right") + 1
        digits_before = np.maximum(digit_counts - self.decimals, 1)
        blanks = (point - digits_before)[..., None]
        columns = np.arange(self.width - 1)
        negative = np.signbit(values)
        digits[columns < blanks] = BLANK
        digits[(columns == blanks - 1) & negative[..., None]] = ord("-")
        fields[...] = np.insert(digits, point, ord("."), axis=-1)
        fits: Mask = blanks[..., 0] >= negative
        return sure & fits

    def _render_general(self, values: Reals, fields: Bytes) -> Mask:
        replace(self, letter="E").render(values, fields)
        _, slots, _ = significands(np.abs(values), self.decimals)
        digits_before = tables(self.decimals).decades[slots] + 1
        is_fixed = (digits_before >= 0) & (digits_before <= self.decimals)
        for count in np.unique(digits_before[is_fixed]).tolist():
            chosen = digits_before == count
            fixed = self._fixed(count)
            text = np.full((1, int(chosen.sum()), self.width), BLANK, np.uint8)
            fixed.render(values[chosen][None], text[..., : fixed.width])
            fields[chosen] = text[0]
        return np.ones(values.shape, bool)


def _sign_of(value: float) -> str:
    if math.copysign(1, value) < 0:
        return "-"
    return ""


class _Pieces(NamedTuple):
    """The precomputed texts of an exponential format.

    A head is the sign, the point and the digits that do not fill a group of four. `heads` is
    indexed by twice the number that these digits make, plus the sign bit. `exponents` is indexed by
    slot.
    """

    heads: NDArray[Any]
    exponents: NDArray[Any]


@cache
def _pieces(real: Real) -> _Pieces:
    return _Pieces(_heads(real), _exponents(real))


def _heads(real: Real) -> NDArray[Any]:
    decimals = real.decimals % 4
    length = len("-0.") + decimals
    word_size = 4 * math.ceil(length / 4)
    numbers = np.arange(10 ** (decimals + real.scale)).repeat(2)
    heads = np.full((len(numbers), word_size), BLANK, np.uint8)
    heads[1::2, 0] = ord("-")
    heads[:, 1:length] = np.insert(digits_of(numbers, decimals + 1), 1, ord("."), axis=1)
    return heads.view(f"u{word_size}")[:, 0]


def _exponents(real: Real) -> NDArray[Any]:
    powers = tables(real.decimals + real.scale).decades + (1 - real.scale)
    powers[0] = 0
    exponents = np.empty((len(powers), 2 + real.exponent_digits), np.uint8)
    exponents[:, 0] = ord(real.letter)
    exponents[:, 1] = np.where(powers < 0, ord("-"), ord("+"))
    exponents[:, 2:] = digits_of(np.abs(powers), real.exponent_digits)
    if real._has_digits_with_exponent:
        return np.pad(exponents, ((0, 0), (4, 0))).view("u8")[:, 0]
    if real.exponent_digits == 2:
        return exponents.view("u4")[:, 0]
    return exponents.view("V5")[:, 0]


@cache
def _digits_before_exponent() -> NDArray[np.uint64]:
    """The texts `0000` to `9999`, each in the first half of a word."""
    digits = four_digits()[:, None].view(np.uint8)
    return np.pad(digits, ((0, 0), (0, 4))).view(np.uint64)[:, 0]
