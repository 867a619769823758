"""The title, units, nodes and cells of a universal file, in file order."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

import numpy as np

from resuport.formats.ideas.tables import CODES, FACE_TENS, FACE_UNITS, aster_to_ideas
from resuport.formats.ideas.writing.lines import (
    DELIMITER,
    I10,
    Variant,
    integer_line,
    integers,
    unlike_delimiter,
)
from resuport.formats.writing.output import Piece
from resuport.formats.writing.titles import WRITER, long_date
from resuport.model.arrays import Indices
from resuport.model.cells import CellType
from resuport.model.mesh import MODELLINGS, Mesh, Modelling
from resuport.model.naming import ascii_line
from resuport.planning.plan import MeshPlan
from resuport.records import Column, Layout, Lookup, Real, mixed, rows, wrapped

_NODE_COLOUR = 11
_CELL_COLOUR = 7
_TITLE_LINES = 6
_CELL_DATASETS = {"4": 71, "5": 780, "modern": 2412}
_BEAM_RECORDS = {"4": b"", "5": integer_line(0, 1, 1, 1, 1), "modern": integer_line(0, 1, 1)}
_MODELLINGS_OR_NONE: tuple[Modelling | None, ...] = (None, *MODELLINGS)


def title(mesh: Mesh | None, variant: Variant, moment: datetime) -> Iterator[Piece]:
    """Dataset 151: the writer and the date, then the title of the mesh if that is written."""
    lines: list[str] = []
    if mesh is not None:
        lines += mesh.title or (mesh.name,)
        if mesh.units and mesh.units.code is None:
            lines.append(f"UNITE DE LONGUEUR: {mesh.units.length}")
    lines += [""] * _TITLE_LINES
    # Code_Aster always blanks this one, where I-DEAS expects a date.
    lines[2] = ""
    yield variant.opening(151, "TITRE ")
    yield variant.text_line(f" {WRITER:29}  RESULTAT DU {long_date(moment)}")
    for line in lines[:_TITLE_LINES]:
        yield variant.text_line(ascii_line(line))
    yield DELIMITER


def units(mesh: Mesh, variant: Variant) -> Iterator[Piece]:
    """Dataset 164, if the mesh states a whole system of units."""
    if mesh.units is None or mesh.units.code is None:
        return
    description = unlike_delimiter(ascii_line(mesh.units.description))
    line = integers(mesh.units.code) + f"{description:20.20}".encode()
    if mesh.units.temperature_mode is not None:
        line += integers(mesh.units.temperature_mode)
    yield variant.opening(164)
    yield line + b"\n"
    yield rows(wrapped(Column(np.array([mesh.units.factors]), Real.parse("1PD25.16")), 3))
    yield DELIMITER


def beam_section(mesh: Mesh, variant: Variant) -> Iterator[Piece]:
    """Dataset 775: the dummy section that every beam of version 5 refers to."""
    if variant.version != "5" or not any(block.cell_type.dimension == 1 for block in mesh.blocks):
        return
    yield variant.opening(775, "PROPRIETES BIDON SECTION POUTRES")
    yield integer_line(1, 0, 0)
    yield b"BEAM1\n"
    for count in (6, 4, 6, 6, 6, 6, 6):
        yield b" 0.000000E+00" * count + b"\n"
    yield integer_line(11, 7, 8, 14, 1, 10)
    yield integers(0, 45, 1, 11) + b" 1.000000E+00\n"
    yield DELIMITER


def nodes(mesh: Mesh, variant: Variant) -> Iterator[Piece]:
    """Dataset 15, 781 or 2411."""
    if variant.version == "4":
        yield variant.opening(15, "NOEUDS")
        codes = integers(0, 0, _NODE_COLOUR)
        form = Real.parse("E13.6")
    elif variant.version == "5":
        yield variant.opening(781, "NOEUDS REAL*8")
        codes = integer_line(0, 0, _NODE_COLOUR)
        form = Real.parse("E25.17")
    else:
        yield variant.opening(2411)
        codes = integer_line(1, 1, _NODE_COLOUR)
        form = Real.parse("E25.17", keep_letter=True)
    yield rows([Column(mesh.node_labels, I10), codes, Column(mesh.coordinates, form, end=b"\n")])
    yield DELIMITER


def mixes_orders(mesh: Mesh) -> bool:
    """Whether the mesh has both linear and quadratic cells of one shape."""
    return len({block.cell_type.shape for block in mesh.blocks}) < len(mesh.blocks)


class _Element(NamedTuple):
    """What decides a cell's codes: its type in the source and as written, and its modelling."""

    source_type: CellType
    cell_type: CellType
    modelling: Modelling | None


def cells(plan: MeshPlan, variant: Variant) -> Iterator[Piece]:
    """Dataset 71, 780 or 2412, with the cells in the source's order."""
    mesh = plan.mesh
    order = mesh.ordered_cells()
    node_labels = Lookup(mesh.node_labels, 10)

    def layout(kind: int, ranks: Indices) -> Layout:
        chosen = order[ranks]
        source_block, modelling = divmod(kind, len(_MODELLINGS_OR_NONE))
        cell_type = mesh.blocks[mesh.block_of(chosen[:1])[0]].cell_type
        source_type = plan.source.blocks[source_block].cell_type
        element = _Element(source_type, cell_type, _MODELLINGS_OR_NONE[modelling])
        connectivity = mesh.connectivity_of(cell_type, chosen)[:, aster_to_ideas(cell_type)]
        return [
            Column(mesh.cell_labels[chosen], I10),
            _cell_codes(element, plan, variant),
            *wrapped(Column(connectivity, node_labels), 8),
        ]

    yield variant.opening(_CELL_DATASETS[variant.version], "ELEMENTS")
    yield mixed(_kinds(plan)[order], layout)
    yield DELIMITER


def _kinds(plan: MeshPlan) -> Indices:
    """One number for each cell, made of its block in the source and its modelling."""
    source = plan.source
    blocks = np.arange(len(source.blocks), dtype=np.int16).repeat(np.diff(source.offsets))
    kinds: Indices = blocks[plan.cells] * len(_MODELLINGS_OR_NONE)
    if plan.mesh.modelling is not None:
        kinds += plan.mesh.modelling + 1
    return kinds


def _cell_codes(element: _Element, plan: MeshPlan, variant: Variant) -> bytes:
    """The text between a cell's label and its nodes."""
    cell_type = element.cell_type
    codes = CODES[cell_type.name]
    descriptor = _descriptor(element, variant)
    physical = CODES.get(element.source_type.name, codes).property
    if plan.modelled:
        # Code_Aster writes the finite element's rank in a catalogue that each release changes.
        physical += 100 * _MODELLINGS_OR_NONE.index(element.modelling)
    material = 1
    if cell_type.dimension == 0:
        material = 2
    if variant.version == "4":
        text = integers(codes.graphic, descriptor, physical, material)
    elif variant.version == "5":
        text = integers(descriptor, 1, physical, 1, material)
    elif cell_type.further and mixes_orders(plan.mesh):
        # Gmsh loses quadratic cells that have the property number of linear ones of their shape.
        text = integers(descriptor, 2, material)
    else:
        text = integers(descriptor, 1, material)
    text += integer_line(_CELL_COLOUR, cell_type.node_count)
    if cell_type.dimension == 1:
        text += _BEAM_RECORDS[variant.version]
    return text


def _descriptor(element: _Element, variant: Variant) -> int:
    if element.cell_type.dimension == 2:
        shape = FACE_UNITS[element.cell_type.name]
        if element.modelling is not None and element.modelling in FACE_TENS:
            return FACE_TENS[element.modelling] + shape
        if variant.modern:
            return FACE_TENS["shell"] + shape
    return CODES[element.cell_type.name].descriptor
