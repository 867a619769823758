"""VTK's XML files: a `.pvd` that lists one binary `.vtu` per step."""

from resuport.formats.writing.options import SERIES, SOLIDS, with_solids
from resuport.messages import say
from resuport.planning.format_declaration import Capabilities, Format, Option, Program

_CAPABILITIES = Capabilities(
    locations={"gauss_points": "cells", "cell_nodes": "cells"}, needs_mesh=True
)

_WEDGES = Option(
    name="vtk_wedges",
    kind="choice",
    label=say("Node order of wedges"),
    default="9.7",
    choices={"9.7": say("As in VTK 9.7 and later"), "9.6": say("As in VTK 9.6 and earlier")},
    cell_types=("PENTA6", "PENTA15", "PENTA18"),
)

PROGRAMS = (
    Program(
        name="paraview",
        title="ParaView",
        purpose="view",
        options={"vtk_wedges": "9.6", "solids": "positive"},
        tested="5.11",
        at_nodes=True,
    ),
    Program(
        name="pyvista",
        title="pyvista",
        purpose="view",
        options={"vtk_wedges": "9.7", "solids": "positive"},
        tested="VTK 9.7",
        at_nodes=True,
    ),
)

FORMAT = Format(
    name="vtk",
    title="VTK",
    suffixes=(".pvd", ".vtu"),
    writer="resuport.formats.vtk.writer",
    capabilities=lambda options: with_solids(_CAPABILITIES, options),
    programs=PROGRAMS,
    options=(_WEDGES, SOLIDS, SERIES),
)
