"""What `--compute` can make from each field, as `info` and the shell's completion tell it."""

from __future__ import annotations

from resuport.errors import SourceError
from resuport.model.result import Result
from resuport.model.study import MeshEntry, Study
from resuport.planning.compute.derivations import Derivation, computable_fields


def computable_names(study: Study, result: Result) -> dict[str, list[str]]:
    """For the name of each field, the names of those that are best computed from it."""
    entry = next(entry for entry in study.meshes if entry.name == result.mesh)
    names: dict[str, list[str]] = {field.name: [] for field in result.fields}
    try:
        derivations = _offers(result, entry)
    except SourceError:
        # The names in a damaged file are still worth listing. An export tells of the damage.
        return names
    for derivation in derivations:
        # Values cannot move to other places without the mesh.
        if derivation.location == derivation.source.location or not entry.placeholder:
            names[derivation.source.name].append(derivation.name)
    return names


def _offers(result: Result, entry: MeshEntry) -> list[Derivation]:
    """The mesh is read only where its being plane makes a difference."""
    in_space = computable_fields(result, plane=False)
    in_plane = computable_fields(result, plane=True)
    differ = [derivation.name for derivation in in_plane] != [
        derivation.name for derivation in in_space
    ]
    if differ and entry.mesh.is_plane:
        return in_plane
    return in_space
