"""The I-DEAS universal file."""

from resuport.planning.declaration import HIGHER_ORDER_CELLS, Capabilities, Format, Option, Target

_CAPABILITIES = Capabilities(
    cells={**HIGHER_ORDER_CELLS, "PYRAM5": None, "PYRAM13": None},
    locations={"gauss_points": "cells"},
    complex_values=True,
    by_label=("nodes", "cell_nodes", "gauss_points", "cells"),
)

FORMAT = Format(
    name="ideas",
    title="I-DEAS",
    suffixes=(".unv", ".uff", ".msup"),
    keyword="IDEAS",
    writer="resuport.formats.ideas.writer",
    capabilities=lambda _: _CAPABILITIES,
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
            {"55": "Datasets 55, 56, 57", "2414": "Dataset 2414"},
            requires=("ideas_version", "modern"),
        ),
        Option("ideas_no_comments", "flag", "Leave out the % comments", False),
    ),
)
