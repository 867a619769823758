"""What goes to the terminal. Names come from files, so control characters never reach it."""

from __future__ import annotations

import sys
from collections.abc import Iterable

from resuport.errors import OutputExistsError, ResuportError
from resuport.model.naming import one_line
from resuport.model.notice import Notice


def say(line: str = "") -> None:
    print(one_line(line))


def warn(line: str) -> None:
    print(one_line(line), file=sys.stderr)


def complain(message: str) -> None:
    for line in f"error: {message}".split("\n"):
        warn(line)


def show_notices(notices: Iterable[Notice]) -> None:
    for notice in notices:
        warn(f"{'notice (loss)' if notice.loss else 'notice'}: {notice.message}")


def explained(error: ResuportError) -> str:
    return (
        f"{error}; add --force to replace it"
        if isinstance(error, OutputExistsError)
        else str(error)
    )
