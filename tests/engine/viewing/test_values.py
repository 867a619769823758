import numpy as np

from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, patch_of
from resuport.viewing.captions import Origin
from resuport.viewing.fields import ViewField
from resuport.viewing.values import Extreme, Interval, read_scalars, running_intervals
from support.models import STEPS, bar_mesh, cell_field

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
    assert list(running_intervals(shown(4, 4), "A", None)) == [Interval(4, 4)]


def test_opposite_signs_of_a_principal_direction_do_not_cancel_in_a_cell():
    mesh = bar_mesh(1)
    values = np.array([0.6, -0.6] * 4).reshape(1, 8, 1, 1)
    patch = patch_of(HEXA, np.arange(1), values)
    field = Field(
        "SIEQ_ELGA", "SIEQ_ELGA", "gauss_points", ("VECT_1_X",), STEPS, lambda _: (patch,)
    )
    view_field = ViewField(field, mesh, Origin(field.name, field.location))
    assert read_scalars(view_field, "VECT_1_X", STEPS[0]).drawn.tolist() == [0.6]
