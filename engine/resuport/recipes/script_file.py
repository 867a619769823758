"""Reading the text of a recipe or a command file, with checks of its size and nesting."""

from __future__ import annotations

import re
from pathlib import Path

from resuport.decoding import decode_text
from resuport.errors import SourceError
from resuport.limits import MAX_NESTING, MAX_SCRIPT_BYTES
from resuport.messages import say

# Matches strings and comments (the same in Python and TOML), and brackets outside them.
_TOKENS = re.compile(
    r'''"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'|#.*|([][(){}])'''
)


def read_script(path: Path) -> str:
    """Return the text of a file. Refuse one that is empty, too large, or not text."""
    raw = _first_bytes(path)
    if raw.startswith(b"\x89HDF"):
        cause = say("this is a result, not a recipe or a command file; give it with --source")
        raise SourceError(path, cause)
    if len(raw) > MAX_SCRIPT_BYTES:
        cause = say(
            "the file is larger than {size} MB, the limit for a recipe or command file",
            size=MAX_SCRIPT_BYTES >> 20,
        )
        raise SourceError(path, cause)
    text = decode_text(raw, path)
    if not text.strip():
        raise SourceError(path, say("the file is empty"))
    if "\0" in text:
        raise SourceError(path, say("this is not a text file"))
    return text


def _first_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise SourceError(path, say("this is a folder or a device, not a file"))
        with path.open("rb") as stream:
            return stream.read(MAX_SCRIPT_BYTES + 1)
    except OSError as error:
        cause = say("the file cannot be read: {cause}", cause=error.strerror)
        raise SourceError(path, cause) from None


def check_nesting(text: str, path: Path | str) -> None:
    """Refuse brackets that are nested so deep that a parser could run out of stack."""
    depth = 0
    for match in _TOKENS.finditer(text):
        if match[1] in ("(", "[", "{"):
            depth += 1
        elif match[1]:
            depth -= 1
        if depth > MAX_NESTING:
            raise SourceError(
                path,
                say(
                    "brackets are nested more than {limit} deep, which is the limit",
                    limit=MAX_NESTING,
                ),
                say("line {line}", line=text.count("\n", 0, match.start()) + 1),
            )
