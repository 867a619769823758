"""The programs that read EnSight files."""

from resuport.planning.declaration import Program

PROGRAMS = (
    Program(name="ensight", title="EnSight", purpose="view", at_nodes=True),
    Program(
        name="paraview", title="ParaView", purpose="view", usual=False, tested="5.11", at_nodes=True
    ),
    Program(
        name="pyvista",
        title="pyvista",
        purpose="view",
        usual=False,
        tested="VTK 9.7",
        at_nodes=True,
    ),
)
