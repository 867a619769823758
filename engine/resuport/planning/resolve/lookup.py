"""Matching typed names with those of a study, and reporting unknown names."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from unicodedata import normalize

from resuport.errors import ResuportError, SelectionError
from resuport.messages import listed, say
from resuport.model.notice import Notice
from resuport.remedy import Remedy

_FEW_NAMES = 8
_NEAREST_NAMES = 5


@dataclass
class Diagnostics:
    """Collects the notices and the first error while a selection is planned.

    With `skip_unknown`, an unknown name is a notice. With `keep_going`, a mistake is kept in
    `mistake` instead of being raised, so that the rest of the choice is still resolved.
    """

    skip_unknown: bool = False
    notices: list[Notice] = field(default_factory=list)
    keep_going: bool = False
    mistake: ResuportError | None = None

    def add(self, *notices: Notice) -> None:
        """Record notices."""
        self.notices.extend(notices)

    def refuse(self, error: ResuportError) -> None:
        """Raise an error. With `keep_going`, store it instead, if it is the first."""
        if not self.keep_going:
            raise error
        self.mistake = self.mistake or error

    def unknown(self, message: str, subject: str, remedy: Remedy | None = None) -> None:
        """Report something that was asked for and does not exist."""
        if self.skip_unknown:
            self.add(
                Notice("unknown-name", 1, say("Skipped: {cause}.", cause=message), remedy=remedy)
            )
        else:
            self.refuse(SelectionError(message, subject, remedy=remedy))

    @contextmanager
    def catching_errors(self) -> Iterator[None]:
        """Catch an error in the `with` block, and pass it to `refuse`."""
        try:
            yield
        except ResuportError as error:
            self.refuse(error)


def matches(name: str, known: Collection[str]) -> list[str]:
    """The known names that match: exactly, else in another case, else by a `*` pattern."""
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
    """The message for an unknown name, with the nearest known ones. `noun` is a message too."""
    if not known:
        return say("no {noun} {name!r}; there is none", noun=noun, name=name)
    if len(known) <= _FEW_NAMES:
        return say(
            "no {noun} {name!r}; choose from {known}", noun=noun, name=name, known=listed(known)
        )

    import difflib

    def likeness(other: str) -> float:
        return difflib.SequenceMatcher(None, _folded(name), _folded(other)).ratio()

    nearest = sorted(known, key=likeness, reverse=True)[:_NEAREST_NAMES]
    return say(
        "no {noun} {name!r}; the nearest are {nearest}",
        noun=noun,
        name=name,
        nearest=listed(nearest),
    )


def match_one(noun: str, name: str, known: Collection[str], subject: str) -> str:
    """The one known name that a typed name stands for."""
    found = matches(name, known)
    if len(found) != 1:
        raise SelectionError(not_found(noun, name, found or known), subject)
    return found[0]
