from dataclasses import replace

import numpy as np

from resuport.frontend.drawing import (
    connected_part,
    grown_cells,
    grown_nodes,
    shrunk_cells,
    shrunk_nodes,
)
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock
from support.models import bar_mesh

HEXA = CELL_TYPES["HEXA8"]


def marked(count, *positions):
    return np.isin(np.arange(count), positions)


def test_cells_and_nodes_grow_and_shrink_by_one_layer():
    mesh = bar_mesh(6)
    assert np.flatnonzero(grown_cells(mesh, marked(6, 2))).tolist() == [1, 2, 3]
    assert np.flatnonzero(shrunk_cells(mesh, marked(6, 0, 1, 2, 4))).tolist() == [0, 1]
    assert np.flatnonzero(grown_nodes(mesh, marked(28, 0))).tolist() == list(range(8))
    assert np.flatnonzero(shrunk_nodes(mesh, marked(28, *range(9)))).tolist() == list(range(4))


def test_solids_grow_into_solids_and_not_into_the_faces_on_them():
    bar = bar_mesh(2)
    face = CellBlock(CELL_TYPES["QUAD4"], np.array([[0, 1, 2, 3]]))
    mesh = replace(bar, blocks=(face, *bar.blocks), cell_labels=np.arange(1, 4))
    assert grown_cells(mesh, marked(3, 1)).tolist() == [False, True, True]
    assert shrunk_cells(mesh, marked(3, 1, 2)).tolist() == [False, True, True]


def test_a_connected_part_stops_at_a_gap_whatever_the_numbering():
    bar = bar_mesh(40)
    shuffled = np.random.default_rng(1).permutation(bar.node_count)
    mesh = replace(bar, blocks=(CellBlock(HEXA, shuffled[bar.blocks[0].connectivity]),))
    part = connected_part(mesh, 20, ~marked(40, 7, 33))
    assert np.flatnonzero(part).tolist() == list(range(8, 33))
