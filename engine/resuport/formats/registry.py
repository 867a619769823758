"""The formats that can be written."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType

from resuport.errors import UsageError
from resuport.formats import aster, castem, csv, ensight, gmsh, ideas, listing, med, vtk
from resuport.formats.declaration import Format

FORMATS: Mapping[str, Format] = MappingProxyType(
    {module.FORMAT.name: module.FORMAT for module in (ideas, listing, aster, castem, ensight, med, gmsh, vtk, csv)}
)


def format_named(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise UsageError(f"there is no format {name!r}; choose from {', '.join(FORMATS)}", "format")
    return FORMATS[name.lower()]


def format_for(path: str | os.PathLike[str]) -> Format:
    """The format that a file name's suffix stands for."""
    for each in FORMATS.values():
        if Path(path).suffix.lower() in each.suffixes:
            return each
    usual = " ".join(each.suffixes[0] for each in FORMATS.values())
    raise UsageError(f"{os.fspath(path)}: the suffix names no format; give --format, or use one of {usual}", "format")
