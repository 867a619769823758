"""Applying a selection's restriction, model and units to a mesh."""

from dataclasses import replace

import numpy as np

from resuport import (
    ModelPart,
    Restriction,
    Selection,
    make_plan,
)
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock, Mesh
from support.models import (
    VECTOR,
    bar_mesh,
    known,
    known_field,
    study_of,
    zoo_mesh,
    zoo_study,
)
from support.small_studies import plan_of


def test_a_group_is_missed_if_the_format_drops_the_part_of_it_that_the_cut_keeps():
    mesh = replace(zoo_mesh(["PYRAM5", "HEXA8"]), cell_groups={"TIPS": np.array([0, 1])})
    cut = Restriction(cells=mesh.cell_labels[1:].tolist(), keep_all_cell_groups=True)
    plan = make_plan(study_of(mesh), Selection(restriction=cut), format="ideas")
    assert "TIPS" in next(each for each in plan.notices if each.kind == "empty-groups").message


def test_renumbered_nodes_follow_each_cell_to_its_end_among_cells_of_several_sizes():
    bar = bar_mesh(2)
    point = CellBlock(CELL_TYPES["POI1"], np.array([[6]]))
    mesh = replace(bar, blocks=(point, *bar.blocks), cell_labels=np.arange(1, 4), cell_groups={})
    mesh = replace(mesh, cell_order=np.array([2, 0, 1]))
    cut = Restriction(cells=["1-3"], renumber=True)
    plan = make_plan(study_of(mesh), Selection(restriction=cut), format="med")
    assert plan.meshes[0].nodes.tolist() == [*range(4, 12), *range(4)]


def test_a_restriction_keeps_labels_and_only_the_named_groups():
    study = zoo_study(["SEG2", "TETRA4"])
    mesh = plan_of(
        study, restriction=Restriction(cell_groups="SOLIDS", keep_node_groups="FIRST")
    ).mesh
    assert (mesh.cell_labels.tolist(), mesh.node_labels[0]) == ([106, 109], 18)
    assert (list(mesh.cell_groups), mesh.node_groups["FIRST"].tolist(), len(mesh.node_groups)) == (
        ["SOLIDS"],
        [0],
        1,
    )
    everything = Restriction(cells=[103], keep_all_cell_groups=True, keep_all_node_groups=True)
    mesh = plan_of(study, restriction=everything).mesh
    assert (list(mesh.cell_groups), list(mesh.node_groups)) == (["ALL"], ["FIRST", "EVEN"])


def test_renumbering_follows_first_appearance_and_moves_the_values():
    blocks = (
        CellBlock(CELL_TYPES["SEG2"], np.array([[3, 0], [1, 2]])),
        CellBlock(CELL_TYPES["TRIA3"], np.array([[4, 3, 1]])),
    )
    points = np.arange(15.0).reshape(5, 3)
    source = Mesh(
        "M",
        3,
        points,
        blocks,
        np.arange(11, 16),
        np.array([7, 8, 9]),
        cell_order=np.array([2, 0, 1]),
    )
    study = study_of(source, known_field(source, "DEPL", "nodes", VECTOR))
    plan = plan_of(study, restriction=Restriction(cells=[7, 9], renumber=True))
    mesh, field = plan.mesh, plan.fields[0]
    assert (mesh.node_labels.tolist(), mesh.node_names.tolist()) == (
        [1, 2, 3, 4],
        [b"N15", b"N14", b"N12", b"N11"],
    )
    assert (mesh.cell_labels.tolist(), mesh.blocks[1].connectivity.tolist()) == (
        [2, 1],
        [[0, 1, 2]],
    )
    assert np.array_equal(field.dense(field.steps[0], 4), known(points[[4, 3, 1, 0]], 3, 0.1))


def test_a_model_keeps_every_node():
    plan = plan_of(model=[ModelPart("beam")])
    assert ([block.cell_type.name for block in plan.mesh.blocks], plan.mesh.node_count) == (
        ["SEG2", "SEG3", "SEG4"],
        346,
    )
