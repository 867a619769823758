"""Gmsh's MSH 4.1 text format, where a cell can be in several physical groups."""

from resuport.planning.declaration import Capabilities, Format, Option, Target

_CAPABILITIES = Capabilities(
    cells={"TRIA7": "TRIA6"}, locations={"gauss_points": "cells"}, needs_mesh=True
)
_KINDS = {
    "auto": "By their names",
    "scalar": "Each as a scalar",
    "vector": "As a vector: X Y (Z)",
    "tensor": "As a tensor: XX YY ZZ XY (XZ YZ)",
}

FORMAT = Format(
    name="gmsh",
    title="Gmsh",
    suffixes=(".msh", ".pos"),
    keyword="GMSH",
    writer="resuport.formats.gmsh.writer",
    capabilities=lambda _: _CAPABILITIES,
    targets=(Target("Gmsh, with the values"),),
    options=(
        Option(
            "gmsh_components",
            "choice",
            "Components",
            "auto",
            _KINDS,
            "TYPE_CHAM",
            per_selection=True,
        ),
    ),
)
