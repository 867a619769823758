"""The extreme of each value over the steps, and the order number at which it occurs."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from resuport import (
    Selection,
    SelectionError,
    Step,
    Steps,
    make_plan,
)
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, Patch, patch_of
from resuport.model.mesh import Mesh
from support.models import (
    TENSOR,
    bar_mesh,
    known_field,
    planned,
    study_of,
    zoo_mesh,
)
from support.small_studies import QUAD, STEP, gauss_field, stress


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


def test_the_envelopes_of_several_fields_share_one_notice():
    study = study_of(bar_mesh(1), stress("A", 1), stress("B", 2))
    (notice,) = make_plan(study, Selection(envelope="max"), format="resultat").notices
    assert notice.message.startswith("Each of A, B is the maximum")
    assert notice.field_names == ("A", "B")


def test_an_envelope_keeps_each_cells_own_gauss_points():
    near, far = (gauss_field("X", QUAD, size * QUAD.reference_nodes(), range(4)) for size in (1, 2))
    patches = (near.patches(STEP)[0].take(np.array([0])), far.patches(STEP)[0].take(np.array([1])))
    study = study_of(zoo_mesh(["QUAD4"]), replace(near, patches=lambda _: patches))
    field = planned(study, envelope="max")["X"]
    assert [patch.rule.points.max() for patch in field.patches(field.steps[0])] == [1, 2]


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


def test_an_envelope_does_not_take_the_name_of_a_stored_field():
    mesh = bar_mesh(1)
    fields = [known_field(mesh, name, "nodes", "A") for name in ("X", "X_ORDRE")]
    with pytest.raises(SelectionError, match="two fields would be named X_ORDRE"):
        planned(study_of(mesh, *fields), envelope="max")


def test_a_component_that_no_step_holds_has_0_for_its_order_like_any_absent_value():
    mesh = bar_mesh(1)
    field = known_field(mesh, "X", "nodes", "AB")
    lacking = replace(
        field, patches=lambda step: (replace(field.patches(step)[0], absent=frozenset([1])),)
    )
    orders = planned(study_of(mesh, lacking), envelope="max")["X_ORDRE"]
    (patch,) = orders.patches(orders.steps[0])
    assert patch.values()[0].ravel().tolist() == [5, 0]
