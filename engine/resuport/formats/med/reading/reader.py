"""Open a MED file, of version 2.2 or later."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from resuport.errors import SourceError
from resuport.formats.med.hdf5.container import Container, Node
from resuport.formats.med.reading.fields.field_reader import FieldReader
from resuport.formats.med.reading.meshes.mesh_reader import StoredMesh
from resuport.formats.med.reading.results.assembly import Parameter, assemble, read_parameters
from resuport.formats.med.reading.supports import FieldMesh
from resuport.formats.med.stored_names import possible_names
from resuport.formats.med.tables import FILE_COMMENT, TYPE_TO_MED
from resuport.messages import listed, say, say_count
from resuport.model.cells import CELL_TYPES
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.model.step import NO_TIME
from resuport.model.study import MeshEntry, Study

_ASTER = "CODE_ASTER - "
_LAST_KNOWN_MAJOR = 5


class _Version(NamedTuple):
    major: int
    minor: int
    release: int

    def __str__(self) -> str:
        return f"{self.major}.{self.minor}.{self.release}"


def read(path: Path, others: Sequence[MeshEntry] = ()) -> Study:
    """The study in a file. `others` are the meshes of other files, on which its fields may lie."""
    container = Container(path)
    try:
        study = _study(container, others)
        container.file.check_unchanged()
    except BaseException:
        container.close()
        raise
    return study


def _study(container: Container, others: Sequence[MeshEntry]) -> Study:
    root = container.root
    version = _version(root)
    old_layout = version.major == 2
    every_mesh = [StoredMesh(node, old_layout) for node in root.children("ENS_MAA")]
    meshes = [mesh for mesh in every_mesh if not mesh.is_empty]
    entries = [mesh.entry() for mesh in meshes]

    field_meshes = {entry.name: _field_mesh(entry) for entry in others if not entry.placeholder}
    field_meshes |= {mesh.name: mesh.field_mesh() for mesh in meshes}
    reader = FieldReader(container, field_meshes, old_layout)
    fields = list(reader.fields())
    parameters = read_parameters(root)
    dimensions = {entry.name: entry.dimension for entry in (*others, *entries)}
    by_aster = _is_by_aster(root)
    results = assemble(fields, parameters, dimensions, by_aster)

    by_mesh = reader.notices
    for result in results:
        by_mesh[result.mesh] += _no_time_notices(result)
    for rank, entry in enumerate(entries):
        own = (*entry.notices, *by_mesh.pop(entry.name, ()))
        entries[rank] = replace(entry, notices=own, ranked_by_solver=not by_aster)
    notices = [
        *_version_notices(version),
        *_empty_mesh_notices(every_mesh),
        *_missing_mesh_notices(reader.without_mesh),
        *_parameter_notices(parameters),
    ]
    for remaining in by_mesh.values():
        notices += remaining
    return Study(
        paths=(container.path,),
        description=_description(root, version),
        meshes=tuple(entries),
        results=results,
        notices=tuple(notices),
        needs_mesh=bool(reader.without_mesh),
        release=container.close,
    )


def _version(root: Node) -> _Version:
    information = root.get("INFOS_GENERALES")
    if information is None:
        cause = say("this HDF5 file is not a MED file: it has no INFOS_GENERALES")
        raise SourceError(root.container.path, cause)
    version = _Version(
        information.integer("MAJ"), information.integer("MIN", 0), information.integer("REL", 0)
    )
    if version < (2, 2):
        raise information.error(
            say("MED 2.1 and earlier have another layout; convert the file with medimport first")
        )
    return version


def _comment(root: Node) -> str:
    comment = root.text(FILE_COMMENT)
    meshes = root.get("ENS_MAA")
    if not comment and meshes:
        return meshes.text(FILE_COMMENT)
    return comment


def _is_by_aster(root: Node) -> bool:
    if _comment(root).startswith(_ASTER):
        return True
    return any("CODE_ASTER" in mesh.text("DES") for mesh in root.children("ENS_MAA"))


def _description(root: Node, version: _Version) -> str:
    comment = _comment(root)
    if comment.startswith(_ASTER):
        release = comment.removeprefix(_ASTER)[:8].strip()
        return f"MED {version}, Code_Aster {release}"
    return f"MED {version}"


def _field_mesh(entry: MeshEntry) -> FieldMesh:
    spans = {"NOE": range(entry.node_count)}
    start = 0
    for name, count in entry.cell_counts.items():
        spans[f"MAI.{TYPE_TO_MED[CELL_TYPES[name]]}"] = range(start, start + count)
        start += count
    return FieldMesh(spans)


def _version_notices(version: _Version) -> Iterator[Notice]:
    if version.major > _LAST_KNOWN_MAJOR:
        message = say(
            "MED {version} is newer than the versions that are known, 2.2 to {last}.x. "
            "The file is read as if its layout had not changed.",
            version=str(version),
            last=_LAST_KNOWN_MAJOR,
        )
        yield Notice("newer-version", 1, message, loss=False)


def _empty_mesh_notices(meshes: list[StoredMesh]) -> Iterator[Notice]:
    for mesh in meshes:
        if mesh.is_empty:
            message = say("Mesh {mesh} has no node.", mesh=mesh.name)
            yield Notice("empty-mesh", 1, message, loss=False)


def _missing_mesh_notices(without_mesh: Mapping[str, list[str]]) -> Iterator[Notice]:
    for mesh, names in without_mesh.items():
        message = say_count(
            len(names),
            "{count:,} field ({names}) cannot be read without mesh {mesh}, which is not in this "
            "file; open it together with the file that holds that mesh.",
            "{count:,} fields ({names}) cannot be read without mesh {mesh}, which is not in this "
            "file; open it together with the file that holds that mesh.",
            names=listed(names, 4),
            mesh=mesh,
        )
        field_names = tuple(alias for name in names for alias in possible_names(name))
        yield Notice("missing-mesh", len(names), message, field_names=field_names)


def _parameter_notices(parameters: list[Parameter]) -> Iterator[Notice]:
    unused = [parameter.name for parameter in parameters if not parameter.used]
    if unused:
        message = say_count(
            len(unused),
            "{count:,} scalar parameter ({names}) is not exported: no field has its steps.",
            "{count:,} scalar parameters ({names}) are not exported: no field has their steps.",
            names=listed(unused),
        )
        yield Notice("loose-parameters", len(unused), message)


def _no_time_notices(result: Result) -> Iterator[Notice]:
    count = sum(NO_TIME in (step.time, step.frequency, step.load_factor) for step in result.steps)
    if count:
        message = say_count(
            count,
            "Result {result} has the time {time} at {count:,} step. Code_Aster stores that for "
            "steps with no time, such as load cases; tell them apart by order number.",
            "Result {result} has the time {time} at {count:,} steps. Code_Aster stores that for "
            "steps with no time, such as load cases; tell them apart by order number.",
            result=result.name,
            time=NO_TIME,
        )
        yield Notice("no-time", count, message, loss=False)
