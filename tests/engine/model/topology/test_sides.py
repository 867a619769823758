from collections import Counter

import numpy as np

from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock, Mesh
from resuport.model.topology.sides import Sides

TETRA = CELL_TYPES["TETRA4"]


def mesh_of(**rows):
    blocks = tuple(CellBlock(CELL_TYPES[name], np.array(each)) for name, each in rows.items())
    return Mesh(
        name="MESH",
        coordinates=np.zeros((20, 3)),
        blocks=blocks,
        dimension=3,
        node_labels=np.arange(1, 21),
        cell_labels=np.arange(1, sum(map(len, blocks)) + 1),
    )


def test_single_and_crowded_faces_are_those_found_by_counting_sets_of_nodes():
    random = np.random.default_rng(1)
    rows = [random.permutation(12)[:4] for _ in range(80)]
    faces = {
        8 * cell + rank: frozenset(row[list(face)])
        for cell, row in enumerate(rows)
        for rank, face in enumerate(TETRA.shape.faces)
    }
    counts = Counter(faces.values())
    sides = Sides(mesh_of(TETRA4=rows), 2)
    found = sides.unpaired(np.ones(80, bool))
    assert set(found.sides[found.counts == 1]) == {n for n in faces if counts[faces[n]] == 1}
    assert set(sides.shared_by_three()) == {n for n in faces if counts[faces[n]] >= 3}


def test_a_cell_is_matched_with_each_kept_cell_that_has_it_as_a_side():
    mesh = mesh_of(
        POI1=[[4], [9]],
        SEG2=[[1, 0], [3, 4]],
        TRIA3=[[2, 0, 1]],
        TETRA4=[[0, 1, 2, 3], [0, 2, 1, 4]],
    )

    def pairs(dimension, kept=None):
        sides = Sides(mesh, dimension, kept)
        found = sides.matches()
        return sorted(zip(found.cells, found.sides // sides.stride, strict=True))

    assert pairs(0) == [(0, 3), (0, 6)]
    assert pairs(1) == [(2, 4), (2, 5), (2, 6)]
    assert pairs(2) == [(4, 5), (4, 6)]
    assert pairs(2, np.arange(7) != 5) == [(4, 6)]
