"""Cast3M's text save file, which holds numbered piles of objects. Start at `writer.py`."""

from resuport.messages import say
from resuport.planning.format_declaration import (
    HIGHER_ORDER_CELLS,
    Capabilities,
    Format,
    Option,
    Program,
)

_CAPABILITIES_BY_LEVEL = {
    "3": Capabilities(
        cells={name: smaller for name, smaller in HIGHER_ORDER_CELLS.items() if name != "HEXA27"},
        locations={"gauss_points": None, "cells": None},
        needs_mesh=True,
        title=say("CASTEM level 3"),
    ),
    "modern": Capabilities(
        cells=HIGHER_ORDER_CELLS, locations={"gauss_points": "cells"}, needs_mesh=True
    ),
}

_LEVEL = Option(
    name="castem_level",
    kind="choice",
    label=say("Cast3M dialect"),
    default="modern",
    choices={"modern": say("Modern"), "3": say("Level 3")},
    keyword="NIVE_GIBI",
)

_MODEL_NAME = Option(
    name="castem_model_name",
    kind="text",
    label=say("Name of the model, if one is given"),
    default="MODELE",
)

FORMAT = Format(
    name="castem",
    title="CASTEM",
    suffixes=(".sauv", ".sauve", ".mgib", ".cast"),
    keyword="CASTEM",
    writer="resuport.formats.castem.writer",
    capabilities=lambda options: _CAPABILITIES_BY_LEVEL[str(options["castem_level"])],
    programs=(Program(name="cast3m", title="Cast3M", purpose="solve"),),
    options=(_LEVEL, _MODEL_NAME),
)
