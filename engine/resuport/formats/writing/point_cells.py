"""Point cells for a mesh that has only nodes, such as that of a modal test.

Viewers draw cells, so they would show nothing of such a mesh.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from resuport.messages import say_count
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock, Mesh
from resuport.model.notice import Notice


def with_point_cells(mesh: Mesh) -> Mesh:
    """If the mesh has no cell, give each node a point cell with the node's label."""
    if mesh.cell_count:
        return mesh
    nodes = np.arange(mesh.node_count, dtype=np.int32)
    return replace(
        mesh,
        blocks=(CellBlock(CELL_TYPES["POI1"], nodes[:, None]),),
        cell_labels=mesh.node_labels,
        cell_names=None,
        modelling=None,
    )


def point_cell_notices(mesh: Mesh) -> Iterator[Notice]:
    """The notice that `with_point_cells` adds cells to this mesh."""
    if mesh.cell_count:
        return
    message = say_count(
        mesh.node_count,
        "The mesh has no cell, so its {count:,} node is written as a point cell, to be visible.",
        "The mesh has no cell, so its {count:,} nodes are written as point cells, to be visible.",
    )
    yield Notice("point-cells", mesh.node_count, message, loss=False)
