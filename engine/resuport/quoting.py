"""Quoting of words, so that a shell passes them to a program unchanged."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Iterable

from resuport.errors import UsageError
from resuport.messages import say

_PLAIN_FOR_CMD = re.compile(r"[\w.:/\\+=-]+")
_BACKSLASHES_BEFORE_A_QUOTE = re.compile(r'(\\+)(?="|\Z)')


def shell_line(words: Iterable[str]) -> str:
    """Quote and join words for this system's shell: cmd on Windows, else a POSIX shell."""
    if os.name == "nt":
        return cmd_line(words)
    return shlex.join(words)


def flag_words(flag: str, text: str) -> list[str]:
    """A flag and its value as arguments. A value that starts with `-` is joined to the flag."""
    if text.startswith("-"):
        return [f"{flag}={text}"]
    return [flag, text]


def cmd_line(words: Iterable[str]) -> str:
    """Quote and join words for Windows' cmd, and for the program that then splits the line."""
    return " ".join(_quoted_for_cmd(word) for word in words)


def _quoted_for_cmd(word: str) -> str:
    if _PLAIN_FOR_CMD.fullmatch(word):
        return word
    if "\n" in word or "\r" in word:
        raise UsageError(say("a Windows command line cannot hold a line break; save a recipe"))
    if not word:
        return '""'
    # Quotes do not stop cmd from expanding %NAME%, so each % stands outside them.
    return "^%".join(map(_in_quotes, word.split("%")))


def _in_quotes(text: str) -> str:
    """Put a text in double quotes. Double each quote in it, and backslashes before a quote."""
    if not text:
        return ""
    text = _BACKSLASHES_BEFORE_A_QUOTE.sub(r"\1\1", text)
    return '"' + text.replace('"', '""') + '"'
