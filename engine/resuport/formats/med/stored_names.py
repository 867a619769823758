"""Split Code_Aster's stored names: a result name padded to eight characters, then a field name."""

from __future__ import annotations

import re
from typing import NamedTuple

from resuport.model.physics.quantities import is_symbolic

RESULT_WIDTH = 8
"""The characters that a result's name takes."""

_OLD_NAME_WIDTH = 32


class SplitName(NamedTuple):
    """The names of a result and of its field. That of the result is blank if there is none."""

    result: str
    field: str


def is_solver_name(stored: str, by_aster: bool) -> bool:
    """Whether a stored name is clearly a result name followed by a field name."""
    prefix = stored[:RESULT_WIDTH]
    rest = stored[RESULT_WIDTH:].rstrip("_")
    padded = prefix.endswith("__") and re.fullmatch(r"[A-Z][A-Z0-9_]{3,}", rest)
    located = by_aster and re.match(r"[A-Z0-9]{4}_(NOEU|ELNO|ELGA|ELEM)", rest)
    return bool(prefix.strip("_") and (is_symbolic(rest) or padded or located))


def split_name(stored: str, prefixes: set[str]) -> SplitName:
    """`RESU____DEPL` is field DEPL of result RESU, if `RESU____` is among the known prefixes."""
    prefix = stored[:RESULT_WIDTH]
    rest = stored[RESULT_WIDTH:].rstrip("_")
    if prefix in prefixes and rest:
        return SplitName(prefix.rstrip("_"), rest)
    if len(stored) == _OLD_NAME_WIDTH:
        return SplitName("", stored.rstrip("_") or stored)
    return SplitName("", stored)


def possible_names(stored: str) -> tuple[str, ...]:
    """The names that a user may give for a field, when only its stored name is known."""
    names = [stored, stored.rstrip("_")]
    if is_solver_name(stored, by_aster=True):
        names.append(stored[RESULT_WIDTH:].rstrip("_"))
    return tuple(dict.fromkeys(filter(None, names)))
