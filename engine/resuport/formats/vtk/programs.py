"""ParaView and pyvista, which differ on the node order of wedges."""

from resuport.messages import say
from resuport.planning.declaration import Program

PROGRAMS = (
    Program(
        name="paraview",
        title="ParaView",
        purpose="view",
        options={"vtk_wedges": "9.6", "solids": "positive"},
        tested="5.11",
        at_nodes=True,
        remark=say(
            "Wedges are in the order of VTK 9.6 and earlier. For a later VTK, take pyvista's."
        ),
    ),
    Program(
        name="pyvista",
        title="pyvista",
        purpose="view",
        options={"vtk_wedges": "9.7", "solids": "positive"},
        tested="VTK 9.7",
        at_nodes=True,
        remark=say("Wedges are in the order of VTK 9.7 and later."),
    ),
)
