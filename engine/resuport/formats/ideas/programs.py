"""The programs that read universal files, and the meshes that two solvers need."""

from dataclasses import replace

from resuport.formats.calculix import SOLVER_MESH
from resuport.messages import say
from resuport.model.cells import CELL_TYPES, CellType
from resuport.planning.format_declaration import Capabilities, Option, Program

MESH_OPTION = Option(
    name="ideas_mesh",
    kind="choice",
    label=say("Cells"),
    default="source",
    choices={
        "source": say("As in the source"),
        "elements": say("Finite elements alone, for CalculiX"),
        "volumes": say("Linear solids and their patches, for OpenFOAM"),
    },
)


def _as_volume(cell_type: CellType) -> str | None:
    if cell_type.dimension < 2:
        return None
    if cell_type.shape.name == "PYRAM":
        return "HEXA8"
    return f"{cell_type.shape.name}{cell_type.corner_count}"


SOLVER_CAPABILITIES = {
    "elements": replace(
        SOLVER_MESH,
        locations={"gauss_points": "cells", "cell_nodes": "cells"},
        complex_values=True,
    ),
    "volumes": Capabilities(
        cells={
            name: _as_volume(cell_type)
            for name, cell_type in CELL_TYPES.items()
            if _as_volume(cell_type) != name
        },
        locations={"gauss_points": "cells", "cell_nodes": "cells"},
        complex_values=True,
        boundary="patches",
        positive_solids=True,
        title="OpenFOAM",
    ),
}
"""By the value of `MESH_OPTION`."""

_MODERN = {"ideas_version": "modern"}
_MODERN_2467 = {**_MODERN, "ideas_groups": "2467"}

PROGRAMS = (
    Program(
        name="openfoam",
        title="OpenFOAM",
        purpose="solve",
        options={**_MODERN_2467, "ideas_mesh": "volumes"},
        takes="mesh",
        tested="1912",
        remark=say("Read it with ideasUnvToFoam. Groups of faces become patches."),
    ),
    Program(
        name="calculix",
        title="CalculiX",
        purpose="solve",
        options={**_MODERN_2467, "ideas_mesh": "elements"},
        takes="mesh",
        tested="2.20",
        remark=say("Turn it into an input deck with unv2ccx."),
    ),
    Program(
        name="modal-test",
        title=say("Modal test programs, pyuff"),
        purpose="test",
        options=_MODERN_2467,
        takes="modes",
        tested="pyuff 2.8",
    ),
    Program(
        name="test-curves",
        title=say("Test and fatigue programs: curves"),
        purpose="test",
        options={**_MODERN_2467, "ideas_results": "58"},
        tested="pyuff 2.8",
        remark=say("One curve for each node and component: choose a few nodes."),
    ),
    Program(
        name="ideas",
        title="I-DEAS 5",
        purpose="view",
        options={"ideas_version": "5"},
        remark=say(
            "The layout in Code_Aster's manual. None of the free programs that we ran reads it."
        ),
    ),
    Program(
        name="ideas-4",
        title="I-DEAS 4",
        purpose="view",
        options={"ideas_version": "4"},
        remark=say("None of the free programs that we ran reads it."),
    ),
    Program(
        name="ideas-modern",
        title=say("Other readers of universal files"),
        purpose="view",
        options=_MODERN,
    ),
    Program(
        name="gmsh",
        title="Gmsh",
        purpose="mesh",
        options=_MODERN,
        usual=False,
        takes="mesh",
        tested="4.15",
    ),
    Program(name="salome", title="Salome", purpose="mesh", options=_MODERN, usual=False),
    Program(
        name="freecad",
        title="FreeCAD",
        purpose="mesh",
        options=_MODERN,
        usual=False,
        takes="mesh",
        tested="0.20",
    ),
)
