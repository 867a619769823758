"""Gmsh's MSH 4.1 text format, where a cell can be in several physical groups."""

from resuport.messages import say
from resuport.planning.format_declaration import Capabilities, Format, Option, Program

_CAPABILITIES = Capabilities(
    cells={"TRIA7": "TRIA6"}, locations={"gauss_points": "cells"}, needs_mesh=True
)

_COMPONENTS = Option(
    name="gmsh_components",
    kind="choice",
    label=say("Components"),
    default="auto",
    choices={
        "auto": say("By their names"),
        "scalar": say("Each as a scalar"),
        "vector": say("As a vector: X Y (Z)"),
        "tensor": say("As a tensor: XX YY ZZ XY (XZ YZ)"),
    },
    keyword="TYPE_CHAM",
    per_selection=True,
)

FORMAT = Format(
    name="gmsh",
    title="Gmsh",
    suffixes=(".msh", ".pos"),
    keyword="GMSH",
    writer="resuport.formats.gmsh.writer",
    capabilities=lambda _: _CAPABILITIES,
    programs=(Program(name="gmsh", title="Gmsh", purpose="view", tested="4.15", at_nodes=True),),
    options=(_COMPONENTS,),
)
