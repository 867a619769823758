"""Finds the sampling of each selection, and the mesh that is written in place of the source's."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from resuport.errors import SelectionError, UsageError
from resuport.messages import listed, say
from resuport.model.arrays import Indices, Mask
from resuport.model.elements import (
    AXISYMMETRIC_SHELL,
    DISCRETE,
    DISCRETE_OF_FORCES,
    JOINT,
    PLANE,
    SKIN,
    SOLID,
)
from resuport.model.mesh import MODELLINGS, Mesh, cells_at
from resuport.model.notice import Notice
from resuport.model.study import MeshEntry, Study
from resuport.planning.resolve.resolution import ResolvedSelection
from resuport.planning.resolve.restriction import CutMesh
from resuport.sampling.locating.locator import Locator
from resuport.sampling.onto import onto_mesh
from resuport.sampling.path import along_path
from resuport.sampling.sampling import Sampling
from resuport.sampling.total import total_about
from resuport.sampling.wall import through_wall
from resuport.selection.sampling_text import has_blank_z, parse_path, parse_total

Opener: TypeAlias = Callable[[Path], Study]

_Value = TypeVar("_Value")

_WITHOUT_MATERIAL = (SKIN, JOINT, DISCRETE, DISCRETE_OF_FORCES)
_AXISYMMETRIC = MODELLINGS.index("axisymmetric")
_MOST_KEPT = {"locator": 3, "target": 2, "sampling": 8}
_KEPT: WeakKeyDictionary[MeshEntry, dict[str, dict[Hashable, Any]]] = WeakKeyDictionary()
"""The last searches on each open mesh. The wizard plans again at every click."""


def add_samplings(selections: Sequence[ResolvedSelection], open_study: Opener) -> None:
    """Give `sampling` and `sampled_cut` to the selections that ask for one and have no mistake."""
    meshes = _WrittenMeshes()
    sampled = [each for each in selections if each.selection.is_sampled and not each.mistake]
    for resolved in sampled:
        with resolved.diagnostics.catching_errors():
            sampling = _sampling(resolved, open_study)
            resolved.sampled_cut = meshes.cut_for(resolved, sampling.mesh)
            resolved.sampling = sampling
    for resolved in sampled:
        if resolved.sampling is not None and resolved.sampled_cut is not None:
            name = resolved.sampled_cut.source.name if meshes.count > 1 else ""
            resolved.diagnostics.add(*(_about(name, each) for each in resolved.sampling.notices))


def locator_for(resolved: ResolvedSelection, *, wall: bool) -> Locator:
    """The locator among the cells that a selection samples. Its search tree is kept."""
    assert resolved.entry is not None
    mesh = resolved.entry.mesh
    cells = _searched_cells(resolved, mesh, wall)
    key = np.packbits(cells).tobytes()
    return _kept(resolved.entry, "locator", key, lambda: Locator(mesh, cells))


def _kept(entry: MeshEntry, kind: str, key: Hashable, make: Callable[[], _Value]) -> _Value:
    kept = _KEPT.setdefault(entry, {}).setdefault(kind, {})
    value: _Value = kept.pop(key, None) or make()
    kept[key] = value
    for old in list(kept)[: -_MOST_KEPT[kind]]:
        kept.pop(old, None)
    return value


def _sampling(resolved: ResolvedSelection, open_study: Opener) -> Sampling:
    selection = resolved.selection
    entry = resolved.entry
    assert entry is not None
    if entry.placeholder:
        message = say(
            "the source holds results but no mesh, and this choice needs the positions of the "
            "nodes; open it together with the file that holds the mesh"
        )
        raise SelectionError(message, "mesh")
    for subject, text in {"path": selection.path, "total": selection.total}.items():
        if text is not None and has_blank_z(text) and not entry.mesh.is_plane:
            message = say(
                "--{flag} {text}: the model is not plane, so Z cannot be blank",
                flag=subject,
                text=text,
            )
            raise UsageError(message, subject)

    if selection.total is not None:
        return _total(resolved, selection.total)
    locator = locator_for(resolved, wall=selection.linearise)
    if selection.path is not None:
        line = parse_path(selection.path)
        make = through_wall if selection.linearise else along_path
        ends = np.array([line.start, line.end])
        key = (locator, line, make)
        return _kept(entry, "sampling", key, lambda: make(locator, ends[0], ends[1], line.points))
    assert selection.onto is not None
    target = _target(resolved, Path(selection.onto), open_study)
    return _kept(entry, "sampling", (locator, target), lambda: onto_mesh(locator, target))


def _total(resolved: ResolvedSelection, text: str) -> Sampling:
    cut = resolved.cut
    assert cut is not None
    nodes = np.zeros(cut.source.node_count, bool)
    nodes[cut.nodes] = True
    if resolved.region.nodes is not None:
        nodes &= resolved.region.nodes
    return total_about(cut.labelled, np.array(parse_total(text)), nodes, _modelling(resolved))


def _modelling(resolved: ResolvedSelection) -> Indices | None:
    """The rank in `MODELLINGS` of each kept cell, as the user states or the source shows it."""
    cut = resolved.cut
    assert cut is not None
    ranks = cut.stated
    if ranks is None and cut.source.modelling is not None:
        # Meshers label every face as plane stress, so only this label proves something.
        ranks = np.where(cut.source.modelling == _AXISYMMETRIC, _AXISYMMETRIC, -1)
    if resolved.stated is not None:
        ranks = np.where(resolved.stated >= 0, resolved.stated, -1 if ranks is None else ranks)
    for each in resolved.chosen if cut.source.is_plane else ():
        is_ring = resolved.kinds(each.result.name).cells_of(AXISYMMETRIC_SHELL)
        if is_ring.any():
            ranks = np.where(is_ring, _AXISYMMETRIC, -1 if ranks is None else ranks)
    return None if ranks is None else ranks[cut.cells]


def _searched_cells(resolved: ResolvedSelection, mesh: Mesh, for_wall: bool) -> Mask:
    """The cells of the cut and the region that are made of material. A skin only bounds others."""
    cells = np.ones(mesh.cell_count, bool)
    if resolved.cut is not None:
        cells &= resolved.cut.cells
    if resolved.region.cells is not None:
        cells &= resolved.region.cells
    elif resolved.region.nodes is not None:
        cells &= ~cells_at(mesh, ~resolved.region.nodes)

    kinds = [resolved.kinds(each.result.name) for each in resolved.chosen]
    if not kinds:
        return cells
    if for_wall:
        cells &= np.any([each.cells_of(SOLID, PLANE) for each in kinds], axis=0)
        return cells
    material = cells & ~np.all([each.cells_of(*_WITHOUT_MATERIAL) for each in kinds], axis=0)
    return material if material.any() else cells


def _target(resolved: ResolvedSelection, path: Path, open_study: Opener) -> Mesh:
    """The mesh of a file, read again only if the file has changed."""
    assert resolved.entry is not None
    assert resolved.cut is not None

    def read() -> tuple[Mesh, tuple[Notice, ...], tuple[Path, ...]]:
        with open_study(path) as study:
            if len(study.meshes) > 1:
                message = say(
                    "{path} holds several meshes ({names}), and --onto takes one; first export "
                    "it alone, with --mesh and --no-fields",
                    path=str(path),
                    names=listed(entry.name for entry in study.meshes),
                )
                raise SelectionError(message, "onto")
            (entry,) = study.meshes
            told = (*study.notices, *entry.notices)
            notices = tuple(each for each in told if not each.field_names)
            return entry.mesh, notices, tuple(map(Path.absolute, study.other_inputs))

    mesh, notices, resolved.other_inputs = _kept(resolved.entry, "target", _file_state(path), read)
    resolved.diagnostics.add(*(_about(path.name, each) for each in notices))
    _refuse_other_units(resolved.cut.labelled, mesh, path)
    return mesh


def _file_state(path: Path) -> Hashable:
    try:
        status = path.stat()
    except OSError:
        return object()
    return path.absolute(), status.st_ino, status.st_size, status.st_mtime_ns


def _refuse_other_units(source: Mesh, target: Mesh, path: Path) -> None:
    own, other = (mesh.units.length if mesh.units else "" for mesh in (source, target))
    if own and other and own.lower() != other.lower():
        message = say(
            "the source is in {own} and {path} is in {other}; first export that mesh with "
            "--convert-to, so that both have the same unit",
            own=own,
            path=str(path),
            other=other,
        )
        raise SelectionError(message, "onto")


def _about(name: str, notice: Notice) -> Notice:
    """A notice about another mesh than the source, after its name. It marks no place."""
    message = notice.wording
    if name:
        message = say("{name}: {notice}", name=name, notice=message)
    return Notice(notice.kind, notice.count, message, notice.loss)


class _WrittenMeshes:
    """The sampled meshes of one export. Selections that sample the same places share one."""

    def __init__(self) -> None:
        self._cuts: dict[Hashable, CutMesh] = {}
        self._names = Counter[str]()
        self._last_label = 0

    @property
    def count(self) -> int:
        return len(self._cuts)

    def cut_for(self, resolved: ResolvedSelection, mesh: Mesh) -> CutMesh:
        selection = resolved.selection
        assert resolved.cut is not None
        units = resolved.cut.labelled.units or mesh.units
        key: tuple[Hashable, ...] = (mesh, units)
        if selection.onto is None:
            places = (selection.path, selection.linearise, selection.total)
            key = (resolved.entry, *places, selection.region, selection.restriction, units)
        if key not in self._cuts:
            if selection.onto is None:
                mesh = self._distinct(mesh)
            mesh = replace(mesh, units=units)
            nodes = np.arange(mesh.node_count, dtype=np.int32)
            self._cuts[key] = CutMesh(mesh, mesh, np.ones(mesh.cell_count, bool), nodes)
        return self._cuts[key]

    def _distinct(self, mesh: Mesh) -> Mesh:
        """The mesh with a name and node labels of its own, such as PATH_2 from node 102."""
        self._names[mesh.name] += 1
        number = self._names[mesh.name]
        name = mesh.name if number == 1 else f"{mesh.name}_{number}"
        labels = mesh.node_labels + self._last_label
        self._last_label += mesh.node_count
        return replace(mesh, name=name, node_labels=labels)
