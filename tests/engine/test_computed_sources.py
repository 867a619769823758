"""Which stored field a computed one comes from, on which cells, and what is said of it."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from resuport import (
    Region,
    Restriction,
    Selection,
    SelectionError,
    Step,
    make_plan,
    open_study,
)
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, GaussRule, Patch, patch_of
from resuport.model.mesh import CellBlock
from resuport.model.notice import Notice
from resuport.planning.compute.derivations import computable_fields
from support.gauss_rules import NODE_COUNTS, RULES, write_skewed_cell
from support.models import (
    TENSOR,
    VECTOR,
    bar_mesh,
    cell_field,
    known_field,
    planned,
    study_of,
    zoo_mesh,
)

STEP = Step(1, time=0.0)
HEXA = CELL_TYPES["HEXA8"]
QUAD = CELL_TYPES["QUAD4"]
FLUX = ("FLUX", "FLUY", "FLUZ")


def tension(*stresses):
    return np.outer(stresses, np.eye(6)[0])


def stress(name, *stresses):
    return cell_field(name, TENSOR, (HEXA, 0, tension(*stresses)))


def first_value(field):
    return field.arrays(field.steps[0])[0].values.flat[0]


def offered_names(study):
    return [derivation.name for derivation in computable_fields(study.results[0], plane=False)]


def notices_of(study, selection, format="med"):
    return {notice.kind: notice for notice in make_plan(study, selection, format=format).notices}


def gauss_field(name, cell_type, points, values, components=("A",), rule_name="RULE"):
    """The same values on the first two cells."""
    reference = cell_type.reference_nodes()
    rule = GaussRule(rule_name, reference, np.array(points, float), np.ones(len(points)))
    table = np.tile(np.reshape(values, (1, len(points), -1, len(components))), (2, 1, 1, 1))
    patches = (patch_of(cell_type, np.arange(2), table.astype(float), rule=rule),)
    return Field(name, name, "gauss_points", components, (STEP,), lambda _: patches)


@pytest.mark.parametrize(
    ("shape", "count"), [(shape, count) for shape in RULES for count in NODE_COUNTS[shape]]
)
def test_the_usual_rules_of_a_med_file_recover_a_linear_field(tmp_path, shape, count):
    def linear(points):
        return 7 + points @ [2.0, -30, 500]

    for points in RULES[shape]:
        path = write_skewed_cell(tmp_path / f"{len(points)}.med", shape, count, points, linear)
        with open_study(path) as study:
            field = planned(study, compute="X_NOEU")["X_NOEU"]
            expected = linear(study.meshes[0].mesh.coordinates)
            assert field.dense(field.steps[0], count).ravel() == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("component", "rule", "ends"),
    [("A", "RULE", [-2, 2]), ("A", "SE2_____FPG3", [-1, 1]), ("KY", "RULE", [-1, 1])],
)
def test_three_points_on_a_line_are_fitted_unless_it_is_a_beam(component, rule, ends):
    points = [[0.5], [0], [-0.5]]
    field = gauss_field("X_ELGA", CELL_TYPES["SEG2"], points, [1, 0, -1], (component,), rule)
    made = planned(study_of(zoo_mesh(["SEG2"]), field), compute="X_ELNO")["X_ELNO"]
    assert made.arrays(STEP)[0].values[0].ravel() == pytest.approx(ends)


def test_a_face_is_computed_from_that_face_and_never_from_the_other():
    study = study_of(bar_mesh(1), stress("SIGM_ELNO_INF", 1), stress("SIGM_ELNO_SUP", 2))
    fields = planned(study, compute="SIEQ_NOEU_*")
    assert (first_value(fields["SIEQ_NOEU_INF"]), first_value(fields["SIEQ_NOEU_SUP"])) == (1, 2)
    with pytest.raises(SelectionError, match="choose from SIEQ_NOEU_INF"):
        planned(study, compute="SIEQ_NOEU")
    with pytest.raises(SelectionError, match="no field to compute"):
        planned(study_of(bar_mesh(1), stress("SIGM_ELNO", 1)), compute="SIEQ_NOEU_SUP")


def test_a_plain_name_prefers_a_plain_input_and_takes_a_lone_other():
    study = study_of(bar_mesh(1), stress("SIGM_ELNO_SUP", 2), stress("SIGM_ELNO", 1))
    assert first_value(planned(study, compute="SIEQ_NOEU")["SIEQ_NOEU"]) == 1
    study = study_of(bar_mesh(1), stress("SIGM_ELNO_SUP", 2))
    assert first_value(planned(study, compute="SIEQ_NOEU")["SIEQ_NOEU"]) == 2


def test_the_order_numbers_of_an_earlier_envelope_are_no_stress():
    study = study_of(bar_mesh(1), stress("SIGM_ELNO_ORDRE", 4))
    assert offered_names(study) == []
    with pytest.raises(SelectionError, match="no field to compute"):
        planned(study, compute="SIEQ_NOEU")


def test_the_length_at_nodes_is_that_of_the_mean_vector():
    flux = cell_field("FLUX_ELNO", FLUX, (HEXA, 0, [[6, 0, 0], [0, 8, 0]]))
    study = study_of(bar_mesh(2), flux)
    for word in ("FLUX_NOEU_NORM", "FLUX_NOEU_NORM=FLUX_ELNO"):
        field = planned(study, compute=word)["FLUX_NOEU_NORM"]
        assert field.dense(STEP, 12)[::4, 0].tolist() == [6, 5, 8]


def test_a_length_has_the_unit_of_its_vector():
    mesh = bar_mesh(1)
    study = study_of(mesh, known_field(mesh, "REAC_NODA", "nodes", VECTOR))
    assert planned(study, compute="*_NORM", units="mm-n")["REAC_NODA_NORM"].units == ("N",)


def unplaced(name, cell_type):
    """A value for each node, stored as Gauss points that have no positions."""
    points = np.zeros((cell_type.node_count, cell_type.dimension))
    return gauss_field(name, cell_type, points, tension(*range(len(points))), TENSOR)


def test_cell_node_values_stored_as_gauss_points_reach_the_nodes_of_faces_only():
    study = study_of(zoo_mesh(["QUAD4"]), unplaced("SIGM_ELNO_DEPL", QUAD))
    field = planned(study, compute="SIEQ_NOEU")["SIEQ_NOEU"]
    assert field.dense(STEP, 8)[:, 0].tolist() == [0, 1, 2, 3] * 2
    with pytest.raises(SelectionError, match="does not say where"):
        planned(study_of(bar_mesh(2), unplaced("SIGM_ELNO_DEPL", HEXA)), compute="SIEQ_NOEU")


def test_points_with_no_positions_are_not_offered_and_give_way_to_another_input():
    mesh = bar_mesh(2)
    gauss = unplaced("SIGM_ELGA", HEXA)
    assert offered_names(study_of(mesh, gauss)) == ["SIEQ_ELGA"]
    nodal = known_field(mesh, "SIGM_NOEU", "nodes", TENSOR, (STEP,))
    field = planned(study_of(mesh, gauss, nodal), compute="SIEQ_NOEU")["SIEQ_NOEU"]
    assert field.provenance == "COMPUTED FROM SIGM_NOEU"


def test_made_up_positions_outside_the_cell_are_not_extrapolated_from():
    field = gauss_field("X_ELGA", CELL_TYPES["SEG2"], [[17], [37]], [1, 2])
    with pytest.raises(SelectionError, match="does not say where"):
        planned(study_of(zoo_mesh(["SEG2"]), field), compute="X_NOEU")


def test_the_envelopes_of_several_fields_share_one_notice():
    study = study_of(bar_mesh(1), stress("A", 1), stress("B", 2))
    (notice,) = make_plan(study, Selection(envelope="max"), format="resultat").notices
    assert notice.message.startswith("Each of A, B is the maximum")
    assert notice.field_names == ("A", "B")


def skinned(*fields):
    """A bar of two solids, with the face between them as the group FACE."""
    bar = bar_mesh(2)
    face = CellBlock(QUAD, np.array([[4, 5, 6, 7]]))
    groups = {"FACE": np.array([0]), "FIRST": np.array([1])}
    mesh = replace(bar, blocks=(face, *bar.blocks), cell_labels=np.arange(3), cell_groups=groups)
    return study_of(mesh, *fields)


@pytest.mark.parametrize(
    "place",
    [{"region": Region(cell_groups="FACE")}, {"restriction": Restriction(cell_groups="FACE")}],
)
def test_the_stress_on_a_group_of_faces_is_one_remedy_away(place):
    study = skinned(cell_field("SIGM_ELNO", TENSOR, (HEXA, 1, tension(10, 30))))
    with pytest.raises(SelectionError, match="no value at 4 nodes") as caught:
        planned(study, compute="SIEQ_NOEU", **place)
    fields = planned(study, compute="SIEQ_NOEU", **place, **caught.value.remedy.selection_changes)
    assert fields["SIEQ_NOEU"].arrays(STEP)[0].values[:, 0, 0, 0].tolist() == [20] * 4


def test_faces_whose_nodes_the_chosen_solids_reach_need_no_notice():
    study = skinned(cell_field("SIGM_ELNO", TENSOR, (HEXA, 1, tension(10, 30))))
    selection = Selection(compute="SIEQ_NOEU", region=Region(cell_groups=["FACE", "FIRST"]))
    assert "not-computed" not in notices_of(study, selection)


def test_zeros_on_a_skin_give_no_von_mises_even_where_it_is_chosen_alone():
    parts = [(QUAD, 0, tension(0)), (HEXA, 1, tension(10, 30))]
    study = skinned(cell_field("SIGM_ELNO", TENSOR, *parts))
    with pytest.raises(SelectionError, match="not computed on 1 cell"):
        planned(study, compute="SIEQ_ELNO", region=Region(cell_groups="FACE"))


@pytest.mark.parametrize(("stem", "component"), [("SIEQ", "VMIS"), ("FLUX", "FLUX")])
def test_zeros_on_a_skin_dilute_no_stored_von_mises_or_flux(stem, component):
    parts = [(QUAD, 0, [[0]]), (HEXA, 1, [[10], [30]])]
    study = skinned(cell_field(f"{stem}_ELNO", (component,), *parts))
    field = planned(study, compute=f"{stem}_NOEU")[f"{stem}_NOEU"]
    assert field.dense(STEP, 12)[::4, 0].tolist() == [10, 20, 30]


def test_a_result_that_cannot_give_the_field_says_why():
    study = study_of(bar_mesh(1), stress("SIEF_ELNO", 1))
    forces = cell_field("SIEF_ELNO", ("N", "VY"), (HEXA, 0, [[1, 2]]))
    other = replace(study.results[0], name="FRAME", fields=(forces,))
    study = replace(study, results=(*study.results, other))
    message = notices_of(study, Selection(compute="SIEQ_NOEU"))["not-computed"].message
    assert "Skipped in FRAME" in message
    assert "forces in beams or shells" in message


def followed(study, selection, kind):
    """The fields of a VTK export after the remedy of one notice."""
    remedy = notices_of(study, selection, "vtk")[kind].remedy
    plan = make_plan(study, replace(selection, **remedy.selection_changes), format="vtk")
    return {field.name: field for field in plan.fields}


def test_the_remedy_at_nodes_keeps_the_input_that_was_named():
    study = study_of(bar_mesh(1), stress("SIGM_ELNO", 1), stress("PEAK", 2))
    selection = Selection(compute="SIEQ_ELNO=PEAK", fields="SIEQ_ELNO")
    assert first_value(followed(study, selection, "averaged")["SIEQ_NOEU"]) == 2


def test_the_remedy_at_nodes_keeps_the_face():
    study = study_of(bar_mesh(1), stress("SIGM_ELNO_INF", 1), stress("SIGM_ELNO_SUP", 2))
    fields = followed(study, Selection(fields="SIGM_ELNO_SUP"), "averaged")
    values = {name: first_value(field) for name, field in fields.items()}
    assert values == {"SIGM_NOEU_SUP": 2, "SIEQ_NOEU_SUP": 2}


def test_the_remedy_at_nodes_does_not_settle_for_a_field_on_fewer_nodes():
    mesh = bar_mesh(1)
    partial = known_field(mesh, "SIGM_NOEU", "nodes", TENSOR, (STEP,), keep=[0, 1])
    study = study_of(mesh, stress("SIGM_ELNO", 3), partial)
    field = followed(study, Selection(fields="SIGM_ELNO"), "averaged")["SIGM_NOEU"]
    assert field.dense(STEP, 8)[:, 0].tolist() == [3] * 8


def test_the_remedy_at_nodes_names_no_field_that_a_star_had_to_skip():
    flux = cell_field("FLUX_ELNO", FLUX, (HEXA, 0, np.ones((2, 3))))
    study = study_of(bar_mesh(2), unplaced("SIGM_ELGA", HEXA), flux)
    assert list(followed(study, Selection(compute="*_NOEU"), "averaged")) == [
        "SIGM_ELGA",
        "FLUX_NOEU",
    ]


@pytest.mark.parametrize(
    ("component", "hint", "expected"),
    [
        ("SIEQ_NOEU:VMIS", "add --compute SIEQ_NOEU", ["SIGM_ELNO", "SIEQ_NOEU"]),
        ("DX", "It is in DEPL, which is not chosen", ["DEPL"]),
    ],
)
def test_a_component_of_a_field_that_is_not_chosen_names_that_field(component, hint, expected):
    mesh = bar_mesh(1)
    study = study_of(mesh, stress("SIGM_ELNO", 1), known_field(mesh, "DEPL", "nodes", VECTOR))
    with pytest.raises(SelectionError, match=hint) as caught:
        planned(study, fields="SIGM_ELNO", components=component)
    changes = caught.value.remedy.selection_changes
    assert list(planned(study, components=component, **changes)) == expected


def test_an_alias_chooses_a_field_unless_another_has_that_name():
    first = replace(stress("A", 1), aliases=("FIELD", "B"))
    study = study_of(bar_mesh(1), first, stress("B", 2))
    assert list(planned(study, fields="field")) == ["A"]
    assert list(planned(study, fields="B")) == ["B"]
    assert list(planned(study, fields="FIELD", compute="SIEQ_NOEU=FIELD")) == ["A"]
    assert planned(study, components="FIELD:SIXX")["A"].components == ("SIXX",)


def test_an_alias_chooses_a_component_unless_another_has_that_name():
    field = replace(stress("A", 1), component_aliases={"C2": "SIYY", "SIXX": "SIZZ"})
    fields = planned(study_of(bar_mesh(1), field), components=["c2", "SIXX"])
    assert fields["A"].components == ("SIYY", "SIXX")


def layered(cell_type):
    points = 0.5 * cell_type.reference_nodes()[:4]
    return gauss_field("SIEF_ELGA", cell_type, points, np.ones((4, 3, 6)), TENSOR)


@pytest.mark.parametrize("name", ["SIEF_ELGA_SUP", "sief_*_sup"])
def test_one_face_can_be_named_and_its_remedy_keeps_to_it(name):
    study = study_of(zoo_mesh(["QUAD4"]), layered(QUAD))
    fields = planned(study, sub_point="faces", fields=name, components=f"{name}:SIYY")
    assert {name: each.components for name, each in fields.items()} == {"SIEF_ELGA_SUP": ("SIYY",)}
    fields = followed(study, Selection(sub_point="faces", fields=name), "averaged")
    assert list(fields) == ["SIEF_NOEU_SUP", "SIEQ_NOEU_SUP"]


def test_a_stress_with_no_layers_is_not_passed_off_as_the_chosen_face():
    mesh = zoo_mesh(["QUAD4"])
    others = [
        known_field(mesh, "SIGM_NOEU", "nodes", TENSOR, (STEP,)),
        known_field(mesh, "DEPL", "nodes", VECTOR, (STEP,)),
    ]
    study = study_of(mesh, layered(QUAD), *others)
    assert notices_of(study, Selection(sub_point="top"))["one-layer"].field_names == ("SIGM_NOEU",)
    assert "one-layer" not in notices_of(study, Selection())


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


def test_an_envelope_keeps_each_cells_own_gauss_points():
    near, far = (gauss_field("X", QUAD, size * QUAD.reference_nodes(), range(4)) for size in (1, 2))
    patches = (near.patches(STEP)[0].take(np.array([0])), far.patches(STEP)[0].take(np.array([1])))
    study = study_of(zoo_mesh(["QUAD4"]), replace(near, patches=lambda _: patches))
    field = planned(study, envelope="max")["X"]
    assert [patch.rule.points.max() for patch in field.patches(field.steps[0])] == [1, 2]


def test_one_component_of_one_sub_point_is_read_without_holding_all_the_others():
    count = 2000
    mesh = bar_mesh(count)

    def read(rows):
        cells = np.arange(count)[rows, None, None, None]
        return cells + np.zeros((8, 99, 6))

    patches = (Patch(HEXA, np.arange(count), read, points=8, sub_points=99),)
    study = study_of(mesh, Field("S", "S", "gauss_points", TENSOR, (STEP,), lambda _: patches))
    (field,) = make_plan(study, Selection(sub_point=5, components="SIYY"), format="vtk").fields
    tracemalloc.start()
    values = field.dense(STEP, count)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert values.ravel().tolist() == list(range(count))
    assert peak < count * 8 * 99 * 6 * 8 / 4


def test_a_region_of_nodes_counts_only_the_cell_fields_that_are_written():
    mesh = zoo_mesh(["QUAD4"])
    study = study_of(mesh, layered(QUAD), known_field(mesh, "DEPL", "nodes", VECTOR, (STEP,)))
    selection = Selection(region=Region(nodes=[10]))
    assert notices_of(study, selection, "med")["region-of-nodes"].count == 1
    assert "region-of-nodes" not in notices_of(study, selection, "vtk")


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
