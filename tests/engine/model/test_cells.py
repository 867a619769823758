"""The reference cells."""

import numpy as np
import pytest

from resuport.model.cells import CELL_TYPES

VOLUMES = {"TETRA": 1 / 6, "PYRAM": 2 / 3, "PENTA": 1, "HEXA": 8}


@pytest.mark.parametrize("cell_type", [t for t in CELL_TYPES.values() if t.dimension == 3], ids=str)
def test_faces_turn_outwards_and_enclose_the_reference_volume(cell_type):
    nodes = cell_type.reference_nodes()
    fans = [
        (face[0], face[k], face[k + 1])
        for face in cell_type.shape.faces
        for k in range(1, len(face) - 1)
    ]
    assert np.linalg.det(nodes[np.array(fans)]).sum() / 6 == pytest.approx(
        VOLUMES[cell_type.shape.name]
    )


def test_seg4_nodes_lie_at_the_thirds():
    assert CELL_TYPES["SEG4"].reference_nodes()[:, 0] == pytest.approx([-1, 1, -1 / 3, 1 / 3])
