"""Safe lines for the terminal. Names come from files, so control characters are removed."""

from __future__ import annotations

import re
import sys

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_STRAY_BYTES = re.compile(r"[\udc80-\udcff]")


def printable(text: str) -> str:
    r"""Return a text as one line with no control character. An invalid byte shows as `\xe9`."""
    text = _STRAY_BYTES.sub(lambda match: f"\\x{ord(match[0]) & 0xFF:02x}", text)
    return _CONTROLS.sub(" ", text)


def warn(line: str) -> None:
    """Print a line on standard error."""
    # With no standard error, `print` would fall back on standard output, which may hold an export.
    if sys.stderr is not None:
        print(printable(line), file=sys.stderr, flush=True)
