"""One sub-point of a field: a layer of a shell, a sector of a pipe or a fibre of a beam."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Literal, TypeAlias

import numpy as np

from resuport.messages import say
from resuport.model.arrays import Indices, Values
from resuport.model.field import Field, Patch
from resuport.model.finite_elements.element_points import element_of
from resuport.model.notice import Notice
from resuport.operations.direction_means import mean_over
from resuport.operations.notices import FieldWithNotices, cell_count, cell_notices
from resuport.operations.patches import each_patch, entities_where, without_patches

Layer: TypeAlias = int | Literal["bottom", "middle", "top"]
"""A sub-point's number from 1, or a place in the thickness of a shell."""


def most_sub_points(field: Field) -> int:
    """The greatest number of sub-points that a point of the field has."""
    return max((patch.sub_points for patch in field.layouts()), default=1)


def has_faces(patch: Patch) -> bool:
    """Whether a patch's sub-points run through a thickness, unlike those of pipes and beams."""
    return patch.sub_points > 1 and element_of(patch).sub_points == "layers"


def usual_sub_point(fields: Iterable[Field]) -> Literal["faces", "max"]:
    """The default choice: `faces` if a field has shells at its last step, else `max`."""
    patches = (patch for field in fields for patch in field.patches(field.steps[-1]))
    return "faces" if any(map(has_faces, patches)) else "max"


def one_layer(field: Field, layer: Layer) -> FieldWithNotices:
    """The field at one sub-point. Cells that have only one keep it."""
    if most_sub_points(field) == 1:
        return FieldWithNotices(field)

    def lacks_layer(patch: Patch) -> bool:
        if patch.sub_points == 1:
            return False
        if isinstance(layer, int):
            return patch.sub_points < layer
        return not has_faces(patch)

    held = without_patches(field, lacks_layer)
    notices = _lacking_notices(field, layer, entities_where(field, lacks_layer))
    notices += _unlayered_notices(field)
    if layer == "middle":
        notices += _middle_notices(held)
        # The mean of two whole numbers need not be one.
        held = replace(held, dtype=np.result_type(held.dtype, np.float32))
    at_layer = partial(_at_layer, layer=layer, components=field.components)
    return FieldWithNotices(each_patch(held, at_layer), notices)


def _at_layer(patch: Patch, layer: Layer, components: tuple[str, ...]) -> Patch:
    if patch.sub_points == 1:
        return patch
    ranks = _ranks(layer, patch.sub_points)

    def picked(every_layer: Values) -> Values:
        values = every_layer[:, :, ranks]
        if values.shape[2] == 1:
            return values
        dtype = np.result_type(values.dtype, np.float32)
        return mean_over(values, 2, components).astype(dtype, copy=False)

    return replace(patch.reduced(picked, len(components)), sub_points=1)


def is_middle(layer: Layer, count: int) -> bool:
    """Whether a sub-point is the middle one of `count`, and so the same from either face."""
    return layer in ("middle", (count + 1) / 2)


def _ranks(layer: Layer, count: int) -> slice:
    """The sub-point of a layer; or the two that meet in the middle of an even number of layers."""
    if isinstance(layer, int):
        return slice(layer - 1, layer)
    if layer == "bottom":
        return slice(0, 1)
    if layer == "top":
        return slice(count - 1, count)
    return slice((count - 1) // 2, count // 2 + 1)


def _lacking_notices(field: Field, layer: Layer, cells: Indices) -> tuple[Notice, ...]:
    if isinstance(layer, int):
        message = say(
            "{field} is left out on {cells} with no sub-point {number}.",
            field=field.label,
            cells=cell_count(cells),
            number=layer,
        )
    else:
        message = say(
            "{field} is left out on {cells} whose sub-points are not the layers of a shell. "
            "Choose a sub-point by its number for pipes and multi-fibre beams.",
            field=field.label,
            cells=cell_count(cells),
        )
    return cell_notices("sub-points", field, cells, message)


def _unlayered_notices(field: Field) -> tuple[Notice, ...]:
    cells = entities_where(field, lambda patch: patch.sub_points == 1)
    message = say(
        "{field} has no sub-points on {cells}, and is written there as it is.",
        field=field.label,
        cells=cell_count(cells),
    )
    return cell_notices("one-layer", field, cells, message, loss=False)


def _middle_notices(field: Field) -> tuple[Notice, ...]:
    """The notices that the middle layer may not be the mid-surface: MED has no thicknesses."""
    odd = entities_where(field, lambda patch: patch.sub_points > 3 and patch.sub_points % 2 == 1)
    odd_message = say(
        "The middle of {field} is that of the middle layer, on {cells}. That is the "
        "mid-surface if the layers have the same thickness.",
        field=field.label,
        cells=cell_count(odd),
    )
    even = entities_where(field, lambda patch: patch.sub_points % 2 == 0)
    even_message = say(
        "The middle of {field} is the mean of the two sub-points where the middle layers meet, "
        "on {cells}. That is the mid-surface if the layers have the same thickness.",
        field=field.label,
        cells=cell_count(even),
    )
    return (
        *cell_notices("middle-layer", field, odd, odd_message, loss=False),
        *cell_notices("middle-layer", field, even, even_message, loss=False),
    )


def without_sub_points(field: Field, format_title: str) -> FieldWithNotices:
    """The field on the cells that have no sub-points, for a format that holds none."""
    cells = entities_where(field, lambda patch: patch.sub_points > 1)
    message = say(
        "{field} is left out on {cells} with sub-points, which {format} cannot hold. "
        "Choose one sub-point to export it.",
        field=field.label,
        cells=cell_count(cells),
        format=format_title,
    )
    plain = without_patches(field, lambda patch: patch.sub_points > 1)
    return FieldWithNotices(plain, cell_notices("sub-points", field, cells, message))
