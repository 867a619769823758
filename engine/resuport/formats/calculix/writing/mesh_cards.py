"""The cards of a mesh: nodes, elements, sets and surfaces."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from resuport.formats.calculix.tables import WRITTEN_TYPES, deck_order
from resuport.formats.calculix.writing.elements import TYPE_NAMES, Elements
from resuport.formats.calculix.writing.lines import (
    REAL,
    cell_labels,
    comment,
    integer_for,
    label_notices,
    node_labels,
)
from resuport.formats.calculix.writing.surfaces import DeckSurface, surface_notices, surfaces_of
from resuport.formats.writing import titles
from resuport.formats.writing.output import Piece
from resuport.model.arrays import Indices
from resuport.model.naming import distinct
from resuport.model.notice import Notice
from resuport.planning.plan import MeshPlan
from resuport.records import Column, Integer, Lookup, rows

_LABELS_PER_LINE = 10
"""CalculiX takes 16 fields in a line, and 132 columns."""


def mesh_cards(plan: MeshPlan) -> Iterator[Piece]:
    """The whole mesh. NALL and EALL hold everything, and each type of element has a set."""
    mesh = plan.mesh
    nodes = node_labels(plan)
    cells = cell_labels(plan)
    elements = Elements(mesh)
    yield comment(f"{titles.WRITER}: mesh {mesh.name}")
    yield from (comment(line) for line in mesh.title if line.strip())

    all_nodes = _free_name("NALL", np.arange(mesh.node_count), mesh.node_groups)
    yield f"*NODE, NSET={all_nodes}\n".encode()
    yield rows([Column(nodes, integer_for(nodes)), Column(mesh.coordinates, REAL, b",", end=b"\n")])

    order = mesh.ordered_cells()
    type_sets = []
    for rank in np.unique(elements.types).tolist():
        members = order[elements.types[order] == rank]
        type_sets.append(_free_name(TYPE_NAMES[rank], members, mesh.cell_groups))
        yield f"*ELEMENT, TYPE={TYPE_NAMES[rank]}, ELSET={type_sets[-1]}\n".encode()
        yield _element_lines(elements, TYPE_NAMES[rank], members, nodes, cells)
    all_cells = _free_name("EALL", order, mesh.cell_groups)
    if type_sets:
        yield "\n".join([f"*ELSET, ELSET={all_cells}", *type_sets, ""]).encode()

    yield from _sets("NSET", mesh.node_groups, nodes, [all_nodes])
    yield from _sets("ELSET", mesh.cell_groups, cells, [all_cells, *type_sets])
    for surface in surfaces_of(plan, elements):
        yield from _surface(surface, cells)


def mesh_notices(plan: MeshPlan) -> Iterator[Notice]:
    """What the cards of a mesh change, guess or add."""
    elements = Elements(plan.mesh)
    yield from label_notices(plan)
    yield from elements.notices(plan.cells)
    yield from surface_notices(surfaces_of(plan, elements))


def _free_name(name: str, members: Indices, groups: Mapping[str, Indices]) -> str:
    """The name for a set that we add. It is numbered if a group of other members has it."""
    taken = [
        group
        for group, own in groups.items()
        if group.upper() != name or not np.array_equal(np.sort(own), np.sort(members))
    ]
    return distinct([name], taken=taken, fold_case=True)[0]


def _element_lines(
    elements: Elements, type_name: str, members: Indices, nodes: Indices, cells: Indices
) -> Piece:
    cell_type = WRITTEN_TYPES[type_name].cell_type
    connectivity = elements.mesh.connectivity_of(cell_type, members)[:, deck_order(cell_type)]
    label = Lookup(nodes, integer_for(nodes).width)
    layout: list[bytes | Column] = [Column(cells[members], integer_for(cells))]
    layout.append(Column(connectivity[:, :_LABELS_PER_LINE], label, b","))
    if cell_type.node_count > _LABELS_PER_LINE:
        layout += [b",\n", Column(connectivity[:, _LABELS_PER_LINE], label)]
        layout.append(Column(connectivity[:, _LABELS_PER_LINE + 1 :], label, b","))
    return rows([*layout, b"\n"])


def _sets(
    keyword: str, groups: Mapping[str, Indices], labels: Indices, written: list[str]
) -> Iterator[Piece]:
    integer = integer_for(labels)
    for name, members in groups.items():
        if name.upper() in written or not len(members):
            continue
        yield f"*{keyword}, {keyword}={name}\n".encode()
        whole = len(members) - len(members) % _LABELS_PER_LINE
        for table in (members[:whole].reshape(-1, _LABELS_PER_LINE), members[None, whole:]):
            if table.size:
                first = Column(labels[table[:, 0]], integer)
                yield rows([first, Column(labels[table[:, 1:]], integer, b","), b"\n"])


def _surface(surface: DeckSurface, cells: Indices) -> Iterator[Piece]:
    yield f"*SURFACE, NAME={surface.name}, TYPE=ELEMENT\n".encode()
    sides = Column(surface.sides, Integer(1), b", S", end=b"\n")
    yield rows([Column(cells[surface.cells], integer_for(cells)), sides])
