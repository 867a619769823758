"""The names of the further files of an export, which its main file lists."""

from __future__ import annotations

import os
import zlib
from collections.abc import Callable

from resuport.model.naming import identifier


def safe_stem(stem: str, legal: Callable[[str], str]) -> str:
    """Return a file stem unchanged if `legal` keeps it, else in letters, digits and _.

    A changed stem ends with a checksum, so that two exports do not share files.
    """
    if legal(stem) == stem:
        return stem
    return f"{identifier(stem)}_{zlib.crc32(os.fsencode(stem)):08x}"
