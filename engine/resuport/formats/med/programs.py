"""The programs that read MED files."""

from resuport.messages import say
from resuport.planning.format_declaration import Program

PROGRAMS = (
    Program(name="salome", title="Salome", purpose="view", at_nodes=True),
    Program(
        name="freecad",
        title="FreeCAD",
        purpose="mesh",
        options={"med_mesh_name": "file", "solids": "positive"},
        takes="mesh",
        tested="0.20",
        remark=say("The mesh is named like the file, so do not rename the file."),
    ),
    Program(name="code-aster", title="Code_Aster", purpose="solve"),
    Program(name="medcoupling", title="MEDCoupling", purpose="table", tested="9.15"),
)
