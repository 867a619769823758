"""The coordinates of a mesh that is moved by a displacement, with their notices."""

from __future__ import annotations

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import say, say_count
from resuport.model.arrays import Indices, Reals
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.model.physics.unit_names import metres_in
from resuport.model.topology.inversion import inverted_cells
from resuport.operations.locations.middle_nodes import from_corners
from resuport.operations.pointwise.complex_values import complex_part
from resuport.operations.subsets.components import with_components
from resuport.planning.plan import MeshPlan
from resuport.planning.resolve.deformation import Deformation
from resuport.planning.resolve.resolution import ResolvedSelection
from resuport.selection.value_types import LARGEST_NUMBER

_WITH_CENTRE_NODE = ("TRIA7", "QUAD9")


def deformed_coordinates(
    plan: MeshPlan, resolved: ResolvedSelection, deformation: Deformation
) -> Reals:
    """The moved position of every node of the source. The notices are added to `resolved`."""
    mesh = plan.source
    notices = [_deformed_notice(deformation)]
    motion = _displacements(mesh, resolved, deformation)
    if not np.isfinite(motion).all():
        notices += _fill_gaps(motion, plan, deformation)
    notices += _centre_notices(motion, plan)
    with np.errstate(over="ignore"):
        motion *= deformation.scale * _to_mesh_units(mesh, resolved, deformation)
        motion += mesh.coordinates.T
    if max(motion.max(initial=0), -motion.min(initial=0)) > LARGEST_NUMBER:
        message = say(
            "the mesh cannot be deformed (--deform): {cause}", cause=say("the scale is too large")
        )
        raise SelectionError(message, "deform")
    moved = motion.T
    cells = inverted_cells(mesh, moved)
    if len(cells):
        notices += _inverted_notices(cells[plan.cell_positions[cells] >= 0])
    resolved.diagnostics.add(*notices)
    return moved


def _displacements(mesh: Mesh, resolved: ResolvedSelection, deformation: Deformation) -> Reals:
    """The displacements as (3, nodes), with NaN where there is none."""
    field = with_components(deformation.field, deformation.components)
    field = complex_part(field, resolved.selection.part)
    width = len(deformation.components)
    motion = np.zeros((3, mesh.node_count))
    motion[:width] = np.nan
    for patch in field.patches(deformation.step):
        # A node that lacks only some components, as a plane node lacks DZ, has 0 for them.
        for rows in patch.slices(len(deformation.field.components)):
            nodes: slice | Indices = rows
            if len(patch) < mesh.node_count:
                nodes = patch.entities[rows]
            motion[:width, nodes] = patch.read(rows)[:, 0, 0].T
    return motion


def _to_mesh_units(mesh: Mesh, resolved: ResolvedSelection, deformation: Deformation) -> float:
    """1, unless the source states one unit for the displacement and another for the mesh."""
    field = with_components(deformation.field, deformation.components)
    if mesh.units is None or not field.units or resolved.selection.units:
        return 1.0
    own = metres_in(field.units[0])
    of_mesh = metres_in(mesh.units.length)
    if own is None or of_mesh is None:
        return 1.0
    return float(own / of_mesh)


def _fill_gaps(motion: Reals, plan: MeshPlan, deformation: Deformation) -> list[Notice]:
    """Move a middle node that has no displacement with its corners, and leave the others still."""
    had_none = ~np.isfinite(motion).all(axis=0)
    motion[:, had_none] = np.nan
    for axis in motion:
        filled = from_corners(plan.source, axis)
        if filled is not None:
            axis[:] = filled
    has_none = np.isnan(motion[0])
    motion[:, has_none] = 0
    is_written = plan.node_positions >= 0
    middles = np.flatnonzero(had_none & ~has_none & is_written)
    still = np.flatnonzero(has_none & is_written)
    notices = []
    if len(middles):
        message = say_count(
            len(middles),
            "{count:,} middle node has no {field}, so it moves with the corners of its cell.",
            "{count:,} middle nodes have no {field}, so they move with the corners of their cells.",
            field=deformation.field.name,
        )
        notices.append(Notice("moved-middles", len(middles), message, loss=False, nodes=middles))
    if len(still):
        message = say_count(
            len(still),
            "{count:,} node has no {field}, so it does not move.",
            "{count:,} nodes have no {field}, so they do not move.",
            field=deformation.field.name,
        )
        notices.append(Notice("unmoved-nodes", len(still), message, nodes=still))
    return notices


def _centre_notices(motion: Reals, plan: MeshPlan) -> list[Notice]:
    """The notice for the centre nodes of COQUE_3D shells, whose translations MED stores as 0."""
    is_behind = np.zeros(plan.source.node_count, bool)
    for block in plan.source.blocks:
        if block.cell_type.name in _WITH_CENTRE_NODE:
            moves = (motion[:, block.connectivity] != 0).any(axis=0)
            is_behind[block.connectivity[moves.any(axis=1) & ~moves[:, -1], -1]] = True
    if not is_behind.any():
        return []
    nodes = np.flatnonzero(is_behind & (plan.node_positions >= 0))
    if not len(nodes):
        return []
    message = say_count(
        len(nodes),
        "{count:,} node at the centre of a face does not move: its displacement is stored as 0, as "
        "in COQUE_3D shells.",
        "{count:,} nodes at the centres of faces do not move: their displacement is stored as 0, "
        "as in COQUE_3D shells.",
    )
    return [Notice("unmoved-nodes", len(nodes), message, nodes=nodes)]


def _deformed_notice(deformation: Deformation) -> Notice:
    source = deformation.field.name
    if not deformation.result.lone:
        source = say(
            "{field} of {result} at step {step}",
            field=source,
            result=deformation.result.name,
            step=deformation.step.case or deformation.step.order,
        )
    message = say(
        "The mesh is moved by {scale:g} times {source}. Values do not change, so do not deform it "
        "again in a viewer.",
        scale=deformation.scale,
        source=source,
    )
    return Notice("deformed", 1, message, loss=False)


def _inverted_notices(cells: Indices) -> list[Notice]:
    if not len(cells):
        return []
    message = say_count(
        len(cells),
        "{count:,} cell turns inside out in the deformed mesh. Choose a smaller scale.",
        "{count:,} cells turn inside out in the deformed mesh. Choose a smaller scale.",
    )
    return [Notice("inverted-cells", len(cells), message, cells=cells)]
