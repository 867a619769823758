"""The option of VTK and EnSight that writes each kind of result as its own time series.

It is apart from `timeline.py` so that listing the formats does not import the writers' code.
"""

from resuport.messages import say
from resuport.planning.format_declaration import Option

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
