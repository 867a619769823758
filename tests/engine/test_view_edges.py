"""The edges of what the view is given: least values, thresholds, flat fields and axes."""

from dataclasses import replace

import numpy as np
import pytest

from resuport import Step
from resuport.model.cells import CELL_TYPES
from resuport.viewing.captions import Origin
from resuport.viewing.curves import step_axis
from resuport.viewing.fields import ViewField, computable
from resuport.viewing.values import Extreme, Span, growing_spans, read_scalars
from support.models import TENSOR, bar_mesh, cell_field, known_field, study_of

HEXA = CELL_TYPES["HEXA8"]


def shown(*values):
    """One value in each cell of a bar."""
    field = cell_field("X", ("A",), (HEXA, 0, np.reshape(values, (-1, 1))))
    return ViewField(field, bar_mesh(len(values)), Origin(field.name, field.location))


def scalars_of(*values):
    view = shown(*values)
    return read_scalars(view, "A", view.field.steps[0])


def test_each_extreme_is_found_with_its_cell():
    extremes = scalars_of(5, -2, np.nan, 9, 4).extremes()
    assert (extremes.low, extremes.high) == (Extreme(-2, 1), Extreme(9, 3))


def test_a_value_on_the_threshold_is_neither_above_nor_below():
    scalars = scalars_of(1, 2, 3)
    assert scalars.above(2).tolist() == [False, False, True]
    assert scalars.below(2).tolist() == [True, False, False]


def test_a_uniform_field_has_a_span_too():
    assert list(growing_spans(shown(4, 4), "A", None)) == [Span(4, 4)]


def test_times_that_go_back_are_no_axis():
    mesh = bar_mesh(1)
    steps = [Step(1, time=1.0), Step(2, time=2.0), Step(3, time=1.5)]
    (result,) = study_of(mesh, known_field(mesh, "X", "nodes", "A", steps)).results
    assert step_axis(result).variable == "order"


@pytest.mark.parametrize(("forces", "is_offered"), [((), False), (("N",), True)])
def test_the_stress_alone_is_offered_only_where_it_is_stored_among_forces(forces, is_offered):
    mesh = bar_mesh(1)
    (result,) = study_of(mesh, known_field(mesh, "SIEF_ELNO", "cell_nodes", TENSOR)).results
    field = replace(result.fields[0], components=TENSOR + forces)
    names = [way.name for way in computable(replace(result, fields=(field,)), mesh)]
    assert ("SIGM_NOEU" in names) == is_offered
