"""CSV tables for spreadsheets and scripts. Start at `writer.py`."""

from resuport.messages import say
from resuport.planning.format_declaration import Capabilities, Format, Option, Program

_CAPABILITIES = Capabilities(
    sub_points=True,
    complex_values=True,
    groups=False,
    values_alone=True,
    several_meshes=True,
    by_label=("nodes", "cells"),
)

_SEMICOLONS = Option(
    name="csv_semicolons", kind="flag", label=say("Semicolons and decimal commas"), default=False
)

_LAYOUT = Option(
    name="csv_layout",
    kind="choice",
    label=say("Layout of the table"),
    default="long",
    choices={
        "long": say("One row per step and point"),
        "history": say("History: one row per step, ready to chart"),
    },
)

FORMAT = Format(
    name="csv",
    title="CSV",
    suffixes=(".csv",),
    writer="resuport.formats.csv.writer",
    capabilities=lambda _: _CAPABILITIES,
    programs=(
        Program(
            name="spreadsheet",
            title=say("A spreadsheet, pandas"),
            purpose="table",
            tested="LibreOffice 7.4",
        ),
    ),
    options=(_SEMICOLONS, _LAYOUT),
)
