"""Nodes and cells named by label, name, group or shape."""

from resuport import (
    Region,
    Restriction,
    Selection,
    make_plan,
)
from support.models import (
    VECTOR,
    bar_mesh,
    known_field,
    planned,
    study_of,
    zoo_mesh,
    zoo_study,
)
from support.running import notices
from support.small_studies import QUAD, STEP, entities, layered, notices_of, plan_of


def test_a_region_of_nodes_counts_only_the_cell_fields_that_are_written():
    mesh = zoo_mesh(["QUAD4"])
    study = study_of(mesh, layered(QUAD), known_field(mesh, "DEPL", "nodes", VECTOR, (STEP,)))
    selection = Selection(region=Region(nodes=[10]))
    assert notices_of(study, selection, "med")["region-of-nodes"].count == 1
    assert "region-of-nodes" not in notices_of(study, selection, "vtk")


def test_a_node_is_found_by_its_name_in_another_case():
    mesh = bar_mesh(1)
    study = study_of(mesh, known_field(mesh, "TEMP", "nodes", ["TEMP"]))
    field = planned(study, region=Region(nodes=["n3"]))["TEMP"]
    assert field.arrays(field.steps[0])[0].positions.tolist() == [2]


def test_a_region_is_a_union_that_leaves_the_mesh_whole():
    plan = plan_of(
        zoo_study(["SEG3", "TRIA3"]), region=Region(nodes=["N32"], cells=[100], node_groups="FI*")
    )
    assert (plan.mesh.node_count, plan.mesh.cell_count) == (12, 4)
    assert (entities(plan.fields[0]), entities(plan.fields[2])) == ([0, 1, 2, 3, 4, 11], [0])


def test_a_region_of_nodes_alone_leaves_cell_fields_whole_and_says_so():
    study, selection = zoo_study(["SEG3"]), Selection(region=Region(nodes=["10-12"]))
    assert entities(make_plan(study, selection).fields[2]) == [0, 1]
    assert notices(study, selection)["region-of-nodes"] == 3


def test_shortcuts_find_cells_by_dimension_and_by_field():
    assert plan_of(restriction=Restriction(cells="@2d")).mesh.cell_count == 12
    assert plan_of(fields="ENEL_ELEM", restriction=Restriction(cells="@fields")).meshes[
        0
    ].cells.tolist() == list(range(0, 40, 2))
