"""EnSight Gold: a case file, a geometry file, and one file for each variable at each step."""

from resuport.planning.declaration import HIGHER_ORDER_CELLS, Capabilities, Format, Option, Target

_CAPABILITIES = Capabilities(
    cells=HIGHER_ORDER_CELLS,
    locations={"gauss_points": "cells", "cell_nodes": "cells"},
    needs_mesh=True,
)
_PARTS = {
    "exclusive": "One per group, no cell twice",
    "overlapping": "One per group, whole groups",
    "single": "One for the whole mesh",
}

FORMAT = Format(
    name="ensight",
    title="EnSight",
    suffixes=(".case", ".encas"),
    keyword="ENSIGHT",
    writer="resuport.formats.ensight.writer",
    capabilities=lambda _: _CAPABILITIES,
    targets=(Target("EnSight"),),
    options=(
        Option(
            "ensight_encoding", "choice", "Encoding", "binary", {"binary": "Binary", "text": "Text"}
        ),
        Option("ensight_parts", "choice", "Parts", "exclusive", _PARTS),
    ),
)
