"""The last stages: what the format needs, the complex part and the envelope."""

from __future__ import annotations

from functools import partial

from resuport.model.field import Field
from resuport.operations.locations.cell_means import cell_means, left_out
from resuport.operations.notices import FieldWithNotices
from resuport.operations.pointwise.complex_values import complex_part, real_and_imaginary
from resuport.operations.sub_points.layers import (
    without_sub_points,
)
from resuport.operations.subsets.simpler_cells import on_simpler_cells
from resuport.planning.stages.context import StageContext


def format_limits(field: Field, context: StageContext) -> FieldWithNotices:
    """The field reduced to the locations, sub-points and cell types that the format holds."""
    capabilities = context.capabilities
    held_at = capabilities.locations.get(field.location, field.location)
    if held_at is None:
        return left_out(field, context.format_title)
    values = FieldWithNotices(field)
    if not capabilities.sub_points:
        values = without_sub_points(field, context.format_title)
    if held_at != field.location:
        values = values.then(cell_means)
    return values.then(partial(on_simpler_cells, substitutes=capabilities.cells))


def chosen_part(field: Field, context: StageContext) -> Field:
    """The chosen part of a complex field."""
    return complex_part(field, context.selection.part)


def chosen_envelope(field: Field, context: StageContext) -> Field | list[FieldWithNotices]:
    """The envelope over the steps and its order numbers, if they were asked for."""
    if context.selection.envelope is None or context.result.lone:
        return field
    from resuport.operations.over_steps.envelope import envelope

    load_cases = None
    if context.is_combined:
        from resuport.planning.stages.combination import as_load_cases

        load_cases = as_load_cases(field, context)
    return envelope(field, context.selection.envelope, load_cases)


def split_complex(field: Field, context: StageContext) -> Field | list[FieldWithNotices]:
    """Two real fields for a complex one, if the format holds no complex values."""
    if context.capabilities.complex_values or not field.is_complex:
        return field
    return real_and_imaginary(field)
