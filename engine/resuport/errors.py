"""Errors that a user can act on. Each says which file, where in it, and what is wrong."""

from __future__ import annotations

import os
from collections.abc import Iterable

from resuport.messages import say, say_count
from resuport.remedy import Remedy


class ResuportError(Exception):
    """Base of every error that the engine raises on purpose.

    `remedy` is the change of choice that would avoid it, where there is one.
    """

    remedy: Remedy | None = None

    @property
    def wording(self) -> str:
        """The same English as `str(error)`, in a form that can be translated."""
        if len(self.args) == 1 and isinstance(self.args[0], str):
            return self.args[0]
        return super().__str__()

    def __str__(self) -> str:
        return str(self.wording)


class SourceError(ResuportError):
    """An input file cannot be read.

    `place` is a line or an HDF5 path. It and `cause` are plain English; their wordings can be
    translated.
    """

    def __init__(self, path: str | os.PathLike[str], cause: str, place: str | None = None) -> None:
        super().__init__(path, cause, place)
        self.path = os.fspath(path)
        self.cause = str(cause)
        self.place = None if place is None else str(place)
        self.cause_wording = cause
        self.place_wording = place

    @property
    def wording(self) -> str:
        """The path, the place and the cause."""
        if self.place:
            return say(
                "{path}, {place}: {cause}",
                path=self.path,
                place=self.place_wording,
                cause=self.cause_wording,
            )
        return say("{path}: {cause}", path=self.path, cause=self.cause_wording)


class SelectionError(ResuportError):
    """A choice does not fit the study or the format.

    `subject` names the `Selection` attribute or the option at fault.
    """

    def __init__(
        self, message: str, subject: str | None = None, *, remedy: Remedy | None = None
    ) -> None:
        super().__init__(message)
        self.subject = subject
        self.remedy = remedy


class UsageError(SelectionError):
    """A choice is invalid for any study."""


class OutputError(ResuportError):
    """The output cannot be written. Any earlier file at its path is unchanged."""


class OutputExistsError(OutputError):
    """The output would replace files, and the caller did not allow that."""

    def __init__(self, paths: Iterable[str | os.PathLike[str]]) -> None:
        self.paths = tuple(os.fspath(path) for path in paths)
        super().__init__(self.paths)

    @property
    def wording(self) -> str:
        """The first path, and how many more there are."""
        if len(self.paths) == 1:
            return say("{path} already exists", path=self.paths[0])
        return say_count(
            len(self.paths) - 1,
            "{path} (and {count:,} more of this export's files) already exists",
            "{path} (and {count:,} more of this export's files) already exists",
            path=self.paths[0],
        )


class CancelledError(ResuportError):
    """The caller stopped the export. Nothing was written."""
