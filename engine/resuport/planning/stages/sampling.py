"""The stage that carries a field to the mesh of a path, a wall, a total or another file."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from resuport.messages import listed, say
from resuport.model.arrays import Mask
from resuport.model.elements import SHELL, SHELL_OF_FORCES
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.operations.notices import FieldWithNotices, node_count, node_notices
from resuport.operations.patches import entities_of, without_empty_steps
from resuport.operations.pointwise.complex_values import complex_part
from resuport.operations.subsets.components import with_components
from resuport.planning.stages.context import StageContext

if TYPE_CHECKING:
    from resuport.operations.padding.detection import Padding

_TRANSLATIONS = ("DX", "DY", "DZ")
_MOTIONS = (*_TRANSLATIONS, "DRX", "DRY", "DRZ")


def sampled(field: Field, context: StageContext) -> Field | FieldWithNotices:
    """The field on the mesh of the selection's sampling, if it has one."""
    sampling = context.sampling
    if sampling is None:
        return field
    if context.selection.part in ("real", "imag"):
        # A wall takes no complex stress. Both parts are linear, so the order changes nothing.
        field = complex_part(field, context.selection.part)
    values = FieldWithNotices(field)
    if not context.is_total:
        values = values.then(lambda each: _without_padding(each, context))
    holders = _holders(context)
    hollow = _hollow_cells(context)
    made = values.then(lambda each: sampling.sample(each, holders=holders, hollow=hollow))
    if context.suffix:
        return made
    # The names that chose the field still select it, as `--med-field-name` needs.
    chosen = context.chosen.field
    return made.then(lambda each: replace(each, aliases=(chosen.name, *chosen.aliases)))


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
    return FieldWithNotices(made, tuple(notices))


def sampled_components(field: Field, context: StageContext) -> Field:
    """The chosen components of a linearised stress or of a total."""
    names = context.chosen.sampled_components
    if context.sampling is None or not names:
        return field
    from resuport.sampling.sampling import cylindrical_name

    own = [name if name in field.components else cylindrical_name(name) for name in names]
    return without_empty_steps(with_components(field, own))


def _without_padding(field: Field, context: StageContext) -> FieldWithNotices:
    """A stored field with MED's padded zeros marked as absent. A computed one has none."""
    if context.chosen.request is not None:
        return FieldWithNotices(field)
    from resuport.planning.stages.padding_guard import PaddingGuard

    guard = PaddingGuard(context)
    padding = guard.padding
    marked = padding.marked(field)
    if "DX" not in guard.whole.components:
        return FieldWithNotices(marked)
    return FieldWithNotices(marked, _doubt_notices(marked, padding, context.mesh.node_count))


def _doubt_notices(field: Field, padding: Padding, count: int) -> tuple[Notice, ...]:
    """For unknowns that only some nodes have, such as a pressure at the corners of each cell."""
    doubts = {}
    for rank, name in enumerate(field.components):
        doubtful = None if name in _TRANSLATIONS else padding.doubts(name)
        if doubtful is not None:
            held = np.zeros(count, bool)
            for patch in field.layouts():
                held[patch.entities] |= rank not in patch.absent
            if (doubtful & held).any():
                doubts[name] = doubtful & held
    if not doubts:
        return ()
    nodes = np.flatnonzero(np.any(list(doubts.values()), axis=0))
    message = say(
        "{field} may be wrong in {components}: it is interpolated from zeros at {nodes}, and MED "
        "also stores 0 at a node that lacks a component.",
        field=field.label,
        components=listed(doubts),
        nodes=node_count(nodes),
    )
    return node_notices("padding", field, nodes, message, loss=False)


def _holders(context: StageContext) -> Mask | None:
    """The cells that a mean at nodes comes from. None for a field that is stored at nodes."""
    request = context.chosen.request
    if request is None or not request.derivation.is_averaged:
        return None
    source = request.derivation.source
    steps = set(context.steps)
    holders = np.zeros(context.mesh.cell_count, bool)
    chosen_steps = tuple(step for step in source.steps if step in steps)
    holders[entities_of(replace(source, steps=chosen_steps))] = True
    cells = context.scope.for_computing(context.result, request.derivation).cells
    return holders if cells is None else holders & cells


def _hollow_cells(context: StageContext) -> Mask | None:
    """The curved shells, if the field is a motion: their centre node has no translation."""
    if set(_MOTIONS).isdisjoint(context.chosen.source.components):
        return None
    return context.resolved.kinds(context.result.name).cells_of(SHELL, SHELL_OF_FORCES)
