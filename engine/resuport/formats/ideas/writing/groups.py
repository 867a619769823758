"""The groups of a universal file: dataset 752, 2477 or 2467."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from resuport.formats.ideas.tables import CELL, NODE
from resuport.formats.ideas.writing.lines import (
    DELIMITER,
    I10,
    Variant,
    integer_line,
    integers,
    unlike_delimiter,
)
from resuport.formats.ideas.writing.mesh_datasets import mixes_orders
from resuport.formats.writing.output import Piece
from resuport.model.arrays import Indices
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import Mesh
from resuport.model.naming import distinct, one_line
from resuport.records import Column, Records, rows

_LONGEST_NAME = 40


class _Group(NamedTuple):
    name: str
    kind: int
    labels: Indices


class _Layout(NamedTuple):
    """The zeros in a group's first line, the members on a line, and the text after each label."""

    head_zeros: int
    per_line: int
    tail: bytes


_OLD_LAYOUT = _Layout(head_zeros=4, per_line=4, tail=b"")
_MODERN_LAYOUT = _Layout(head_zeros=6, per_line=2, tail=integers(0, 0))


def written_names(names: list[str], variant: Variant) -> list[str]:
    """The names that the node groups, or the cell groups, have in the file."""

    def legal(name: str) -> str:
        line = one_line(name)
        if variant.modern:
            # Gmsh cuts a name at its first blank.
            line = line.replace(" ", "_")
        return unlike_delimiter(line)

    return distinct(names, legal, _LONGEST_NAME)


def groups(mesh: Mesh, variant: Variant) -> Iterator[Piece]:
    """The node groups, then the cell groups."""
    main = []
    names = written_names(list(mesh.node_groups), variant)
    for name, members in zip(names, mesh.node_groups.values(), strict=True):
        main.append(_Group(name, NODE, mesh.node_labels[members]))

    # Gmsh crashes on a point cell in a group of dataset 2477. Those go to a 2467, which it skips.
    apart = []
    point_count = 0
    if variant.groups == 2477:
        point_count = mesh.span_of(CELL_TYPES["POI1"]).stop
    names = written_names(list(mesh.cell_groups), variant)
    for name, members in zip(names, mesh.cell_groups.values(), strict=True):
        is_point = members < point_count
        main.append(_Group(name, CELL, mesh.cell_labels[members[~is_point]]))
        if is_point.any():
            apart.append(_Group(name, CELL, mesh.cell_labels[members[is_point]]))

    main = [group for group in main if len(group.labels)]
    first = _first_number(mesh, variant)
    yield from _dataset(variant, variant.groups, main, first)
    if apart:
        yield from _dataset(variant, 2467, apart, first + len(main))


def _first_number(mesh: Mesh, variant: Variant) -> int:
    """The number of the first group. Gmsh confuses a cell group with a property of its number."""
    if not variant.modern:
        return 1
    last_property = 1 + mixes_orders(mesh)
    return max(1, last_property + 1 - len(mesh.node_groups))


def _dataset(variant: Variant, number: int, groups: list[_Group], first: int) -> Iterator[Piece]:
    layout = _OLD_LAYOUT
    if variant.modern:
        layout = _MODERN_LAYOUT
    yield variant.opening(number, "GROUPES")
    for group_number, group in enumerate(groups, first):
        yield integer_line(group_number, *[0] * layout.head_zeros, len(group.labels))
        yield f"{group.name:8}\n".encode()
        whole = len(group.labels) - len(group.labels) % layout.per_line
        if whole:
            lines = group.labels[:whole].reshape(-1, layout.per_line)
            yield _member_lines(group.kind, lines, layout)
        last_line = [integers(group.kind, label) + layout.tail for label in group.labels[whole:]]
        if last_line:
            yield b"".join(last_line) + b"\n"
    yield DELIMITER


def _member_lines(kind: int, labels: Indices, layout: _Layout) -> Records:
    first = Column(labels[:, 0], I10, gap=integers(kind))
    others = Column(labels[:, 1:], I10, gap=layout.tail + integers(kind), end=layout.tail + b"\n")
    return rows([first, others])
