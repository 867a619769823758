"""The stage that carries a field to the mesh of a path, a wall, a total or another file."""

from __future__ import annotations

from dataclasses import replace

from resuport.messages import listed, say
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.operations.notices import FieldWithNotices
from resuport.operations.patches import without_empty_steps
from resuport.operations.pointwise.complex_values import complex_part
from resuport.operations.subsets.components import with_components
from resuport.planning.stages.context import StageContext


def sampled(field: Field, context: StageContext) -> Field | FieldWithNotices:
    """The field on the mesh of the selection's sampling, if it has one."""
    sampling = context.sampling
    if sampling is None:
        return field
    if context.selection.part in ("real", "imag"):
        # A wall takes no complex stress. Both parts are linear, so the order changes nothing.
        field = complex_part(field, context.selection.part)
    from resuport.planning.stages.support import with_support

    values, support = with_support(field, context)
    made = values.then(lambda each: sampling.sample(each, support))
    return made.then(context.with_chosen_names)


def turned_total(field: Field, context: StageContext) -> Field | FieldWithNotices:
    """A total in the chosen axes, at its own point. Forces are added in the global axes."""
    if context.resolved.frame is None or context.sampling is None or not context.is_total:
        return field
    from resuport.operations.axes.turning import turned

    frame = replace(context.resolved.frame, mesh=context.sampling.mesh)
    made = turned(field, frame)
    message = say(
        "{field} is added up in the global axes, then written in the chosen axes at its point, as "
        "{name}: {components}.",
        field=field.label,
        name=made.name,
        components=listed(made.components),
    )
    notices = [Notice("turned", 1, message, loss=False, field_names=(made.name, field.name))]
    if frame.kind == "cylindrical" and len(frame.on_axis(field.layouts()[0], None)):
        message = say(
            "The point of {field} is on the axis, where r has no direction. It is taken along "
            "{direction}.",
            field=made.label,
            direction="(" + ", ".join(f"{each + 0.0:.3g}" for each in frame.rows[0]) + ")",
        )
        notices.append(Notice("on-axis", 1, message, loss=False, field_names=(made.name,)))
    return FieldWithNotices(context.with_chosen_names(made), tuple(notices))


def sampled_components(field: Field, context: StageContext) -> Field:
    """The chosen components of a linearised stress or of a total."""
    names = context.chosen.sampled_components
    if context.sampling is None or not names:
        return field
    from resuport.sampling.sampling import cylindrical_name

    own = [name if name in field.components else cylindrical_name(name) for name in names]
    return without_empty_steps(with_components(field, own))
