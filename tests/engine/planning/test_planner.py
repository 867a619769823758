"""The planner: it resolves each selection, then fits it to the format's declaration."""

from dataclasses import replace

import numpy as np
import pytest

from resuport import (
    Notice,
    Region,
    Restriction,
    Selection,
    SelectionError,
    Step,
    Steps,
    UsageError,
    make_plan,
)
from resuport.exporting.plans import draft_plan
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, Patch, patch_of
from resuport.model.mesh import CellBlock, Mesh
from resuport.model.study import MeshEntry
from support.models import (
    bar_mesh,
    known_field,
    study_of,
    zoo_mesh,
    zoo_study,
)
from support.running import notices
from support.small_studies import entities, load_cases, plan_of


def test_the_nodes_of_a_mesh_that_lost_every_cell_can_be_asked_for():
    mesh = replace(bar_mesh(1), blocks=(), cell_labels=np.arange(0), cell_groups={})
    study = study_of(mesh)
    lost = Notice("unreadable-cells", 4, "4 balls cannot be read.")
    study = replace(study, meshes=(replace(study.meshes[0], notices=(lost,)),))
    with pytest.raises(SelectionError, match="no cell and no field") as caught:
        make_plan(study)
    plan = make_plan(study, Selection(**caught.value.remedy.selection_changes))
    assert plan.mesh.node_count == 8
    assert "unreadable-cells" in [notice.kind for notice in plan.notices]


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"steps": Steps("time", [0.25])}, "no step at time 0.25; the nearest are 0.1 and 0.2"),
        ({"steps": Steps("order", [4])}, "the nearest are 2 and 5"),
        ({"steps": Steps("mode", [1])}, "have no mode number; choose them by order number, time"),
        ({"fields": ["DPEL"]}, "no field 'DPEL'; choose from DEPL"),
        ({"components": ["DEPL:SIXX"]}, "no component 'SIXX'; choose from DX, DY, DZ"),
        ({"region": Region(cell_groups=["EVEN"])}, r"\(EVEN is a node group\)"),
        ({"region": Region(nodes=[11])}, "no node labelled 11; nearest: 10 and 12"),
        ({"region": Region(cells=["X1"])}, "no cell named 'X1'"),
        ({"restriction": Restriction()}, "the cut mesh is empty"),
        ({"fields": (), "write_mesh": False}, "nothing to write"),
        ({"fields": ["ENEL_ELEM"], "region": Region(cells=[103])}, "none of the chosen values"),
        ({"sub_point": 2}, "have no sub-points"),
        ({"part": "imag"}, "no chosen field is complex"),
        ({"complex_pairs": [("DEPL", "TEMP")]}, "components differ"),
    ],
)
def test_a_mistake_is_an_error_that_helps(choice, message):
    with pytest.raises(SelectionError, match=message):
        plan_of(**choice)


@pytest.mark.parametrize(
    "build",
    [lambda: Selection(analysis="x"), lambda: Steps("when", [1]), lambda: Region(nodes=[1.5])],
)
def test_a_malformed_choice_is_refused_at_once(build):
    with pytest.raises(UsageError):
        build()


def test_unknown_names_can_be_notices_instead():
    selection = Selection(fields=["DEPL", "VITE"], steps=Steps("time", [0.2, 7]), skip_unknown=True)
    assert notices(zoo_study(), selection)["unknown-name"] == 2
    assert [
        (field.name, len(field.steps)) for field in make_plan(zoo_study(), selection).fields
    ] == [("DEPL", 1)]


def test_nodal_and_cell_fields_that_share_one_array_of_entities_keep_their_own_selections():
    ring, shared = np.column_stack([np.arange(8), np.arange(1, 9) % 8]), np.arange(8)
    mesh = Mesh(
        "M", 3, np.zeros((8, 3)), (CellBlock(CELL_TYPES["SEG2"], ring),), shared + 1, shared + 1
    )

    def field(name, location, cell_type):
        patches = (patch_of(cell_type, shared, np.zeros((8, 1, 1, 1))),)
        return Field(name, name, location, ("A",), (Step(1),), lambda _: patches)

    study = study_of(mesh, field("N", "nodes", None), field("C", "cells", CELL_TYPES["SEG2"]))
    assert list(map(entities, plan_of(study, region=Region(cells=["5-6"])).fields)) == [
        [4, 5, 6],
        [4, 5],
    ]


def test_a_mesh_that_lost_all_its_cells_is_refused_with_the_cause():
    entry = study_of(zoo_mesh(["POI1"])).meshes[0]
    bare = replace(entry.mesh, blocks=(), cell_labels=np.arange(0), cell_groups={})
    lost = Notice("unreadable-cells", 4, "4 polyhedra cannot be read.")
    study = replace(study_of(bare), meshes=(MeshEntry.of(bare, (lost,)),))
    with pytest.raises(SelectionError, match=r"no cell and no field is left\. 4 polyhedra"):
        make_plan(study)
    assert make_plan(study_of(bare)).mesh.node_count == 2


def test_a_field_that_was_not_read_is_known_by_the_name_in_its_notice():
    lost = Notice("unreadable-field", 1, "It lies on polygons.", field_names=("VITE", "R___VITE"))
    study = replace(zoo_study(), notices=(lost,))
    with pytest.raises(SelectionError, match="It lies on polygons"):
        plan_of(study, fields="vite")
    assert "unreadable-field" in notices(study)
    assert "unreadable-field" not in notices(study, Selection(fields="DEPL"))


def test_a_notice_holds_over_all_steps_and_only_the_chosen_ones_are_looked_into():
    mesh = zoo_mesh(["QUAD4"])
    layered = known_field(mesh, "S", "gauss_points", ["A"], sub_points=3, keep=[0])
    plain = known_field(mesh, "S", "gauss_points", ["A"])
    seen = set()

    def patches(step):
        seen.add(step.order)
        return (layered if step.order == 1 else plain).patches(step)

    study = study_of(mesh, replace(plain, patches=patches))
    assert "sub-points" not in notices(study, Selection(steps=Steps("order", ["last"])))
    assert seen == {5}
    assert notices(study)["sub-points"] == 1


def test_a_draft_with_a_mistake_still_tells_what_was_resolved():
    cut = Restriction(cell_groups=["SOLIDS", "NOPE"])
    selections = [Selection(), Selection(fields=["DEPL", "NONE"], restriction=cut)]
    draft = draft_plan(zoo_study(["SEG2", "TETRA4"]), selections, "med", {})
    assert (draft.plan, draft.mistaken, draft.mistake.subject) == (None, 1, "fields")
    assert [field.name for field in draft.resolved[1].fields] == ["DEPL"]
    assert draft.resolved[1].cut.cells.tolist() == [False, False, True, True]


def test_a_shared_cut_to_the_cells_with_values_counts_the_fields_of_every_selection():
    cut = Restriction(cells="@fields")
    selections = [Selection(fields=name, restriction=cut) for name in ("ENEL_ELEM", "SIGM_ELNO")]
    assert make_plan(zoo_study(["SEG2"]), selections).mesh.cell_count == 2


@pytest.mark.parametrize("rows", [[0, 1, 2], [7], [3, 50_000, 50_002, 99_999], [99_999, 5, 5, 6]])
def test_a_few_rows_cost_a_few_small_reads(rows):
    values = np.arange(100_000.0).reshape(-1, 1, 1, 1)
    asked = []
    patch = Patch(None, np.arange(len(values)), lambda part: asked.append(part) or values[part])
    assert patch.take(np.array(rows)).values().ravel().tolist() == rows
    assert sum(part.stop - part.start for part in asked) <= 5


def test_arrays_give_gauss_point_values_with_nan_for_what_is_absent():
    values = np.arange(8.0).reshape(1, 2, 2, 2)
    patches = (patch_of(CELL_TYPES["SEG2"], np.array([3]), values, absent=frozenset([1])),)
    (array,) = Field("S", "S", "gauss_points", ("A", "B"), (Step(1),), lambda _: patches).arrays(
        Step(1)
    )
    assert (array.cell_type, array.positions.tolist()) == ("SEG2", [3])
    np.testing.assert_array_equal(array.values[0, 1], [[4, np.nan], [6, np.nan]])
    assert values[0, 0, 0, 1] == 1


def test_selections_of_one_result_each_have_notices_that_name_it():
    selections = [Selection(result="CASE0000"), Selection(result="CASE0001")]
    plan = make_plan(load_cases(2), selections, format="vtk")
    first, second = [notice for notice in plan.notices if notice.kind == "averaged"]
    assert first.message.startswith("SIGM_ELNO of CASE0000 ")
    assert second.message.startswith("SIGM_ELNO of CASE0001 ")
    assert [first.remedy.selection, second.remedy.selection] == [0, 1]
