"""EnSight Gold: a case file, a geometry file, and one file for each variable at each step."""

from resuport.formats.writing.options import SERIES, SOLIDS, with_solids
from resuport.messages import say
from resuport.planning.format_declaration import (
    HIGHER_ORDER_CELLS,
    Capabilities,
    Format,
    Option,
    Program,
)

_CAPABILITIES = Capabilities(
    cells=HIGHER_ORDER_CELLS,
    locations={"gauss_points": "cells", "cell_nodes": "cells"},
    needs_mesh=True,
)

_ENCODING = Option(
    name="ensight_encoding",
    kind="choice",
    label=say("Encoding"),
    default="binary",
    choices={"binary": say("Binary"), "text": say("Text")},
)

_PARTS = Option(
    name="ensight_parts",
    kind="choice",
    label=say("Parts"),
    default="exclusive",
    choices={
        "exclusive": say("One per group, no cell twice"),
        "overlapping": say("One per group, whole groups"),
        "single": say("One for the whole mesh"),
    },
)

_POSITIVE = {"solids": "positive"}

PROGRAMS = (
    Program(name="ensight", title="EnSight", purpose="view", options=_POSITIVE, at_nodes=True),
    Program(
        name="paraview",
        title="ParaView",
        purpose="view",
        options=_POSITIVE,
        usual=False,
        tested="5.11",
        at_nodes=True,
    ),
    Program(
        name="pyvista",
        title="pyvista",
        purpose="view",
        options=_POSITIVE,
        usual=False,
        tested="VTK 9.7",
        at_nodes=True,
    ),
)

FORMAT = Format(
    name="ensight",
    title="EnSight",
    suffixes=(".case", ".encas"),
    keyword="ENSIGHT",
    writer="resuport.formats.ensight.writer",
    capabilities=lambda options: with_solids(_CAPABILITIES, options),
    programs=PROGRAMS,
    options=(_ENCODING, _PARTS, SOLIDS, SERIES),
)
