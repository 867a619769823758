"""The numbers of a dataset's body, or of one of its header lines."""

from __future__ import annotations

import re

from resuport.messages import say, say_count
from resuport.records.scanning import Numbers, ScanError

_DECIMAL_COMMA = re.compile(rb"(?<![.,\d]\d)(?<=\d),(?=\d{3,}[EeDd][-+]\d\d)")
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,10}(?:\.[0-9]*(?:[Ee][-+][0-9]{2,3})?)?")
_LARGEST_INTEGER = 1e15


def numbers_in(body: bytes) -> Numbers:
    """The numbers of some records. A program that follows its user's locale writes `1,000E+00`."""
    if b"," in body:
        body = _DECIMAL_COMMA.sub(b".", body)
    return Numbers.of(body)


def reals_on(line: str, line_number: int, least: int = 0) -> list[float]:
    """The numbers of one header line, which must have at least `least`."""
    words = line.partition("%")[0].split()
    if all(_PLAIN_NUMBER.fullmatch(word) for word in words):
        values = [float(word) for word in words]
    else:
        try:
            values = numbers_in(line.encode()).values.tolist()
        except ScanError as error:
            raise ScanError(line_number, error.message) from None
    if len(values) < least:
        cause = say_count(
            least,
            "this line needs at least {count:,} number",
            "this line needs at least {count:,} numbers",
        )
        raise ScanError(line_number, cause)
    return values


def integers_on(line: str, line_number: int, least: int = 0) -> list[int]:
    """The numbers of one header line, which must all be whole."""
    values = reals_on(line, line_number, least)
    if not all(abs(value) < _LARGEST_INTEGER and value.is_integer() for value in values):
        raise ScanError(line_number, say("whole numbers are expected on this line"))
    return [int(value) for value in values]
