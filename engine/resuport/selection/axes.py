"""The text of `--axes`."""

from __future__ import annotations

from typing import NamedTuple

from resuport.errors import UsageError
from resuport.messages import say
from resuport.model.physics.turned_names import AxesKind
from resuport.selection.value_types import option_number

_FORMS: dict[AxesKind, str] = {
    "cylindrical": "cylindrical:X:Y:Z:AX:AY:AZ",
    "rotated": "rotated:A:B:C",
}
_MAY_BE_BLANK = {"cylindrical": (2, 5), "rotated": (1, 2)}
"""The ranks of the numbers that a plane model does not need."""


class Axes(NamedTuple):
    """Axes as they were typed.

    `numbers` are the origin and the axis, or the three nautical angles in degrees. `has_blanks` is
    true if some were left blank, and so are 0.
    """

    kind: AxesKind
    numbers: tuple[float, ...]
    has_blanks: bool = False


def read_axes(text: str) -> Axes:
    """Read `cylindrical:X:Y:Z:AX:AY:AZ` or `rotated:A:B:C`. A comma is a decimal comma."""
    word, *items = (item.strip() for item in text.split(":"))
    kind = next((each for each in _FORMS if each == word.lower()), None)
    if kind is None:
        cause = say(
            "write {first} or {second}", first=_FORMS["cylindrical"], second=_FORMS["rotated"]
        )
        raise _refusal(text, cause)
    if kind == "rotated" and len(items) == 1:
        items += ["", ""]
    if len(items) != _FORMS[kind].count(":"):
        raise _refusal(
            text, say("write {form}, with colons between the numbers", form=_FORMS[kind])
        )

    numbers = []
    for rank, item in enumerate(items):
        is_blank = not item and rank in _MAY_BE_BLANK[kind]
        numbers.append(0.0 if is_blank else option_number(item, "axes", text))
    if kind == "cylindrical" and not any(numbers[3:]):
        raise _refusal(text, say("the axis AX:AY:AZ has zero length, so it gives no direction"))
    return Axes(kind, tuple(numbers), "" in items)


def _refusal(text: str, cause: str) -> UsageError:
    return UsageError(say("--axes {text}: {cause}", text=text, cause=cause), "axes")
