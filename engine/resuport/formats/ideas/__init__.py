"""The I-DEAS universal file."""

from dataclasses import replace

from resuport.formats.ideas.programs import MESH_OPTION, PROGRAMS, SOLVER_CAPABILITIES
from resuport.messages import say
from resuport.planning.format_declaration import HIGHER_ORDER_CELLS, Capabilities, Format, Option
from resuport.selection.value_types import Options

_FIELD_CAPABILITIES = Capabilities(
    cells={**HIGHER_ORDER_CELLS, "PYRAM5": None, "PYRAM13": None},
    locations={"gauss_points": "cells"},
    complex_values=True,
    by_label=("nodes", "cell_nodes", "gauss_points", "cells"),
    labels_in_names=True,
)

_CURVE_CAPABILITIES = replace(
    _FIELD_CAPABILITIES,
    locations={"cell_nodes": None, "gauss_points": None, "cells": None},
    title="I-DEAS 58",
)


def _capabilities(options: Options) -> Capabilities:
    solver = SOLVER_CAPABILITIES.get(str(options["ideas_mesh"]))
    if options["ideas_results"] != "58":
        return solver or _FIELD_CAPABILITIES
    if solver is None:
        return _CURVE_CAPABILITIES
    return replace(solver, locations=_CURVE_CAPABILITIES.locations)


_VERSION = Option(
    name="ideas_version",
    kind="choice",
    label=say("Version"),
    default="5",
    choices={
        "4": say("4 (datasets 15, 71, 752)"),
        "5": say("5 (datasets 781, 780, 752)"),
        "modern": say("Modern (2411, 2412)"),
    },
    keyword="VERSION",
)

_GROUPS = Option(
    name="ideas_groups",
    kind="choice",
    label=say("Groups"),
    default="2477",
    choices={"2477": say("Dataset 2477 (Gmsh)"), "2467": say("Dataset 2467 (pyuff)")},
    requires=("ideas_version", "modern"),
)

_RESULTS = Option(
    name="ideas_results",
    kind="choice",
    label=say("Results"),
    default="55",
    choices={
        "55": say("Datasets 55, 56, 57"),
        "2414": say("Dataset 2414"),
        "58": say("Dataset 58 (a curve per node and component)"),
    },
)

_NO_COMMENTS = Option(
    name="ideas_no_comments", kind="flag", label=say("Leave out the % comments"), default=False
)

FORMAT = Format(
    name="ideas",
    title="I-DEAS",
    suffixes=(".unv", ".uff", ".msup"),
    keyword="IDEAS",
    writer="resuport.formats.ideas.writer",
    capabilities=_capabilities,
    programs=PROGRAMS,
    subtitles=True,
    options=(_VERSION, _GROUPS, _RESULTS, _NO_COMMENTS, MESH_OPTION),
)
