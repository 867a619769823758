"""MED, the HDF5 format of Code_Aster and Salome.

`reading/` and `writing/` know the layout of MED, and `hdf5/` knows the file format under it. An
array of several columns is stored flat, column after column.
"""

from resuport.formats.writing.options import SOLIDS, with_solids
from resuport.messages import say
from resuport.planning.format_declaration import Capabilities, Format, Option, Program

_CAPABILITIES = Capabilities(sub_points=True, several_meshes=True)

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

FORMAT = Format(
    name="med",
    title="MED",
    suffixes=(".med", ".rmed", ".mmed"),
    keyword="MED",
    writer="resuport.formats.med.writing.writer",
    capabilities=lambda options: with_solids(_CAPABILITIES, options),
    programs=PROGRAMS,
    options=(
        Option(
            "med_result_name",
            "text",
            say("New name of the result"),
            keyword="NOM_RESU_MED",
            per_selection=True,
        ),
        Option(
            "med_field_name",
            "list",
            say("New names of the fields"),
            keyword="NOM_CHAM_MED",
            per_selection=True,
        ),
        Option(
            "med_mesh_name",
            "choice",
            say("Name of the mesh"),
            default="source",
            choices={
                "source": say("As in the source"),
                "file": say("The name of the file, for FreeCAD"),
            },
        ),
        SOLIDS,
    ),
)
