"""VTK's XML files: a `.pvd` that lists one binary `.vtu` per step."""

from resuport.formats.vtk.programs import PROGRAMS
from resuport.formats.writing.options import SERIES, SOLIDS, with_solids
from resuport.messages import say
from resuport.planning.format_declaration import Capabilities, Format, Option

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

FORMAT = Format(
    name="vtk",
    title="VTK",
    suffixes=(".pvd", ".vtu"),
    writer="resuport.formats.vtk.writer",
    capabilities=lambda options: with_solids(_CAPABILITIES, options),
    programs=PROGRAMS,
    options=(_WEDGES, SOLIDS, SERIES),
)
