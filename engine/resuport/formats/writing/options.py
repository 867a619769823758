"""Options that several formats share. Listing the formats imports this, so it stays light."""

from dataclasses import replace

from resuport.messages import say
from resuport.planning.format_declaration import Capabilities, Option
from resuport.selection.value_types import Options

SERIES = Option(
    name="series",
    kind="choice",
    label=say("Time series"),
    default="single",
    choices={
        "single": say("One for all results"),
        "separate": say("One for each kind of result"),
    },
)

SOLIDS = Option(
    name="solids",
    kind="choice",
    label=say("Solids that are inside out"),
    default="source",
    choices={
        "source": say("As in the source"),
        "positive": say("Turned over, to have positive volumes"),
    },
)


def with_solids(capabilities: Capabilities, options: Options) -> Capabilities:
    """Return a format's capabilities under the option `solids`.

    Values inside a cell cannot be reordered with it, so they are reduced to one for each cell.
    """
    if options[SOLIDS.name] == "source":
        return capabilities
    return replace(
        capabilities,
        positive_solids=True,
        locations={"gauss_points": "cells", "cell_nodes": "cells"},
        sub_points=False,
    )
