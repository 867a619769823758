"""The faces of shells, and the extremes over steps."""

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
    Steps,
    make_plan,
    open_study,
)
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, GaussRule, Patch, patch_of
from resuport.model.mesh import CellBlock, Mesh
from support.corpus import corpus_file
from support.models import TENSOR, cell_field, known_field, planned, study_of, zoo_mesh
from support.running import notices

STEP = Step(1, time=0.0)
QUAD = CELL_TYPES["QUAD4"]


def strip(lift=0.0, flipped=False):
    """Two square cells side by side, in Z = 1. The far edge of the second is lifted."""
    points = np.array([[x, y, 1 + lift * (x == 2)] for x in range(3) for y in range(2)], float)
    second = [3, 5, 4, 2] if flipped else [2, 4, 5, 3]
    block = CellBlock(QUAD, np.array([[0, 2, 3, 1], second]))
    return Mesh("STRIP", 3, points, (block,), np.arange(1, 7), np.arange(1, 3))


def bending(layers=1):
    """SIXX runs from -100 at the bottom to 300 at the top."""
    heights = [(layer + place / 2) / layers for layer in range(layers) for place in range(3)]
    values = np.zeros((2, 4, len(heights), 6))
    values[..., 0] = -100 + 400 * np.array(heights)
    reference = QUAD.reference_nodes()
    rule = GaussRule("FPG4", reference, reference / np.sqrt(3), np.ones(4))
    patches = (patch_of(QUAD, np.arange(2), values, rule=rule),)
    return Field("SIEF_ELGA", "SIEF_ELGA", "gauss_points", TENSOR, (STEP,), lambda _: patches)


def scrambled():
    field = cell_field("SIGM_ELNO", TENSOR, (QUAD, 0, np.full((2, 6), 999.0)))
    patches = tuple(replace(patch, scrambled=True) for patch in field.patches(STEP))
    return replace(field, patches=lambda _: patches)


def first_values(fields):
    return {name: field.arrays(field.steps[0])[0].values.flat[0] for name, field in fields.items()}


@pytest.mark.parametrize("layers", [1, 2, 3, 4])
@pytest.mark.parametrize(("place", "expected"), [("bottom", -100), ("middle", 100), ("top", 300)])
def test_a_place_in_the_thickness_is_found_for_any_number_of_layers(layers, place, expected):
    study = study_of(strip(), bending(layers))
    assert first_values(planned(study, sub_point=place)) == {"SIEF_ELGA": pytest.approx(expected)}
    is_guess = place == "middle" and layers > 1
    assert ("middle-layer" in notices(study, Selection(sub_point=place))) == is_guess


def test_the_middle_of_two_unlike_layers_is_the_mean_of_where_they_meet():
    field = bending(2)
    (patch,) = field.patches(STEP)
    patch.values()[:, :, 3] = 0
    fields = planned(study_of(strip(), field), sub_point="middle")
    assert first_values(fields) == {"SIEF_ELGA": 50}


def test_both_faces_give_two_fields_of_each_that_has_layers():
    mesh = strip()
    study = study_of(mesh, bending(2), known_field(mesh, "TEMP", "nodes", ["TEMP"], (STEP,)))
    fields = planned(study, sub_point="faces", compute="SIEQ_NOEU")
    assert first_values(fields) == pytest.approx(
        {
            "SIEF_ELGA_INF": -100,
            "SIEF_ELGA_SUP": 300,
            "TEMP": 107,
            "SIEQ_NOEU_INF": 100,
            "SIEQ_NOEU_SUP": 300,
        }
    )
    assert list(planned(study, sub_point="faces", fields="SIEF_ELGA_SUP")) == ["SIEF_ELGA_SUP"]


def test_sub_points_are_extrapolated_one_by_one():
    field = planned(study_of(strip(), bending()), compute="SIGM_ELNO")["SIGM_ELNO"]
    assert field.arrays(STEP)[0].values[1, 2, :, 0] == pytest.approx([-100, 100, 300])


def test_values_at_nodes_need_a_face_and_the_error_offers_both():
    study = study_of(strip(), bending())
    with pytest.raises(SelectionError, match="a node has one value only") as caught:
        planned(study, compute="SIEQ_NOEU")
    assert caught.value.remedy.selection_changes == {"sub_point": "faces"}


def test_a_pipe_has_no_faces():
    mesh = zoo_mesh(["SEG3", "QUAD4"])
    study = study_of(mesh, known_field(mesh, "S", "gauss_points", ["A"], sub_points=3))
    (field,) = planned(study, sub_point="top").values()
    assert [array.cell_type for array in field.arrays(field.steps[0])] == ["QUAD4"]
    assert notices(study, Selection(sub_point="top"))["sub-points"] == 2


def test_a_scrambled_field_is_made_anew_for_a_face_and_never_feeds_a_computed_one():
    study = study_of(strip(), scrambled(), bending())
    fields = planned(study, sub_point="top", fields="SIGM_ELNO")
    assert first_values(fields) == {"SIGM_ELNO": pytest.approx(300)}
    fields = planned(study, sub_point=1, compute="SIGM_NOEU", fields="SIGM_NOEU")
    assert first_values(fields) == {"SIGM_NOEU": pytest.approx(-100)}
    with pytest.raises(SelectionError, match="in the wrong cells"):
        planned(study_of(strip(), scrambled()), compute="SIGM_NOEU")


def test_following_the_remedies_gives_a_shells_stress_with_no_loss():
    study = study_of(strip(), scrambled(), bending())
    selection = Selection()
    followed = []
    for _ in range(4):
        plan = make_plan(study, selection, format="vtk")
        for notice in [each for each in plan.notices if each.loss][:1]:
            followed.append(notice.kind)
            selection = replace(selection, **notice.remedy.selection_changes)
    assert followed == ["scrambled", "averaged", "averaged"]
    values = first_values({field.name: field for field in plan.fields})
    assert (values["SIEQ_NOEU_INF"], values["SIGM_NOEU_SUP"]) == pytest.approx((100, 300))
    assert not any(notice.loss for notice in plan.notices)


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


def test_a_real_shell_made_anew_holds_the_values_that_the_solver_scrambled():
    with open_study(corpus_file("med/static_shell_cantilever_code_aster.rmed")) as study:
        (stored,) = [field for field in study.results[0].fields if field.name == "SIGM_ELNO"]
        theirs = stored.arrays(stored.steps[0])[0].values.reshape(-1, 4, 3, 6)
        ours = planned(study, compute="SIGM_ELNO")["SIGM_ELNO"].arrays(stored.steps[0])[0].values
        assert np.abs(ours[: len(theirs)] - theirs).max() < 1e-10 * np.abs(theirs).max()


def history(table, components=("A",), nodes=None, absent=None):
    """Rows are the steps 10, 20, ...; `nodes` and `absent` are by order number."""
    table = np.array(table).reshape(len(table), -1, 1, 1, len(components))
    count = table.shape[1]
    mesh = Mesh("M", 3, np.ones((count, 3)), (), np.arange(1, count + 1), np.arange(0))
    steps = [Step(10 * rank, time=float(rank)) for rank in range(1, len(table) + 1)]

    def patches(step):
        rows = np.array((nodes or {}).get(step.order, range(count)))
        lacking = frozenset((absent or {}).get(step.order, ()))
        return (patch_of(None, rows, table[steps.index(step)][rows], absent=lacking),)

    field = Field("SIGM_NOEU", "S", "nodes", components, tuple(steps), patches, table.dtype)
    return study_of(mesh, field)


def enveloped(study, envelope, **choice):
    fields = planned(study, envelope=envelope, **choice)
    count = study.meshes[0].node_count
    return [field.dense(field.steps[0], count).T.tolist() for field in fields.values()]


@pytest.mark.parametrize(
    ("kind", "values", "orders"),
    [
        ("max", [4, -1, 2], [30, 10, 10]),
        ("min", [-5, -3, 2], [20, 30, 10]),
        ("absmax", [-5, -3, 2], [20, 30, 10]),
    ],
)
def test_an_envelope_keeps_the_sign_and_the_first_order_of_each_extreme(kind, values, orders):
    study = history([[1.0, -1, 2], [-5, -2, 2], [4, -3, 2]])
    assert enveloped(study, kind) == [[values], [orders]]
    assert list(planned(study, envelope=kind)) == ["SIGM_NOEU", "SIGM_NOEU_ORDRE"]


def test_an_envelope_is_over_the_chosen_steps_only():
    study = history([[9.0], [1], [2]])
    assert enveloped(study, "absmax", steps=Steps("order", ["20-30"])) == [[[2]], [[30]]]


def test_an_envelope_comes_after_the_equivalents():
    study = history([[100.0, 0, 0, 0, 0, 0], [0, 120, 0, 0, 0, 0]], TENSOR)
    choice = {"compute": "SIEQ_NOEU", "components": "VMIS"}
    assert enveloped(study, "max", **choice) == [[[120]], [[20]]]


def test_an_envelope_comes_after_a_formats_cell_means():
    mesh = zoo_mesh(["SEG2"])
    steps = (Step(1), Step(2))
    values = {1: [10.0, 0.0], 2: [0.0, 12.0]}

    def patches(step):
        table = np.reshape(values[step.order], (1, 2, 1, 1))
        return (patch_of(CELL_TYPES["SEG2"], np.arange(1), table),)

    study = study_of(mesh, Field("S", "S", "cell_nodes", ("A",), steps, patches))
    fields = make_plan(study, Selection(envelope="max"), format="vtk").fields
    assert [field.dense(field.steps[0], 1).item() for field in fields] == [6, 2]


def test_what_a_step_lacks_takes_no_part_in_an_envelope():
    table = [[[-5.0, 0], [0, 0], [0, 0]], [[-7, -3], [-2, -4], [0, 0]], [[0, 0], [0, 0], [-1, 0]]]
    nodes = {10: [0], 20: [0, 1], 30: [2]}
    study = history(table, ("A", "B"), nodes, absent={10: [1], 30: [1]})
    values, orders = enveloped(study, "max")
    np.testing.assert_array_equal(values, [[-5, -2, -1], [-3, -4, np.nan]])
    np.testing.assert_array_equal(orders, [[10, 20, 30], [20, 20, np.nan]])


def test_a_value_that_is_not_a_number_is_not_hidden_by_an_envelope():
    values, orders = enveloped(history([[1.0], [np.nan], [3]]), "max")
    assert np.isnan(values).all()
    assert orders == [[20]]


def test_the_order_is_right_beyond_what_a_byte_counts():
    assert enveloped(history(np.arange(300.0)[:, None]), "max") == [[[299]], [[3000]]]


def test_a_complex_field_needs_a_part_for_its_envelope():
    study = history([[3 + 4j], [-6 + 0j]])
    with pytest.raises(SelectionError, match="is complex") as caught:
        enveloped(study, "max")
    assert enveloped(study, "max", **caught.value.remedy.selection_changes) == [[[6]], [[20]]]


def test_an_envelope_holds_a_few_steps_in_memory():
    count = 50_000
    mesh = Mesh("M", 3, np.ones((count, 3)), (), np.arange(1, count + 1), np.arange(0))
    nodes = np.arange(count)

    def patches(step):
        return (Patch(None, nodes, lambda rows: np.full((len(nodes[rows]), 1, 1, 1), step.time)),)

    steps = tuple(Step(order, time=float(order)) for order in range(100))
    study = study_of(mesh, Field("T", "T", "nodes", ("A",), steps, patches))
    field = planned(study, envelope="max")["T"]
    tracemalloc.start()
    values = field.dense(field.steps[0], count)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (values == 99).all()
    assert peak < 8 * values.nbytes


@pytest.mark.parametrize("part", [Region, Restriction])
@pytest.mark.parametrize(("cell", "endings"), [(1, ["_INF", "_SUP"]), (2, [""])])
def test_a_part_with_no_layers_gets_one_field_and_not_two_faces(part, cell, endings):
    field = bending()
    (patch,) = field.patches(STEP)
    shell = patch_of(QUAD, np.array([0]), patch.values()[:1], rule=patch.rule)
    membrane = patch_of(QUAD, np.array([1]), patch.values()[1:, :, :1] + 1, rule=patch.rule)
    study = study_of(strip(), replace(field, patches=lambda _: (shell, membrane)))
    choice = {part.__name__.lower(): part(cells=[cell])}
    fields = planned(study, sub_point="faces", compute="SIEQ_NOEU", **choice)
    names = {name + ending for name in ("SIEF_ELGA", "SIEQ_NOEU") for ending in endings}
    assert set(fields) == names
    assert ("no-layers" in notices(study, Selection(sub_point="faces", **choice))) == (cell == 2)
