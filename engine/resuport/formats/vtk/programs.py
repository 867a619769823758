"""ParaView and pyvista, which differ on the node order of wedges."""

from resuport.planning.format_declaration import Program

PROGRAMS = (
    Program(
        name="paraview",
        title="ParaView",
        purpose="view",
        options={"vtk_wedges": "9.6", "solids": "positive"},
        tested="5.11",
        at_nodes=True,
    ),
    Program(
        name="pyvista",
        title="pyvista",
        purpose="view",
        options={"vtk_wedges": "9.7", "solids": "positive"},
        tested="VTK 9.7",
        at_nodes=True,
    ),
)
