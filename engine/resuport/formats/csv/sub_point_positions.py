"""The true position of each sub-point, where the source gives the sections of its cells."""

from __future__ import annotations

import numpy as np

from resuport.formats.writing.positions import point_positions
from resuport.model.arrays import Indices, Reals
from resuport.model.field import Field, Patch
from resuport.model.finite_elements.sections import SectionRule
from resuport.model.study import Study
from resuport.planning.plan import ResultBlock

COLUMNS = ["sub_point_x", "sub_point_y", "sub_point_z"]


def has_positions(block: ResultBlock, field: Field, study: Study) -> bool:
    """Whether some sub-points of a field can be placed.

    The sections belong to the stored mesh, so they do not hold on one that was moved.
    """
    if all(_ranks(block, patch) is None for patch in field.layouts()):
        return False
    stored = [entry.mesh for entry in study.meshes if entry.name == block.result.mesh]
    plan = block.mesh_plan
    return any(
        np.array_equal(mesh.coordinates[plan.nodes] * plan.length_factor, block.mesh.coordinates)
        for mesh in stored
    )


def sub_point_positions(block: ResultBlock, patch: Patch, cells: Indices) -> Reals:
    """(cells, points, sub-points, 3) for some cells of a patch; NaN where it is not known."""
    ranks = _ranks(block, patch)
    if ranks is None or patch.cell_type is None or not isinstance(patch.rule, SectionRule):
        return np.full((len(cells), patch.points, patch.sub_points, 3), np.nan)
    mesh = block.mesh
    nodes = mesh.coordinates[mesh.connectivity_of(patch.cell_type, cells)]
    offsets = patch.rule.offsets(patch.cell_type, block.mesh_plan.cells[cells], nodes)
    points = point_positions(mesh, "gauss_points", patch, cells)
    return points[:, :, None] + offsets[:, :, ranks] * block.mesh_plan.length_factor


def _ranks(block: ResultBlock, patch: Patch) -> list[int] | None:
    """The stored sub-points that a patch holds. None if it has no section, or holds an extreme."""
    if not isinstance(patch.rule, SectionRule):
        return None
    count = len(patch.rule.places)
    if patch.sub_points == count:
        return list(range(count))
    chosen = block.selection.sub_point
    if isinstance(chosen, int):
        return [chosen - 1]
    return {"bottom": [0], "top": [count - 1]}.get(str(chosen))
