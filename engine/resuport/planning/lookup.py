"""Typed names matched against a study's, and what happens when one is not there."""

from __future__ import annotations

import difflib
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from unicodedata import normalize

from resuport.errors import SelectionError
from resuport.model.notice import Notice, listed


@dataclass
class Findings:
    """The notices of a plan in the making."""

    skip_unknown: bool = False
    notices: list[Notice] = field(default_factory=list)

    def add(self, notice: Notice) -> None:
        self.notices.append(notice)

    def unknown(self, message: str, subject: str) -> None:
        if not self.skip_unknown:
            raise SelectionError(message, subject)
        self.add(Notice("unknown-name", 1, f"Skipped: {message}."))


def matches(name: str, known: Collection[str]) -> list[str]:
    """The name itself; else the only one that differs by case; else, with a `*` in it, all that fit."""
    if name in known:
        return [name]
    folded = [other for other in known if _folded(other) == _folded(name)]
    if len(folded) == 1:
        return folded
    if "*" not in name:
        return []
    pattern = re.sub(r"([?\[])", r"[\1]", name)
    exact = [other for other in known if fnmatchcase(other, pattern)]
    return exact or [other for other in known if fnmatchcase(_folded(other), _folded(pattern))]


def _folded(name: str) -> str:
    return normalize("NFC", name).casefold().strip()


def not_found(noun: str, name: str, known: Collection[str]) -> str:
    if not known:
        return f"no {noun} {name!r}; there is none"
    if len(known) <= 8:
        return f"no {noun} {name!r}; choose from {listed(known)}"
    ranked = sorted(
        known,
        key=lambda other: -difflib.SequenceMatcher(None, _folded(name), _folded(other)).ratio(),
    )
    return f"no {noun} {name!r}; the nearest are {listed(ranked[:5])}"


def the_one(noun: str, name: str, known: Collection[str], subject: str) -> str:
    found = matches(name, known)
    if len(found) != 1:
        raise SelectionError(not_found(noun, name, found or known), subject)
    return found[0]
