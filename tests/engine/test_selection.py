from dataclasses import replace

import numpy as np
import pytest

from resuport import (
    ModelPart,
    Notice,
    Region,
    Restriction,
    Selection,
    SelectionError,
    Step,
    Steps,
    UsageError,
    make_plan,
    open_study,
)
from resuport.exporting.plans import draft_plan
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, Patch, patch_of
from resuport.model.mesh import CellBlock, Mesh
from resuport.model.study import MeshEntry
from support.corpus import corpus_file
from support.models import VECTOR, known, known_field, study_of, zoo_mesh, zoo_study
from support.running import notices

TIMES = [
    Step(order, time=time) for order, time in ((0, 0.0), (1, 0.2), (2, 0.3), (4, 0.30001), (9, 1.0))
]
LABELLED = [
    Step(1, mode=3, case="A", angle=0.0, node_dof="N1:DX"),
    Step(2, mode=1, case="B", angle=90.0, node_dof="N1:DY"),
]


def orders(steps, *choice, **settings):
    mesh = zoo_mesh(["POI1"])
    study = study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR, steps))
    return [
        step.order
        for step in make_plan(study, Selection(steps=Steps(*choice, **settings)))
        .blocks[0]
        .result.steps
    ]


def plan_of(study=None, **choice):
    return make_plan(study or zoo_study(), Selection(**choice), format="med")


def entities(field):
    return np.concatenate([patch.entities for patch in field.patches(field.steps[0])]).tolist()


@pytest.mark.parametrize(
    ("by", "values", "expected"),
    [
        ("order", [9, 1, 1], [1, 9]),
        ("order", ["2-8", "last"], [2, 4, 9]),
        ("order", ["first-last/2"], [0, 2, 9]),
        ("time", [0.3], [2, 4]),
        ("time", [0.0, "1,0"], [0, 9]),
        ("time", [0.20019], [1]),
        ("time", ["0.1..0.3"], [1, 2, 4]),
    ],
)
def test_steps_come_ascending_and_once(by, values, expected):
    assert orders(TIMES, by, values) == expected


def test_precision_is_relative_to_the_value_asked_for_or_absolute():
    assert orders(TIMES, "time", [0.3], precision=1e-6) == [2]
    assert orders(TIMES, "time", [0.05], precision=0.16, criterion="absolute") == [0, 1]


@pytest.mark.parametrize(
    ("by", "value"), [("mode", 1), ("case", "B"), ("angle", 90), ("node_dof", "N1:DY")]
)
def test_each_access_variable_finds_its_step(by, value):
    assert orders(LABELLED, by, [value]) == [2]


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


def test_fields_are_found_by_any_case_or_stored_name_and_keep_the_users_order():
    assert [field.name for field in plan_of(fields=["temp", "RESU____DEPL"]).fields] == [
        "TEMP",
        "DEPL",
    ]


def test_a_bare_component_applies_to_every_field_and_a_qualified_one_to_its_own():
    assert [
        (field.name, field.components) for field in plan_of(components=["SIXY", "DX"]).fields
    ] == [
        ("DEPL", ("DX",)),
        ("SIGM_ELNO", ("SIXY",)),
        ("SIEF_ELGA", ("SIXY",)),
    ]
    assert [len(field.components) for field in plan_of(components=["DEPL:DZ"]).fields] == [
        1,
        1,
        6,
        6,
        1,
    ]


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


def test_one_sub_point_becomes_an_ordinary_field():
    mesh = zoo_mesh(["QUAD4"])
    study = study_of(mesh, known_field(mesh, "S", "gauss_points", ["A"], sub_points=3))
    assert (make_plan(study).fields, notices(study)["sub-points"]) == ([], 2)
    (field,) = make_plan(study, Selection(sub_point=3)).fields
    assert field.dense(field.steps[-1], 2)[:, 0] == pytest.approx([1.5 * 7 + 2, 1.5 * 37 + 2])


@pytest.mark.parametrize(
    ("part", "factor"), [(None, 3 + 4j), ("real", 3), ("imag", 4), ("modulus", 5), ("phase", None)]
)
def test_two_real_fields_make_a_complex_one_and_its_parts(part, factor):
    mesh = zoo_mesh(["POI1"])
    study = study_of(
        mesh,
        *(
            known_field(mesh, name, "nodes", ["A"], factor=k)
            for name, k in (("RE", 3.0), ("IM", 4.0))
        ),
    )
    (field,) = make_plan(study, Selection(complex_pairs=[("RE", "IM")], part=part)).fields
    expected = np.degrees(np.arctan2(4, 3)) if factor is None else factor * 10.5
    assert field.dense(field.steps[-1], 2)[0, 0] == pytest.approx(expected)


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


def test_real_fields_beside_a_phase_are_named():
    mesh = zoo_mesh(["POI1"])
    study = study_of(
        mesh,
        known_field(mesh, "C", "nodes", ["A"], factor=1j),
        known_field(mesh, "R", "nodes", ["A"]),
    )
    assert notices(study, Selection(part="phase"))["real-fields"] == 1


def test_a_chosen_layer_tells_of_the_cells_that_have_none():
    with open_study(corpus_file("med/box_shell_beam.rmed")) as study:
        assert notices(study, Selection(fields="SIEF_ELGA", sub_point=3))["one-layer"] == 10
        with pytest.raises(
            SelectionError,
            match=r"can be written\. SIEF_ELGA is left out on 8 cells with sub-points",
        ):
            make_plan(
                study,
                Selection(fields="SIEF_ELGA", restriction=Restriction(cell_groups="SHELL")),
                format="gmsh",
            )


def test_a_phase_is_taken_after_the_mean_over_a_cell():
    mesh = zoo_mesh(["SEG2"])
    values = np.exp(1j * np.radians([179, -179])).reshape(1, 2, 1, 1)
    patches = (patch_of(CELL_TYPES["SEG2"], np.arange(1), values),)
    field = Field("S", "S", "cell_nodes", ("A",), (Step(1),), lambda _: patches, values.dtype)
    (phase,) = make_plan(study_of(mesh, field), Selection(part="phase"), format="vtk").fields
    assert abs(phase.dense(Step(1), 1).item()) == pytest.approx(180)


def test_a_step_that_only_the_precision_lets_into_a_range_is_a_notice():
    mesh = zoo_mesh(["POI1"])
    times = [4.9, 4.996, 5.5, 6 + 1e-15, 6.005]
    steps = [Step(order, time=time) for order, time in enumerate(times)]
    study = study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR, steps))
    plan = plan_of(study, steps=Steps("time", ["5..6"]))
    (notice,) = [each for each in plan.notices if each.kind == "outside-range"]
    assert (notice.count, len(plan.fields[0].steps)) == (2, 4)
    assert "4.996, 6.005" in notice.message


@pytest.mark.parametrize(
    ("values", "expected"), [(["last"], [9]), (["FIRST"], [0]), (["0.3..last"], [2, 4, 9])]
)
def test_first_and_last_are_times_too(values, expected):
    assert orders(TIMES, "time", values) == expected


def test_the_tolerance_holds_at_negative_times():
    steps = [Step(1, time=-2.001), Step(2, time=-1.999), Step(3, time=-1.99)]
    assert orders(steps, "time", [-2]) == [1, 2]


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
