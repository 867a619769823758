"""The formats that can be written."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType

from resuport.errors import UsageError
from resuport.formats import aster, castem, csv, ensight, gmsh, ideas, listing, med, vtk
from resuport.model.notice import Notice
from resuport.planning.declaration import Format

FORMATS: Mapping[str, Format] = MappingProxyType(
    {
        module.FORMAT.name: module.FORMAT
        for module in (ideas, listing, aster, castem, ensight, med, gmsh, vtk, csv)
    }
)


def format_named(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise UsageError(f"there is no format {name!r}; choose from {', '.join(FORMATS)}", "format")
    return FORMATS[name.lower()]


def format_for(path: str | os.PathLike[str]) -> Format:
    """The format that a file name's suffix stands for."""
    if found := _by_suffix(path):
        return found
    usual = " ".join(each.suffixes[0] for each in FORMATS.values())
    hint = "; a spreadsheet opens .csv" * (Path(path).suffix.lower() in (".xlsx", ".xls", ".ods"))
    raise UsageError(
        f"{os.fspath(path)}: the suffix names no format; give --format, or use one of {usual}{hint}",
        "format",
    )


def suffix_notices(path: str | os.PathLike[str], chosen: Format) -> list[Notice]:
    """A notice if the name promises another format. `.txt` promises none."""
    if (
        (other := _by_suffix(path)) is None
        or other is chosen
        or Path(path).suffix.lower() == ".txt"
    ):
        return []
    message = f"{Path(path).name} is named as {other.title}, but its format is {chosen.title}."
    return [Notice("other-suffix", 1, message, loss=False)]


def _by_suffix(path: str | os.PathLike[str]) -> Format | None:
    return next(
        (each for each in FORMATS.values() if Path(path).suffix.lower() in each.suffixes), None
    )
