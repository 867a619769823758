"""Open sources, each recognised by its content whatever its suffix."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from resuport.decoding import wide_encoding
from resuport.errors import SourceError
from resuport.model.naming import distinct
from resuport.model.study import MeshEntry, Study

_HEAD_BYTES = 1 << 18
_HDF5 = b"\x89HDF\r\n\x1a\n"

# The first pattern found in the start of a text file names the module whose `read` opens it.
_TEXT_READERS = {
    r"^[ \t]{0,4}-1[ \t]*\n[ \t]*\d+b?\b": "resuport.formats.ideas.reader",
    r"^[ \t]*(TITRE|COOR_[123]D|FINSF)\b": "resuport.formats.aster.reader",
}


def open_study(path: str | os.PathLike[str], *more: str | os.PathLike[str]) -> Study:
    """Open a MED file, an I-DEAS universal file or a Code_Aster mesh.

    Give several paths, in any order, when the mesh and the results are in different files.
    """
    paths = list(dict.fromkeys(Path(each) for each in (path, *more)))
    with ExitStack() as stack:
        studies = [stack.enter_context(_read(each, ())) for each in paths]
        meshes = [entry for study in studies for entry in study.meshes if not entry.placeholder]
        if len(paths) > 1 and meshes:
            studies = [
                stack.enter_context(_read(study.paths[0], meshes)) if study.needs_mesh else study
                for study in studies
            ]
        study = _combined(studies)
        if not study.meshes:
            causes = " ".join(notice.message for notice in study.notices)
            raise SourceError(paths[0], f"the file holds no mesh. {causes}".strip())
        return replace(study, release=stack.pop_all().close)


def _read(path: Path, meshes: Sequence[MeshEntry]) -> Study:
    try:
        if path.exists() and not path.is_file():
            raise SourceError(path, "this is a folder or a device, not a file")
        with path.open("rb") as stream:
            head = stream.read(_HEAD_BYTES)
        study: Study = import_module(_reader_for(path, head)).read(path, meshes)
    except OSError as error:
        raise SourceError(path, f"the file cannot be read: {error.strerror or error}") from None
    except MemoryError:
        raise SourceError(path, "there is not enough memory to read the file") from None
    return study


def _reader_for(path: Path, head: bytes) -> str:
    # HDF5 allows a block of the user's own, of 512 bytes or a doubling of it, before its signature.
    if any(head.startswith(_HDF5, offset) for offset in (0, *(512 << shift for shift in range(8)))):
        return "resuport.formats.med.reader"
    if re.match(rb".{1,3}HDF[\r\n]+\x1a", head, re.DOTALL):
        raise SourceError(
            path,
            "this MED file was damaged by a transfer as text, which changed its line ends; copy it again as binary",
        )
    text = re.sub(
        "\r\n?", "\n", head.decode(wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff")
    )
    if not text.strip():
        raise SourceError(path, "the file is empty")
    found = {
        match.start(): module
        for pattern, module in _TEXT_READERS.items()
        if (match := re.search(pattern, text, re.MULTILINE | re.IGNORECASE))
    }
    if found:
        return found[min(found)]
    raise SourceError(
        path,
        f"this is not a MED file, an I-DEAS universal file or a Code_Aster mesh{_hint(head, text)}",
    )


def _hint(head: bytes, text: str) -> str:
    if head.startswith((b"\x1f\x8b", b"PK\x03\x04", b"BZh", b"\xfd7zXZ")):
        return "; it is compressed, so unpack it first"
    if re.search(r"\b(IMPR_RESU|DEBUT)\s*\(", text):
        return "; it looks like a command file, which `resuport run` replays on a result"
    if "resuport_recipe" in text:
        return "; it is a recipe, which `resuport run` replays"
    if "ENREGISTREMENT DE TYPE" in text:
        return "; it is a Cast3M file, which can be written but not read"
    return ""


def _combined(studies: list[Study]) -> Study:
    """One study. Meshes and results that share a name are numbered."""
    mesh_names = iter(distinct(entry.name for study in studies for entry in study.meshes))
    result_names = iter(distinct(result.name for study in studies for result in study.results))
    meshes, results = [], []
    for study in studies:
        own = {entry.name: next(mesh_names) for entry in study.meshes}
        meshes += [_renamed(entry, own[entry.name]) for entry in study.meshes]
        results += [
            replace(r, name=next(result_names), mesh=own.get(r.mesh, r.mesh)) for r in study.results
        ]
    return Study(
        tuple(study.paths[0] for study in studies),
        "; ".join(dict.fromkeys(study.description for study in studies)),
        tuple(meshes),
        tuple(results),
        tuple(notice for study in studies for notice in study.notices),
        any(study.needs_mesh for study in studies),
    )


def _renamed(entry: MeshEntry, name: str) -> MeshEntry:
    return (
        entry
        if name == entry.name
        else replace(entry, name=name, load=lambda: replace(entry.mesh, name=name))
    )
