"""The RESULTAT listing: values as tables of text."""

from resuport.formats.aster import REAL_FORMAT
from resuport.planning.declaration import Capabilities, Format, Option, Target

_TABLES = {"no": "One line each", "yes": "As a table", "excel": "As a table for a spreadsheet"}

FORMAT = Format(
    name="resultat",
    title="RESULTAT",
    suffixes=(".resu", ".txt", ".lst"),
    keyword="RESULTAT",
    writer="resuport.formats.listing.writer",
    capabilities=lambda _: Capabilities(
        sub_points=True,
        complex_values=True,
        several_meshes=True,
        single_cell_nodes=True,
        by_label=("nodes", "cells"),
    ),
    targets=(Target("A person: listing, minimum, maximum"),),
    options=(
        Option(
            "max",
            "flag",
            "Only the maximum and where it is",
            False,
            keyword="VALE_MAX",
            per_selection=True,
        ),
        Option(
            "min",
            "flag",
            "Only the minimum and where it is",
            False,
            keyword="VALE_MIN",
            per_selection=True,
        ),
        Option("lower", "number", "Only values from", keyword="BORNE_INF", per_selection=True),
        Option("upper", "number", "Only values up to", keyword="BORNE_SUP", per_selection=True),
        Option(
            "coordinates",
            "flag",
            "Print node coordinates",
            False,
            keyword="IMPR_COOR",
            per_selection=True,
        ),
        REAL_FORMAT,
        Option(
            "parameter", "list", "Parameters (* for all)", keyword="NOM_PARA", per_selection=True
        ),
        Option(
            "table",
            "choice",
            "Parameters of each step",
            "no",
            _TABLES,
            "FORM_TABL",
            per_selection=True,
        ),
        Option(
            "structure",
            "flag",
            "Only list fields and steps",
            False,
            keyword="INFO_RESU",
            per_selection=True,
        ),
    ),
)
