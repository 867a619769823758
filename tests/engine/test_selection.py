import numpy as np
import pytest

from resuport import (
    ModelPart,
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
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, patch_of
from resuport.model.mesh import CellBlock, Mesh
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


def test_planning_reads_no_value(block, monkeypatch):
    from resuport import estimate_size, open_study
    from resuport.formats.med.container import Node

    read, original = [], Node.read_into
    monkeypatch.setattr(
        Node, "read_into", lambda node, *more: read.append(node.name) or original(node, *more)
    )
    with open_study(block) as study:
        plan = make_plan(study, Selection(restriction=Restriction(cell_groups="LOWER")))
        assert estimate_size(plan) > 0
        assert "COO" in read
        assert "CO" not in read
        plan.fields[0].patches(plan.fields[0].steps[0])[0].values()
        assert "CO" in read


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
