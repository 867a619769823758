"""Recognise by their names two results or fields that are a real and an imaginary part."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from resuport.model.field import Field

_Item = TypeVar("_Item")

# Code_Aster cuts the name of a result to eight characters, so a word may have lost its end.
_REAL_WORDS = ("REELLE", "REELL", "REEL", "REAL", "REE", "REA", "RE", "R")
_IMAGINARY_WORDS = ("IMAGINARY", "IMAGINAR", "IMG", *("IMAGINAIRE"[:n] for n in range(10, 0, -1)))
_PLAINLY_IMAGINARY = re.compile(r"IMAG(?!E)|(?<![A-Z])IM[AG]?(?![A-Z])")


def named_pairs(names: Mapping[_Item, str]) -> list[tuple[_Item, _Item]]:
    """The (real, imaginary) items whose names differ only by a word for their part."""
    by_stem: dict[tuple[str, str], _Item] = {}
    for item, name in names.items():
        by_stem |= dict.fromkeys(_stems(name, _IMAGINARY_WORDS), item)
    pairs = []
    paired: set[_Item] = set()
    for item, name in names.items():
        for stem in _stems(name, _REAL_WORDS):
            partner = by_stem.get(stem, item)
            if partner is not item and paired.isdisjoint((item, partner)):
                pairs.append((item, partner))
                paired |= {item, partner}
    return pairs


def is_plainly_imaginary(name: str) -> bool:
    """Whether a name alone is enough to show an imaginary part."""
    return bool(_PLAINLY_IMAGINARY.search(name.upper()))


def field_pairs(fields: Sequence[Field]) -> list[tuple[Field, Field]]:
    """The fields of one result that are named as a real and an imaginary part, and fit together."""
    pairs = named_pairs({field: field.name for field in fields})
    return [(real, imaginary) for real, imaginary in pairs if are_alike(real, imaginary)]


def are_alike(first: Field, second: Field) -> bool:
    """Whether two real fields have the same location, components and steps."""
    if first.is_complex or second.is_complex:
        return False
    if first.location != second.location or first.components != second.components:
        return False
    return orders_and_values(first) == orders_and_values(second)


def orders_and_values(field: Field) -> list[tuple[int, float | None]]:
    """The order number and the time or frequency of each step. Two parts must have the same."""
    return [(step.order, step.value) for step in field.steps]


def _stems(name: str, words: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Yield the text before and after each place where one of these words occurs in a name."""
    name = name.upper()
    for word in words:
        for match in re.finditer(word, name):
            before = name[: match.start()]
            after = name[match.end() :]
            is_inside = before[-1:].isalpha() and after[:1].isalpha()
            if len(word) > 1 or not is_inside:
                yield before.rstrip("_ "), after.strip("_ ")
