"""The I-DEAS universal file."""

from resuport.planning.declaration import (
    HIGHER_ORDER_CELLS,
    Capabilities,
    Format,
    Option,
    Options,
    Target,
)

_CELLS = {**HIGHER_ORDER_CELLS, "PYRAM5": None, "PYRAM13": None}

_FIELD_CAPABILITIES = Capabilities(
    cells=_CELLS,
    locations={"gauss_points": "cells"},
    complex_values=True,
    by_label=("nodes", "cell_nodes", "gauss_points", "cells"),
)

_CURVE_CAPABILITIES = Capabilities(
    cells=_CELLS,
    locations={"cell_nodes": None, "gauss_points": None, "cells": None},
    complex_values=True,
    by_label=("nodes", "cell_nodes", "gauss_points", "cells"),
)


def _capabilities(options: Options) -> Capabilities:
    if options["ideas_results"] == "58":
        return _CURVE_CAPABILITIES
    return _FIELD_CAPABILITIES


FORMAT = Format(
    name="ideas",
    title="I-DEAS",
    suffixes=(".unv", ".uff", ".msup"),
    keyword="IDEAS",
    writer="resuport.formats.ideas.writer",
    capabilities=_capabilities,
    targets=(
        Target("I-DEAS 5", {"ideas_version": "5"}),
        Target("Salome, Gmsh, modal test programs", {"ideas_version": "modern"}),
        Target("I-DEAS 4", {"ideas_version": "4"}),
    ),
    options=(
        Option(
            "ideas_version",
            "choice",
            "Version",
            "5",
            {
                "4": "4 (datasets 15, 71, 752)",
                "5": "5 (datasets 781, 780, 752)",
                "modern": "Modern (2411, 2412)",
            },
            keyword="VERSION",
        ),
        Option(
            "ideas_groups",
            "choice",
            "Groups",
            "2477",
            {"2477": "Dataset 2477 (Gmsh)", "2467": "Dataset 2467 (pyuff)"},
            requires=("ideas_version", "modern"),
        ),
        Option(
            "ideas_results",
            "choice",
            "Results",
            "55",
            {
                "55": "Datasets 55, 56, 57",
                "2414": "Dataset 2414",
                "58": "Dataset 58 (a curve per node and component)",
            },
        ),
        Option("ideas_no_comments", "flag", "Leave out the % comments", False),
    ),
)
