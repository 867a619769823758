"""EnSight Gold: a case file, a geometry file, and one file for each variable at each step."""

from resuport.formats.ensight.programs import PROGRAMS
from resuport.formats.writing.options import SERIES, SOLIDS, with_solids
from resuport.messages import say
from resuport.planning.format_declaration import HIGHER_ORDER_CELLS, Capabilities, Format, Option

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
