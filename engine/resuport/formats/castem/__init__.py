"""Cast3M's text save file: numbered piles of objects."""

from resuport.planning.declaration import HIGHER_ORDER_CELLS, Capabilities, Format, Option, Target

_LEVELS = {
    "3": Capabilities(
        cells={name: smaller for name, smaller in HIGHER_ORDER_CELLS.items() if name != "HEXA27"},
        locations={"gauss_points": None, "cells": None},
        needs_mesh=True,
    ),
    "modern": Capabilities(
        cells=HIGHER_ORDER_CELLS, locations={"gauss_points": "cells"}, needs_mesh=True
    ),
}

FORMAT = Format(
    name="castem",
    title="CASTEM",
    suffixes=(".sauv", ".sauve", ".mgib", ".cast"),
    keyword="CASTEM",
    writer="resuport.formats.castem.writer",
    capabilities=lambda options: _LEVELS[str(options["castem_level"])],
    targets=(Target("Cast3M"),),
    options=(
        Option(
            "castem_level",
            "choice",
            "Dialect",
            "modern",
            {"modern": "Modern", "3": "Level 3"},
            "NIVE_GIBI",
        ),
    ),
)
