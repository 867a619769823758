"""The fields that `--compute` can make, for `info` and for shell completion."""

from __future__ import annotations

from resuport.errors import SourceError
from resuport.model.result import Result
from resuport.model.study import MeshEntry, Study
from resuport.planning.compute.computable import computable_fields
from resuport.planning.compute.derivations import Derivation


def computable_names(study: Study, result: Result) -> dict[str, list[str]]:
    """Return, for each stored field, the names of the fields that are computed from it."""
    entry = next(entry for entry in study.meshes if entry.name == result.mesh)
    names: dict[str, list[str]] = {field.name: [] for field in result.fields}
    try:
        derivations = _offers(result, entry)
    except SourceError:
        # The names in a damaged file are still worth listing. An export reports the damage.
        return names
    for derivation in derivations:
        # Moving values to another location, such as to nodes, needs the mesh.
        if derivation.location == derivation.source.location or not entry.placeholder:
            names[derivation.source.name].append(derivation.name)
    return names


def _offers(result: Result, entry: MeshEntry) -> list[Derivation]:
    """Return the computable fields. Read the mesh only if a plane mesh changes the answer."""
    in_space = computable_fields(result, plane=False)
    in_plane = computable_fields(result, plane=True)
    differ = [derivation.name for derivation in in_plane] != [
        derivation.name for derivation in in_space
    ]
    if differ and entry.mesh.is_plane:
        return in_plane
    return in_space
