"""Small studies built in memory, whose values are known functions of position."""

from pathlib import Path

import numpy as np

from resuport import Selection, make_plan
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, GaussRule, patch_of
from resuport.model.mesh import CellBlock, Mesh
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.model.study import MeshEntry, Study

VECTOR = ("DX", "DY", "DZ")
TENSOR = ("SIXX", "SIYY", "SIZZ", "SIXY", "SIXZ", "SIYZ")
STEPS = (Step(1, time=0.1), Step(2, time=0.2), Step(5, time=0.5))


def known(points, components, time):
    """(..., components): linear in position, so a mean is the value at the mean point."""
    base = points @ np.array([1.0, 10.0, 100.0]) + 7.0
    return (base[..., None] + 1000.0 * np.arange(components)) * (1.0 + time)


def zoo_mesh(types=tuple(CELL_TYPES)):
    """Two separate reference cells of each type, with sparse labels and overlapping groups."""
    points, blocks, count = [], [], 0
    for rank, cell_type in enumerate(t for name, t in CELL_TYPES.items() if name in types):
        reference = np.pad(cell_type.reference_nodes(), ((0, 0), (0, 3 - cell_type.dimension)))
        points += [reference + np.array([3.0 * rank, 3.0 * copy, 0.0]) for copy in range(2)]
        size = 2 * cell_type.node_count
        blocks.append(
            CellBlock(cell_type, np.arange(count, count + size, dtype=np.int32).reshape(2, -1))
        )
        count += size
    cells = np.arange(2 * len(blocks))
    solids = np.repeat([block.cell_type.dimension == 3 for block in blocks], 2)
    groups = {"FRONT": cells[::2], "SOLIDS": cells[solids], "ALL": cells}
    return Mesh(
        "ZOO",
        3,
        np.vstack(points),
        tuple(blocks),
        node_labels=10 + 2 * np.arange(count),
        cell_labels=100 + 3 * cells,
        node_groups={"FIRST": np.arange(min(5, count)), "EVEN": np.arange(0, count, 2)},
        cell_groups={name: members for name, members in groups.items() if len(members)},
    )


def known_field(
    mesh, name, location, components, steps=STEPS, *, keep=None, sub_points=1, factor=1.0
):
    """`known` times `factor` at each point of `keep`, or of all; sub-point k (from 0) adds k.

    Each cell has two Gauss points, on either side of the centroid of its corners, which is also
    where a per-cell value is taken.
    """

    def patch(cell_type, entities, points, step, rule=None):
        rows = np.ones(len(entities), bool) if keep is None else np.isin(entities, keep)
        values = factor * known(points[rows], len(components), step.value or 0.0)[:, :, None, :]
        values = values + np.arange(sub_points)[:, None]
        return [patch_of(cell_type, entities[rows], values, rule=rule)] if rows.any() else []

    def spread(corners):
        centre = corners.mean(axis=-2, keepdims=True)
        return centre + np.array([[0.25], [-0.25]]) * (corners[..., :1, :] - centre)

    def patches(step):
        if location == "nodes":
            return tuple(patch(None, np.arange(mesh.node_count), mesh.coordinates[:, None], step))
        found = []
        for block, span in mesh.spans():
            cell_type, rule = block.cell_type, None
            points = mesh.coordinates[block.connectivity]
            if location == "cells":
                points = points[:, : cell_type.corner_count].mean(axis=1, keepdims=True)
            elif location == "gauss_points":
                points, reference = (
                    spread(points[:, : cell_type.corner_count]),
                    cell_type.reference_nodes(),
                )
                rule = GaussRule(
                    f"{cell_type}_2",
                    reference,
                    spread(reference[: cell_type.corner_count]),
                    np.ones(2),
                )
            found += patch(cell_type, np.arange(span.start, span.stop), points, step, rule)
        return tuple(found)

    dtype = np.result_type(factor, np.float64)
    return Field(name, f"RESU____{name}", location, tuple(components), tuple(steps), patches, dtype)


def study_of(mesh, *fields, analysis="transient", **attributes):
    steps = tuple(
        sorted({step for field in fields for step in field.steps}, key=lambda step: step.order)
    )
    results = (Result("RESU", mesh.name, analysis, steps, fields, **attributes),) if fields else ()
    return Study((Path("memory"),), "test data", (MeshEntry.of(mesh),), results)


def zoo_study(types=tuple(CELL_TYPES)):
    """Every location over three steps; TEMP lies on EVEN only, and ENEL_ELEM on FRONT."""
    mesh = zoo_mesh(types)
    return study_of(
        mesh,
        known_field(mesh, "DEPL", "nodes", VECTOR),
        known_field(mesh, "TEMP", "nodes", ("TEMP",), keep=mesh.node_groups["EVEN"]),
        known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR),
        known_field(mesh, "SIEF_ELGA", "gauss_points", TENSOR),
        known_field(mesh, "ENEL_ELEM", "cells", ("TOTALE",), keep=mesh.cell_groups["FRONT"]),
    )


def bar_mesh(count):
    """Unit cubes in a row along X. Nodes go four to a section; the group LAST is the last cell."""
    section = [(0, 0), (1, 0), (1, 1), (0, 1)]
    points = np.array([(x, y, z) for x in range(count + 1) for y, z in section], float)
    block = CellBlock(CELL_TYPES["HEXA8"], 4 * np.arange(count)[:, None] + np.arange(8))
    labels = (np.arange(len(points)) + 1, np.arange(count) + 1)
    return Mesh("BAR", 3, points, (block,), *labels, cell_groups={"LAST": np.array([count - 1])})


def cell_field(name, components, *parts):
    """A cell-node field of one step that is constant in each cell.

    Each part is a type of cell, the position of its first cell, and a row of values for each cell.
    """
    patches = []
    for cell_type, first, rows in parts:
        values = np.array(rows, float)[:, None, None].repeat(cell_type.node_count, axis=1)
        patches.append(patch_of(cell_type, first + np.arange(len(values)), values))
    steps = (Step(1, time=0.0),)
    return Field(name, f"RESU____{name}", "cell_nodes", components, steps, lambda _: tuple(patches))


def planned(study, **choice):
    """The fields of a plan for a format that holds everything, by name."""
    plan = make_plan(study, Selection(**choice), format="resultat")
    return {field.name: field for field in plan.fields}
