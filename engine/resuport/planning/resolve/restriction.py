"""Applying a selection's restriction, model and units to a mesh. No format is involved."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import say, say_count
from resuport.model.arrays import Indices, Mask, positions_in
from resuport.model.mesh import MODELLINGS, Mesh, Modelling
from resuport.model.notice import Notice
from resuport.model.physics.units import UNIT_SYSTEMS
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.region import EntityFinder
from resuport.selection.parts import ModelPart, Restriction

# Each kind also takes the cells of its boundary, as Code_Aster's modellings do.
_MODEL_DIMENSIONS = {
    **dict.fromkeys(("3d", "joint"), (1, 2, 3)),
    **dict.fromkeys(("beam", "axisymmetric-shell", "bar", "fibre-beam", "pipe"), (1,)),
    "discrete": (0, 1),
}
_SURFACE_DIMENSIONS = (1, 2)

_WRITTEN_AS: dict[Modelling, Modelling] = {
    "axisymmetric-shell": "beam",
    "grid": "shell",
    "membrane": "shell",
    "bar": "beam",
    "fibre-beam": "beam",
    "pipe": "beam",
}
"""The kind that formats write for each of these. Joints and skins are written as continuum."""


@dataclass(frozen=True, eq=False)
class CutMesh:
    """What is kept of a source mesh.

    - `cells` marks the kept cells. `nodes` lists the kept nodes, in the order of writing.
    - `labelled` is the whole mesh with the labels, groups, model and units that will be written.
    - `restricted` and `modelled` tell whether a restriction, and a model, were applied.
    - `stated` has each cell's rank in `MODELLINGS` under that model, or -1.
    - `side_groups` has the cells of each group that are left out as faces or edges of others.
    - `stated_units` names the system that the user stated, if any.
    """

    source: Mesh
    labelled: Mesh
    cells: Mask
    nodes: Indices
    restricted: bool = False
    modelled: bool = False
    stated: Indices | None = None
    side_groups: Mapping[str, Indices] = field(default_factory=dict)
    stated_units: str | None = None


def cut_mesh(
    finder: EntityFinder,
    restriction: Restriction | None,
    model: Sequence[ModelPart],
    units: str | None,
) -> CutMesh:
    """Apply a restriction, then a model, then a statement of units."""
    source = finder.mesh
    every_cell = np.ones(source.cell_count, bool)
    cut = CutMesh(source, source, every_cell, np.arange(source.node_count, dtype=np.int32))
    if restriction:
        cut = _restricted(finder, restriction)
    if model:
        cut = _modelled(cut, replace(finder, subject="model"), model)
    if units:
        labelled = _with_units(cut.labelled, units, finder.diagnostics)
        cut = replace(cut, labelled=labelled, stated_units=units)
    return cut


def _restricted(finder: EntityFinder, restriction: Restriction) -> CutMesh:
    source = finder.mesh
    cell_groups = finder.cell_groups(restriction.cell_groups)
    cells = finder.cells(restriction.cells, cell_groups)
    if not cells.any():
        message = say("the cut mesh is empty: choose a cell group, or some cells")
        finder.diagnostics.refuse(SelectionError(message, "restriction"))
    used = source.nodes_of(cells)
    node_groups = finder.node_groups(restriction.keep_node_groups)
    for name in node_groups:
        members = source.node_groups[name]
        finder.diagnostics.add(*_cut_group_notices(name, members[~used[members]]))

    mesh = source
    if not restriction.keep_all_cell_groups:
        mesh = replace(mesh, cell_groups={name: mesh.cell_groups[name] for name in cell_groups})
    if not restriction.keep_all_node_groups:
        mesh = replace(mesh, node_groups={name: mesh.node_groups[name] for name in node_groups})
    cut = CutMesh(source, mesh, cells, np.flatnonzero(used), restricted=True)
    if restriction.renumber and cells.any():
        return _renumbered(cut)
    return cut


def _cut_group_notices(name: str, outside: Indices) -> list[Notice]:
    if not len(outside):
        return []
    message = say_count(
        len(outside),
        "Node group {name} loses {count:,} node outside the kept cells.",
        "Node group {name} loses {count:,} nodes outside the kept cells.",
        name=name,
    )
    return [Notice("cut-group", len(outside), message, loss=False, nodes=outside)]


def _renumbered(cut: CutMesh) -> CutMesh:
    """Number the cells from 1, and the nodes by their first use in a cell, as Code_Aster does."""
    mesh = cut.labelled
    ordered = mesh.ordered_cells()
    cells = ordered[cut.cells[ordered]]
    nodes = _by_first_appearance(mesh, cells)
    labelled = replace(
        mesh,
        node_labels=positions_in(nodes, mesh.node_count) + 1,
        cell_labels=positions_in(cells, mesh.cell_count) + 1,
        node_names=mesh.names_of_nodes(),
        cell_names=mesh.names_of_cells(),
        title=(),
    )
    return replace(cut, labelled=labelled, nodes=nodes)


def _by_first_appearance(mesh: Mesh, cells: Indices) -> Indices:
    never = np.iinfo(np.int64).max
    widest = max(block.cell_type.node_count for block in mesh.blocks)
    first_seen = np.full(mesh.node_count, never)
    turn = positions_in(cells, mesh.cell_count).astype(np.int64)
    for block, span in mesh.spans():
        rows = np.flatnonzero(turn[span] >= 0)
        for slot, column in enumerate(block.connectivity.T):
            np.minimum.at(first_seen, column[rows], turn[span][rows] * widest + slot)
    seen = np.count_nonzero(first_seen < never)
    return np.argsort(first_seen, kind="stable")[:seen]


def _modelled(cut: CutMesh, finder: EntityFinder, model: Sequence[ModelPart]) -> CutMesh:
    modelling = stated_kinds(finder, model)
    cells = cut.cells & (modelling >= 0)
    if not cells.any():
        message = say("none of the kept cells has a shape that the model can use")
        finder.diagnostics.refuse(SelectionError(message, "model"))
    outside = np.flatnonzero(cut.cells & ~cells)
    if len(outside):
        message = say_count(
            len(outside),
            "{count:,} cell outside the model left out.",
            "{count:,} cells outside the model left out.",
        )
        finder.diagnostics.add(
            Notice("outside-model", len(outside), message, loss=False, cells=outside)
        )
    labelled = replace(cut.labelled, modelling=_as_written(modelling, finder.mesh))
    return replace(cut, labelled=labelled, cells=cells, modelled=True, stated=modelling)


def _as_written(modelling: Indices, mesh: Mesh) -> Indices:
    continuum: Modelling = "plane-strain" if mesh.is_plane else "3d"
    written_as = _WRITTEN_AS | {"joint": continuum, "skin": continuum}
    ranks = [MODELLINGS.index(written_as.get(word, word)) for word in MODELLINGS]
    return np.array([*ranks, -1], np.int8)[modelling]


def stated_kinds(finder: EntityFinder, model: Sequence[ModelPart]) -> Indices:
    """The rank of each cell's modelling, or -1.

    A later part overrides an earlier one, and a part on all cells comes first.
    """
    mesh = finder.mesh
    kinds = np.full(mesh.cell_count, -1, np.int8)
    for part in sorted(model, key=_names_cells):
        cells = mesh.cells_of_dimension(*_MODEL_DIMENSIONS.get(part.kind, _SURFACE_DIMENSIONS))
        if _names_cells(part):
            cells &= finder.cells(part.cells, part.cell_groups)
        if not cells.any():
            message = say(
                "no cell of the {kind} part of the model has a shape that this kind of element can "
                "use",
                kind=part.kind,
            )
            finder.diagnostics.unknown(message, finder.subject)
        kinds[cells] = MODELLINGS.index(part.kind)
    return kinds


def _names_cells(part: ModelPart) -> bool:
    return bool(part.cells or part.cell_groups)


def _with_units(mesh: Mesh, name: str, diagnostics: Diagnostics) -> Mesh:
    system = UNIT_SYSTEMS[name]
    own = mesh.units
    if own is not None and own.code == system.code:
        return mesh
    if own is not None and (own.code is not None or own.length.lower() != system.length):
        message = say(
            "The source gives its units as {own}, but they are taken to be {stated}, as asked.",
            own=str(own),
            stated=system.title,
        )
        diagnostics.add(Notice("other-units", 1, message))
    return replace(mesh, units=system.as_units())
