"""The text of a recipe or a command file, within the limits."""

from __future__ import annotations

import re
from itertools import accumulate
from pathlib import Path

from resuport.decoding import decode_text
from resuport.errors import SourceError
from resuport.limits import MAX_NESTING, MAX_SCRIPT_BYTES

# Texts and comments, which Python and TOML spell alike, and the brackets outside them.
_TOKENS = re.compile(
    r'''"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'|#.*|([][(){}])'''
)


def read_script(path: Path) -> str:
    try:
        if path.exists() and not path.is_file():
            raise SourceError(path, "this is a folder or a device, not a file")
        with path.open("rb") as stream:
            raw = stream.read(MAX_SCRIPT_BYTES + 1)
    except OSError as error:
        raise SourceError(path, f"the file cannot be read: {error.strerror}") from None
    if raw.startswith(b"\x89HDF"):
        raise SourceError(
            path, "this is a result, not a recipe or a command file; give it with --source"
        )
    if len(raw) > MAX_SCRIPT_BYTES:
        raise SourceError(
            path,
            f"the file is larger than {MAX_SCRIPT_BYTES >> 20} MB, the limit for a recipe or command file",
        )
    text = decode_text(raw, path)
    if not text.strip() or "\0" in text:
        raise SourceError(path, "this is not a text file" if text.strip() else "the file is empty")
    return text


def check_nesting(text: str, path: Path | str) -> None:
    brackets = [match for match in _TOKENS.finditer(text) if match[1]]
    depths = accumulate(1 if match[1] in "([{" else -1 for match in brackets)
    for match, depth in zip(brackets, depths, strict=True):
        if depth > MAX_NESTING:
            line = text.count("\n", 0, match.start()) + 1
            raise SourceError(
                path,
                f"brackets are nested more than {MAX_NESTING} deep, which is the limit",
                f"line {line}",
            )
