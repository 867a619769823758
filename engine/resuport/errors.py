"""Errors that a user can act on. Each says which file, where in it, and what is wrong."""

from __future__ import annotations

import os
from collections.abc import Iterable


class ResuportError(Exception):
    """Base of every error that the engine raises on purpose."""


class SourceError(ResuportError):
    """An input file cannot be read. `place` is a line or an HDF5 path."""

    def __init__(self, path: str | os.PathLike[str], cause: str, place: str | None = None) -> None:
        super().__init__(path, cause, place)
        self.path = os.fspath(path)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        return f"{self.path}, {self.place}: {self.cause}" if self.place else f"{self.path}: {self.cause}"


class SelectionError(ResuportError):
    """A choice does not fit the study or the format. `subject` names the `Selection` attribute or option at fault."""

    def __init__(self, message: str, subject: str | None = None) -> None:
        super().__init__(message)
        self.subject = subject


class UsageError(SelectionError):
    """A choice is malformed, whatever the study."""


class OutputError(ResuportError):
    """The output cannot be written. Whatever stood at its path is untouched."""


class OutputExistsError(OutputError):
    """The output would replace files, and that was not asked for."""

    def __init__(self, paths: Iterable[str | os.PathLike[str]]) -> None:
        self.paths = tuple(os.fspath(path) for path in paths)
        super().__init__(self.paths)

    def __str__(self) -> str:
        more = f" (and {len(self.paths) - 1} more of this export's files)" if len(self.paths) > 1 else ""
        return f"{self.paths[0]}{more} already exists"


class CancelledError(ResuportError):
    """The caller stopped the export. Nothing was written."""
