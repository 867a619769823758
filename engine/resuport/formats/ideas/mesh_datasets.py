"""The datasets of a mesh, in file order."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime

import numpy as np

from resuport.formats.ideas.frame import DELIMITER, Variant, integers, unlike_delimiter
from resuport.formats.ideas.tables import CELL, CODES, FACE_TENS, FACE_UNITS, NODE, aster_to_ideas
from resuport.formats.output import Piece
from resuport.formats.titles import WRITER, long_date
from resuport.model.arrays import Indices
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import MODELLINGS, Mesh
from resuport.model.naming import ascii_line, distinct, one_line
from resuport.planning.restriction import MeshPlan
from resuport.records import Column, Integer, Layout, Lookup, Real, mixed, rows, wrapped

_I10 = Integer(10)
_NODE_COLOUR, _CELL_COLOUR = 11, 7


def title(mesh: Mesh | None, variant: Variant, moment: datetime) -> Iterator[Piece]:
    lines = list(mesh.title or (mesh.name,)) if mesh else []
    if mesh and mesh.units and mesh.units.code is None:
        lines += [f"UNITE DE LONGUEUR: {mesh.units.length}"]
    lines = [*lines, *[""] * 6][:6]
    lines[2] = ""
    yield variant.opening(151, "TITRE ")
    yield from (
        variant.text_line(ascii_line(line))
        for line in [f" {WRITER:29}  RESULTAT DU {long_date(moment)}", *lines]
    )
    yield DELIMITER


def units(mesh: Mesh, variant: Variant) -> Iterator[Piece]:
    if mesh.units is None or mesh.units.code is None:
        return
    description = unlike_delimiter(ascii_line(mesh.units.description))
    mode = b"" if mesh.units.temperature_mode is None else integers(mesh.units.temperature_mode)
    yield (
        variant.opening(164)
        + integers(mesh.units.code)
        + f"{description:20.20}".encode()
        + mode
        + b"\n"
    )
    yield rows(wrapped(Column(np.array([mesh.units.factors]), Real.parse("1PD25.16")), 3))
    yield DELIMITER


def beam_section(mesh: Mesh, variant: Variant) -> Iterator[Piece]:
    """The dummy section that every beam of version 5 refers to."""
    if variant.version == "5" and any(block.cell_type.dimension == 1 for block in mesh.blocks):
        yield (
            variant.opening(775, "PROPRIETES BIDON SECTION POUTRES")
            + integers(1, 0, 0)
            + b"\nBEAM1\n"
        )
        yield from (b" 0.000000E+00" * count + b"\n" for count in (6, 4, 6, 6, 6, 6, 6))
        yield (
            integers(11, 7, 8, 14, 1, 10)
            + b"\n"
            + integers(0, 45, 1, 11)
            + b" 1.000000E+00\n"
            + DELIMITER
        )


def nodes(mesh: Mesh, variant: Variant) -> Iterator[Piece]:
    system = int(variant.modern)
    head: Layout = [Column(mesh.node_labels, _I10), integers(system, system, _NODE_COLOUR)]
    if variant.version == "4":
        yield variant.opening(15, "NOEUDS")
        yield rows([*head, Column(mesh.coordinates, Real.parse("E13.6"), end=b"\n")])
    else:
        yield variant.opening(2411 if variant.modern else 781, "NOEUDS REAL*8")
        yield rows(
            [
                *head,
                b"\n",
                Column(
                    mesh.coordinates, Real.parse("E25.17", keep_letter=variant.modern), end=b"\n"
                ),
            ]
        )
    yield DELIMITER


def _mixes_orders(mesh: Mesh) -> bool:
    """Gmsh loses the quadratic cells of a shape if linear ones have the same property number, so then they take 2."""
    return len({block.cell_type.shape for block in mesh.blocks}) < len(mesh.blocks)


def cells(plan: MeshPlan, variant: Variant) -> Iterator[Piece]:
    mesh, source, order = plan.mesh, plan.source, plan.mesh.ordered_cells()
    labels, styles = Lookup(mesh.node_labels, 10), len(MODELLINGS) + 1
    mixed_orders = _mixes_orders(mesh)
    kinds = (
        np.arange(len(source.blocks), dtype=np.int16).repeat(np.diff(source.offsets))[plan.cells]
        * styles
    )
    kinds += 0 if mesh.modelling is None else mesh.modelling + 1

    def layout(kind: int, ranks: Indices) -> Layout:
        chosen = order[ranks]
        cell_type = mesh.blocks[mesh.block_of(chosen[:1])[0]].cell_type
        graphic, descriptor, physical = CODES[source.blocks[kind // styles].cell_type.name]
        tens = FACE_TENS.get(MODELLINGS[kind % styles - 1]) if kind % styles else None
        if cell_type.dimension == 2 and (tens or variant.modern):
            descriptor = (tens or FACE_TENS["shell"]) + FACE_UNITS[cell_type.name]
        material = 2 if cell_type.dimension == 0 else 1
        codes, beam = {
            "4": ((graphic, descriptor, physical, material), ()),
            "5": ((descriptor, 1, physical, 1, material), (0, 1, 1, 1, 1)),
            "modern": (
                (descriptor, 2 if cell_type.further and mixed_orders else 1, material),
                (0, 1, 1),
            ),
        }[variant.version]
        connectivity = mesh.connectivity_of(cell_type, chosen)[:, aster_to_ideas(cell_type)]
        return [
            Column(mesh.cell_labels[chosen], _I10),
            integers(*codes, _CELL_COLOUR, cell_type.node_count) + b"\n",
            integers(*beam) + b"\n" if beam and cell_type.dimension == 1 else b"",
            *wrapped(Column(connectivity, labels), 8),
        ]

    yield variant.opening({"4": 71, "5": 780, "modern": 2412}[variant.version], "ELEMENTS")
    yield mixed(kinds[order], layout)
    yield DELIMITER


def group_names(mesh: Mesh, variant: Variant) -> list[str]:
    """Those of the node groups, then of the cell groups."""

    def legal(name: str) -> str:
        # Gmsh cuts a name at its first blank.
        return unlike_delimiter(one_line(name).replace(" ", "_" if variant.modern else " "))

    return distinct(mesh.node_groups, legal, 40) + distinct(mesh.cell_groups, legal, 40)


def groups(mesh: Mesh, variant: Variant) -> Iterator[Piece]:
    kinds = [NODE] * len(mesh.node_groups) + [CELL] * len(mesh.cell_groups)
    members = [*mesh.node_groups.values(), *mesh.cell_groups.values()]
    # Gmsh crashes on a group of dataset 2477 that holds a point cell. Those members go to a 2467, which it skips.
    points = mesh.span_of(CELL_TYPES["POI1"]).stop if variant.groups == 2477 else 0
    main, apart = [], []
    for name, kind, own in zip(group_names(mesh, variant), kinds, members, strict=True):
        labels = (mesh.node_labels if kind == NODE else mesh.cell_labels)[own]
        split = own < (points if kind == CELL else 0)
        main += [] if split.all() else [(name, kind, labels[~split])]
        apart += [(name, kind, labels[split])] if split.any() else []
    # Gmsh mistakes a cell group for the property of the same number.
    first = max(1, 2 + _mixes_orders(mesh) - len(mesh.node_groups)) if variant.modern else 1
    yield from _group_dataset(variant, variant.groups, main, first)
    if apart:
        yield from _group_dataset(variant, 2467, apart, first + len(main))


def _group_dataset(
    variant: Variant, dataset: int, found: list[tuple[str, int, Indices]], first: int
) -> Iterator[Piece]:
    zeros, per_line, tail = (6, 2, integers(0, 0)) if variant.modern else (4, 4, b"")
    yield variant.opening(dataset, "GROUPES")
    for number, (name, kind, labels) in enumerate(found, first):
        yield integers(number, *[0] * zeros, len(labels)) + f"\n{name:8}\n".encode()
        whole = len(labels) - len(labels) % per_line
        for lines in (labels[:whole].reshape(-1, per_line), labels[None, whole:]):
            if lines.size:
                head: Layout = [integers(kind), Column(lines[:, 0], _I10)]
                yield rows(
                    [*head, Column(lines[:, 1:], _I10, gap=tail + integers(kind)), tail + b"\n"]
                )
    yield DELIMITER
