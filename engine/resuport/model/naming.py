"""Change names so that a format accepts them, and keep them distinct."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Literal, TypeAlias

from resuport.messages import listed, say, say_count
from resuport.model.notice import Notice

Named: TypeAlias = Literal[
    "component", "field", "group", "mesh", "object", "parameter", "result", "variable"
]
"""The kinds of thing whose names a format may have to change."""

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_NOT_IN_A_WORD = re.compile(r"\W", re.ASCII)


def one_line(text: str) -> str:
    """Replace each line break or control character by a blank."""
    return _CONTROLS.sub(" ", text)


def ascii_line(text: str) -> str:
    """Convert a text to one line of ASCII, in which each character takes one column.

    Accents are removed, and other scripts are spelt in Latin letters. The line may become longer,
    and two texts may give the same line. So cut it afterwards, and pass names through `distinct`.
    """
    if text.isascii():
        return one_line(text)
    return "".join(map(_in_ascii, _composed(text)))


def fitted(text: str, size: int) -> str:
    """Cut a text to one line of at most `size` bytes of UTF-8."""
    return one_line(text).encode()[:size].decode(errors="ignore")


def identifier(text: str) -> str:
    """Convert a text to an ASCII letter followed by letters, digits and underscores.

    The result is also safe as a file name.
    """
    word = "".join(map(_in_identifier, _composed(text)))
    if word[:1].isalpha():
        return word
    return "X" + word


def file_word(text: str) -> str:
    """Convert a text to a part of a file name. Unlike `identifier`, it keeps non-Latin letters."""
    characters = _composed(text)
    letters = "".join(filter(_is_of_a_word, characters))
    if _without_accents(letters).isascii():
        return identifier(text)
    return "".join(map(_in_file_name, characters))


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", one_line(text))


def _without_accents(text: str) -> str:
    parts = unicodedata.normalize("NFKD", text)
    return "".join(part for part in parts if not unicodedata.combining(part))


def _is_of_a_word(character: str) -> bool:
    """Whether it is a letter, a mark on a letter or a digit, in any script."""
    return unicodedata.category(character)[0] in "LMN"


@lru_cache(maxsize=4096)
def _in_ascii(character: str) -> str:
    plain = _without_accents(character)
    if plain.isascii():
        return plain
    from anyascii import anyascii  # Imported late, as few files need it.

    spelling = anyascii(character)
    if spelling or _is_of_a_word(character):
        return spelling
    return "?"


def _in_identifier(character: str) -> str:
    plain = _without_accents(character)
    if plain.isascii() or not _is_of_a_word(character):
        return _NOT_IN_A_WORD.sub("_", plain)
    return _NOT_IN_A_WORD.sub("", _in_ascii(character))


def _in_file_name(character: str) -> str:
    if _is_of_a_word(character):
        return character
    return "_"


def distinct(
    names: Iterable[str],
    legal: Callable[[str], str] = str,
    width: int | None = None,
    *,
    taken: Iterable[str] = (),
    fold_case: bool = False,
) -> list[str]:
    """Each name made legal, cut to `width` bytes and numbered if it then collides.

    A name that needs no change is kept. No result is one of `taken`. With `fold_case`, names that
    differ only by case collide.
    """

    def cut(name: str, spare: int) -> str:
        if width is None:
            return name
        return fitted(name, width - spare)

    def key(name: str) -> str:
        if fold_case:
            return name.casefold()
        return name

    originals = list(names)
    given = [cut(legal(name), 0).rstrip() for name in originals]
    unchanged_first = sorted(range(len(given)), key=lambda rank: given[rank] != originals[rank])
    used = {key(name) for name in taken}
    last_numbers: dict[str, int] = {}
    for rank in unchanged_first:
        stem = given[rank]
        while key(given[rank]) in used:
            last_numbers[stem] = last_numbers.get(stem, 1) + 1
            suffix = f"_{last_numbers[stem]}"
            given[rank] = cut(stem, len(suffix)) + suffix
        used.add(key(given[rank]))
    return given


def ascii_names(names: Iterable[str], width: int | None = None) -> dict[str, str]:
    """Map each name to a distinct ASCII name of at most `width` characters."""
    different = list(dict.fromkeys(names))
    return dict(zip(different, distinct(different, ascii_line, width), strict=True))


def renaming_notices(
    old: Iterable[str], new: Iterable[str], noun: Named, rule: str
) -> list[Notice]:
    """A notice for the names that `distinct` changed, if any.

    `rule` is a message that follows "as", such as `say("79 bytes fit")`.
    """
    pairs = dict.fromkeys(zip(old, new, strict=True))
    changed = [(before, after) for before, after in pairs if before != after]
    if not changed:
        return []
    changes = [say("{old} to {new}", old=before, new=after) for before, after in changed]
    message = say(
        "{names_changed}, as {rule}: {changes}.",
        names_changed=_names_changed(noun, len(changed)),
        rule=rule,
        changes=listed(changes, 5),
    )
    field_names: tuple[str, ...] = ()
    if noun == "field":
        field_names = tuple(before for before, _ in changed)
    return [Notice("renamed", len(changed), message, field_names=field_names)]


def _names_changed(noun: Named, count: int) -> str:
    by_noun = {
        "component": say_count(
            count, "{count:,} component name changed", "{count:,} component names changed"
        ),
        "field": say_count(count, "{count:,} field name changed", "{count:,} field names changed"),
        "group": say_count(count, "{count:,} group name changed", "{count:,} group names changed"),
        "mesh": say_count(count, "{count:,} mesh name changed", "{count:,} mesh names changed"),
        "object": say_count(
            count, "{count:,} object name changed", "{count:,} object names changed"
        ),
        "parameter": say_count(
            count, "{count:,} parameter name changed", "{count:,} parameter names changed"
        ),
        "result": say_count(
            count, "{count:,} result name changed", "{count:,} result names changed"
        ),
        "variable": say_count(
            count, "{count:,} variable name changed", "{count:,} variable names changed"
        ),
    }
    return by_noun[noun]
