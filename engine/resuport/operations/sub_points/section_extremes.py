"""The extreme over the sub-points: over a shell's thickness, or a pipe's or a beam's section."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from resuport.messages import say
from resuport.model.arrays import Values
from resuport.model.field import Field, Patch
from resuport.operations.choices import Extreme, Part
from resuport.operations.extremes import EXTREME_WORDS, refuse_complex
from resuport.operations.notices import FieldWithNotices, cell_count, cell_notices
from resuport.operations.patches import each_patch, entities_where
from resuport.operations.pointwise.complex_values import complex_part
from resuport.operations.renaming import with_provenance


def _greatest_in_size(values: Values) -> Values:
    ranks = np.abs(values).argmax(axis=2, keepdims=True)
    return np.take_along_axis(values, ranks, axis=2)


_REDUCTIONS: dict[Extreme, Callable[[Values], Values]] = {
    "max": lambda values: values.max(axis=2, keepdims=True),
    "min": lambda values: values.min(axis=2, keepdims=True),
    "absmax": _greatest_in_size,
}


def section_extreme(
    field: Field, extreme: Extreme, part: Part | None = None, *, before_mean: bool = False
) -> FieldWithNotices:
    """The extreme of each component over the sub-points of each point.

    Cells with one sub-point keep their values. A complex field needs a `part`.
    `before_mean` is true if the result will be averaged at nodes.
    """
    cells = entities_where(field, lambda patch: patch.sub_points > 1)
    if not len(cells):
        return FieldWithNotices(field)
    field = complex_part(field, part)
    refuse_complex(field, "sub_point")

    def reduced(patch: Patch) -> Patch:
        if patch.sub_points == 1:
            return patch
        return replace(patch.reduced(_REDUCTIONS[extreme], len(field.components)), sub_points=1)

    message = say(
        "{field} is the {extreme} of each component over the sub-points, on {cells}. Its "
        "values may come from different sub-points.",
        field=field.label,
        extreme=EXTREME_WORDS[extreme],
        cells=cell_count(cells),
    )
    if before_mean and extreme == "absmax":
        message = say(
            "{notice} Values of opposite signs cancel in the mean at a node; max and min avoid "
            "that.",
            notice=message,
        )
    notices = cell_notices("sub-point-extreme", field, cells, message, loss=False)
    note = f"{extreme.upper()} OVER SUB-POINTS"
    return FieldWithNotices(with_provenance(each_patch(field, reduced), note), notices)
