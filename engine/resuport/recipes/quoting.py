"""Words quoted so that a shell hands them to a program unchanged."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Iterable

from resuport.errors import UsageError
from resuport.messages import say

_PLAIN_FOR_CMD = re.compile(r"[\w.:/\\+=-]+")
# Quotes do not stop cmd from expanding %NAME%, and it has no way to put a quote between quotes.
_ESCAPED_OUTSIDE_QUOTES = {"%": "^%", '"': '\\^"'}


def shell_line(words: Iterable[str]) -> str:
    """Words quoted for this system's shell: cmd on Windows, else a POSIX one."""
    if os.name == "nt":
        return cmd_line(words)
    return shlex.join(words)


def cmd_line(words: Iterable[str]) -> str:
    """Words quoted for the prompt of Windows' cmd, and for the program's own splitting after it."""
    return " ".join(_quoted_for_cmd(word) for word in words)


def _quoted_for_cmd(word: str) -> str:
    if _PLAIN_FOR_CMD.fullmatch(word):
        return word
    if "\n" in word or "\r" in word:
        raise UsageError(say("a Windows command line cannot hold a line break; save a recipe"))
    pieces = [piece for piece in re.split(r'([%"])', word) if piece] or [""]
    return "".join(_ESCAPED_OUTSIDE_QUOTES.get(piece) or _in_quotes(piece) for piece in pieces)


def _in_quotes(text: str) -> str:
    # Backslashes just before a quote count double.
    last_backslashes = text[len(text.rstrip("\\")) :]
    return f'"{text}{last_backslashes}"'
