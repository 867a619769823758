"""The edges of a choice: results that differ, names in another case, cuts across cell types."""

from dataclasses import replace

import numpy as np
import pytest

from resuport import Region, Restriction, Selection, Step, Steps, make_plan
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock
from support.models import bar_mesh, known_field, planned, study_of, zoo_mesh


@pytest.mark.parametrize("other_step", [Step(1, time=9.0), Step(1, frequency=0.2)])
def test_a_time_need_be_in_one_result_only(other_step):
    mesh = bar_mesh(1)
    study = study_of(mesh, known_field(mesh, "TEMP", "nodes", ["TEMP"]))
    (other,) = study_of(mesh, known_field(mesh, "PRES", "nodes", ["PRES"], [other_step])).results
    study = replace(study, results=(*study.results, replace(other, name="OTHER")))
    plan = make_plan(study, Selection(steps=Steps("time", [0.2])), format="resultat")
    assert [(field.name, field.steps[0].order) for field in plan.fields] == [("TEMP", 2)]
    assert "no-step" in [notice.kind for notice in plan.notices]


def test_a_node_is_found_by_its_name_in_another_case():
    mesh = bar_mesh(1)
    study = study_of(mesh, known_field(mesh, "TEMP", "nodes", ["TEMP"]))
    field = planned(study, region=Region(nodes=["n3"]))["TEMP"]
    assert field.arrays(field.steps[0])[0].positions.tolist() == [2]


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
