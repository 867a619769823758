"""Small meshes and nodal fields whose sampled values are known from geometry."""

from itertools import product

import numpy as np

from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, patch_of
from resuport.model.mesh import CellBlock, Mesh, ranks
from resuport.model.step import Step

STEP = Step(1, time=0.0)
LOCATABLE = [name for name, cell_type in CELL_TYPES.items() if cell_type.dimension]


def mesh_of(points, **cells):
    """A mesh from its points and, by the name of each type, the nodes of its cells."""
    points = np.array(points, float)
    blocks = tuple(
        CellBlock(cell_type, np.array(cells[name], np.int32))
        for name, cell_type in CELL_TYPES.items()
        if name in cells
    )
    return Mesh("MESH", 3, points, blocks, ranks(len(points)), ranks(sum(map(len, blocks))))


def padded(points):
    return np.pad(points, ((0, 0), (0, 3 - points.shape[1])))


def one_cell(name, move=lambda points: points):
    nodes = padded(CELL_TYPES[name].reference_nodes())
    return mesh_of(move(nodes), **{name: [range(len(nodes))]})


def grid(name, counts, move=lambda points: points):
    """Unit squares or cubes of one type from the origin, with shared nodes, then moved."""
    reference = (CELL_TYPES[name].reference_nodes() + 1) / 2
    origins = np.array(list(product(*map(range, counts))), float)
    every = (origins[:, None] + reference).reshape(-1, len(counts))
    points, nodes = np.unique(every, axis=0, return_inverse=True)
    return mesh_of(move(padded(points)), **{name: nodes.reshape(len(origins), -1)})


def two_cubes(gap=0.0):
    """Unit cubes along X that share no node. The first has the nodes 0 to 7."""
    cube = (CELL_TYPES["HEXA8"].reference_nodes() + 1) / 2
    points = np.vstack([cube, cube + np.array([1 + gap, 0, 0])])
    return mesh_of(points, HEXA8=np.arange(16).reshape(2, 8))


def quarter_pipe(counts=(2, 6, 1)):
    """HEXA20 cells from radius 10 to 12, and from Z = 0 to 4."""

    def bent(points):
        radius, angle, height = (points / counts * [2, np.pi / 2, 4] + [10, 0, 0]).T
        return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), height])

    return grid("HEXA20", counts, bent)


def nodal_field(values, name="DEPL", components=("DX", "DY", "DZ"), parts=None):
    """A field of one step. `parts` lists the nodes of each patch, with its absent components."""
    values = np.asarray(values)
    patches = []
    for nodes, absent in parts or [(range(len(values)), ())]:
        own = values[list(nodes)]
        own[:, list(absent)] = 0
        patches.append(
            patch_of(None, np.array(nodes), own[:, None, None], absent=frozenset(absent))
        )
    stored_name = f"RESU____{name}"
    return Field(
        name, stored_name, "nodes", components, (STEP,), lambda _: tuple(patches), values.dtype
    )


def sampled(sampling, field, step=STEP):
    """(nodes, components) on the sampling's mesh, with NaN where there is no value."""
    return sampling.sample(field).field.dense(step, sampling.mesh.node_count)


def kinds(notices):
    return {notice.kind: notice.count for notice in notices}


def at(*coordinates):
    return np.array(coordinates, float)
