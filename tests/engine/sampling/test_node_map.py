from dataclasses import replace

import numpy as np

from resuport.model.field import Patch
from resuport.model.step import Step
from resuport.sampling.node_map import NodeMap
from support.sampled_meshes import STEP, nodal_field

VALUES = np.arange(12.0).reshape(4, 3)


def means():
    """Targets 0 and 2 are the means of two nodes, and target 3 is the node 1 alone."""
    weights = np.array([[0.5, 0.5], [0.5, 0.5], [0, 1]])
    return NodeMap(np.array([0, 2, 3]), np.array([[0, 1], [1, 2], [3, 1]]), weights)


def test_complex_values_keep_both_parts():
    table = means().applied(nodal_field(VALUES * (1 + 2j))).dense(STEP, 4)
    np.testing.assert_allclose(table[[0, 2, 3], 0], np.array([1.5, 4.5, 3]) * (1 + 2j))
    assert np.isnan(table[1]).all()


def test_a_component_is_absent_where_one_node_lacks_it():
    field = means().applied(nodal_field(VALUES, parts=[([0, 1], ()), ([2, 3], (2,))]))
    np.testing.assert_array_equal(field.dense(STEP, 4)[:, 2], [3.5, np.nan, np.nan, 5])
    (partial,) = [patch for patch in field.patches(STEP) if patch.absent]
    assert partial.values().ravel().tolist() == [4.5, 5.5, 0]


def test_a_node_with_no_value_leaves_out_only_the_targets_that_weigh_it():
    field = nodal_field(VALUES, parts=[([0, 1], ())])
    assert means().left_out(field).tolist() == [2]
    table = means().applied(field).dense(STEP, 4)
    np.testing.assert_array_equal(table[:, 0], [1.5, np.nan, np.nan, 3])


def test_a_nan_does_not_spread_through_a_weight_of_zero():
    values = VALUES.copy()
    values[3] = np.nan
    assert means().applied(nodal_field(values)).dense(STEP, 4)[3].tolist() == [3, 4, 5]


def test_a_step_with_no_value_on_any_target_goes():
    whole = nodal_field(VALUES).patches(STEP)
    patches = {STEP: whole, Step(2): nodal_field(VALUES, parts=[([3], ())]).patches(STEP)}
    field = replace(nodal_field(VALUES), steps=tuple(patches), patches=patches.get)
    assert means().applied(field).steps == (STEP,)
    assert means().left_out(field).tolist() == [0, 2, 3]


def test_only_the_needed_rows_are_read_and_only_when_asked():
    reads = []
    nodes = np.arange(100_000)

    def read(rows):
        reads.append((rows.start, rows.stop))
        return nodes[rows, None, None, None] * np.ones(3)

    steps = (STEP, Step(2))
    source = replace(
        nodal_field(VALUES), steps=steps, patches=lambda _: (Patch(None, nodes, read),)
    )
    node_map = NodeMap(np.arange(2), np.array([[5, 6], [90_000, 7]]), np.full((2, 2), 0.5))
    first, second = (node_map.applied(source).patches(step)[0] for step in steps)
    assert reads == []
    assert first.entities is second.entities

    assert second.read(slice(1, 2))[0, 0, 0, 0] == 45_003.5
    assert reads == [(7, 8), (90_000, 90_001)]
