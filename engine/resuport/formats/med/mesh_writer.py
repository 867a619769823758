"""A mesh with its families, in MED's layout."""

from __future__ import annotations

from typing import Any

import numpy as np

from resuport.formats.med.families import GROUP_WIDTH
from resuport.formats.med.storage import Storage, slots, step_name
from resuport.formats.med.tables import NO_PROFILE, TYPE_TO_MED, aster_to_med, geometry_code
from resuport.model.arrays import Indices, Names
from resuport.model.families import Families, families_from
from resuport.model.mesh import Mesh, ranks
from resuport.model.naming import distinct

MOST_LABEL = 2**31 - 1


def group_names(names: list[str]) -> list[str]:
    return distinct(names, width=GROUP_WIDTH)


def write_mesh(storage: Storage, mesh: Mesh, name: str) -> None:
    unit = mesh.units.length if mesh.units else ""
    header = storage.group(
        storage.root.require_group("ENS_MAA"),
        name,
        DIM=max((block.cell_type.dimension for block in mesh.blocks), default=0),
        ESP=mesh.dimension,
        TYP=0,
        REP=0,
        SRT=0,
        NXT=-1,
        NXI=-1,
        DES="",
        UNT="",
        NOM=slots("XYZ"[: mesh.dimension]),
        UNI=slots([unit] * mesh.dimension),
    )
    body = storage.group(
        header, step_name(-1, -1), CGT=1, NDT=-1, NOR=-1, PDT=0.0, NXT=-1, NXI=-1, PVT=-1, PVI=-1
    )
    node_numbers, node_families = families_from(mesh.node_groups, mesh.node_count)
    cell_numbers, cell_families = families_from(mesh.cell_groups, mesh.cell_count)

    nodes = storage.group(body, "NOE", CGT=1, CGS=1, PFL=NO_PROFILE)
    storage.array(nodes, "COO", mesh.coordinates[:, : mesh.dimension], NBR=mesh.node_count, CGT=1)
    _tags(storage, nodes, slice(None), node_numbers, _own(mesh.node_labels), mesh.node_names)
    cells, labels = (
        storage.group(body, "MAI", CGT=1) if mesh.blocks else None,
        _own(mesh.cell_labels),
    )
    for block, span in mesh.spans():
        cell_type = block.cell_type
        group = storage.group(
            cells,
            TYPE_TO_MED[cell_type],
            CGT=1,
            CGS=1,
            PFL=NO_PROFILE,
            GEO=geometry_code(cell_type),
        )
        connectivity = block.connectivity.T[aster_to_med(cell_type)].astype(np.int32, copy=False)
        connectivity += 1
        storage.array(group, "NOD", connectivity.T, NBR=len(block), CGT=1)
        _tags(storage, group, span, -cell_numbers, labels, mesh.cell_names)

    root = storage.group(storage.root.require_group("FAS"), name)
    storage.group(root, "FAMILLE_ZERO", ordered=True, NUM=0)
    _families(storage, root, "NOEUD", node_families, 1, list(mesh.node_groups))
    _families(storage, root, "ELEME", cell_families, -1, list(mesh.cell_groups))


def _own(labels: Indices) -> Indices | None:
    """The labels, unless they are mere ranks or too large to store."""
    plain = np.array_equal(labels, ranks(len(labels)))
    return None if plain or labels.max() > MOST_LABEL else labels.astype(np.int32)


def _tags(
    storage: Storage,
    group: Any,
    span: slice,
    families: Indices,
    labels: Indices | None,
    names: Names | None,
) -> None:
    count = len(families[span])
    storage.array(group, "FAM", families[span], NBR=count, CGT=1)
    if labels is not None:
        storage.array(group, "NUM", labels[span], NBR=count, CGT=1)
    if names is not None:
        storage.names(group, names[span], 16, NBR=count, CGT=1)


def _families(
    storage: Storage, root: Any, kind: str, families: Families, sign: int, groups: list[str]
) -> None:
    stored = dict(zip(groups, group_names(groups), strict=True))
    holder = storage.group(root, kind, ordered=True) if families else None
    for number, names in families.items():
        family = storage.group(holder, f"FAM_{sign * number}", NUM=sign * number)
        members = np.array([stored[name].encode() for name in names])
        storage.names(storage.group(family, "GRO", NBR=len(names)), members, GROUP_WIDTH)
