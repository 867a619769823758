"""Fortran's real edit descriptors: E, D, ES, F and G."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from resuport.errors import UsageError
from resuport.model.arrays import Mask, Reals, Values
from resuport.records.decimals import MOST_DIGITS, fixed_point, significands, tables
from resuport.records.words import BLANK, Bytes, digits_of, four_digits, store

_DESCRIPTOR = re.compile(r"\(?(?:([01])P,?)?\(?(ES|[EDFG])(\d\d?)\.(\d\d?)(?:E([23]))?\)*")


@dataclass(frozen=True)
class Real:
    """`scale` is 1 for `1P`: a digit before the point.

    With an exponent of three digits Fortran drops the letter, unless `exponent_digits` is 3. `keep_letter` switches
    to that form for the values that need it.
    """

    letter: str
    width: int
    decimals: int
    scale: int = 0
    exponent_digits: int = 2
    keep_letter: bool = False

    @classmethod
    def parse(cls, descriptor: str, *, keep_letter: bool = False) -> Real:
        match = _DESCRIPTOR.fullmatch(descriptor.replace(" ", "").upper())
        if match:
            scale, letter, width, decimals, exponent = match.groups()
            leading = int(letter == "ES" or scale == "1")
            real = cls(
                letter[0], int(width), int(decimals), leading, int(exponent or 2), keep_letter
            )
            if letter == "F" and leading:
                raise UsageError(
                    f"{descriptor} would print every value ten times too large; leave out the 1P",
                    "real_format",
                )
            if letter == "F" or real.decimals > 0:
                # Fortran would print stars for every negative value of a narrower format.
                return replace(real, width=max(real.width, real._least_width))
        raise UsageError(
            f"{descriptor!r} is not a Fortran real format, such as 1PE12.5 or F10.3", "real_format"
        )

    @property
    def _least_width(self) -> int:
        return self.decimals + (2 if self.letter == "F" else 5 + self.exponent_digits)

    def text(self, value: float) -> str:
        """One value: the reference that `render` equals."""
        if not math.isfinite(value):
            word = "NaN" if math.isnan(value) else "Infinity" if self.width > 8 else "Inf"
            body = "-" + word if value < 0 else word
        elif self.letter == "F":
            body = f"{value:#.{self.decimals}f}"
            body = (
                body.replace("0.", ".", 1)
                if len(body) > self.width and body.lstrip("-")[0] == "0"
                else body
            )
        elif self.letter == "G":
            before = int(f"{value:.{self.decimals - 1}e}".partition("e")[2]) + 1
            fixed = 0 <= before <= self.decimals
            body = (
                self._fixed(before).text(value).ljust(self.width)
                if fixed
                else self._exponential(value)
            )
        else:
            body = self._exponential(value)
        return body.rjust(self.width) if len(body) <= self.width else "*" * self.width

    def _fixed(self, before: int) -> Real:
        return Real("F", self.width - 2 - self.exponent_digits, self.decimals - before)

    def _exponential(self, value: float) -> str:
        mantissa, _, power = f"{abs(value):.{self.decimals + self.scale - 1}e}".partition("e")
        exponent = int(power) + (0 if self.scale or value == 0 else 1)
        sign = "-" if math.copysign(1, value) < 0 else ""
        body = sign + (mantissa if self.scale else "0." + mantissa.replace(".", ""))
        letter = "D" if self.letter == "D" else "E"
        if self.exponent_digits == 3 or (self.keep_letter and abs(exponent) > 99):
            return f"{body}{letter}{exponent:+04d}"
        return f"{body}{letter if abs(exponent) < 100 else ''}{exponent:+03d}"

    def render(self, values: Values, fields: Bytes) -> None:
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
            # A field may hold one NaN or one tie a million times over: format each distinct double once.
            bits, inverse = np.unique(numbers[~sure].view(np.int64), return_inverse=True)
            text = "".join(map(self.text, bits.view(np.float64).tolist())).encode()
            fields[~sure] = np.frombuffer(text, np.uint8).reshape(-1, self.width)[inverse]

    def _render_exponential(self, values: Reals, fields: Bytes) -> Mask:
        heads, exponents = _pieces(self)
        numbers, slots, sure = significands(np.abs(values), self.decimals + self.scale)
        groups = []
        for _ in range(self.decimals // 4):
            shorter = numbers // 10_000
            numbers -= shorter * 10_000
            groups.append(four_digits().take(numbers, mode="clip"))
            numbers = shorter
        numbers += numbers
        numbers += np.signbit(values)
        # The head's word may be wider than the head; what follows overwrites the excess.
        store(fields, self.width - self._least_width, heads.take(numbers, mode="clip"))
        end = self.width - 2 - self.exponent_digits
        for rank, group in enumerate(groups, 1):
            store(fields, end - 4 * rank, group)
        store(fields, end, exponents.take(slots))
        return sure

    def _render_fixed(self, values: Reals, fields: Bytes) -> Mask:
        numbers, sure = fixed_point(np.abs(values), self.decimals)
        digits, point = digits_of(numbers, self.width - 1), self.width - 1 - self.decimals
        before = np.searchsorted(10 ** np.arange(1, 19), numbers, side="right") + 1 - self.decimals
        blanks = (point - np.maximum(before, 1))[..., None]
        columns, negative = np.arange(self.width - 1), np.signbit(values)
        digits[columns < blanks] = BLANK
        digits[(columns == blanks - 1) & negative[..., None]] = ord("-")
        fields[...] = np.insert(digits, point, ord("."), axis=-1)
        fits: Mask = blanks[..., 0] >= negative
        return sure & fits

    def _render_general(self, values: Reals, fields: Bytes) -> Mask:
        replace(self, letter="E").render(values, fields)
        slots = significands(np.abs(values), self.decimals)[1]
        before = tables(self.decimals).decades[slots] + 1
        for count in np.unique(before[(before >= 0) & (before <= self.decimals)]).tolist():
            chosen, fixed = before == count, self._fixed(count)
            text = np.full((1, int(chosen.sum()), self.width), BLANK, np.uint8)
            fixed.render(values[chosen][None], text[..., : fixed.width])
            fields[chosen] = text[0]
        return np.ones(values.shape, bool)


@cache
def _pieces(real: Real) -> tuple[NDArray[Any], NDArray[Any]]:
    """Sign, point and first digits, by twice their number plus the sign bit; the exponent's text, by slot."""
    spare = real.decimals % 4
    numbers = np.arange(10 ** (spare + real.scale)).repeat(2)
    heads = np.full((len(numbers), 4 if spare < 2 else 8), BLANK, np.uint8)
    heads[1::2, 0] = ord("-")
    heads[:, 1 : 3 + spare] = np.insert(digits_of(numbers, spare + 1), 1, ord("."), axis=1)
    powers = tables(real.decimals + real.scale).decades + (1 - real.scale)
    powers[0] = 0
    exponents = np.empty((len(powers), 2 + real.exponent_digits), np.uint8)
    exponents[:, 0] = ord(real.letter)
    exponents[:, 1] = np.where(powers < 0, ord("-"), ord("+"))
    exponents[:, 2:] = digits_of(np.abs(powers), real.exponent_digits)
    word = "u4" if real.exponent_digits == 2 else "V5"
    return heads.view(f"u{heads.shape[1]}")[:, 0], exponents.view(word)[:, 0]
