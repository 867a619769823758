"""Tidy tables for spreadsheets and scripts."""

from resuport.planning.declaration import Capabilities, Format, Option, Target

FORMAT = Format(
    name="csv",
    title="CSV",
    suffixes=(".csv",),
    writer="resuport.formats.csv.writer",
    capabilities=lambda _: Capabilities(
        sub_points=True,
        complex_values=True,
        groups=False,
        several_meshes=True,
        by_label=("nodes", "cells"),
    ),
    targets=(Target("A spreadsheet, pandas"),),
    options=(Option("csv_semicolons", "flag", "Semicolons and decimal commas", False),),
)
