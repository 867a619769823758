"""What a format declares about its reader."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from resuport.decoding import wide_encoding


@dataclass(frozen=True)
class FileHead:
    """The first bytes of a file, by which its format is recognised."""

    path: Path
    raw: bytes

    @cached_property
    def text(self) -> str:
        """The bytes as text, with LF line ends and no byte-order mark."""
        text = self.raw.decode(wide_encoding(self.raw) or "utf-8", "replace")
        return re.sub("\r\n?", "\n", text.lstrip("\ufeff"))

    def find(self, pattern: str) -> int | None:
        """Where a pattern first matches the text, whatever the case. `^` is the start of a line."""
        match = re.search(pattern, self.text, re.MULTILINE | re.IGNORECASE)
        if match is None:
            return None
        return match.start()


@dataclass(frozen=True, kw_only=True)
class Reader:
    """A kind of file that can be opened.

    - `title` names it in a list, and `noun` in a sentence: "a MED file".
    - `suffixes` are for file filters only: a file is recognised by its content.
    - `module` has `read(path, meshes)`, which gives a `Study`. It is imported when first needed.
    - `recognise` gives the position of the format's first marker in the file's head, or None.
      The earliest marker wins. It may raise `SourceError` for a damaged file of its format.
    - A file of the `companion` kind that is opened with this one only adds to it. The paths of such
      files are then a third argument of `read`.
    """

    title: str
    noun: str
    suffixes: tuple[str, ...]
    module: str
    recognise: Callable[[FileHead], int | None]
    companion: Reader | None = None
