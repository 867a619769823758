"""Write a mesh, with its families."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from resuport.formats.med.hdf5.container import SLOT_WIDTH
from resuport.formats.med.hdf5.storage import OutputGroup, slots
from resuport.formats.med.tables import (
    GROUP_WIDTH,
    NO_PROFILE,
    NO_STEP,
    TYPE_TO_MED,
    aster_to_med,
    geometry_code,
    step_name,
)
from resuport.model.arrays import Indices, Names
from resuport.model.mesh import CellBlock, Mesh, ranks
from resuport.model.naming import distinct
from resuport.model.topology.families import Families, families_from

LARGEST_LABEL = 2**31 - 1
"""The largest label that every MED library holds."""


@dataclass(frozen=True)
class _Tags:
    """The family of each node or of each cell, with its label and its name if those are stored."""

    families: Indices
    labels: Indices | None
    names: Names | None


def group_names(names: Iterable[str]) -> list[str]:
    """The names of groups, made distinct and short enough for MED."""
    return distinct(names, width=GROUP_WIDTH)


def entity_names(names: Names | None) -> Names | None:
    """The names of nodes or cells. One that is too long is cut, and stays distinct."""
    if names is None or names.itemsize <= SLOT_WIDTH:
        return names
    too_long = np.strings.str_len(names) > SLOT_WIDTH
    kept = (name.decode() for name in names[~too_long].tolist())
    cut = (name.decode() for name in names[too_long].tolist())
    fitting = names.astype(f"S{SLOT_WIDTH}")
    fitting[too_long] = [name.encode() for name in distinct(cut, width=SLOT_WIDTH, taken=kept)]
    return fitting


def write_mesh(root: OutputGroup, mesh: Mesh, name: str) -> None:
    """Write a mesh under that name."""
    body = _write_header(root, mesh, name)
    node_numbers, node_families = families_from(mesh.node_groups, mesh.node_count)
    cell_numbers, cell_families = families_from(mesh.cell_groups, mesh.cell_count)

    nodes = body.group("NOE", CGT=1, CGS=1, PFL=NO_PROFILE)
    nodes.array("COO", mesh.coordinates[:, : mesh.dimension], NBR=mesh.node_count, CGT=1)
    node_tags = _Tags(node_numbers, _own_labels(mesh.node_labels), entity_names(mesh.node_names))
    _write_tags(nodes, node_tags, slice(0, mesh.node_count))

    if mesh.blocks:
        cells = body.group("MAI", CGT=1)
        tags = _Tags(-cell_numbers, _own_labels(mesh.cell_labels), entity_names(mesh.cell_names))
        for block, span in mesh.spans():
            _write_tags(_write_cells(cells, block), tags, span)

    families = root.section("FAS").group(name)
    families.group("FAMILLE_ZERO", ordered=True, NUM=0)
    _write_families(families, "NOEUD", node_families, list(mesh.node_groups))
    negative = {-number: names for number, names in cell_families.items()}
    _write_families(families, "ELEME", negative, list(mesh.cell_groups))


def _write_header(root: OutputGroup, mesh: Mesh, name: str) -> OutputGroup:
    """Write the attributes of the mesh. Returns the group of its only state."""
    unit = ""
    if mesh.units:
        unit = mesh.units.length
    header = root.section("ENS_MAA").group(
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
    return header.group(
        step_name(*NO_STEP), CGT=1, NDT=-1, NOR=-1, PDT=0.0, NXT=-1, NXI=-1, PVT=-1, PVI=-1
    )


def _write_cells(cells: OutputGroup, block: CellBlock) -> OutputGroup:
    cell_type = block.cell_type
    code = geometry_code(cell_type)
    group = cells.group(TYPE_TO_MED[cell_type], CGT=1, CGS=1, PFL=NO_PROFILE, GEO=code)
    columns = block.connectivity.T[aster_to_med(cell_type)].astype(np.int32, copy=False)
    columns += 1
    group.array("NOD", columns.T, NBR=len(block), CGT=1)
    return group


def _own_labels(labels: Indices) -> Indices | None:
    """The labels to store. None if they are just 1, 2, 3 and so on, or are too large for MED."""
    if np.array_equal(labels, ranks(len(labels))) or labels.max() > LARGEST_LABEL:
        return None
    return labels.astype(np.int32)


def _write_tags(group: OutputGroup, tags: _Tags, span: slice) -> None:
    count = span.stop - span.start
    group.array("FAM", tags.families[span], NBR=count, CGT=1)
    if tags.labels is not None:
        group.array("NUM", tags.labels[span], NBR=count, CGT=1)
    if tags.names is not None:
        group.names(tags.names[span], SLOT_WIDTH, NBR=count, CGT=1)


def _write_families(root: OutputGroup, kind: str, families: Families, groups: list[str]) -> None:
    if not families:
        return
    stored_names = dict(zip(groups, group_names(groups), strict=True))
    holder = root.group(kind, ordered=True)
    for number, names in families.items():
        family = holder.group(f"FAM_{number}", NUM=number)
        members = np.array([stored_names[name].encode() for name in names])
        family.group("GRO", NBR=len(names)).names(members, GROUP_WIDTH)
