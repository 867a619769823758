"""The last step of a mesh's plan: its coordinates are deformed, then converted."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.arrays import Reals
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.planning.plan import MeshPlan
from resuport.planning.resolve.resolution import ResolvedSelection
from resuport.remedy import Remedy


def placed(plan: MeshPlan, resolved: ResolvedSelection) -> MeshPlan:
    """The plan with the coordinates and the units that are written. Its `source` is kept."""
    _refuse_mixed_units(resolved)
    if resolved.deformation is not None:
        from resuport.planning.fit.deformed_mesh import deformed_coordinates

        moved = deformed_coordinates(plan, resolved, resolved.deformation)
        mesh = _at(plan.mesh, moved if plan.whole else moved[plan.nodes])
        plan = replace(plan, mesh=mesh, deformed=moved)
    conversion = resolved.conversion
    if conversion is None:
        return plan
    if not conversion.changes_nothing:
        message = say(
            "Coordinates and values are converted from {source} to {target}.",
            source=str(conversion.source),
            target=conversion.target.title,
        )
        resolved.diagnostics.add(Notice("converted", 1, message, loss=False))
    factor = conversion.length_factor
    coordinates = plan.mesh.coordinates * factor
    mesh = replace(plan.mesh, coordinates=coordinates, units=conversion.written_units)
    return replace(plan, mesh=mesh, length_factor=factor)


def _refuse_mixed_units(resolved: ResolvedSelection) -> None:
    """Raise an error if the results to convert or deform by are not in the units of their mesh."""
    mixed = [notice for notice in resolved.diagnostics.notices if notice.kind == "mixed-units"]
    for name in ("convert_to", "deform"):
        if mixed and getattr(resolved.selection, name) is not None:
            message = say(
                "{flag} needs the mesh and the results in one system; first convert the file of "
                "the mesh alone. {cause}",
                flag="--" + name.replace("_", "-"),
                cause=mixed[0].wording,
            )
            raise SelectionError(message, name)


def _at(mesh: Mesh, coordinates: Reals) -> Mesh:
    """The mesh at other coordinates. A flat plate that bends gets a third axis."""
    dimension = mesh.dimension
    for axis in range(mesh.dimension, 3):
        if coordinates[:, axis].any():
            dimension = axis + 1
    return replace(mesh, coordinates=coordinates, dimension=dimension)


def metre_notices(mesh: Mesh, format_title: str) -> list[Notice]:
    """The advice for a program that works in metres, if the mesh may be in another unit."""
    if not mesh.node_count:
        return []
    units = mesh.units
    remedy: Remedy | None = Remedy(label=say("Convert to metres"), convert_to="si")
    if units is None:
        message = say(
            "{format} takes the coordinates for metres, so the mesh is {size:.3g} m across. If the "
            "source is in another unit, convert it.",
            format=format_title,
            size=float(np.ptp(mesh.coordinates, axis=0).max()),
        )
        label = say("Convert from millimetres to metres")
        remedy = Remedy(label=label, units="mm-n", convert_to="si")
    elif units.factors[:1] == (1,) or units.length.lower() == "m":
        return []
    elif units.factors:
        message = say(
            "The coordinates are not in metres, but in {units}. {format} scales them itself as it "
            "reads the file: do not scale them again.",
            units=units.length or str(units),
            format=format_title,
        )
    else:
        message = say(
            "The coordinates are in {units}, but {format} takes them for metres.",
            units=units.length,
            format=format_title,
        )
    return [Notice("not-metres", 1, message, loss=False, remedy=remedy)]
