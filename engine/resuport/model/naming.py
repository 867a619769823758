"""Names made fit for a format, and kept distinct."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable

from resuport.model.notice import Notice, counted, listed


def one_line(text: str) -> str:
    """Text with a blank for each character that could end a line or drive a terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", " ", text)


def ascii_line(text: str) -> str:
    """One line of ASCII, so that a character is a column: accents go, and other signs become `?`."""
    if text.isascii():
        return one_line(text)
    letters = (
        char
        for char in unicodedata.normalize("NFKD", one_line(text))
        if not unicodedata.combining(char)
    )
    return "".join(letters).encode("ascii", "replace").decode()


def fitted(text: str, size: int) -> str:
    """The start of a line that takes at most `size` bytes of UTF-8."""
    return one_line(text).encode()[:size].decode(errors="ignore")


def identifier(text: str) -> str:
    """A letter, then letters, digits and underscores. Safe as a file name too."""
    word = re.sub(r"\W", "_", ascii_line(text))
    return word if word[:1].isalpha() else "X" + word


def distinct(
    names: Iterable[str],
    legal: Callable[[str], str] = str,
    width: int | None = None,
    *,
    taken: Iterable[str] = (),
    fold_case: bool = False,
) -> list[str]:
    """Each name made legal, cut to `width` bytes and numbered if it then collides. A name that is fine stays."""

    def cut(name: str, spare: int) -> str:
        return name if width is None else fitted(name, width - spare)

    key: Callable[[str], str] = str.casefold if fold_case else str
    originals = list(names)
    wanted = [cut(legal(name), 0).rstrip() for name in originals]
    used = {key(name) for name in taken}
    numbers: dict[str, int] = {}
    for rank in sorted(range(len(wanted)), key=lambda rank: wanted[rank] != originals[rank]):
        stem = name = wanted[rank]
        while key(name) in used:
            numbers[stem] = numbers.get(stem, 1) + 1
            suffix = f"_{numbers[stem]}"
            name = cut(stem, len(suffix)) + suffix
        used.add(key(name))
        wanted[rank] = name
    return wanted


def renaming_notices(old: Iterable[str], new: Iterable[str], noun: str, rule: str) -> list[Notice]:
    """A notice for the names that `distinct` changed, if any."""
    changes = list(
        dict.fromkeys(
            f"{before} to {after}"
            for before, after in zip(old, new, strict=True)
            if before != after
        )
    )
    message = f"{counted(len(changes), noun + ' name')} changed, as {rule}: {listed(changes, 5)}."
    return [Notice("renamed", len(changes), message)] if changes else []
