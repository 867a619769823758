"""The stages that give a field its values, whether stored or computed."""

from __future__ import annotations

from dataclasses import replace

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.operations.notices import FieldWithNotices
from resuport.operations.subsets.scrambled import with_scrambled, without_scrambled
from resuport.operations.subsets.steps import at_steps
from resuport.planning.stages.context import StageContext


def chosen_steps(field: Field, context: StageContext) -> Field | FieldWithNotices:
    """The field at the chosen steps. For combinations, the next stage does this."""
    if context.is_combined:
        return field
    return at_steps(field, context.steps)


def combined_sums(field: Field, context: StageContext) -> Field | FieldWithNotices:
    """The sums of a combined result, with the notices about what they lack."""
    if not context.is_combined:
        return field
    from resuport.planning.stages.combination import checked_sums

    return checked_sums(field, context)


def chosen_axes(field: Field, context: StageContext) -> Field | list[FieldWithNotices]:
    """The field in the chosen axes. A total is turned after its sum instead."""
    if context.resolved.frame is None or context.is_total:
        return field
    from resuport.planning.stages.axes import in_axes

    return in_axes(field, context.resolved.frame, context)


def chosen_entities(field: Field, context: StageContext) -> Field:
    """A stored field on the nodes or cells that get values. A computed field needs more cells."""
    if context.chosen.request is not None:
        return field
    return context.scope.restricted(field)


def is_written_from_store(field: Field, context: StageContext) -> bool:
    """Whether the field is a stored one, at a location that the format can take."""
    location = context.capabilities.locations.get(field.location, field.location)
    return context.chosen.request is None and location is not None


def scrambled_cells(field: Field, context: StageContext) -> Field | FieldWithNotices:
    """A stored field without its scrambled cells, unless the user named the field."""
    if not is_written_from_store(field, context):
        return field
    if context.chosen.by_name:
        return with_scrambled(field)
    return without_scrambled(field)


def computed_field(source: Field, context: StageContext) -> Field | FieldWithNotices:
    """The field that is computed from this one, if one was asked for."""
    chosen = context.chosen
    if chosen.request is None:
        return source
    from resuport.planning.compute.computing import compute

    derivation = chosen.request.derivation
    components = chosen.field.components
    scope = context.scope.for_computing(context.result, derivation)
    part = context.selection.part
    try:
        computed = compute(derivation, source, components, scope, context.sub_point, part)
    except SelectionError as error:
        if not chosen.request.optional or chosen.by_name:
            raise
        message = say("Skipped: {cause}.", cause=error.wording)
        notice = Notice("not-computed", 1, message, field_names=(derivation.name,))
        return FieldWithNotices(replace(source, steps=()), (notice,))
    if not derivation.is_averaged:
        return computed
    notices = context.scope.far_nodes_notices(computed.field, source)
    return FieldWithNotices(computed.field, computed.notices + notices)


def padded_zeros(field: Field, context: StageContext) -> Field | FieldWithNotices:
    """The field without MED's padded zeros, if it goes into a listing or an envelope."""
    if not context.capabilities.omits_padding and context.selection.envelope is None:
        return field
    from resuport.planning.stages.padding_guard import PaddingGuard

    return PaddingGuard(context).guarded(field)
