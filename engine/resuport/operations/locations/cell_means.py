"""One value for each cell, for formats that hold none at its Gauss points or its nodes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from resuport.messages import say
from resuport.model.arrays import Values
from resuport.model.field import Field, Patch
from resuport.model.physics.quantities import PLACES
from resuport.operations.direction_means import mean_over
from resuport.operations.notices import FieldWithNotices, cell_count, cell_notices
from resuport.operations.patches import each_patch, entities_of, entities_where


def cell_means(field: Field) -> FieldWithNotices:
    """The mean over the points of each cell. For principal directions, see `mean_over`."""
    dtype = np.result_type(field.dtype, np.float64)

    def mean(values: Values) -> Values:
        return mean_over(values, 1, field.components)

    def averaged(patch: Patch) -> Patch:
        return replace(patch.reduced(mean, len(field.components)), points=1, rule=None)

    cells = entities_where(field, lambda patch: patch.points > 1)
    message = say(
        "{field} is averaged over the {points} of each cell, on {cells}; peaks are lowered.",
        field=field.label,
        points=PLACES[field.location],
        cells=cell_count(cells),
    )
    means = replace(each_patch(field, averaged), location="cells", dtype=dtype)
    return FieldWithNotices(means, cell_notices("averaged", field, cells, message))


def left_out(field: Field, format_title: str) -> FieldWithNotices:
    """The field with no values, and a notice that the format cannot hold its location."""
    cells = entities_of(field)
    message = say(
        "{field} is left out on {cells}: {format} holds no values at {points}.",
        field=field.label,
        cells=cell_count(cells),
        format=format_title,
        points=PLACES[field.location],
    )
    nothing = replace(field, steps=())
    return FieldWithNotices(nothing, cell_notices("unheld-location", field, cells, message))
