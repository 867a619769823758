"""The variant being written, and the lines that every dataset has."""

from __future__ import annotations

import re
from typing import NamedTuple

from resuport.records import Integer, Real
from resuport.selection.value_types import Options

DELIMITER = b"    -1\n"
COLUMNS = 80
VALUES_PER_LINE = 6

I10 = Integer(10)
VALUE = Real.parse("1PE13.5", keep_letter=True)
"""The format of every value of a result."""

_OLD_GROUP_DATASET = 752


class Variant(NamedTuple):
    """The layout of a file. `groups` and `results` are numbers of datasets."""

    version: str
    groups: int
    results: int
    comments: bool

    @classmethod
    def of(cls, options: Options) -> Variant:
        """The variant that the format's options ask for."""
        version = str(options["ideas_version"])
        results = int(str(options["ideas_results"]))
        if version == "modern":
            return cls(version, int(str(options["ideas_groups"])), results, comments=False)
        return cls(version, _OLD_GROUP_DATASET, results, comments=not options["ideas_no_comments"])

    @property
    def modern(self) -> bool:
        """Whether this is the layout that today's programs read."""
        return self.version == "modern"

    def opening(self, number: int, comment: str = "") -> bytes:
        """The first two lines of a dataset."""
        line = f"{number:6d}"
        if comment and self.comments:
            line += f"   %{comment}"
        return DELIMITER + line.encode() + b"\n"

    def text_line(self, text: str) -> bytes:
        """A line of free text, of 80 columns. `text` is ASCII."""
        if self.modern:
            return id_line(text)
        return f"{unlike_delimiter(text):{COLUMNS}.{COLUMNS}}\n".encode()


def id_line(text: str) -> bytes:
    """A line of free text, with NONE if it is blank. `text` is ASCII."""
    line = unlike_delimiter(text)[:COLUMNS].rstrip()
    return f"{line or 'NONE'}\n".encode()


def unlike_delimiter(text: str) -> str:
    """Change any `-1` in a text that a reader could mistake for the end of a dataset."""
    if "-1" not in text:
        return text
    return re.sub(r"^ *-1", "_-1", re.sub(" {4,}-1", " -1", text))


def integers(*numbers: int) -> bytes:
    """Numbers on ten columns each."""
    return b"%10d" * len(numbers) % numbers


def integer_line(*numbers: int) -> bytes:
    """A whole line of numbers on ten columns each."""
    return integers(*numbers) + b"\n"


def real_line(*values: float, form: Real = VALUE) -> bytes:
    """A whole line of reals."""
    return "".join(form.text(value) for value in values).encode() + b"\n"
