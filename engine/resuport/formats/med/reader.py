"""Open a MED file, version 2.2 to 4.x."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from resuport.errors import SourceError
from resuport.formats.med.container import Container, Node
from resuport.formats.med.field_reader import FieldReader, Host
from resuport.formats.med.mesh_reader import StoredMesh
from resuport.formats.med.results import assemble, read_parameters
from resuport.formats.med.tables import NO_VALUE, TYPE_TO_MED
from resuport.model.cells import CELL_TYPES
from resuport.model.notice import Notice, counted, listed
from resuport.model.study import MeshEntry, Study

_COMMENT = "descripteur de fichier"
_ASTER = "CODE_ASTER - "


def read(path: Path, others: Sequence[MeshEntry] = ()) -> Study:
    """`others` are the meshes of other files, on which this file's fields may lie."""
    container = Container(path)
    try:
        return _study(container, others)
    except BaseException:
        container.close()
        raise


def _study(container: Container, others: Sequence[MeshEntry]) -> Study:
    root = container.root
    version = _version(root)
    old_layout = version[0] == 2
    stored = [StoredMesh(node, old_layout) for node in root.children("ENS_MAA")]
    notices = [
        Notice("empty-mesh", 1, f"Mesh {mesh.name} has no node.", loss=False)
        for mesh in stored
        if mesh.is_empty
    ]
    stored = [mesh for mesh in stored if not mesh.is_empty]
    entries = [mesh.entry() for mesh in stored]

    hosts = {entry.name: _host(entry) for entry in others if not entry.placeholder}
    hosts |= {mesh.name: Host(mesh.spans(), mesh.other_states()) for mesh in stored}
    reader = FieldReader(container, hosts, old_layout)
    fields = list(reader.fields())
    for mesh, names in reader.orphans.items():
        message = (
            f"{counted(len(names), 'field')} ({listed(names, 4)}) cannot be read without mesh {mesh}, "
            "which is not in this file; open it together with the file that holds that mesh."
        )
        notices.append(Notice("missing-mesh", len(names), message))

    holder = root.get("ENS_MAA")
    comment = root.text(_COMMENT) or (holder.text(_COMMENT) if holder else "")
    by_aster = comment.startswith(_ASTER) or any(
        "CODE_ASTER" in mesh.text("DES") for mesh in root.children("ENS_MAA")
    )
    parameters = read_parameters(root)
    results = assemble(
        fields, parameters, {entry.name: entry.dimension for entry in (*others, *entries)}, by_aster
    )
    if unused := [parameter.name for parameter in parameters if not parameter.used]:
        message = f"{counted(len(unused), 'scalar parameter')} ({listed(unused)}) of no field's step cannot be exported."
        notices.append(Notice("loose-parameters", len(unused), message))

    for result in results:
        if count := sum(step.value == NO_VALUE for step in result.steps):
            message = (
                f"Result {result.name} has the time {NO_VALUE} at {counted(count, 'step')}. Code_Aster stores that "
                "for steps with no time, such as load cases; tell them apart by order number."
            )
            reader.notices[result.mesh].append(Notice("no-time", count, message, loss=False))
    entries = [
        replace(
            entry,
            notices=(*entry.notices, *reader.notices.pop(entry.name, ())),
            ranked_by_solver=not by_aster,
        )
        for entry in entries
    ]
    notices += [notice for group in reader.notices.values() for notice in group]
    writer = (
        f", Code_Aster {comment[len(_ASTER) :][:8].strip()}" if comment.startswith(_ASTER) else ""
    )
    description = f"MED {'.'.join(map(str, version))}{writer}"
    return Study(
        (container.path,),
        description,
        tuple(entries),
        results,
        tuple(notices),
        bool(reader.orphans),
        container.close,
    )


def _version(root: Node) -> tuple[int, ...]:
    information = root.get("INFOS_GENERALES")
    if information is None:
        raise SourceError(
            root.container.path, "this HDF5 file is not a MED file: it has no INFOS_GENERALES"
        )
    version = (
        information.integer("MAJ"),
        information.integer("MIN", 0),
        information.integer("REL", 0),
    )
    if version < (2, 2):
        raise information.error(
            "MED 2.1 and earlier have another layout; convert the file with medimport first"
        )
    if version[0] > 4:
        raise information.error(
            f"MED {version[0]}.{version[1]} is newer than the versions that are known, 2.2 to 4.x"
        )
    return version


def _host(entry: MeshEntry) -> Host:
    spans, start = {"NOE": range(entry.node_count)}, 0
    for name, count in entry.cell_counts.items():
        spans[f"MAI.{TYPE_TO_MED[CELL_TYPES[name]]}"] = range(start, start + count)
        start += count
    return Host(spans)
