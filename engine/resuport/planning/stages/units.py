"""The stages that name the units of a field, and that convert it to another system."""

from __future__ import annotations

from dataclasses import replace

from resuport.model.field import Field
from resuport.model.physics.units import UNIT_SYSTEMS
from resuport.operations.notices import FieldWithNotices
from resuport.planning.stages.context import StageContext


def stated_units(field: Field, context: StageContext) -> Field:
    """The field with a unit, from `--units`, for each component that is certain and has none.

    A mode gets none: its size is arbitrary. A conversion names the units itself.
    """
    name = context.selection.units
    is_mode = context.result.analysis in ("modal", "buckling")
    if name is None or is_mode or context.resolved.conversion is not None:
        return field
    from resuport.planning.stages.dimensions import ModelDimensions

    model = ModelDimensions(context.resolved, context.mesh, context.result.name)
    units = list(field.units or [""] * len(field.components))
    for rank, component in enumerate(field.components):
        possible = model.possible(field, component)
        if not units[rank] and len(possible) == 1:
            units[rank] = possible[0].unit_in(UNIT_SYSTEMS[name])
    if not any(units):
        return field
    return replace(field, units=tuple(units))


def converted_units(field: Field, context: StageContext) -> Field | FieldWithNotices:
    """The field in the system of `--convert-to`, if one was asked for."""
    if context.resolved.conversion is None:
        return field
    from resuport.planning.stages.converting import FieldConverter

    converter = FieldConverter(context.resolved, context.result, context.chosen)
    return converter.converted(field)
