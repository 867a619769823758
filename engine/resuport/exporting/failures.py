"""The errors of an export, and plain words for the errors of the operating system."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from resuport.errors import OutputError, SelectionError
from resuport.messages import say
from resuport.model.notice import Notice

_CAUSES = {
    errno.ENOSPC: say("the disk is full"),
    errno.EDQUOT: say("the disk quota is used up"),
    errno.EACCES: say("writing there is not allowed, or another program has the file open"),
    errno.EPERM: say("writing there is not allowed"),
    errno.EROFS: say("the disk is read-only"),
    errno.EFBIG: say("file too large"),
    errno.ENAMETOOLONG: say("file name too long"),
    errno.EBADF: say("it is not open for writing"),
    errno.EPIPE: say("the program that was reading it has stopped"),
}


class LossError(SelectionError):
    """A strict export was refused. `losses` are the notices that caused it."""

    losses: tuple[Notice, ...] = ()


class IncompleteExportError(OutputError):
    """An export failed while it moved its files into place, and could not be undone."""


class ClosedPipeError(OutputError):
    """The program that reads the stream has closed it, as `head` does."""


def cause_of(error: OSError) -> str:
    """A few words that describe an error of the operating system."""
    if error.errno is None:
        return str(error)
    return _CAUSES.get(error.errno) or os.strerror(error.errno).lower()


def output_error(target: Path, error: OSError) -> OutputError:
    """The error for a file that could not be written, when nothing has changed on the disk."""
    return nothing_written(target, cause_of(error))


def nothing_written(target: Path, cause: str) -> OutputError:
    """An error that gives its cause, and says that nothing has changed on the disk."""
    return OutputError(
        say(
            "{path}: {cause}. Nothing was written, and any earlier file is untouched",
            path=str(target),
            cause=cause,
        )
    )


def stream_error(name: str, error: OSError) -> OutputError:
    """The error for a stream that received only a part of the output."""
    message = say("{path}: {cause}. The output is incomplete", path=name, cause=cause_of(error))
    if error.errno == errno.EPIPE:
        return ClosedPipeError(message)
    return OutputError(message)


@contextmanager
def errors_naming(target: Path) -> Iterator[None]:
    """Turn the system errors of a block into an `OutputError` that names `target`."""
    try:
        yield
    except OSError as error:
        raise output_error(target, error) from None
    except MemoryError:
        raise nothing_written(target, say("there is not enough memory for this export")) from None
