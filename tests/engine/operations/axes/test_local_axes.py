"""Nodes at which a mean mixes values that are in different axes."""

from dataclasses import replace

import numpy as np
import pytest

from resuport import (
    Region,
    Selection,
    make_plan,
)
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock
from support.models import (
    TENSOR,
    cell_field,
    known_field,
    study_of,
    zoo_mesh,
)
from support.small_studies import (
    HEXA,
    QUAD,
    bar_with,
    bending,
    layered,
    notices_of,
    notices_of_choice,
    strip,
)


@pytest.mark.parametrize(
    ("choice", "expected"),
    [
        ({"sub_point": "top"}, [1, 2, 5]),
        ({"sub_point": "top", "region": Region(nodes=[10, 12])}, [1]),
        ({"sub_point": 2}, None),
    ],
)
def test_flipped_faces_are_marked_at_the_chosen_nodes_of_their_common_edge(choice, expected):
    quad8 = CELL_TYPES["QUAD8"]
    cells = np.array([np.arange(8), [8, 1, 2, 9, 10, 5, 11, 12]])
    mesh = replace(zoo_mesh(["QUAD8"]), blocks=(CellBlock(quad8, cells),))
    found = notices_of(study_of(mesh, layered(quad8)), Selection(compute="SIEQ_NOEU", **choice))
    flipped = found.get("flipped-shells")
    assert (flipped and flipped.nodes.tolist()) == expected


@pytest.mark.parametrize(
    ("mesh", "name", "expected"),
    [
        (strip(), "SIGM_NOEU", {}),
        (strip(lift=0.1), "SIGM_NOEU", {}),
        (strip(lift=1), "SIGM_NOEU", {"local-axes": [2, 3]}),
        (strip(lift=1), "SIEQ_NOEU", {}),
        (strip(flipped=True), "SIEQ_NOEU", {"flipped-shells": [2, 3]}),
    ],
)
def test_a_mean_across_a_fold_or_between_flipped_cells_is_a_notice(mesh, name, expected):
    selection = Selection(compute=name, fields=name, sub_point="top")
    plan = make_plan(study_of(mesh, bending()), selection, format="med")
    assert {each.kind: each.nodes.tolist() for each in plan.notices if len(each.nodes)} == expected


def test_two_sub_points_on_flipped_faces_are_mixed_too():
    mesh = zoo_mesh(["QUAD4"])
    mesh = replace(mesh, blocks=(CellBlock(QUAD, np.array([[0, 1, 2, 3], [4, 1, 2, 5]])),))
    study = study_of(mesh, known_field(mesh, "X_ELNO", "cell_nodes", "A", sub_points=2))
    notices = notices_of_choice(study, compute="X_NOEU", sub_point=1)
    assert notices["flipped-shells"].nodes.tolist() == [1, 2]


def test_a_mean_between_a_membrane_and_a_solid_is_a_notice():
    parts = [(QUAD, 0, np.ones((1, 6))), (HEXA, 1, np.ones((2, 6)))]
    study = study_of(bar_with(QUAD, [[4, 5, 6, 7]]), cell_field("SIGM_ELNO", TENSOR, *parts))
    assert notices_of_choice(study, compute="SIGM_NOEU")["local-axes"].nodes.tolist() == [
        4,
        5,
        6,
        7,
    ]
