"""Hints about decimal commas: `--time 0,5` is a list of two times, but may mean 0.5."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from resuport.cli.arguments.to_recipe import REAL_ACCESSES, Flags, flag_of
from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.notice import Notice
from resuport.model.study import Study

_NUMBER = r"[-+]?\d+(?:,\d+)?(?:[eEdD][-+]?\d+)?"
_VALUE_OR_RANGE = re.compile(rf"{_NUMBER}(?:\.\.(?:{_NUMBER}|last))?|first\.\.{_NUMBER}")
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_DECIMAL_POINT = re.compile(r"(?<!\.)\.(?!\.)")
_EXAMPLE = "0.5,1.5"


class _AmbiguousList(NamedTuple):
    """A list of real numbers that holds commas between digits, and no decimal point."""

    flag: str
    text: str

    @property
    def with_points(self) -> str | None:
        """The text with decimal points for its commas, if that is one value or one range."""
        if _VALUE_OR_RANGE.fullmatch(self.text):
            return self.text.replace(",", ".")
        return None


def _ambiguous_lists(flags: Flags) -> list[_AmbiguousList]:
    lists = []
    for name in REAL_ACCESSES:
        for text in flags[name]:
            if _DECIMAL_COMMA.search(text) and not _DECIMAL_POINT.search(text):
                lists.append(_AmbiguousList(flag_of(name), text.strip()))
    return lists


def with_comma_hint(error: SelectionError, flags: Flags) -> SelectionError:
    """Add to an error about steps that a decimal comma may be its cause, if there is one."""
    lists = _ambiguous_lists(flags)
    if error.subject != "steps" or not lists:
        return error
    message = say(
        "{error}. A comma separates values; for decimals write a point, as in {flag} {values}",
        error=error.wording,
        flag=lists[0].flag,
        values=lists[0].with_points or _EXAMPLE,
    )
    return type(error)(message, error.subject, remedy=error.remedy)


def comma_notices(study: Study, flags: Flags) -> list[Notice]:
    """Return a notice for each list that also names a stored step as a decimal number.

    Both readings are then valid, so no error would show the mistake.
    """
    notices = []
    for ambiguous in _ambiguous_lists(flags):
        if ambiguous.with_points and _is_stored(study, ambiguous.with_points):
            message = say(
                "{flag} {text} is read as a list. For the decimal number, write {flag} {decimal}.",
                flag=ambiguous.flag,
                text=ambiguous.text,
                decimal=ambiguous.with_points,
            )
            notices.append(Notice("decimal-comma", 1, message, loss=False))
    return notices


def _is_stored(study: Study, text: str) -> bool:
    if ".." in text:
        return True
    number = float(text.lower().replace("d", "e"))
    for result in study.results:
        for step in result.steps:
            for value in (step.value, step.angle):
                if value is not None and math.isclose(value, number, rel_tol=1e-3):
                    return True
    return False
