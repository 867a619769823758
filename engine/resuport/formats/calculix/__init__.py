"""CalculiX: its results and input decks are read, and parts of a deck are written."""

from resuport.messages import say
from resuport.planning.format_declaration import HIGHER_ORDER_CELLS, Capabilities, Format, Program

SOLVER_MESH = Capabilities(
    cells={**HIGHER_ORDER_CELLS, "PYRAM5": "HEXA8", "PYRAM13": "HEXA20"},
    boundary="nodes",
    positive_solids=True,
    title="CalculiX",
)
"""The mesh that CalculiX can solve on, in a deck or in a universal file."""

_NODAL_VALUES = Capabilities(
    locations={"cell_nodes": None, "gauss_points": None, "cells": None},
    by_label=("nodes",),
    values_alone=True,
    mesh_alone=SOLVER_MESH,
)

FORMAT = Format(
    name="calculix",
    title="CalculiX",
    suffixes=(".inp",),
    writer="resuport.formats.calculix.writer",
    capabilities=lambda _: _NODAL_VALUES,
    programs=(
        Program(
            name="calculix",
            title="CalculiX",
            purpose="solve",
            usual=False,
            takes="mesh",
            tested="2.20",
            remark=say(
                "The mesh with its sets and surfaces. Choose TEMP or DEPL at one step to get "
                "*TEMPERATURE or *BOUNDARY lines instead."
            ),
        ),
    ),
)
