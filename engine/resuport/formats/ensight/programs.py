"""The programs that read EnSight files."""

from resuport.planning.format_declaration import Program

_POSITIVE = {"solids": "positive"}

PROGRAMS = (
    Program(name="ensight", title="EnSight", purpose="view", options=_POSITIVE, at_nodes=True),
    Program(
        name="paraview",
        title="ParaView",
        purpose="view",
        options=_POSITIVE,
        usual=False,
        tested="5.11",
        at_nodes=True,
    ),
    Program(
        name="pyvista",
        title="pyvista",
        purpose="view",
        options=_POSITIVE,
        usual=False,
        tested="VTK 9.7",
        at_nodes=True,
    ),
)
