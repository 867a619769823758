"""The formats that can be read, and those that can be written."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType

from resuport.errors import UsageError
from resuport.formats import aster, calculix, castem, csv, ensight, gmsh, ideas, listing, med, vtk
from resuport.formats.aster import signature as aster_signature
from resuport.formats.calculix import signature as calculix_signature
from resuport.formats.ideas import signature as ideas_signature
from resuport.formats.med import signature as med_signature
from resuport.formats.reader_declaration import Reader
from resuport.messages import joined, say
from resuport.model.notice import Notice
from resuport.planning.format_declaration import Format

READERS: tuple[Reader, ...] = (
    med_signature.READER,
    ideas_signature.READER,
    aster_signature.READER,
    calculix_signature.RESULT_READER,
    calculix_signature.DECK_READER,
)
"""The kinds of file that can be opened, in the order in which they are tried."""

FORMATS: Mapping[str, Format] = MappingProxyType(
    {
        package.FORMAT.name: package.FORMAT
        for package in (ideas, listing, aster, castem, ensight, med, gmsh, vtk, csv, calculix)
    }
)
"""The formats that can be written, by name."""

_SPREADSHEET_SUFFIXES = (".xlsx", ".xls", ".ods")

_OTHER_FORMATS = {
    say("legacy VTK"): ".vtk",
    say("another VTK format"): ".vtp .vti .vtr .vts .vtm .pvtu .vtkhdf",
    "Excel": ".xlsx .xlsm .xlsb .xls",
    "OpenDocument": ".ods .fods",
    "Abaqus / CalculiX": ".odb .frd .fbd",
    "Nastran": ".bdf .nas .op2",
    "Ansys": ".cdb .rst",
    "OpenFOAM": ".foam",
    "FreeCAD": ".fcstd",
    "XDMF": ".xdmf .xmf",
    "Exodus": ".exo .ex2",
    "CGNS": ".cgns",
    "Tecplot": ".plt",
    "STL": ".stl",
    "OBJ": ".obj",
    "PLY": ".ply",
    "STEP": ".step .stp",
    "IGES": ".iges .igs",
    "JSON": ".json",
    "NumPy": ".npy .npz",
    "MATLAB": ".mat",
    "PDF": ".pdf",
    "PNG": ".png",
    "ZIP": ".zip",
    "gzip": ".gz",
}
"""The suffixes of well-known formats, by title. `FORMATS` is searched first."""


def format_named(name: str) -> Format:
    """The format of that name, in any case."""
    if name.lower() not in FORMATS:
        names = ", ".join(FORMATS)
        message = say("there is no format {name!r}; choose from {names}", name=name, names=names)
        raise UsageError(message, "format")
    return FORMATS[name.lower()]


def format_for(path: str | os.PathLike[str]) -> Format:
    """Return the format of a file name's suffix."""
    found = _by_suffix(path)
    if found is not None:
        return found
    message = say(
        "{path}: no format has this suffix; give --format, or use one of {suffixes}",
        path=os.fspath(path),
        suffixes=" ".join(each.suffixes[0] for each in FORMATS.values()),
    )
    if _suffix(path) in _SPREADSHEET_SUFFIXES:
        message = joined([message, say("for a spreadsheet, use .csv")], "; ")
    if _suffix(path) == ".vtk":
        message = joined([message, say("for VTK, use .pvd, or .vtu for one step")], "; ")
    raise UsageError(message, "format")


def other_format_meant(path: str | os.PathLike[str], chosen: Format) -> str | None:
    """Return the title of the suffix's usual format, if that is not the chosen format.

    Return None for a general suffix, such as `.txt` or `.out`.
    """
    suffix = _suffix(path)
    if suffix == ".txt" or suffix in chosen.suffixes:
        return None
    ours = _by_suffix(path)
    if ours is not None:
        return ours.title
    for title, suffixes in _OTHER_FORMATS.items():
        if suffix in suffixes.split():
            return title
    return None


def suffix_notices(path: str | os.PathLike[str], chosen: Format) -> list[Notice]:
    """Return a notice if the suffix belongs to another format than the chosen one."""
    usual = other_format_meant(path, chosen)
    if usual is None:
        return []
    message = say(
        "{name} has the suffix of {usual}, but its format is {chosen}.",
        name=Path(path).name,
        usual=usual,
        chosen=chosen.title,
    )
    return [Notice("other-suffix", 1, message, loss=False)]


def _suffix(path: str | os.PathLike[str]) -> str:
    return Path(path).suffix.lower()


def _by_suffix(path: str | os.PathLike[str]) -> Format | None:
    for each in FORMATS.values():
        if _suffix(path) in each.suffixes:
            return each
    return None
