"""The texts of `--path` and `--total`, read and written."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from resuport.errors import UsageError
from resuport.messages import say
from resuport.selection.value_types import option_number

PATH_FORM = "X0:Y0:Z0:X1:Y1:Z1[:COUNT]"
POINT_FORM = "X:Y:Z"
USUAL_COUNT = 101
MOST_POINTS = 1_000_000

Point: TypeAlias = tuple[float, float, float]


class PathLine(NamedTuple):
    """The ends of a path and its number of points. `str` gives its text, with no rounding."""

    start: Point
    end: Point
    points: int = USUAL_COUNT

    def __str__(self) -> str:
        text = f"{exact_text(self.start)}:{exact_text(self.end)}"
        return text if self.points == USUAL_COUNT else f"{text}:{self.points}"


def exact_text(point: Sequence[float]) -> str:
    """A point as it is typed in an option, with no rounding."""
    return ":".join(repr(float(each) + 0.0).removesuffix(".0") for each in point)


def parse_path(text: str) -> PathLine:
    """The path that a text gives. A blank Z is 0."""
    words = _words(text, "path", PATH_FORM, 6, 7)
    start = _point(words[:3], "path", text)
    end = _point(words[3:6], "path", text)
    count = _count(words[6]) if len(words) == 7 else USUAL_COUNT
    if count > 1 and start == end:
        message = say(
            "the path starts and ends at the same point; for one point, give a count of 1"
        )
        raise UsageError(message, "path")
    return PathLine(start, end, count)


def parse_total(text: str) -> Point:
    """The point that a text gives. A blank Z is 0."""
    return _point(_words(text, "total", POINT_FORM, 3), "total", text)


def has_blank_z(text: str) -> bool:
    """Whether the valid text of a path or a point leaves a Z blank."""
    return not all(word.strip() for word in text.split(":")[2::3])


def _words(text: str, subject: str, form: str, *counts: int) -> list[str]:
    words = [word.strip() for word in text.split(":")]
    if len(words) not in counts or not all(words[0:6:3] + words[1:6:3]):
        message = say(
            "--{flag} takes {form}, not {text!r}; in a plane model, Z may be blank",
            flag=subject,
            form=form,
            text=text,
        )
        raise UsageError(message, subject)
    return words


def _point(words: list[str], subject: str, text: str) -> Point:
    x, y, z = (option_number(word or "0", subject, text) for word in words)
    return x, y, z


def _count(word: str) -> int:
    if word.isascii() and word.isdigit() and len(word) < 20 and 1 <= int(word) <= MOST_POINTS:
        return int(word)
    message = say(
        "the count of a path must be a whole number from 1 to {most:,}, not {text!r}",
        most=MOST_POINTS,
        text=word,
    )
    raise UsageError(message, "path")
