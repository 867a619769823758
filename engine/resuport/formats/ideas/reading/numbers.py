"""The numbers of a dataset's body, or of one of its header lines."""

from __future__ import annotations

import math
import re

from resuport.messages import say, say_count
from resuport.records.scanning import Numbers, ScanError

_DECIMAL_COMMA = re.compile(rb"(?<![.,\d]\d)(?<=\d),(?=\d{3,}[EeDd][-+]\d\d)")
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,10}(?:\.[0-9]*(?:[Ee][-+][0-9]{2,3})?)?")
_LARGEST_INTEGER = 1e15
_WIDE_INTEGER_COLUMNS = 20


def numbers_in(body: bytes) -> Numbers:
    """Parse the numbers of some records. A decimal comma, as in `1,000E+00`, is accepted."""
    if b"," in body:
        body = _DECIMAL_COMMA.sub(b".", body)
    return Numbers.of(body)


def with_blanks_as_zeros(line: str, width: int) -> str:
    """Put a 0 in each blank column of a line, if its numbers are in columns of that width."""
    text = line.partition("%")[0].rstrip()
    words = list(re.finditer(r"\S+", text))
    if len(words) * width >= len(text) or any(len(word[0]) >= width for word in words):
        return line
    ends = [word.end() for word in words]
    is_written_wider = len(ends) > 1 and math.gcd(*ends) == _WIDE_INTEGER_COLUMNS
    if is_written_wider or any(end % width for end in ends):
        return line
    columns = (text[start : start + width].strip() for start in range(0, len(text), width))
    return " ".join(column or "0" for column in columns)


def reals_on(line: str, line_number: int, least: int = 0) -> list[float]:
    """The numbers of one header line, which must have at least `least`."""
    words = line.partition("%")[0].split()
    if all(_PLAIN_NUMBER.fullmatch(word) for word in words):
        values = [float(word) for word in words]
    else:
        try:
            values = numbers_in(line.encode()).values.tolist()
        except ScanError as error:
            raise ScanError(line_number, error.wording) from None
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
