"""The variant being written, and the lines that every dataset has."""

from __future__ import annotations

import re
from dataclasses import dataclass

from resuport.planning.declaration import Options

DELIMITER = b"    -1\n"


@dataclass(frozen=True)
class Variant:
    version: str
    groups: int
    results_2414: bool
    comments: bool

    @classmethod
    def of(cls, options: Options) -> Variant:
        version = str(options["ideas_version"])
        groups = int(str(options["ideas_groups"])) if version == "modern" else 752
        return cls(
            version,
            groups,
            options["ideas_results"] == "2414",
            version != "modern" and not options["ideas_no_comments"],
        )

    @property
    def modern(self) -> bool:
        return self.version == "modern"

    def opening(self, number: int, comment: str = "") -> bytes:
        return (
            DELIMITER
            + f"{number:6d}{'   %' + comment if comment and self.comments else ''}\n".encode()
        )

    def text_line(self, text: str) -> bytes:
        """One of the free lines of 80 columns. `text` is ASCII."""
        line = unlike_delimiter(text)[:80]
        return (f"{line.rstrip() or 'NONE'}\n" if self.modern else f"{line:80}\n").encode()


def unlike_delimiter(text: str) -> str:
    """Text that no reader takes for the end of a dataset. Some search for the delimiter anywhere in a line."""
    return re.sub(r"^ *-1", "_-1", re.sub(" {4,}-1", " -1", text))


def integers(*numbers: int) -> bytes:
    return "".join(f"{number:10d}" for number in numbers).encode()
