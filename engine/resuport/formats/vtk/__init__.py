"""VTK's XML files: a `.pvd` that lists one binary `.vtu` per step."""

from resuport.planning.declaration import Capabilities, Format, Option, Target

_CAPABILITIES = Capabilities(
    locations={"gauss_points": "cells", "cell_nodes": "cells"}, needs_mesh=True
)
_WEDGES = {"9.7": "As in VTK 9.7 and later", "9.6": "As in VTK 9.6 and earlier"}

FORMAT = Format(
    name="vtk",
    title="VTK",
    suffixes=(".pvd", ".vtu"),
    writer="resuport.formats.vtk.writer",
    capabilities=lambda _: _CAPABILITIES,
    targets=(Target("ParaView, pyvista"),),
    options=(Option("vtk_wedges", "choice", "Node order of wedges", "9.7", _WEDGES),),
)
