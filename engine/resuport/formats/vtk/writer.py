"""Write a `.pvd` file with one `.vtu` for each step, or a single `.vtu`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import PurePath

from resuport.errors import OutputError
from resuport.formats.vtk import xml_files
from resuport.formats.vtk.arrays import MOST_GROUP_ARRAYS, frame_arrays, mesh_arrays
from resuport.formats.vtk.xml_files import xml_line
from resuport.formats.writing.common_notices import (
    parameter_notices,
    step_name_notices,
    step_value_notices,
)
from resuport.formats.writing.file_names import safe_stem
from resuport.formats.writing.output import Output
from resuport.formats.writing.point_cells import point_cell_notices, with_point_cells
from resuport.formats.writing.timeline import TimeFrame, series_notices, series_of
from resuport.formats.writing.variables import ViewerVariables
from resuport.messages import say, say_count
from resuport.model.mesh import Mesh
from resuport.model.naming import distinct, renaming_notices
from resuport.model.notice import Notice
from resuport.planning.plan import Plan
from resuport.remedy import Remedy


def write(plan: Plan, output: Output) -> None:
    """Write the files that the output's suffix asks for."""
    mesh = with_point_cells(plan.mesh)
    path = PurePath(output.name)
    grids: dict[str, TimeFrame] = {}
    for series in series_of(plan, _variables):
        name = path.stem + series.ending + path.suffix
        frames = series.timeline.frames
        if path.suffix.lower() == ".vtu":
            grids |= _single_grid(name, frames)
            continue
        stem = safe_stem(PurePath(name).stem, xml_line)
        own = {f"{stem}_{number:04d}.vtu": frame for number, frame in enumerate(frames)}
        times = {grid: frame.time for grid, frame in own.items()}
        output.write([xml_files.collection(times)], name)
        grids |= own
    fixed_arrays = mesh_arrays(mesh, old_wedges=plan.options["vtk_wedges"] == "9.6")
    for name, frame in grids.items():
        arrays = [*frame_arrays(mesh, frame), *fixed_arrays]
        output.write(xml_files.grid(mesh.node_count, mesh.cell_count, arrays), name)


def _variables(plan: Plan) -> ViewerVariables:
    return ViewerVariables(plan, xml_line)


def _single_grid(name: str, frames: list[TimeFrame]) -> dict[str, TimeFrame]:
    if len(frames) > 1:
        message = say(
            "{name}: a .vtu file holds one step, not {count:,}; name a .pvd file instead",
            name=name,
            count=len(frames),
        )
        raise OutputError(message)
    return {name: frames[0]}


def review(plan: Plan) -> Iterator[Notice]:
    """Yield the notices of a VTK export."""
    rule = say("arrays need distinct names")
    for series in series_of(plan, _variables):
        yield from series.variables.notices(rule)
    for groups in (plan.mesh.node_groups, plan.mesh.cell_groups):
        yield from renaming_notices(groups, distinct(groups, xml_line), "group", rule)
    yield from series_notices(plan, _variables)
    yield from step_value_notices(plan)
    yield from parameter_notices(plan)
    yield from step_name_notices(plan)
    yield from _family_notices(plan.mesh)
    yield from _wedge_notices(plan)
    yield from point_cell_notices(plan.mesh)


def _family_notices(mesh: Mesh) -> Iterator[Notice]:
    if len(mesh.node_groups) > MOST_GROUP_ARRAYS:
        message = say(
            "{count:,} node groups are too many to write one array each. The array node_family "
            "gives the family of each node, and the field data lists the families of each group.",
            count=len(mesh.node_groups),
        )
        yield Notice("many-groups", len(mesh.node_groups), message, loss=False)
    if len(mesh.cell_groups) > MOST_GROUP_ARRAYS:
        message = say(
            "{count:,} cell groups are too many to write one array each. The array cell_family "
            "gives the family of each cell, and the field data lists the families of each group.",
            count=len(mesh.cell_groups),
        )
        yield Notice("many-groups", len(mesh.cell_groups), message, loss=False)


def _wedge_notices(plan: Plan) -> Iterator[Notice]:
    count = sum(len(block) for block in plan.mesh.blocks if block.cell_type.shape.name == "PENTA")
    if not count:
        return
    if plan.options["vtk_wedges"] == "9.6":
        message = say_count(
            count,
            "{count:,} wedge is in the node order of VTK 9.6 and earlier, which suits ParaView "
            "5.11. VTK 9.7 and later read it inside out, with a wrong volume.",
            "{count:,} wedges are in the node order of VTK 9.6 and earlier, which suits ParaView "
            "5.11. VTK 9.7 and later read them inside out, with wrong volumes.",
        )
        label = say("Order wedges for VTK 9.7 and later")
        remedy = Remedy(label=label, options={"vtk_wedges": "9.7"})
    else:
        message = say_count(
            count,
            "{count:,} wedge is in the node order of VTK 9.7 and later. ParaView 5.11 and other "
            "programs on VTK 9.6 or earlier read it inside out, with a wrong volume.",
            "{count:,} wedges are in the node order of VTK 9.7 and later. ParaView 5.11 and other "
            "programs on VTK 9.6 or earlier read them inside out, with wrong volumes.",
        )
        label = say("Order wedges for VTK 9.6 and earlier")
        remedy = Remedy(label=label, options={"vtk_wedges": "9.6"})
    yield Notice("wedge-order", count, message, loss=False, remedy=remedy)
