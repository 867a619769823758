"""Splits the titles of other programs into phrases, without dates and step numbers."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import TypeAlias

Phrases: TypeAlias = tuple[str, ...]

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?"
_STEP_WORD = (
    r"(?:normal[ _]?)?mode(?:[ _]?shapes?)?|(?:load|time|sub)?[ _]?(?:step|case|set)|load"
    r"|(?:step |total )?time|increment|inc|iteration|frame|freq(?:uency)?|eigenvalue|b\.c\."
    r"|record|column|num[eé]ro d'ordre|inst(?:ant)?|temps|[tf](?= *=)"
)
_STEP = re.compile(
    rf"(?<![^\W_])(?:{_STEP_WORD})(?: (?:number|no|nr))?[ _:;=#.]*{_NUMBER}"
    r"(?: ?(?:hz|s|sec))?(?!\w)"
    rf"|(?<![\w.]){_NUMBER} ?(?:hz|sec|s)\b"
    r"|\bmode[ _]?shapes?\b|^mode$",
    re.IGNORECASE,
)
_DATE = re.compile(r"\d{1,2}:\d\d:\d\d\S*|\b\d{1,4}[-/](?:[a-z]{3}|\d\d)[-/]\d{2,4}\b", re.I)
_NOT_A_TITLE = re.compile(r"composantes *:|^champs? (?:aux noeuds|par element)|_NAME_KEY", re.I)
_SEPARATOR = re.compile(r"[,;|]|: | - ")
_IDEAS_COUNTER = re.compile(r"_\d+(?=,|$)")
_LETTER = re.compile(r"[^\W\d_]")
_ANY_NUMBER = re.compile(_NUMBER, re.IGNORECASE)
_DANGLING_WORD = re.compile(r" (?:at|for|of|in)$", re.IGNORECASE)
_LOOSE_ENDS = " -_:=@#."


@lru_cache(maxsize=1024)
def phrases_of(line: str, is_heading: bool) -> Phrases:
    """The phrases of one line."""
    return _tidied(_SEPARATOR.split(_STEP.sub(" ", _undated(line, is_heading))))


def parts_of(line: str, is_heading: bool) -> list[str]:
    """Split a line like `phrases_of`, but keep the step numbers."""
    parts = _SEPARATOR.split(_undated(line, is_heading))
    return [" ".join(part.split()) for part in parts if part.strip()]


def only_counts(part: str, number: int) -> bool:
    """Whether a part of a title holds no other number than that of its load case."""
    if part.upper().startswith("B.C."):
        return True
    return all(float(found) == number for found in re.findall(r"\d+(?:\.\d+)?", part))


def _undated(line: str, is_heading: bool) -> str:
    """The heading without its dates. Any other line that holds a date becomes blank."""
    line = " ".join(line.split())
    if _NOT_A_TITLE.search(line) or (_DATE.search(line) and not is_heading):
        return ""
    # I-DEAS counts its datasets: "B.C. 1,STRESS_3,LOAD SET 2".
    if line.startswith("B.C."):
        line = _IDEAS_COUNTER.sub("", line)
    return _DATE.sub(" ", line)


def without_numbers(phrases: Phrases) -> Phrases:
    """The same phrases, with their numbers removed."""
    return _tidied([_ANY_NUMBER.sub(" ", phrase) for phrase in phrases])


def keyed_text(lines: Phrases, key: str) -> str:
    """The text after one of Simcenter's keys, such as `RESULT_NAME_KEY`; blank if it is absent."""
    for line in lines:
        _, found, text = line.partition(key)
        if found:
            return " - ".join(_tidied(text.split(",")))
    return ""


def _tidied(parts: list[str]) -> Phrases:
    phrases = []
    for part in parts:
        phrase = " ".join(re.sub(r"\(\s*\)", " ", part).split()).strip(_LOOSE_ENDS)
        if _LETTER.search(phrase):
            phrases.append(_DANGLING_WORD.sub("", phrase))
    return tuple(phrases)
