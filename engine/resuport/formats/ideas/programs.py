"""The programs that read universal files."""

from resuport.messages import say
from resuport.planning.declaration import Program

_MODERN = {"ideas_version": "modern"}

PROGRAMS = (
    Program(
        name="openfoam",
        title="OpenFOAM",
        purpose="solve",
        options={"ideas_version": "modern", "ideas_groups": "2467"},
        takes="mesh",
        dimensions={3: (3, 2)},
        tested="1912",
        remark=say("Read it with ideasUnvToFoam. Groups of faces become patches."),
    ),
    Program(
        name="calculix",
        title="CalculiX",
        purpose="solve",
        options={"ideas_version": "modern", "ideas_groups": "2467"},
        takes="mesh",
        dimensions={3: (3,), 2: (2,)},
        tested="2.20",
        remark=say("Turn it into an input deck with unv2ccx."),
    ),
    Program(
        name="modal-test",
        title=say("Modal test programs, pyuff"),
        purpose="test",
        options={"ideas_version": "modern", "ideas_groups": "2467"},
        takes="modes",
        tested="pyuff 2.8",
    ),
    Program(
        name="test-curves",
        title=say("Test and fatigue programs: curves"),
        purpose="test",
        options={"ideas_version": "modern", "ideas_groups": "2467", "ideas_results": "58"},
        tested="pyuff 2.8",
        remark=say("One curve for each node and component: choose a few nodes."),
    ),
    Program(
        name="ideas",
        title="I-DEAS 5",
        purpose="view",
        options={"ideas_version": "5"},
        remark=say("What Code_Aster writes. None of the free programs that we ran reads it."),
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
    Program(name="gmsh", title="Gmsh", purpose="mesh", options=_MODERN, usual=False, tested="4.15"),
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
